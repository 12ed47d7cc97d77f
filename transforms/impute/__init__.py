"""Giving an income survey's households the spending of a budget survey's.

`samples` readies both surveys. `match` finds donors, by a `distance` that `score` can choose;
`engel` predicts spending in their place; and `diagnostics` shows how well either did.
"""

from whopays.transforms.impute.diagnostics import diagnose_match
from whopays.transforms.impute.imputation import check_matching, impute_spending

__all__ = ["check_matching", "diagnose_match", "impute_spending"]
