"""What may be shown to those who may not see microdata.

`samples` counts the households behind a row, and `classes` says which counts each table takes.
`rules` suppresses and flags by them, and `public` is the warehouse with all of that applied.
"""

from whopays.reports.disclosure.classes import SAMPLED, aggregate, is_aggregate, under_rules
from whopays.reports.disclosure.public import PublicWarehouse
from whopays.reports.disclosure.rules import FLAGGED, SUPPRESSED, disclosed, disclosure_of
from whopays.reports.disclosure.samples import CATEGORY, DIVISION, Samples

__all__ = [
    "CATEGORY",
    "DIVISION",
    "FLAGGED",
    "SAMPLED",
    "SUPPRESSED",
    "PublicWarehouse",
    "Samples",
    "aggregate",
    "disclosed",
    "disclosure_of",
    "is_aggregate",
    "under_rules",
]
