"""The rows that each chart draws."""

from typing import Any

from whopays.reports.disclosure import FLAGGED, SUPPRESSED
from whopays.reports.figures import CountryFigures, ScenarioFigures
from whopays.reports.wording import (
    PAID_OUT,
    REVENUE_NAMES,
    TAX_NAMES,
    Unit,
    marked,
    number,
    revenue_names,
)

Rows = list[dict[str, Any]]

MOST_NAMED = 10  # in a remark
SHARED_AXIS = 6  # times the smallest reform on it
REST = "All other goods"


def embedded(rows: Rows) -> Rows:
    """As the page holds them: to seven digits, and with `flag` only where there is one."""
    return [
        {
            key: float(f"{value:.7g}") if isinstance(value, float) else value
            for key, value in row.items()
            if key != "flag" or value
        }
        for row in rows
    ]


def is_suppressed(rows: Rows) -> bool:
    return all(row.get("flag") == SUPPRESSED for row in rows)


def remark(rows: Rows) -> str:
    """Which of a chart's rows are suppressed or flagged, by their first column."""
    parts = []
    for flag in (SUPPRESSED, FLAGGED):
        own = [next(iter(row.items())) for row in rows if row.get("flag") == flag]
        if not own:
            continue
        column, names = own[0][0], list(dict.fromkeys(str(name) for _, name in own))
        is_part = any(row.get("flag") != flag and str(row[column]) in names for row in rows)
        text = ", ".join(names)
        if column in ("decile", "percentile", "point"):
            text = f"{column}{'s' * (len(names) > 1)} {text}"
        if len(own) == len(rows):
            text = "all"
        elif len(names) > MOST_NAMED or len(text) > 120:
            text = f"{len(own)} of {len(rows)} figures, which the data names"
        elif is_part:
            text = f"some figures of {text}"
        parts.append(f"{flag.capitalize()}: {text}.")
    return " ".join(parts)


def gains(scenario: ScenarioFigures, country: CountryFigures) -> Rows:
    """Reforms of like size share one axis, with room for the labels."""
    shares = [
        0.0,
        *(share for reform in _like_size(scenario, country) for share in _reach(reform)),
    ]
    low, high = min(shares), max(shares)
    margin = 0.09 * (high - low) or 0.001
    extent = {
        "low": low - margin * (low < 0 or high == 0),
        "high": high + margin * (high > 0 or low == 0),
    }
    return [
        {
            "decile": decile,
            "gain": gain,
            "label": marked(number(gain, 2 if high - low < 0.1 else 1, factor=100), flag),
        }
        | scenario.bounds("gain_share", decile)
        | extent
        | {"flag": flag}
        for decile, gain, flag in scenario.deciles.select("decile", "gain", "flag").iter_rows()
    ]


def _gains(scenario: ScenarioFigures) -> list[float]:
    return [share for share in scenario.deciles["gain"].to_list() if share is not None]


def _reach(scenario: ScenarioFigures) -> list[float]:
    """Its gains, and their intervals' ends."""
    ends = (end for n in range(1, 11) for end in scenario.bounds("gain_share", n).values())
    return [*_gains(scenario), *(end for end in ends if end is not None)]


def _like_size(scenario: ScenarioFigures, country: CountryFigures) -> list[ScenarioFigures]:
    """Its group, where a new group starts at each reform that the last group's axis would hide."""
    sizes = {reform.name: max(map(abs, _gains(reform)), default=0) for reform in country.reforms}
    group: list[ScenarioFigures] = []
    for reform in sorted(country.reforms, key=lambda reform: -sizes[reform.name]):
        if group and sizes[reform.name] * SHARED_AXIS < sizes[group[0].name]:
            if any(member is scenario for member in group):
                break
            group = []
        group.append(reform)
    return group


def winners(scenario: ScenarioFigures) -> Rows:
    deciles = scenario.deciles.select("decile", "winners", "losers", "flag")
    return [
        {"decile": decile, "fate": fate, "share": share, "order": order, "flag": flag}
        for decile, gain, lose, flag in deciles.iter_rows()
        for order, (fate, share) in enumerate(
            {
                "Lose": lose,
                "No change": None if gain is None else max(1 - gain - lose, 0),
                "Gain": gain,
            }.items()
        )
    ]


def revenue(country: CountryFigures, unit: Unit) -> Rows:
    return [
        {
            "scenario": reform.name,
            "kind": REVENUE_NAMES[column],
            "amount": (-1 if column in PAID_OUT else 1) * reform.changes[column] / unit.size,
            "net": reform.changes["net_revenue"] / unit.size,
            "order": order,
            "flag": country.flag,
        }
        | {
            f"net_{end}": interval[end] / unit.size
            for end in ("lower", "upper")
            if (interval := reform.interval("totals", "net_revenue")) and interval[end] is not None
        }
        for reform in country.reforms
        for order, column in enumerate(list(revenue_names(country))[:-1])
    ]


def burden_by_tax(country: CountryFigures) -> Rows:
    return [
        {"decile": row["decile"], "kind": name, "share": row[column], "order": order}
        | {"top": row["tax"] or 0, "label": marked(number(row["tax"], 1, factor=100), row["flag"])}
        | {"flag": row["flag"]}
        for row in country.baseline.deciles.iter_rows(named=True)
        for order, (column, name) in enumerate(TAX_NAMES.items())
    ]
