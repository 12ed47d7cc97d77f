"""How many sample households buy a good, or any of several, from the database's microdata."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from whopays.catalog import BASELINE
from whopays.catalog.tables.surveys import MIN_INCOME
from whopays.storage.warehouse.database import Warehouse, quoted_text

Cell: TypeAlias = Literal["survey", "decile", "ventile"]

_VENTILES = 20


class _Country(NamedTuple):
    goods: pl.Series  # sorted
    bought: NDArray[np.uint8]  # for each household that spends, a bit for each good
    observed: int  # how many of these, the first, are of the budget survey
    # Households with a weight, and the `row` of `bought` whose spending stands for theirs.
    donors: pl.DataFrame
    population: pl.DataFrame


@dataclass(frozen=True)
class Buyers:
    """Spending is the longest table, so it is read once, a country at a time."""

    warehouse: Warehouse

    def count(self, parts: pl.DataFrame, *by: Cell) -> pl.DataFrame:
        """`n` households that buy any good of a `part`, in each cell. A donor counts once.

        Cells are of a country's population, but of the donors by survey alone, and of both by
        ventile. Spending that Engel curves impute is nobody's own, so the budget survey's buyers
        cap `n`.
        """
        rows = []
        for (code,), own in parts.partition_by("country", as_dict=True).items():
            if (country := self._countries.get(code)) is None:
                continue
            names, buys = _buys(country, own)
            most = buys[: country.observed].sum(axis=0)
            cells = _households(country, by).drop_nulls("row").group_by("country", *by).agg("row")
            for cell, sources in zip(cells.drop("row").iter_rows(), cells["row"], strict=True):
                counts = np.minimum(buys[np.unique(sources)].sum(axis=0), most).tolist()
                rows += [(*cell, name, n) for name, n in zip(names, counts, strict=True) if n]
        schema = {"country": str} | {cell: str if cell == "survey" else int for cell in by}
        return pl.DataFrame(rows, schema | {"part": str, "n": int}, orient="row")

    @cached_property
    def _countries(self) -> dict[str, _Country]:
        goods = self.warehouse.table("goods").sort("coicop").partition_by("country", as_dict=True)
        return {code: _read(self.warehouse, code, own["coicop"]) for (code,), own in goods.items()}


def _read(warehouse: Warehouse, code: str, goods: pl.Series) -> _Country:
    width, here = (len(goods) + 7) // 8, f"country = {quoted_text(code)}"
    spenders, households, matches, deciles = (
        pl.DataFrame(warehouse.connection.sql(query))
        for query in (
            f"""
            SELECT survey, household_id, min(amount) < 0 AS is_refunded,
                bitstring_agg(place, 0, {8 * width - 1})::BLOB AS bought
            FROM expenditures JOIN (
                SELECT coicop, (row_number() OVER (ORDER BY coicop))::INTEGER - 1 AS place
                FROM goods WHERE {here}
            ) USING (coicop)
            WHERE {here} GROUP BY ALL
            """,
            f"SELECT country, survey, household_id, weight, income FROM households WHERE {here}",
            f"SELECT household_id, donor_id FROM matches WHERE {here}",
            "SELECT household_id, decile FROM household_results"
            f" WHERE {here} AND scenario = '{BASELINE}'",
        )
    )
    spenders = spenders.sort("survey").with_row_index("row")
    bought = np.frombuffer(b"".join(spenders["bought"]), np.uint8).reshape(-1, width)
    rows = spenders.drop("bought")
    role = "income" if "income" in households["survey"] else "budget"
    households = households.filter(pl.col("weight") > 0)
    donors = households.join(rows, ["survey", "household_id"], "left").filter(
        pl.col("income") > MIN_INCOME, pl.col("is_refunded").ne_missing(True), survey="budget"
    )
    source = [
        pl.when(pl.col("donor_id").is_null()).then("survey").otherwise(pl.lit("budget")),
        pl.coalesce("donor_id", "household_id"),
    ]
    population = (
        households.filter(survey=role)
        .join(deciles, "household_id")
        .join(matches, "household_id", "left")
        .join(rows, how="left", left_on=source, right_on=["survey", "household_id"])
    )
    kept = ("country", "survey", "weight", "income", "row")
    observed = len(spenders.filter(survey="budget"))
    return _Country(
        goods, bought, observed, donors.select(kept), population.select(*kept, "decile")
    )


def _buys(country: _Country, parts: pl.DataFrame) -> tuple[list[str], NDArray[np.bool_]]:
    """The parts' names, and for each row of `bought` whether it has any of their goods."""
    parts = parts.filter(pl.col("coicop").is_in(country.goods.implode())).drop_nulls("part")
    names, numbers = np.unique(parts["part"].to_list(), return_inverse=True)
    membership = np.zeros((len(country.goods), len(names)), np.float32)
    membership[country.goods.search_sorted(parts["coicop"]), numbers] = 1
    bought = np.unpackbits(country.bought, axis=1, count=len(country.goods))
    return names.tolist(), bought @ membership > 0


def _households(country: _Country, by: Sequence[Cell]) -> pl.DataFrame:
    if "survey" not in by:
        return country.population
    if "ventile" not in by:
        return country.donors
    recipients = country.population.filter(survey="income").drop("decile")
    return pl.concat(_with_ventiles(own.sort("income")) for own in (country.donors, recipients))


def _with_ventiles(households: pl.DataFrame) -> pl.DataFrame:
    """By the weight of those with a lower income."""
    income, sums = households["income"].to_numpy(), np.append(0, households["weight"]).cumsum()
    below = sums[np.searchsorted(income, income)] / (sums[-1] or 1)
    return households.with_columns(ventile=1 + (1e-9 + _VENTILES * below).astype(np.int64))
