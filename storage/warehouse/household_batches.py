"""A scenario's households with their goods, read a batch at a time so that memory stays bounded."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.tables.schemas import completed
from whopays.storage.warehouse.database import Warehouse

HOUSEHOLDS_PER_BATCH = 20_000


@dataclass(frozen=True)
class HouseholdBatch:
    """A batch is some rows of `household_results`, and those households' `household_goods`."""

    households: pl.DataFrame
    goods: pl.DataFrame


def household_batches(
    warehouse: Warehouse, country: str, scenario: str
) -> Iterator[HouseholdBatch]:
    """Yield a country's households under a scenario, in the order of their ids."""
    # Ids are text. With the shorter ones first, whole numbers come in their numerical order.
    households_query = """
        FROM household_results
        WHERE country = ? AND scenario = ?
        ORDER BY length(household_id), household_id
    """
    goods_query = """
        SELECT household_id, coicop, expenditure, quantity, vat, excise_specific, excise_ad_valorem
        FROM household_goods
        WHERE country = ? AND scenario = ? AND household_id IN (SELECT unnest(?::TEXT[]))
    """
    stored = warehouse.fetch(households_query, country, scenario)
    for households in completed("household_results", stored).iter_slices(HOUSEHOLDS_PER_BATCH):
        ids = households["household_id"].to_list()
        yield HouseholdBatch(households, warehouse.fetch(goods_query, country, scenario, ids))


def count_non_numeric_ids(warehouse: Warehouse, country: str) -> int:
    """Count the ids that are no whole numbers, or that repeat another's number, as 07 does 7."""
    query = """
        SELECT count(*) - count(DISTINCT ltrim(household_id, '0')) FILTER (household_id ~ '[0-9]+')
        FROM household_results
        WHERE country = ? AND scenario = ?
    """
    return int(warehouse.fetch(query, country, BASELINE).item())
