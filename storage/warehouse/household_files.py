"""A scenario's households with their goods, read a batch at a time."""

from collections.abc import Iterator

import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.tables.schemas import completed
from whopays.storage.warehouse.database import Warehouse

BATCH = 20_000  # households


def household_batches(
    warehouse: Warehouse, country: str, scenario: str
) -> Iterator[tuple[pl.DataFrame, pl.DataFrame]]:
    """Rows of `household_results` in the order of their ids, and theirs of `household_goods`."""
    where, key = "WHERE country = ? AND scenario = ?", [country, scenario]
    query = f"FROM household_results {where} ORDER BY length(household_id), household_id"
    households = pl.DataFrame(warehouse.connection.sql(query, params=key))
    goods = f"""
        SELECT household_id, coicop, expenditure, quantity, vat, excise_specific, excise_ad_valorem
        FROM household_goods {where} AND household_id IN (SELECT unnest(?::TEXT[]))
    """
    for batch in completed("household_results", households).iter_slices(BATCH):
        ids = batch["household_id"].to_list()
        yield batch, pl.DataFrame(warehouse.connection.sql(goods, params=[*key, ids]))


def count_odd_ids(warehouse: Warehouse, country: str) -> int:
    """Those that are no whole numbers, or that another equals as a number."""
    query = """
        SELECT count(*) - count(DISTINCT ltrim(household_id, '0')) FILTER (household_id ~ '[0-9]+')
        FROM household_results WHERE country = ? AND scenario = ?
    """
    return int(warehouse.connection.sql(query, params=[country, BASELINE]).fetchall()[0][0])
