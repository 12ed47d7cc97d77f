"""Who gains and who loses: deciles, totals and indicators, over persons, by Eurostat's rules."""

from whopays.transforms.distribution.ranks import assign_deciles, equivalence_scales, quantiles
from whopays.transforms.distribution.summary import summarise

__all__ = ["assign_deciles", "equivalence_scales", "quantiles", "summarise"]
