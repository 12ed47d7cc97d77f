"""This module turns a joint reform's new incomes into changes from the population's incomes."""

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.study.sources import IncomeSource
from whopays.catalog.tables.surveys import COMPANY_CAR

LARGE_CHANGE = 0.25  # of total income: a change beyond it suggests another period or currency


def income_changes(
    new_incomes: pl.Series,
    source: IncomeSource,
    year: int | None,
    households: pl.DataFrame,
    surveys: pl.DataFrame,
    scenario: str,
    notes: Notes,
) -> pl.DataFrame:
    """Return each household's change in income, as the columns `scenario` and `change`.

    `households` and `surveys` are the population's harmonised frames, and `new_incomes` are in the
    order of `households`. They have the year and currency of the population's file, and so are
    converted as its incomes were. `year` is the one that their file's name gives, if any.
    """
    survey = surveys.row(0, named=True)
    change = new_incomes * survey["income_factor"] - households["income"]
    if source.format == "euromod" and households.schema.get(COMPANY_CAR) == pl.Float64:
        # A surveyed income holds the company car. EUROMOD's lacks it, but nobody has lost it.
        change += households[COMPANY_CAR].fill_null(0.0)
    _note_size(change, households, scenario, notes)
    if source.format == "euromod" and not survey["simulated"]:
        notes.warn(
            "baseline_not_simulated",
            len(change),
            "Households whose new income is simulated, while their baseline income is not. The gap"
            " between model and survey then counts as reform: use EUROMOD's baseline output as the"
            " survey.",
            scenario,
        )
    baseline_year = survey["income_year"]
    if year is not None and baseline_year is not None and year != baseline_year:
        notes.warn(
            "reform_of_other_year",
            len(change),
            f"Households whose new income is of {year}, by its file's name, and their baseline's of"
            f" {baseline_year}. The growth in between counts as reform, and any uprating twice.",
            scenario,
        )
    return pl.DataFrame({"scenario": scenario, "change": change})


def _note_size(change: pl.Series, households: pl.DataFrame, scenario: str, notes: Notes) -> None:
    """Note the change as a share of all income, with a warning if it is large."""
    weights = households["weight"].to_numpy()
    all_income = max(weights @ households["income"].abs().to_numpy(), 1)
    size = (weights @ change.to_numpy()) / all_income
    changed = (change != 0).sum()
    message = (
        f"Households whose disposable income the reform changes: by {size:+.2%} of all income."
    )
    if abs(size) > LARGE_CHANGE:
        notes.warn("income_change", changed, f"{message} Check the period.", scenario)
    else:
        notes.info("income_change", changed, message, scenario)
