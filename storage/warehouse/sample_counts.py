"""Counts of sample households, made in the database since they need the microdata."""

import polars as pl

from whopays.storage.warehouse.database import Warehouse, quoted_name


def count_households(warehouse: Warehouse) -> pl.DataFrame:
    query = "SELECT country, survey, count(*) AS n FROM households WHERE weight > 0 GROUP BY ALL"
    return pl.DataFrame(warehouse.connection.sql(query))


def count_levels(warehouse: Warehouse, covariate: str) -> pl.DataFrame:
    """`n` households with each `level`, as text, in each survey."""
    known = covariate in warehouse.connection.sql("FROM households").columns
    level = quoted_name(covariate) if known else "NULL"
    query = f"""
        SELECT country, survey, {level}::TEXT AS level, count(*) AS n
        FROM households WHERE weight > 0 GROUP BY 1, 2, 3
    """
    return pl.DataFrame(warehouse.connection.sql(query))


def count_poor(warehouse: Warehouse) -> pl.DataFrame:
    query = """
        SELECT scenario, country, count(*) FILTER ((income + gain) / equivalence_scale < value) AS n
        FROM household_results JOIN indicators USING (scenario, country)
        WHERE indicator = 'poverty_line' AND weight > 0 GROUP BY ALL
    """
    return pl.DataFrame(warehouse.connection.sql(query))
