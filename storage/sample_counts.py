"""Counts of sample households, made in the database since they need the microdata."""

import hashlib
import json

import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.surveys import MIN_INCOME
from whopays.storage.warehouse import Warehouse, quoted_name

MEMORY = "2GB"  # beyond which DuckDB spills, where it would take most of the machine's
_BITS = 62  # of a signed 64-bit word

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
    warehouse.connection.execute(f"SET memory_limit = '{MEMORY}'")
    names = parts["part"].unique().sort().to_list()
    query = f"""
        WITH bits AS (
            SELECT n, n // {_BITS} AS word, 1::BIGINT << (n % {_BITS}) AS bit
            FROM range({len(names)}) AS numbers(n)
        ), observed AS (
            SELECT country, n, count(*) AS most FROM {(bought := _bought(warehouse, parts, names))}
            JOIN bits USING (word) WHERE recorded_in = 'budget' AND mask & bit > 0 GROUP BY ALL
        ), counted AS (
            SELECT {by}, n, count(*) AS buyers
            FROM (SELECT DISTINCT {by}, recorded_in, source FROM ({_CELLS[by]}))
            JOIN {bought} USING (country, recorded_in, source) JOIN bits USING (word)
            WHERE mask & bit > 0 GROUP BY ALL
        )
        SELECT {by}, ($names::TEXT[])[n + 1] AS part, least(buyers, most) AS n
        FROM counted JOIN observed USING (country, n)
    """
    return pl.DataFrame(warehouse.connection.sql(query, params={"names": names}))


def _bought(warehouse: Warehouse, parts: pl.DataFrame, names: list[str]) -> str:
    """The name of a temporary table with a bit for each part that a household buys.

    Spending is the longest table, so it is read once for any set of parts.
    """
    number = pl.col("part").cast(pl.Enum(names)).to_physical().cast(pl.Int64)
    lists = parts.select("country", "coicop", number=number).to_dict(as_series=False)
    table = f"bought_{hashlib.sha256(json.dumps(lists).encode()).hexdigest()[:16]}"
    query = f"""
        CREATE TEMP TABLE IF NOT EXISTS {table} AS
        WITH parts AS (
            SELECT unnest($country::TEXT[]) AS country, unnest($coicop::TEXT[]) AS coicop,
                unnest($number::BIGINT[]) AS n
        ), masks AS (
            SELECT country, coicop, n // {_BITS} AS word, bit_or(1::BIGINT << (n % {_BITS})) AS mask
            FROM parts GROUP BY ALL
        )
        SELECT country, survey AS recorded_in, household_id AS source, word, bit_or(mask) AS mask
        FROM expenditures JOIN masks USING (country, coicop) GROUP BY ALL
    """
    warehouse.connection.execute(query, lists)
    return table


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
