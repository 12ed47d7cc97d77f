"""From finished stages to results that others can read.

`provenance` makes the tables that describe a run, `warning_ranks` puts its warnings in order, and
`publication` puts the database and the report in place.
"""
