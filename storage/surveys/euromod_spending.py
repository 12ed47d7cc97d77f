"""The spending in EUROMOD's files, which is either amounts a month or shares of income."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from whopays.catalog import Notes
from whopays.catalog.notes import Extent
from whopays.catalog.tables.surveys import Amounts
from whopays.storage.surveys import checks
from whopays.storage.surveys.checks import HouseholdIds
from whopays.storage.surveys.spending import coded_columns, wide_amounts
from whopays.storage.tabular.sheet import Sheet, raise_problems

# EUROMOD writes an output with two decimals, unless it is told otherwise.
OUTPUT_STEP = 0.01
_STEPS = (0.1, OUTPUT_STEP, 0.001, 0.0001)
# Rounding turns all shares under half a step into zero. Those are lost from sight, but the shares
# of exactly one step show how crowded that end is. They may be this much of all spending.
WARNED_AT_ONE_STEP = 0.005
REFUSED_AT_ONE_STEP = 0.05
# Fewer round shares than this may have been typed, for a hypothetical household.
FEWEST_ROUNDED = 10
SMALLEST_SAFE_SHARE = 0.05  # an output's rounding moves a share from here up by a tenth at most

_ID = "household_id"
_ADVICE = (
    "Name the input file, whose shares are exact, under the survey's expenditures. Or use an output"
    " with amounts, such as x01111."
)


def monthly_spending(rows: HouseholdIds, households: pl.DataFrame, notes: Notes) -> Amounts | None:
    """Return the households' spending a month: the file's amounts, or its shares times income."""
    sheet = rows.sheet
    level_columns = coded_columns(sheet, ("x",))
    share_columns = coded_columns(sheet, ("xs",))
    if not (level_columns or share_columns):
        sheet.complain(
            "has no spending, such as xs01111. Name the input file that has it under the survey's"
            " expenditures, or make this survey the income_survey."
        )
        return None
    by_person = pl.DataFrame(wide_amounts(sheet, level_columns or share_columns, notes))
    by_household = by_person.with_columns(rows.ids.alias(_ID)).group_by(_ID)

    def in_order(table: pl.DataFrame) -> pl.DataFrame:
        return households.select(_ID).join(table, on=_ID, maintain_order="left").drop(_ID)

    summed = in_order(by_household.sum())
    if level_columns:
        return {levels.name: levels.to_numpy() for levels in summed}

    # One member holds the shares, or else every member repeats them.
    of_first_member = in_order(by_household.first())
    if_repeated = of_first_member.to_numpy() * in_order(by_household.len()).to_numpy()
    is_repeated = np.allclose(summed.to_numpy(), if_repeated, rtol=1e-9, atol=0)
    shares = of_first_member if is_repeated else summed
    _check_rounding(shares.to_numpy(), sheet, notes)
    incomes = households["income"]
    notes.warn(
        "shares_of_no_income",
        (incomes <= 0).sum(),
        "Households with no positive income. The file gives spending as shares of income, so they "
        "have none.",
    )
    positive_incomes = incomes.clip(lower_bound=0)
    return {share.name: (share * positive_incomes).to_numpy() for share in shares}


def check_same_households(rows: HouseholdIds, persons: HouseholdIds, notes: Notes) -> None:
    """Check that the file of spending has the survey's households, since ids repeat in others."""
    checks.refuse_households_without_rows(rows, persons)
    raise_problems(rows.sheet, persons.sheet)
    if "dwt" not in rows.sheet:
        return
    weights = [
        pl.DataFrame({_ID: file.ids, "dwt": file.sheet.numbers("dwt")}).unique(_ID, keep="first")
        for file in (persons, rows)
    ]
    both = weights[0].join(weights[1], on=_ID, suffix="_of_input")
    differs = (both["dwt"] - both["dwt_of_input"]).abs() > OUTPUT_STEP + 1e-6 * both["dwt"]
    message = (
        "Households whose dwt differs in the file of expenditures, so that they may have another"
        " household's spending. Check that it is the input of this output."
    )
    count = int(differs.sum())
    notes.warn("other_input", count, message, extent=Extent(share=count / len(both)))


def _check_rounding(shares: NDArray[np.float64], sheet: Sheet, notes: Notes) -> None:
    """Refuse shares whose rounding has lost spending, and warn of those that it has blurred."""
    sizes = np.abs(shares[shares != 0])
    if not len(sizes):
        sheet.complain(f"has only zeros as its shares of income, perhaps from rounding. {_ADVICE}")
        return
    step = next((step for step in _STEPS if _are_multiples(sizes, step)), None)
    zeros = np.count_nonzero(shares[shares.any(axis=1)] == 0)
    if step is None or (not zeros and sizes.min() >= SMALLEST_SAFE_SHARE):
        return
    at_one_step = np.count_nonzero(sizes < 1.5 * step)
    crowding = at_one_step * step / sizes.sum()
    # Shares that were typed, such as 0.1 and 0.2, may crowd the first step but leave few zeros.
    if zeros >= at_one_step >= FEWEST_ROUNDED and crowding >= REFUSED_AT_ONE_STEP:
        sheet.complain(
            f"has shares of income that are rounded to {step:g}, as in an output of EUROMOD, so"
            f" that small purchases are lost. {_ADVICE}"
        )
    elif len(sizes) >= FEWEST_ROUNDED and (step >= OUTPUT_STEP or crowding >= WARNED_AT_ONE_STEP):
        message = (
            f"Households whose shares of income are rounded to {step:g}, which blurs their small"
            f" purchases. {_ADVICE}"
        )
        notes.warn("rounded_shares", len(shares), message, extent=Extent(share=crowding))


def _are_multiples(values: NDArray[np.float64], step: float) -> bool:
    """Return whether all values are whole numbers of steps, within the error of a float32."""
    steps = values / step
    return bool(np.allclose(steps, steps.round(), rtol=1e-6, atol=0))
