"""Household files with the names of EUROMOD's Indirect Tax Tool (Capéau et al. 2022, Table 8).

Amounts go back as the population's survey had them: by month, and before any uprating or exchange
rate. They can then be taken from `ils_dispy`, or divided by it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.study.sources import PERIODS_PER_YEAR
from whopays.reports.exports.about import About
from whopays.storage.warehouse.database import Warehouse
from whopays.storage.warehouse.household_files import count_odd_ids, household_batches
from whopays.storage.warehouse.output import Say
from whopays.storage.writers.export_folder import Export, in_file_names
from whopays.storage.writers.table_files import write_tabbed, write_text

MONTHS = PERIODS_PER_YEAR["month"]

_ITT = {"x": "expenditure", "tva": "vat", "txv": "excise_ad_valorem", "txa": "excise_specific"}
_TOTALS = {"x": "il_exp", "tva": "il_tva", "txv": "il_txv", "txa": "il_txa"}
_INCOMES = ("income", "income_change", "feedback_income", "transfer")
_OURS = (*_INCOMES, "carbon_cost", "gain")
_README = """\
EUROMOD household files: microdata, with a row for each household. Merge them by idhh.
EUROMOD sums amounts over a household's members, so keep these on one member only.
Money is by month, and in the money of the survey's own file. Quantities are by month.
"""


@dataclass(frozen=True)
class Layout:
    """What all of a country's files share."""

    country: str
    factor: float  # that the run multiplied the population's incomes by
    goods: list[str]
    excised: list[str]
    scaling: dict[str, float]  # to the national accounts; empty if the study does not scale
    marks: dict[str, int]

    @classmethod
    def of(cls, warehouse: Warehouse, about: About, country: str) -> Self:
        surveys = warehouse.table("surveys").filter(country=country)
        factors = dict(surveys.select("survey", "income_factor").iter_rows())
        prices = warehouse.table("prices").filter(country=country)
        excised = prices.filter((pl.col("specific_rate") != 0) | (pl.col("ad_valorem_rate") != 0))
        scaled = warehouse.table("spending_factors").filter(pl.col("factor") != 1, country=country)
        return cls(
            country,
            factors["income" if "income" in factors else "budget"],
            sorted(set(prices["coicop"])),
            sorted(set(excised["coicop"])),
            dict(scaled.select("coicop", "factor").iter_rows()),
            {
                "wp_synthetic": int(about.run["synthetic"]),
                "wp_unverified": int(country in about.unverified),
            },
        )


def euromod_files(warehouse: Warehouse, about: About, say: Say) -> list[Export]:
    simulated = set(warehouse.table("totals").select("country", "scenario").iter_rows())
    if not simulated:
        raise InputError(Problem("The run has no households for EUROMOD. Choose another format."))
    names = dict(zip(about.scenarios, in_file_names(about.scenarios), strict=True))
    files, lines = [], [_README]
    surveyed = {country for country, _ in simulated}
    for country in (code for code in about.countries if code in surveyed):
        layout = Layout.of(warehouse, about, country)
        lines.append(f"{country}: the run's yearly amounts over 12, and over {layout.factor:.10g}.")
        for warning in _warnings(warehouse, layout):
            say(f"Warning ({country}): {warning}")
            lines.append(warning)
        for scenario in (name for name in about.scenarios if (country, name) in simulated):
            name = f"{country.lower()}_{names[scenario]}_hh.txt"
            files.append(Export(name, partial(_write, warehouse, layout, scenario), True))
            lines.append(f"  {name}: {scenario}")
    readme = "\n".join([*lines, "", about.text()])
    return [*files, Export("README-euromod.txt", partial(write_text, readme))]


def _warnings(warehouse: Warehouse, layout: Layout) -> Iterator[str]:
    surveys = warehouse.table("surveys").filter(country=layout.country).sort("survey")
    if surveys["format"][-1] != "euromod":
        yield (
            "The households are not from a EUROMOD file, so idhh is their survey's own id. In"
            " EUROMOD's data that is usually idorighh."
        )
    if odd := count_odd_ids(warehouse, layout.country):
        yield f"{odd:,} ids are not distinct whole numbers, which EUROMOD needs."
    if (edition := surveys["classification"][0]) != "hbs2003":
        yield (
            f"Goods keep the budget survey's codes ({edition or 'of no named edition'}). Under"
            " EUROMOD's COICOP of 2003, the same code may be another good."
        )
    if layout.scaling:
        yield "The study scales to the national accounts: its results are the variables in _na."


def _write(warehouse: Warehouse, layout: Layout, scenario: str, path: Path) -> None:
    batches = household_batches(warehouse, layout.country, scenario)
    write_tabbed((_wide(*batch, layout) for batch in batches), path)


def _wide(households: pl.DataFrame, goods: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    ids, codes, per_year = households["household_id"], layout.goods, MONTHS * layout.factor
    cells = tuple(
        goods[name].cast(pl.Enum(labels)).to_physical().to_numpy()
        for name, labels in (("coicop", codes), ("household_id", ids))
    )
    scaling = np.array([[layout.scaling.get(code, 1.0)] for code in codes])

    def matrix(name: str) -> np.ndarray:
        """Goods by households. No row means no purchase, and EUROMOD has no missing values."""
        values = np.zeros((len(codes), len(ids)))
        values[cells] = goods[name].to_numpy()
        return values

    def named(prefix: str, values: np.ndarray, suffix: str = "") -> dict[str, np.ndarray]:
        wanted = set(layout.excised if prefix in ("txv", "txa") else codes)
        return {
            f"{prefix}{c}{suffix}": v for c, v in zip(codes, values, strict=True) if c in wanted
        }

    def with_totals(amounts: dict[str, np.ndarray], suffix: str = "") -> dict[str, np.ndarray]:
        totals = {_TOTALS[prefix]: own.sum(axis=0) for prefix, own in amounts.items()}
        totals["il_tx"] = totals["il_txv"] + totals["il_txa"]
        for division in dict.fromkeys(code[:2] for code in codes):
            under = [code.startswith(division) for code in codes]
            totals[f"il_x{division}"] = amounts["x"][under].sum(axis=0)
        columns = {name + suffix: own for name, own in totals.items()}
        for prefix, own in amounts.items():
            columns |= named(prefix, own, suffix)
        return columns

    adjusted = {prefix: matrix(name) / per_year for prefix, name in _ITT.items()}
    plain = {p: own / scaling for p, own in adjusted.items()} if layout.scaling else adjusted
    ours = {f"wp_{name}": households[name].to_numpy() / per_year for name in _OURS}
    budget = np.sum([ours[f"wp_{name}"] for name in _INCOMES], axis=0)
    shares = np.divide(plain["x"], budget, out=np.zeros_like(plain["x"]), where=budget > 0)
    return pl.DataFrame(
        {"idhh": ids, "dwt": households["weight"], "wp_decile": households["decile"]}
        | {name: np.full(len(ids), mark) for name, mark in layout.marks.items()}
        | ours
        | with_totals(plain)
        | named("xs", shares)
        | named("xx", matrix("quantity") / MONTHS / scaling)
        | (with_totals(adjusted, "_na") if layout.scaling else {})
    )
