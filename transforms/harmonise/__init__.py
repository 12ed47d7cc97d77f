"""Harmonisation turns a survey as read into yearly, consistent households and spending.

It follows Capéau et al. (2022), §2, and `survey` holds its steps. `members` counts covariates from
a household's members, `hierarchy` and `goods` settle which goods there are, `uprating` moves money
to the study's year, and `plausibility` warns of what no real survey has. `budget_survey` holds the
result as later steps take it. `reforms` converts a joint reform's new incomes, and `price_index`
picks and checks a country's series in an index.

Nothing here imports a kernel, so any module can import `BudgetSurvey` cheaply.
"""

from whopays.transforms.harmonise.budget_survey import BudgetSurvey
from whopays.transforms.harmonise.reforms import income_changes
from whopays.transforms.harmonise.survey import HarmonisedSurvey, harmonise

__all__ = ["BudgetSurvey", "HarmonisedSurvey", "harmonise", "income_changes"]
