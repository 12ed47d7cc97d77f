"""Spending for an income survey, by Mahalanobis predictive mean matching.

The method is that of Capéau et al. (2022), §3. `match` reads as its steps.
"""

from whopays.transforms.impute.match import check_matching, match
from whopays.transforms.impute.two_part import TwoPartModel, fit_two_part_model

__all__ = ["TwoPartModel", "check_matching", "fit_two_part_model", "match"]
