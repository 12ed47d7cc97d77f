"""From finished stages to results that others can read.

`provenance` makes the tables that describe a run, and `publication` puts the database and the
report in place.
"""
