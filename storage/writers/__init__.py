"""Writers of the files that users take to other programs.

`table_files` writes CSV, Parquet and EUROMOD's text, `stata` writes Stata's format, `spreadsheet`
writes Excel workbooks, and `pandas_frames` hands a table to pandas. `names` keeps the names of
files, sheets and variables apart. `export_folder` puts the finished files in place.

What goes into the files is decided in `whopays.reports.exports`.
"""
