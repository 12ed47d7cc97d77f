"""A run's results: the output folder, its DuckDB database and its past runs.

`database` builds and opens the database, over the `connections` that we make to DuckDB. `in_memory`
gives the same tables for a run that writes no file. The SQL files define the views and the macros.
`history` records the folder's runs, and `output` guards the folder while one of them publishes.

The other modules read from the results. `sample_counts` and `buyers` count households for the
disclosure rules, `household_batches` feeds the EUROMOD files, and `searches` reshapes a search.
"""
