"""Counts of sample households, made in the database since they need the microdata.

Each count is in the column `n`. A household without weight enters no figure, and so no count.
"""

import polars as pl

from whopays.storage.warehouse.connections import quoted_name
from whopays.storage.warehouse.database import Warehouse


def count_households(warehouse: Warehouse) -> pl.DataFrame:
    """Count the households of each `country` and `survey`."""
    query = """
        SELECT country, survey, count(*) AS n
        FROM households
        WHERE weight > 0
        GROUP BY country, survey
    """
    return warehouse.fetch(query)


def count_levels(warehouse: Warehouse, covariate: str) -> pl.DataFrame:
    """Count the households with each `level` of a covariate, by `country` and `survey`.

    The level is text. It is null for everybody if no survey has the covariate.
    """
    is_known = covariate in warehouse.connection.sql("FROM households").columns
    level = quoted_name(covariate) if is_known else "NULL"
    # Groups go by position, since a survey may have a column of its own that is called level.
    query = f"""
        SELECT country, survey, {level}::TEXT AS level, count(*) AS n
        FROM households
        WHERE weight > 0
        GROUP BY 1, 2, 3
    """
    return warehouse.fetch(query)


def count_poor(warehouse: Warehouse) -> pl.DataFrame:
    """Count the households below the poverty line, by `scenario` and `country`."""
    query = """
        SELECT
            scenario,
            country,
            count(*) FILTER ((income + gain) / equivalence_scale < indicators.value) AS n
        FROM household_results
        JOIN indicators USING (scenario, country)
        WHERE indicator = 'poverty_line' AND weight > 0
        GROUP BY scenario, country
    """
    return warehouse.fetch(query)
