"""Harmonisation turns a survey as read into yearly, consistent households and spending.

It follows Capéau et al. (2022), §2, and `survey` holds its steps. `members` counts covariates from
a household's members, `hierarchy` and `goods` settle which goods there are, `uprating` moves money
to the study's year, and `plausibility` warns of what no real survey has. `budget_survey` holds the
result as later steps take it. `reforms` converts a joint reform's new incomes.

Nothing here imports a kernel, so any module can import `BudgetSurvey` cheaply.
"""

from typing import Any

import polars as pl

from whopays.catalog import Notes, Tables
from whopays.transforms.harmonise import reforms, survey
from whopays.transforms.harmonise.budget_survey import BudgetSurvey
from whopays.transforms.harmonise.survey import HarmonisedSurvey

__all__ = ["BudgetSurvey", "HarmonisedSurvey", "harmonise", "income_changes"]


def harmonise(*arguments: Any) -> Tables:  # OLD NAME
    frames = vars(survey.harmonise(*arguments))
    return {name: frame for name, frame in frames.items() if frame is not None}


def income_changes(  # OLD NAME
    new: pl.Series, source: Any, year: int | None, population: Tables, scenario: str, notes: Notes
) -> pl.DataFrame:
    frames = population["households"], population["surveys"]
    return reforms.income_changes(new, source, year, *frames, scenario, notes)
