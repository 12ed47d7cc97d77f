"""One country's `deciles`, `totals` and `indicators`, from some scenarios' `household_results`."""

import numpy as np
import polars as pl

from whopays.catalog import BASELINE, Notes, Tables
from whopays.catalog.surveys import SMALL_SAMPLE
from whopays.catalog.tables import CARBON_PARTS, EMISSION_PARTS, TAX_KINDS, WELFARE_PARTS, conform
from whopays.kernels import Floats
from whopays.transforms.distribution import indicators

UNCHANGED = 0.005  # a gain or loss of less than half a cent a year is neither
BOTTOM_CODE = 0.01  # of mean income: near zero, one household could decide an Atkinson index

_AMOUNTS = (
    "income",
    "expenditure",
    "gain",
    "transfer",
    "income_change",
    "feedback_income",
    *TAX_KINDS,
)
_OPTIONAL = (
    "carbon_cost",
    *CARBON_PARTS,
    "emissions",
    *EMISSION_PARTS,
    *WELFARE_PARTS,
)


def summarise(results: pl.DataFrame, country: str, notes: Notes) -> Tables:
    """Sums are NumPy's, whose order is fixed, so they are the same on any number of threads."""
    scenarios = results.filter(pl.col("weight") > 0).partition_by("scenario", maintain_order=True)
    columns = [*_AMOUNTS, *(name for name in _OPTIONAL if name in results.columns)]
    deciles, totals, values = [], [], []
    for households in scenarios:
        name = households["scenario"][0]
        amounts = {
            column: households[column].fill_null(0).to_numpy()
            for column in columns
            if households[column].count()
        }
        amounts["tax"] = np.sum([amounts[kind] for kind in TAX_KINDS], axis=0)
        amounts["tax"] += amounts.get("carbon_cost", 0)
        weights = households["weight"].to_numpy()
        persons = weights * households["persons"].to_numpy()
        scales = households["equivalence_scale"].to_numpy()
        means = {column: amount / scales for column, amount in amounts.items()}
        means["winners"] = (amounts["gain"] > UNCHANGED).astype(np.float64)
        means["losers"] = (amounts["gain"] < -UNCHANGED).astype(np.float64)

        deciles.append(
            _deciles(households["decile"], persons, means).with_columns(scenario=pl.lit(name))
        )
        if name == BASELINE:
            _note_thin_deciles(deciles[-1], notes)
        sums = {column: (weights * amount).sum() for column, amount in amounts.items()}
        totals.append(
            sums
            | {
                "scenario": name,
                "net_revenue": sums["tax"] - sums["transfer"] - sums["income_change"],
            }
            | {"households": weights.sum(), "population": persons.sum()}
        )
        values += [(name, *item) for item in _indicators(means, persons, name, notes).items()]
    table = pl.DataFrame(values, schema=["scenario", "indicator", "value"], orient="row")
    table = table.with_columns(pl.col("value").fill_nan(None), standard_error=None)
    return {
        "deciles": conform("deciles", pl.concat(deciles, how="diagonal"), country=country),
        "totals": conform(
            "totals", pl.DataFrame(totals, infer_schema_length=None), country=country
        ),
        "indicators": conform("indicators", table, country=country),
    }


def _deciles(decile: pl.Series, persons: Floats, values: dict[str, Floats]) -> pl.DataFrame:
    present, group, sample = np.unique(decile.to_numpy(), return_inverse=True, return_counts=True)
    population = np.bincount(group, persons)
    means = {
        name: np.bincount(group, persons * value) / population for name, value in values.items()
    }
    return pl.DataFrame({"decile": present, "population": population, "sample": sample} | means)


def _indicators(
    values: dict[str, Floats], persons: Floats, scenario: str, notes: Notes
) -> dict[str, float]:
    """The tax's indices rank by income: income plus gain would count a new tax twice."""
    income, tax = values["income"], values["tax"]
    real = income + values["gain"]
    line = indicators.poverty_line(income, persons)
    ranks = indicators.mid_ranks(income, persons)
    before = indicators.concentration(income, ranks, persons)
    concentration = indicators.concentration(tax, ranks, persons)
    return {
        "gini": indicators.gini(real, persons),
        "s80_s20": indicators.s80_s20(real, persons),
        "poverty_line": line,
        "poverty_rate": indicators.poverty_rate(real, persons, line),
        "poverty_gap": indicators.poverty_gap(real, persons, line),
        **_atkinson_indices(income, real, persons, scenario, notes),
        "winners": float(np.average(values["winners"], weights=persons)),
        "losers": float(np.average(values["losers"], weights=persons)),
        "concentration": concentration,
        "kakwani": concentration - before,
        "reynolds_smolensky": before - indicators.concentration(income - tax, ranks, persons),
    }


def _atkinson_indices(
    income: Floats, real: Floats, persons: Floats, scenario: str, notes: Notes
) -> dict[str, float]:
    """Over the same persons in every scenario.

    Otherwise a gain of one euro would bring a household without income into the index, and a
    reform that helps the poor would seem to raise inequality.
    """
    counted = income > 0
    floor = BOTTOM_CODE * indicators.ratio(
        (persons * income)[counted].sum(), persons[counted].sum()
    )
    real, persons = real[counted], persons[counted]
    message = "Households left out of the Atkinson indices, because their income is not positive."
    notes.info("atkinson_excluded", (~counted).sum(), message, scenario)
    message = (
        f"Households that count in the Atkinson indices at {BOTTOM_CODE:.0%} of the baseline's mean"
        " income, which they are below."
    )
    notes.info("atkinson_bottom_coded", (real < floor).sum(), message, scenario)
    real = np.maximum(real, floor)
    return {
        f"atkinson_{aversion}": indicators.atkinson(real, persons, aversion)
        for aversion in (0.5, 1)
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
        "and may disclose a household's.",
    )
