"""The shapes of the data that whopays reads and writes.

`tables.yaml` declares every table of the results, and `schemas` turns those declarations into
Polars schemas. `figures` names the results that intervals and searches cover. The other modules
describe inputs: household surveys, consumption series, and input-output tables (`cubes`).
"""
