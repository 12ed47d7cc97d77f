"""The headline figures' intervals, with the sources of their errors."""

import json

from whopays.catalog.study.uncertainty import SOURCES, Uncertainty
from whopays.reports.figures import CountryFigures, ScenarioFigures
from whopays.reports.wording import marked, number, revenue_unit, span
from whopays.storage.warehouse.database import Warehouse


def uncertainty_of(warehouse: Warehouse) -> Uncertainty:
    """The defaults, where the study names none."""
    settings = json.loads(warehouse.table("runs")["settings"][0] or "{}")
    return Uncertainty.model_construct(**settings.get("uncertainty") or {})


def error_rows(scenario: ScenarioFigures, country: CountryFigures) -> list[list[str]]:
    """A figure's name, estimate, interval and standard error, and that from each source."""
    is_reform, unit = scenario is not country.baseline, revenue_unit(country)
    share, change = ("gain", "Change in ") if is_reform else ("tax", "")
    figures: dict[str, tuple[str, str, int | None]] = {
        f"{change}net revenue, {unit.name}": ("totals", "net_revenue", None),
        f"Poorest tenth's {share}, % of income": ("deciles", f"{share}_share", 1),
        f"Richest tenth's {share}, % of income": ("deciles", f"{share}_share", 10),
        f"{change}Gini, {'points' if is_reform else '0 to 100'}": ("indicators", "gini", None),
        f"{change}poverty, {'points' if is_reform else '%'}": ("indicators", "poverty_rate", None),
    }
    rows = []
    for name, key in figures.items():
        if row := scenario.interval(*key):
            decimals, factor = (1, 1 / unit.size) if key[0] == "totals" else (3, 100)
            errors = (row[f"{source}_error"] for source in ("standard", *SOURCES))
            texts = [
                number(row["value"], decimals, is_reform, factor),
                span(row, decimals, is_reform, factor),
                *(number(error, decimals, factor=factor) for error in errors),
            ]
            rows.append([name[0].upper() + name[1:], *(marked(t, row["flag"]) for t in texts)])
    return rows
