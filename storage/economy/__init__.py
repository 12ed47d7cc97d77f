"""Readers of input-output tables, and of the emission accounts and bridges that go with them.

Each layout's reader gives `Flows`: one matrix with a region and a code on every row and column.
`assembly` makes the cube of it, by the labels alone. `files` finds the files, and `tables` picks
their reader.
"""
