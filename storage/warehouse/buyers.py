"""How many sample households buy a good, or any of several, from the database's microdata.

A figure about a good rests only on the households that buy it. A recipient's purchases are those of
its donor, so however many recipients share a donor, they count as one household.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from whopays.catalog import BASELINE
from whopays.catalog.tables.surveys import MIN_INCOME
from whopays.storage.warehouse.connections import quoted_text
from whopays.storage.warehouse.database import Warehouse

# A column by which a country's households are divided into cells.
Breakdown: TypeAlias = Literal["survey", "decile", "ventile"]

_VENTILES = 20
# A cumulative share that misses a ventile's cut by no more than this has reached it.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Baskets:
    """This records which goods each household of a country's population buys."""

    good_count: int
    bought: NDArray[np.uint8]  # a row for each basket, with a bit for each good
    rows: NDArray[np.int64]  # each household's basket
    # Spending that Engel curves impute is nobody's own. It rests on these baskets of the budget
    # survey, whose buyers are then a cap on every count.
    observed: NDArray[np.uint8] | None

    def buyers_of_each_good(self, bought: NDArray[np.uint8]) -> NDArray[np.int64]:
        """Count each good's buyers among some rows of `bought`."""
        buys = np.unpackbits(bought, axis=1, count=self.good_count)
        return np.asarray(buys.sum(axis=0, dtype=np.uint32), np.int64)

    @cached_property
    def observed_buyers(self) -> NDArray[np.int64]:
        return self.buyers_of_each_good(self.bought if self.observed is None else self.observed)


@dataclass(frozen=True)
class _CountryPurchases:
    """This records which goods each of a country's baskets holds, and who has which basket.

    A basket is the spending that `expenditures` has for one household. The frames of households
    have only those with a weight. Their column `basket` is the row of `bought` that stands for
    their spending, and is null for a household that buys nothing.
    """

    goods: pl.Series  # sorted
    bought: NDArray[np.uint8]  # a row for each basket, with a bit for each good
    observed_baskets: int  # so many baskets, the first, are those of the budget survey
    donors: pl.DataFrame
    population: pl.DataFrame
    budget_survey: pl.DataFrame  # all of its households, whether or not they are donors


@dataclass(frozen=True)
class BuyerCounts:
    """This counts buyers. Spending is the longest table, so it is read once, country by country."""

    warehouse: Warehouse

    def count(self, parts: pl.DataFrame, *by: Breakdown) -> pl.DataFrame:
        """Return the number `n` of households that buy any good of each `part`, in each cell.

        `parts` assigns each `country`'s goods, by `coicop`, to a `part` such as a division. A cell
        in which nobody buys a part has no row for it.

        The cells divide the country's population. By survey alone they hold the donors, and by
        survey and ventile both the donors and the recipients.
        """
        rows = []
        for (country,), country_parts in parts.partition_by("country", as_dict=True).items():
            if country in self._purchases:
                rows += _count_in_country(self._purchases[country], country_parts, by)
        cell_types: dict[str, type] = {column: str if column == "survey" else int for column in by}
        schema = {"country": str, **cell_types, "part": str, "n": int}
        return pl.DataFrame(rows, schema, orient="row")

    def population(self, country: str) -> pl.DataFrame:
        """Return the `survey`, `household_id` and `decile` of the households with a weight."""
        return self._purchases[country].population.select("survey", "household_id", "decile")

    def baskets(self, country: str) -> Baskets:
        """Return what each of those households buys. The goods are sorted by code."""
        purchases = self._purchases[country]
        return _baskets_of(purchases.population, purchases)

    def budget_survey(self, country: str) -> tuple[pl.DataFrame, Baskets]:
        """Return the budget survey's own households that have a weight, and what each one buys.

        They have the columns `survey` and `household_id`, and their `weight`, `income`, `spending`,
        `persons` and `children`.
        """
        purchases = self._purchases[country]
        return purchases.budget_survey, _baskets_of(purchases.budget_survey, purchases)

    @cached_property
    def _purchases(self) -> dict[str, _CountryPurchases]:
        by_country = (
            self.warehouse.table("goods").sort("coicop").partition_by("country", as_dict=True)
        )
        return {
            country: _read_purchases(self.warehouse, country, goods["coicop"])
            for (country,), goods in by_country.items()
        }


def _baskets_of(households: pl.DataFrame, purchases: _CountryPurchases) -> Baskets:
    # A household that buys nothing gets an empty basket of its own.
    basket = households["basket"].cast(pl.Int64)
    rows = basket.fill_null(len(purchases.bought) - 1 + basket.is_null().cum_sum())
    bought = np.pad(purchases.bought, ((0, basket.null_count()), (0, 0)))
    is_imputed = purchases.observed_baskets < len(purchases.bought)
    observed = bought[: purchases.observed_baskets] if is_imputed else None
    return Baskets(len(purchases.goods), bought, rows.to_numpy(), observed)


