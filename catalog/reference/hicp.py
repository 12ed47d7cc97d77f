"""The euro area's harmonised index of consumer prices (HICP).

It moves amounts of money between years, unless a study gives a better index.
"""

from whopays.catalog.reference.data import load


def hicp() -> dict[str, dict[int, float]]:
    """Return the level of the index for each ECOICOP code and year, with 2015 as 100."""
    data = load("hicp.yaml")
    return {
        code: dict(enumerate(levels, start=data["first_year"]))
        for code, levels in data["indices"].items()
    }
