"""A survey in our names, and the covariates that the matching knows."""

import re
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from whopays.catalog.reference.classifications import ClassificationName

Amounts: TypeAlias = dict[str, NDArray[np.float64]]  # by code, what each household spends

# With this much income a year or less, a share of income means nothing (Capéau et al., §3.2.3).
MIN_INCOME = 100.0
# Nor does a share above this.
MAX_SHARE = 5.0
# A mean over fewer households is unreliable, and may disclose one of them.
SMALL_SAMPLE = 20

# The part of income that budget surveys leave out, so that the match must too (§2.2.3).
COMPANY_CAR = "company_car"

STRATUM, PSU = "stratum", "psu"  # the columns of a survey's design

NOT_STATED = "(not stated)"  # the level of a missing covariate, in the match's tables
RANGE = r"(-?[\d.]+) to (-?[\d.]+)"  # of a column's values, as a study names them

ACTIVITIES = ("employed", "unemployed", "retired", "disabled", "student", "other")

# The covariates of Capéau et al. (2022), Appendix D, besides income.
AGE_BANDS = {
    "aged_0_14": (0, 14),
    "aged_15_29": (15, 29),
    "aged_30_44": (30, 44),
    "aged_45_59": (45, 59),
    "aged_60_plus": (60, 200),
}
REPORT_COVARIATES = (
    "adult_men",
    *AGE_BANDS,
    "employed",
    "unemployed",
    "retired",
    "disabled",
    "students",
    "higher_education",
    "non_eu_citizens",
    "farmer",
    "region",
)


def column_name(spelling: str) -> str:
    """One name for every way of typing it: " Household Id" is household_id."""
    return re.sub(r"[\s-]+", "_", spelling.strip().casefold())


@dataclass(frozen=True)
class Survey:
    """What a reader hands to the harmonisation: valid rows, in our names and codes, unrepaired.

    `households` has `household_id`, `weight`, `income`, any covariates, and `persons` unless
    there are members. `income` is null only where the study drops such households.
    `members` has `household_id`, `age` and any of `male`, `activity`,
    `higher_education` and `non_eu_citizen`, null where not stated. `spending` is in the order of
    `households`, and also has the goods that nobody bought.
    """

    households: pl.DataFrame
    members: pl.DataFrame | None = None
    spending: Amounts | None = None
    incomes_per_year: float = 1.0
    amounts_per_year: float = 1.0
    classification: ClassificationName | None = None
    income_year: int | None = None
    spending_year: int | None = None
    has_exact_ages: bool = True
    is_simulated: bool = False  # whether its incomes are a tax-benefit model's
