"""A joint reform's new incomes, as changes from the population's."""

import polars as pl

from whopays.catalog import Notes, Tables
from whopays.catalog.study.sources import IncomeSource

LARGE = 0.25  # of total income: a change beyond it suggests another period or currency


def income_changes(
    new: pl.Series,
    source: IncomeSource,
    year: int | None,
    population: Tables,
    scenario: str,
    notes: Notes,
) -> pl.DataFrame:
    """New incomes have the population's year and currency, and are converted as it was."""
    households, survey = population["households"], population["surveys"].row(0, named=True)
    change = new * survey["income_factor"] - households["income"]
    weights = households["weight"].to_numpy()
    size = (weights @ change.to_numpy()) / max(weights @ households["income"].abs().to_numpy(), 1)
    message = (
        f"Households whose disposable income the reform changes: by {size:+.2%} of all income."
    )
    if abs(size) > LARGE:
        notes.warn("income_change", (change != 0).sum(), f"{message} Check the period.", scenario)
    else:
        notes.info("income_change", (change != 0).sum(), message, scenario)
    notes.warn(
        "baseline_not_simulated",
        len(change) * (source.format == "euromod" and not survey["simulated"]),
        "Households whose new income is simulated, while their baseline income is not. The gap"
        " between model and survey then counts as reform: use EUROMOD's baseline output as the"
        " survey.",
        scenario,
    )
    notes.warn(
        "reform_of_other_year",
        len(change) * (None not in (year, survey["income_year"]) and year != survey["income_year"]),
        f"Households whose new income is of {year}, by its file's name, and their baseline's of "
        f"{survey['income_year']}. The growth in between counts as reform, and any uprating twice.",
        scenario,
    )
    return pl.DataFrame({"scenario": scenario, "change": change})
