"""Statistical disclosure control: what may be shown to those who may not see microdata.

`sample_sizes` counts the households behind a row, and `aggregates` says which counts each table
takes. `rules` suppresses and flags by them, and `public` is the warehouse with all of that applied.
"""

from whopays.reports.disclosure.aggregates import SAMPLED, is_aggregate, public_table, under_rules
from whopays.reports.disclosure.public import PublicWarehouse
from whopays.reports.disclosure.rules import FLAGGED, SUPPRESSED, disclosed, disclosure_of
from whopays.reports.disclosure.sample_sizes import CATEGORY, DIVISION, SampleSizes

__all__ = [
    "CATEGORY",
    "DIVISION",
    "FLAGGED",
    "SAMPLED",
    "SUPPRESSED",
    "PublicWarehouse",
    "SampleSizes",
    "disclosed",
    "disclosure_of",
    "is_aggregate",
    "public_table",
    "under_rules",
]
