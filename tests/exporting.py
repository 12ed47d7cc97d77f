"""One small run for the tests of exports, and readers of what they write."""

import shutil
from functools import cache

import duckdb
import openpyxl
import polars as pl

from whopays.flows import Results

from studies import REFORM, TAXES, budget_survey, income_survey, run

FORMULA, MARKUP = "=1+1", "<b>CON</b>: a/b, with a name too long for a sheet"
RARE, SCARCE = "09999", "09998"  # bought by 5 and by 35 households
COVARIATE = "a covariate whose name is longer than Stata allows"


def shared_run(tmp_path_factory):
    return _run(tmp_path_factory.getbasetemp() / "exported")


@cache
def _run(folder):
    """400 recipients, so that each decile has between 20 and 50 or so."""
    row = pl.int_range(pl.len())
    budget = budget_survey().with_columns(
        (100.0 * (row < count)).alias(f"x{code}") for code, count in ((RARE, 5), (SCARCE, 35))
    )
    income = income_survey(400).with_columns(
        pl.when(row % 2 == 0).then(pl.lit("@SUM(A1)")).otherwise(pl.lit("-1")).alias(COVARIATE)
    )
    return run(
        folder,
        budget,
        income,
        {"name": "<i>Xa</i>", "currency": "EUR", "taxes": TAXES | {"unverified": {"VAT": ["01"]}}},
        name="<r>&</r>",
        synthetic=True,
        scenarios={"up": REFORM, FORMULA: {"vat": "30%"}, MARKUP: {"vat": "10%"}, "UP": REFORM},
    )


def edited(results, folder, *statements):
    """A copy of the database, changed by SQL."""
    with duckdb.connect(shutil.copy(results.database, folder)) as connection:
        for statement in statements:
            connection.execute(statement)
    return Results(folder)


def with_rules(suppress, flag):
    rules = f'{{"disclosure": {{"suppress_below": {suppress}, "flag_below": {flag}}}}}'
    return f"UPDATE runs SET settings = '{rules}'"


def tables_of(sheet):
    """Each titled table of a sheet, as cells by row and column."""
    rows, tables = list(sheet.iter_rows()), {}
    for top, (first, *_) in enumerate(rows):
        if first.font.sz == 12:
            header, table = [cell.value for cell in rows[top + 2]], {}
            for cells in rows[top + 3 :]:
                if cells[0].value is None:
                    break
                table[cells[0].value] = dict(zip(header, cells, strict=True))
            tables[first.value] = table
    return tables


def workbook(results, folder, name="results-XA.xlsx"):
    results.export("xlsx", folder)
    return openpyxl.load_workbook(folder / name)
