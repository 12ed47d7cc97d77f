"""One small run for the tests of exports, and readers of what they write."""

import shutil
from functools import cache

import duckdb
import openpyxl
import polars as pl

from whopays.flows import Results

from studies import REFORM, TAXES, budget_survey, income_survey, publish

# Two scenarios have names that other programs could misread.
FORMULA = "=1+1"
MARKUP = "<b>CON</b>: a/b, with a name too long for a sheet"
RARE = "09999"  # a good that 5 households buy
SCARCE = "09998"  # a good that 35 households buy
COVARIATE = "a covariate whose name is longer than Stata allows"


def shared_run(tmp_path_factory):
    """Return the results of the one run that all of these tests share. Do not change them."""
    return _run(tmp_path_factory.getbasetemp() / "exported")


@cache
def _run(folder):
    """Run a study of 400 recipients, so that each decile has between 20 and 50 or so."""
    row = pl.int_range(pl.len())
    budget = bought_by_all(budget_survey()).with_columns(
        (100.0 * (row < count)).alias(f"x{code}") for code, count in ((RARE, 5), (SCARCE, 35))
    )
    # Most recipients are their own donors, so that each decile has enough different ones.
    others = income_survey(100)
    income = pl.concat([budget.select(others.columns), others]).with_columns(household_id=row)
    income = income.with_columns(
        pl.when(row % 2 == 0).then(pl.lit("@SUM(A1)")).otherwise(pl.lit("-1")).alias(COVARIATE)
    )
    return publish(
        folder,
        budget,
        income,
        {"name": "<i>Xa</i>", "currency": "EUR", "taxes": TAXES | {"unverified": {"VAT": ["01"]}}},
        name="<r>&</r>",
        synthetic=True,
        scenarios={"up": REFORM, FORMULA: {"vat": "30%"}, MARKUP: {"vat": "10%"}, "UP": REFORM},
    )


def bought_by_all(survey):
    """Let every household buy a little of every good, so that no tax rests on few of them."""
    return survey.with_columns(pl.col("^x.*$") + 1)


def edited(results, folder, *statements):
    """Return the results of a copy of the database, after some statements have changed it."""
    with duckdb.connect(shutil.copy(results.database, folder)) as connection:
        for statement in statements:
            connection.execute(statement)
    return Results(folder)


def with_rules(suppress, flag):
    """Return the statement that gives a run these thresholds of disclosure."""
    rules = f'{{"disclosure": {{"suppress_below": {suppress}, "flag_below": {flag}}}}}'
    return f"UPDATE runs SET settings = '{rules}'"


def tables_of(sheet):
    """Return each table of a sheet by its title, as cells by row and column."""
    rows = list(sheet.iter_rows())
    tables = {}
    for top, (first, *_) in enumerate(rows):
        is_title = first.font.sz == 12
        if is_title:
            header = [cell.value for cell in rows[top + 2]]
            table = {}
            for cells in rows[top + 3 :]:
                if cells[0].value is None:
                    break
                table[cells[0].value] = dict(zip(header, cells, strict=True))
            tables[first.value] = table
    return tables


def workbook(results, folder, name="results-XA.xlsx"):
    """Export the results to Excel, and return one of the workbooks."""
    results.export("xlsx", folder)
    return openpyxl.load_workbook(folder / name)
