"""The indirect tax model (Capéau et al. 2022, §5): goods' prices, then households' results."""

from whopays.transforms.tax.baseline import baseline_of
from whopays.transforms.tax.coverage import check_codes
from whopays.transforms.tax.prepare import prepare
from whopays.transforms.tax.prices import price_goods
from whopays.transforms.tax.simulate import simulate

__all__ = ["baseline_of", "check_codes", "prepare", "price_goods", "simulate"]
