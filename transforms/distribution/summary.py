"""One country's `deciles`, `totals` and `indicators`, from some scenarios' `household_results`."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from whopays.catalog import BASELINE, Notes, Tables
from whopays.catalog.tables.schemas import (
    CARBON_PARTS,
    EMISSION_PARTS,
    TAX_KINDS,
    WELFARE_PARTS,
    conform,
)
from whopays.catalog.tables.surveys import SMALL_SAMPLE
from whopays.kernels import Floats
from whopays.transforms.distribution.figures import Distribution
from whopays.transforms.households.baskets import positions

_AMOUNTS = (
    *("income", "expenditure", "gain", "transfer", "income_change", "feedback_income"),
    *(*TAX_KINDS, "carbon_cost", *CARBON_PARTS, "emissions", *EMISSION_PARTS, *WELFARE_PARTS),
)


def by_scenario(results: pl.DataFrame) -> Iterator[tuple[str, Distribution, dict[str, Floats]]]:
    """Each one's amounts. All have the same households, in the same order."""
    names = results["scenario"].unique(maintain_order=True)
    rows = np.argsort(positions(results["scenario"], names), kind="stable").reshape(len(names), -1)
    distribution = Distribution.of(results[rows[0]])
    columns = {name: results[name].to_numpy() for name in _AMOUNTS if name in results.columns}
    for scenario, own in zip(names, rows, strict=True):
        amounts = {name: column[own] for name, column in columns.items()}
        for name in (name for name in columns if results[name].has_nulls()):
            if (is_null := np.isnan(amounts[name])).all():
                del amounts[name]
            else:
                amounts[name][is_null] = 0
        yield scenario, distribution, amounts


def summarise(results: pl.DataFrame, country: str, notes: Notes) -> Tables:
    deciles, totals, values = [], [], []
    for name, distribution, amounts in by_scenario(results):
        figures = distribution.figures(amounts, name, notes)
        sizes = {"population": distribution.population, "sample": distribution.sample}
        table = pl.DataFrame(
            {"scenario": [name] * 10, "decile": np.arange(1, 11)} | sizes | figures.deciles
        )
        deciles.append(table.filter(pl.col("sample") > 0))
        if name == BASELINE:
            _note_thin_deciles(deciles[-1], notes)
        counts = {
            "households": distribution.weights.sum(),
            "population": distribution.persons.sum(),
        }
        totals.append({"scenario": name} | figures.totals | counts)
        values += [(name, *item) for item in figures.indicators.items()]
    table = pl.DataFrame(values, schema=["scenario", "indicator", "value"], orient="row")
    table = table.with_columns(pl.col("value").fill_nan(None), standard_error=None)
    return {
        "deciles": conform("deciles", pl.concat(deciles, how="diagonal"), country=country),
        "totals": conform(
            "totals", pl.DataFrame(totals, infer_schema_length=None), country=country
        ),
        "indicators": conform("indicators", table, country=country),
    }


def _note_thin_deciles(deciles: pl.DataFrame, notes: Notes) -> None:
    notes.warn(
        "empty_decile",
        10 - len(deciles),
        "Deciles with nobody in them, because equal incomes or one heavy weight span them.",
    )
    notes.warn(
        "small_decile",
        (deciles["sample"] < SMALL_SAMPLE).sum(),
        f"Deciles with fewer than {SMALL_SAMPLE} sample households. Their figures are unreliable, "
        "and in the database may disclose a household's.",
    )
