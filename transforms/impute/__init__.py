"""Imputation gives an income survey's households the spending of a budget survey's.

The default method is Mahalanobis predictive mean matching (PMM), from Capéau et al. (2022), §3.
Start at `imputation`, which holds its steps.

- `samples`, `covariates` and `subgroups` prepare the donors and the recipients.
- `two_part` fits each category's income share, with the probit of `participation`.
- `mahalanobis` holds the distance between fitted shares, and `distance` its alternatives.
- `pmm` gives each recipient a donor, by a rule that `split_sample` can choose.
- `engel` is the other method: it predicts spending from Engel curves, with no donor.
- `groupings` finds a study's groups in both surveys, and `expected` what they should spend, with
  the help of `raking`. `balance` makes either method keep that. `gaps` and `targeted` check it.
- `coefficients` and `diagnostics` show how well either method did.
"""

from whopays.transforms.impute.diagnostics import diagnose_match
from whopays.transforms.impute.imputation import ImputedSpending, check_matching, impute_spending
from whopays.transforms.impute.pmm import MatchingRule

__all__ = ["ImputedSpending", "MatchingRule", "check_matching", "diagnose_match", "impute_spending"]
