"""The euro area's consumer prices, which move amounts between years unless a study has better."""

from whopays.catalog.reference.data import load


def hicp() -> dict[str, dict[int, float]]:
    """By ECOICOP code and year."""
    data = load("hicp.yaml")
    return {
        code: dict(enumerate(values, data["first_year"]))
        for code, values in data["indices"].items()
    }
