"""Counts of sample households, made in the database since they need the microdata."""

import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.surveys import MIN_INCOME
from whopays.storage.warehouse import Warehouse, quoted_name

# `source` is the household whose spending stands for this one's, in the survey `recorded_in`.
_RECIPIENTS = """
    SELECT households.*, coalesce(donor_id, household_id) AS source,
        CASE WHEN donor_id IS NULL THEN survey ELSE 'budget' END AS recorded_in
    FROM households LEFT JOIN matches USING (country, household_id)
    WHERE weight > 0 AND survey = CASE
        WHEN country IN (SELECT country FROM surveys WHERE survey = 'income') THEN 'income'
        ELSE 'budget'
    END
"""
_DONORS = f"""
    SELECT *, household_id AS source, survey AS recorded_in
    FROM households
    ANTI JOIN (FROM expenditures WHERE amount < 0) USING (country, survey, household_id)
    WHERE weight > 0 AND survey = 'budget' AND income > {MIN_INCOME}
"""
_OURS = "country, survey, household_id, weight, income, source, recorded_in"
_CELLS = {
    "country": f"SELECT {_OURS} FROM ({_RECIPIENTS})",
    "country, survey": f"SELECT {_OURS} FROM ({_DONORS})",
    "country, decile": f"""
        SELECT country, decile, source, recorded_in FROM ({_RECIPIENTS})
        JOIN (
            SELECT country, household_id, decile FROM household_results
            WHERE scenario = '{BASELINE}'
        ) USING (country, household_id)
    """,
    "country, survey, ventile": f"""
        SELECT *, 1 + floor(
            1e-9 + 20 * (sum(weight) OVER up - sum(weight) OVER same) / sum(weight) OVER whole
        )::BIGINT AS ventile
        FROM (
            SELECT {_OURS} FROM ({_DONORS})
            UNION ALL SELECT {_OURS} FROM ({_RECIPIENTS}) WHERE survey = 'income'
        )
        WINDOW whole AS (PARTITION BY country, survey),
            up AS (PARTITION BY country, survey ORDER BY income),
            same AS (PARTITION BY country, survey, income)
    """,
}


def count_buyers(warehouse: Warehouse, parts: pl.DataFrame, by: str = "country") -> pl.DataFrame:
    """`n` households that buy any good of a `part`, in each cell. A donor counts once.

    Cells are of the population, but of the donors by survey alone, and of both by ventile. Spending
    that Engel curves impute is nobody's own, so the budget survey's buyers cap `n`.
    """
    query = f"""
        WITH parts AS (
            SELECT unnest($country::TEXT[]) AS country, unnest($coicop::TEXT[]) AS coicop,
                unnest($part::TEXT[]) AS part
        ), bought AS (
            SELECT DISTINCT country, survey AS recorded_in, household_id AS source, part
            FROM expenditures JOIN parts USING (country, coicop)
        ), observed AS (
            SELECT country, part, count(*) AS most
            FROM bought WHERE recorded_in = 'budget' GROUP BY ALL
        )
        SELECT {by}, part, least(count(*), any_value(most)) AS n
        FROM (SELECT DISTINCT {by}, recorded_in, source FROM ({_CELLS[by]}))
        JOIN bought USING (country, recorded_in, source) JOIN observed USING (country, part)
        GROUP BY {by}, part
    """
    lists = {name: parts[name].to_list() for name in ("country", "coicop", "part")}
    return pl.DataFrame(warehouse.connection.sql(query, params=lists))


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
