"""The survey format `diary`: a row for each household, with a few weeks of its purchases."""

import polars as pl
from pydantic import PositiveInt

from whopays.extensions import Section, Survey, SurveyFormat, open_sheets, raise_problems

COICOP_CODES = {"food": "01", "energy": "045", "transport": "07", "other": "12"}


class DiaryOptions(Section):
    """The keys that a study gives under the survey's `options`."""

    weeks: PositiveInt
    """Each household kept its diary for this many weeks."""


def read(files, source, role, notes):
    """Return the diaries under the names and codes of whopays."""
    sheet = open_sheets(files, source, {"households": "diary"}, notes)["households"]
    households = {
        "household_id": sheet.ids("diary"),
        "weight": sheet.numbers("factor", required=True),
        "persons": sheet.numbers("size", required=True),
        "income": sheet.numbers("monthly_income", required=True),
    }
    sheet.refuse(households["weight"] < 0, "factor", "is negative. Correct it, or remove the row.")
    spending = {
        code: sheet.numbers(column, required=True).to_numpy()
        for column, code in COICOP_CODES.items()
    }
    raise_problems(sheet)
    return Survey(
        pl.DataFrame(households),
        spending=spending,
        incomes_per_year=12,
        amounts_per_year=52 / source.options.weeks,
    )


DIARY = SurveyFormat(
    title="the diary",
    description="Each row has a household's monthly income, and its purchases over some weeks.",
    options=DiaryOptions,
    read=read,
)
