"""Readers of input-output tables, of what goes with them, and of other economy-wide data.

`files` finds a table's files, and `tables` picks their reader. `providers` and `exiobase` each give
`LabelledFlows`: one matrix with a region and a code on every row and column. `assembly` makes the
cube of it by the labels alone, and `cubes` saves and opens a cube. `supply_use` reads national
tables. All of them take their numbers from `matrix`, and `table_totals` finds what counts twice.

`eurostat` reads any of Eurostat's downloads as one long sheet, and `eurostat_choices` picks a
country, a year and a unit from it. The other `eurostat_` modules each read one kind of its tables.

`accounts` reads emission accounts, and `bridges` a bridge from COICOP to sectors. `price_index`,
`series` with `bea`, and `projection_inputs` read what their names say.
"""
