"""The figures that intervals and searches are of, by the table that a run has them in."""

from whopays.catalog.tables.schemas import TAX_KINDS

AMOUNTS = (
    *TAX_KINDS,
    *("carbon_cost", "transfer", "income_change", "expenditure", "gain", "emissions"),
)
TOTALS = ("net_revenue", *AMOUNTS)
INDICATORS = (
    *("gini", "s80_s20", "poverty_line", "poverty_rate", "poverty_gap"),
    *("atkinson_0.5", "atkinson_1", "winners", "losers"),
    *("concentration", "kakwani", "reynolds_smolensky"),
)
MEANS = ("income", "expenditure", "tax", "transfer", "gain", "winners", "losers")
SHARES = {"gain_share": "gain", "tax_share": "tax"}  # of a decile's mean income
NO_WORSE_OFF = "no_worse_off"  # the share of persons who are not losers
