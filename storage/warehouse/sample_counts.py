"""Counts of sample households, and what else the disclosure rules read from the microdata.

Each count is in the column `n`. A household without weight enters no figure, and so no count.
"""

import json
from collections.abc import Sequence

import numpy as np
import polars as pl
from numpy.typing import NDArray

from whopays.catalog.tables.surveys import NOT_STATED, column_name
from whopays.storage.warehouse.connections import quoted_name
from whopays.storage.warehouse.database import Warehouse

# The levels of the grouping `household_type`, which the run derives and does not store.
HOUSEHOLD_TYPES = ("single", "single with children", "couple", "couple with children", "other")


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


def read_levels(
    warehouse: Warehouse, country: str, households: pl.DataFrame, groupings: Sequence[str]
) -> pl.DataFrame:
    """Return the level of each of the households in each grouping, as the results spell it."""
    stored = warehouse.connection.sql("FROM households").columns
    wanted = dict.fromkeys(["survey", "household_id", "persons", "children", *groupings])
    columns = ", ".join(
        quoted_name(name) if name in stored else f"NULL AS {quoted_name(name)}" for name in wanted
    )
    values = warehouse.fetch(f"SELECT {columns} FROM households WHERE country = ?", country)
    key = ["survey", "household_id"]
    values = households.select(key).join(values, key, "left", maintain_order="left")

    levels = values.select(
        pl.col(name).cast(pl.String).str.strip_suffix(".0").fill_null(NOT_STATED)
        for name in groupings
    )
    settings = json.loads(warehouse.table("runs")["settings"][0] or "{}")
    is_named = "household_type" in map(column_name, settings.get("groupings") or ())
    if "household_type" in groupings and not (is_named and values["household_type"].count()):
        levels = levels.with_columns(household_type=_household_types(values))
    return levels


def _household_types(households: pl.DataFrame) -> pl.Series:
    children = households["children"].to_numpy()
    adults = np.maximum(np.round(households["persons"].to_numpy() - children), 1)
    single_or_couple = 2 * (adults - 1) + (children > 0)
    types = np.where(adults > 2, HOUSEHOLD_TYPES.index("other"), single_or_couple)
    return pl.Series(HOUSEHOLD_TYPES).gather(types.astype(np.int64))


def read_results(
    warehouse: Warehouse, country: str, scenario: str, households: pl.DataFrame, column: str
) -> NDArray[np.float64]:
    """Return one column of `household_results` for each of the households."""
    query = f"""
        SELECT household_id, {quoted_name(column)}
        FROM household_results
        WHERE country = ? AND scenario = ?
    """
    results = warehouse.fetch(query, country, scenario)
    return households.join(results, "household_id", "left", maintain_order="left")[
        column
    ].to_numpy()


def count_non_zero(warehouse: Warehouse, covariates: Sequence[str]) -> pl.DataFrame:
    """Count the households whose numeric `covariate` is not zero, by `country` and `survey`."""
    stored = warehouse.connection.sql("FROM households").columns
    names = [name for name in dict.fromkeys(["income", *covariates]) if name in stored]
    counts = ", ".join(
        f"count(*) FILTER (TRY_CAST({name} AS DOUBLE) != 0) AS {name}"
        for name in map(quoted_name, names)
    )
    query = f"SELECT country, survey, {counts} FROM households WHERE weight > 0 GROUP BY 1, 2"
    by_covariate = warehouse.fetch(query)
    return by_covariate.unpivot(
        index=["country", "survey"], variable_name="covariate", value_name="n"
    )
