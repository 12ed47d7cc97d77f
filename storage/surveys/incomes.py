"""A reform's disposable incomes: a second EUROMOD output, or a plain table."""

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import refuse
from whopays.catalog.study.sources import PERIODS_PER_YEAR, IncomeSource
from whopays.storage.files import InputFile
from whopays.storage.surveys import euromod
from whopays.storage.surveys.mapping import open_sheet

_ID = "household_id"


def read_incomes(
    file: InputFile, source: IncomeSource, known: pl.Series, notes: Notes
) -> pl.Series:
    """Each known household's income a year, in their order. The file has just these."""
    if source.format == "euromod":
        sheet, ids, incomes = euromod.read_incomes(file, source, notes)
        column, periods = "idhh", euromod.MONTHS
    else:
        sheet = open_sheet(file, source, _ID, notes)
        ids, incomes = sheet.ids(_ID), sheet.numbers("income", required=True)
        column, periods = _ID, PERIODS_PER_YEAR[source.period]
    refuse(sheet.problems)
    message = "is of no household of the population. Use the baseline's households, and ids."
    sheet.refuse(~ids.is_in(known.implode()), column, message, quote=True)
    if lacking := (~known.is_in(ids.implode())).sum():
        sheet.complain(f"lacks {lacking:,} of the population's households. Give each its income.")
    refuse(sheet.problems)
    # Summed as the baseline is, so that an unchanged household changes by exactly nothing.
    sums = (
        pl.DataFrame({_ID: ids, "income": incomes})
        .group_by(_ID)
        .agg(pl.col("income").sort().cum_sum().last())
    )
    return known.to_frame(_ID).join(sums, on=_ID, maintain_order="left")["income"] * periods
