"""The indirect tax model (Capéau et al. 2022, §5): goods' prices, then households' results."""

from whopays.transforms.prices.baseline import baseline_of
from whopays.transforms.tax.coverage import check_codes
from whopays.transforms.tax.dissect import dissect
from whopays.transforms.tax.prepare import Country, prepare
from whopays.transforms.tax.prices import price_goods
from whopays.transforms.tax.simulate import simulate
from whopays.transforms.tax.tax_cuts import cut_taxes

__all__ = [
    "Country",
    "baseline_of",
    "check_codes",
    "cut_taxes",
    "dissect",
    "prepare",
    "price_goods",
    "simulate",
]
