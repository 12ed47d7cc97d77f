"""Imputation gives an income survey's households the spending of a budget survey's.

The default method is Mahalanobis predictive mean matching (PMM), from Capéau et al. (2022), §3.
Start at `imputation`, which holds its steps.

- `samples`, `covariates` and `subgroups` prepare the donors and the recipients.
- `two_part` fits each category's income share, with the probit of `participation`.
- `mahalanobis` holds the distance between fitted shares, and `distance` its alternatives.
- `pmm` gives each recipient a donor, by a rule that `split_sample` can choose.
- `engel` is the other method: it predicts spending from Engel curves, with no donor.
- `coefficients` and `diagnostics` show how well either method did.
"""

from typing import Any

from whopays.catalog import Tables
from whopays.transforms.impute import diagnostics, imputation
from whopays.transforms.impute.imputation import ImputedSpending
from whopays.transforms.impute.pmm import MatchingRule
from whopays.transforms.impute.samples import budget_of

__all__ = ["ImputedSpending", "MatchingRule", "check_matching", "diagnose_match", "impute_spending"]


def check_matching(budget: Tables, income: Tables, *rest: Any) -> None:  # OLD NAME
    imputation.check_matching(budget_of(budget), income["households"], *rest)


def impute_spending(budget: Tables, income: Tables, *rest: Any) -> Tables:  # OLD NAME
    frames = vars(imputation.impute_spending(budget_of(budget), income["households"], *rest))
    return {name: frame for name, frame in frames.items() if frame is not None}


def diagnose_match(budget: Tables, matched: Tables, *rest: Any) -> Tables:  # OLD NAME
    imputed = ImputedSpending(matched.get("matches"), matched.get("rule"), matched.get("baskets"))
    return diagnostics.diagnose_match(budget_of(budget), matched["households"], imputed, *rest)
