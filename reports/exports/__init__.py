"""Results as files for other programs.

`tables` writes them as they are. `presenter` lays out the `statistics` of each scenario as a
workbook, `imputation` does so for the match, and `euromod` writes files of households.
"""

from whopays.reports.exports.formats import export

__all__ = ["export"]
