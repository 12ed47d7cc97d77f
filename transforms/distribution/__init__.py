"""Who gains and who loses, over persons and by Eurostat's rules.

`ranks` has equivalence scales, quantiles and deciles, and `indicators` the measures of inequality
and poverty. `figures` gives one scenario's deciles, totals and indicators. `groups`, `details` and
`hardship` look more closely at some households.
"""

from whopays.transforms.distribution.ranks import assign_deciles, equivalence_scales, quantiles

__all__ = ["assign_deciles", "equivalence_scales", "quantiles"]
