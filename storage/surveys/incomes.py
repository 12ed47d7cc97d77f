"""A reform's disposable incomes, from a second EUROMOD output or from a plain table."""

from dataclasses import dataclass

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.study.sources import PERIODS_PER_YEAR, IncomeSource
from whopays.storage.files import InputFile
from whopays.storage.surveys import euromod
from whopays.storage.surveys.checks import HouseholdIds
from whopays.storage.surveys.mapping import open_sheet
from whopays.storage.surveys.spending import sum_in_order
from whopays.storage.tabular.sheet import raise_problems

_ID = "household_id"


@dataclass(frozen=True)
class ReformIncomes:
    """Each household's yearly income under a reform, and the year that its file's name shows."""

    incomes: pl.Series
    year: int | None


def read_reform_incomes(
    file: InputFile, source: IncomeSource, household_ids: pl.Series, notes: Notes
) -> ReformIncomes:
    """Return the incomes of these households, in their order. The file must have just these."""
    if source.format == "euromod":
        rows, incomes = euromod.read_simulated_incomes(file, source, notes)
        periods_per_year = euromod.MONTHS
        year = euromod.income_year(file.path.name, is_simulated=True)
    else:
        sheet = open_sheet(file, source, _ID, notes)
        rows = HouseholdIds(sheet, _ID, sheet.ids(_ID))
        incomes = sheet.numbers("income", required=True)
        periods_per_year = PERIODS_PER_YEAR[source.period]
        year = None
    raise_problems(rows.sheet)
    _refuse_other_households(rows, household_ids)

    # They are summed as the baseline's are, so an unchanged household changes by exactly nothing.
    sums = (
        pl.DataFrame({_ID: rows.ids, "income": incomes}).group_by(_ID).agg(sum_in_order("income"))
    )
    in_order = household_ids.to_frame(_ID).join(sums, on=_ID, maintain_order="left")
    return ReformIncomes(in_order["income"] * periods_per_year, year)


def _refuse_other_households(rows: HouseholdIds, household_ids: pl.Series) -> None:
    """Refuse a file whose households are not exactly those of the population."""
    sheet = rows.sheet
    message = (
        "is of no household of the population. Use the baseline's households, and ids. If the"
        " survey leaves households out, give this file a leave_out for the same ones."
    )
    sheet.refuse(~rows.ids.is_in(household_ids.implode()), rows.column, message, quote=True)
    lacking = (~household_ids.is_in(rows.ids.implode())).sum()
    if lacking:
        sheet.complain(f"lacks {lacking:,} of the population's households. Give each its income.")
    raise_problems(sheet)
