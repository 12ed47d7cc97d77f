"""The output folder: its DuckDB database and its past runs."""
