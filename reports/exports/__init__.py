"""Results as files for other programs.

`formats` decides which files an export has, and `about` is what each of them says of its run.
`tables` writes the warehouse's tables as they are, and `euromod` writes files of households.

Excel has two workbooks for each country. `results_workbook` lays out each scenario's `statistics`,
which are `grids` of figures, and `imputation_workbook` shows the match. `sheet_tables` turns a
frame into a table of a sheet.
"""

from whopays.reports.exports.formats import export

__all__ = ["export"]