def _count_in_country(
    purchases: _CountryPurchases, parts: pl.DataFrame, by: Sequence[Breakdown]
) -> list[tuple[object, ...]]:
    """Return a row for each cell and part that has buyers: the cell, the part, and their number."""
    names, buys_part = _baskets_with_each_part(purchases, parts)
    # Spending that Engel curves impute is nobody's own, so the budget survey's buyers are a cap.
    observed_buyers = buys_part[: purchases.observed_baskets].sum(axis=0)
    households = _households_to_count(purchases, by).drop_nulls("basket")
    cells = households.group_by("country", *by).agg("basket")
    rows = []
    for cell, baskets in zip(cells.drop("basket").iter_rows(), cells["basket"], strict=True):
        buyers = buys_part[np.unique(baskets)].sum(axis=0)
        counts = np.minimum(buyers, observed_buyers).tolist()
        rows += [(*cell, name, count) for name, count in zip(names, counts, strict=True) if count]
    return rows


def _baskets_with_each_part(
    purchases: _CountryPurchases, parts: pl.DataFrame
) -> tuple[list[str], NDArray[np.bool_]]:
    """Return the parts' names, and for each basket and part whether it has any of those goods."""
    goods = purchases.goods
    parts = parts.filter(pl.col("coicop").is_in(goods.implode())).drop_nulls("part")
    names, part_positions = np.unique(parts["part"].to_list(), return_inverse=True)
    membership = np.zeros((len(goods), len(names)), np.float32)
    membership[goods.search_sorted(parts["coicop"]), part_positions] = 1
    bought = np.unpackbits(purchases.bought, axis=1, count=len(goods))
    return names.tolist(), bought @ membership > 0


def _households_to_count(purchases: _CountryPurchases, by: Sequence[Breakdown]) -> pl.DataFrame:
    if "survey" not in by:
        return purchases.population
    if "ventile" not in by:
        return purchases.donors
    recipients = purchases.population.filter(survey="income").select(purchases.donors.columns)
    return pl.concat([_with_ventiles(purchases.donors), _with_ventiles(recipients)])


def _with_ventiles(households: pl.DataFrame) -> pl.DataFrame:
    """Add each household's ventile, which follows from the weight of those with a lower income."""
    households = households.sort("income")
    income = households["income"].to_numpy()
    cumulative_weight = np.append(0, households["weight"]).cumsum()
    total_weight = cumulative_weight[-1] or 1
    share_below = cumulative_weight[np.searchsorted(income, income)] / total_weight
    ventile = 1 + (_ROUNDING + _VENTILES * share_below).astype(np.int64)
    return households.with_columns(ventile=ventile)


def _read_purchases(warehouse: Warehouse, country: str, goods: pl.Series) -> _CountryPurchases:
    """Read a country's baskets, and give each donor and each household of its population one."""
    in_country = f"country = {quoted_text(country)}"
    baskets, bought = _read_baskets(warehouse, in_country, len(goods))
    households = warehouse.fetch(
        "SELECT country, survey, household_id, weight, income, persons, children"
        f" FROM households WHERE {in_country}"
    )
    population_survey = "income" if "income" in households["survey"] else "budget"
    households = households.filter(pl.col("weight") > 0)

    budget_survey = households.filter(survey="budget").join(
        baskets, ["survey", "household_id"], "left"
    )
    # As in the match, a household with negative spending or next to no income is no donor.
    donors = budget_survey.filter(
        pl.col("income") > MIN_INCOME, pl.col("has_negative_spending").ne_missing(True)
    )

    # A matched household has its donor's basket, and any other household has its own.
    matches = warehouse.fetch(f"SELECT household_id, donor_id FROM matches WHERE {in_country}")
    deciles = warehouse.fetch(
        "SELECT household_id, decile FROM household_results"
        f" WHERE {in_country} AND scenario = {quoted_text(BASELINE)}"
    )
    basket_survey = pl.when(pl.col("donor_id").is_null()).then("survey").otherwise(pl.lit("budget"))
    basket_owner = pl.coalesce("donor_id", "household_id")
    population = (
        households.filter(survey=population_survey)
        .join(deciles, "household_id")
        .join(matches, "household_id", "left")
        .join(
            baskets,
            how="left",
            left_on=[basket_survey, basket_owner],
            right_on=["survey", "household_id"],
        )
    )

    columns = ("country", "survey", "weight", "income", "basket")
    return _CountryPurchases(
        goods=goods,
        bought=bought,
        observed_baskets=len(baskets.filter(survey="budget")),
        donors=donors.select(columns),
        population=population.select(*columns, "household_id", "decile"),
        budget_survey=budget_survey.with_columns(pl.col("spending").fill_null(0)),
    )


def _read_baskets(
    warehouse: Warehouse, in_country: str, good_count: int
) -> tuple[pl.DataFrame, NDArray[np.uint8]]:
    """Return the baskets' owners, the budget survey's first, and their purchases as packed bits."""
    bytes_per_basket = (good_count + 7) // 8
    query = f"""
        WITH bits AS (
            SELECT coicop, (row_number() OVER (ORDER BY coicop))::INTEGER - 1 AS place
            FROM goods
            WHERE {in_country}
        )
        SELECT
            survey,
            household_id,
            sum(amount) AS spending,
            min(amount) < 0 AS has_negative_spending,
            bitstring_agg(place, 0, {8 * bytes_per_basket - 1})::BLOB AS bought
        FROM expenditures
        JOIN bits USING (coicop)
        WHERE {in_country}
        GROUP BY survey, household_id
    """
    baskets = warehouse.fetch(query).sort("survey").with_row_index("basket")
    bought = np.frombuffer(b"".join(baskets["bought"]), np.uint8).reshape(-1, bytes_per_basket)
    return baskets.drop("bought"), bought
