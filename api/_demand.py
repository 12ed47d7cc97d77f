"""Demand systems in Python, on a plain data frame."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any, get_args

import numpy as np
import polars as pl
from pydantic import ValidationError

from whopays._frames import as_polars, with_plain_names
from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.errors import did_you_mean, listed
from whopays.catalog.study.demand import SERIES_SYSTEMS, SYSTEMS, Demand, model_name
from whopays.catalog.study.schema import EquivalenceScale
from whopays.catalog.study.series import checked_series
from whopays.catalog.study.validation import explain_part
from whopays.catalog.tables.budgets import NO_COUNTRY, checked_budgets, spending_columns

if TYPE_CHECKING:
    from whopays.transforms.demand.consumer import Consumers

FARTHEST = 50  # times the baseline: beyond it, a price is an index or a budget is money


@dataclass(frozen=True, repr=False)
class DemandModel(Mapping[str, pl.DataFrame]):
    """An estimated system: its tables by name, and its representative household's demand.

    Prices, the budget and quantities are relative to the baseline, where each is 1.
    """

    _tables: Tables
    _consumers: Mapping[str, tuple[list[str], "Consumers"]]  # by country

    def __getitem__(self, name: str) -> pl.DataFrame:
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return f"<DemandModel: {', '.join(self)}>"

    def demand(
        self,
        prices: Mapping[str, float] | None = None,
        budget: float = 1,
        country: str | None = None,
    ) -> pl.DataFrame:
        """Each `good`'s `quantity` and budget `share`. A good that `prices` lacks keeps its own."""
        goods, consumer, point = self._at(prices, budget, country)
        return pl.DataFrame(
            {
                "good": goods,
                "quantity": consumer.quantities(*point)[0],
                "share": consumer.shares(*point)[0],
            }
        )

    def derivatives(
        self,
        prices: Mapping[str, float] | None = None,
        budget: float = 1,
        country: str | None = None,
    ) -> pl.DataFrame:
        """Of each `good`'s quantity to the price of `other` or, with none, to the budget."""
        goods, consumer, point = self._at(prices, budget, country)
        to_prices, to_budget = consumer.derivatives(*point)
        pairs = pl.DataFrame(
            [(good, other) for good in goods for other in (*goods, None)],
            ["good", "other"],
            orient="row",
        )
        return pairs.with_columns(value=np.column_stack([to_prices[0], to_budget[0]]).ravel())

    def _at(
        self, prices: Any, budget: float, country: str | None
    ) -> tuple[list[str], "Consumers", tuple[np.ndarray, np.ndarray]]:
        known = list(self._consumers)
        if (country := known[0] if country is None and len(known) == 1 else country) not in known:
            advice = (
                f"Name one of {listed(known, 12)}." if known != [NO_COUNTRY] else "Leave it out."
            )
            raise InputError(Problem(f"is {country}. {advice}", key=("country",)))
        goods, consumer = self._consumers[country]
        if prices is not None and not hasattr(prices, "keys"):
            raise InputError(
                Problem(
                    f"must give goods their prices, as in {{{goods[0]!r}: 1.1}}.", key=("prices",)
                )
            )
        prices = {} if prices is None else dict(prices)
        for name in prices.keys() - set(goods):
            hint = did_you_mean(str(name), goods) or f" They are {listed(goods, 20)}."
            raise InputError(
                Problem(f"has {name}, which is none of the goods.{hint}", key=("prices",))
            )
        if not all(
            isinstance(own, Real) and 1 / FARTHEST <= float(own) <= FARTHEST
            for own in (*prices.values(), budget)
        ):
            raise InputError(
                Problem("Prices and the budget must be from 0.02 to 50: 1.1 is a rise of 10%.")
            )
        return (
            goods,
            consumer,
            (np.array([[prices.get(own, 1) for own in goods]], float), np.array([budget], float)),
        )


def estimate_demand(
    data: Any,
    system: str,
    *,
    goods: Sequence[str] | None = None,
    equivalence_scale: EquivalenceScale = "modified_oecd",
    **settings: Any,
) -> DemandModel:
    """Estimate a system on a Polars or pandas frame: a consumption series, or else households.

    `settings` are that system's keys in a study. The result has the tables that a study would, with
    `notes`, and each warning among those is also a Python warning.
    """
    from whopays.transforms.demand.estimation import fit_series
    from whopays.transforms.demand.frames import consumer_of, fit_households

    if (name := next((own for own in SYSTEMS if own == str(system).casefold()), None)) is None:
        raise InputError(Problem(f"{system} is no demand system. They are {listed(SYSTEMS)}."))
    if equivalence_scale not in (scales := get_args(EquivalenceScale)):
        raise InputError(Problem(f"must be one of {listed(scales)}.", key=("equivalence_scale",)))
    try:
        demand = Demand.model_validate({name: settings})
    except ValidationError as error:
        raise InputError(*explain_part("demand", error)) from None
    frame, notes = as_polars(data), Notes("estimate")
    if of_series := next((own for own in SERIES_SYSTEMS if own == name), None):
        if goods is not None:
            raise InputError(Problem("is for households. Filter the series' rows.", key=("goods",)))
        by_country = {
            NO_COUNTRY: fit_series(
                checked_series(with_plain_names(frame), "The series", notes),
                of_series,
                demand,
                notes,
            )
        }
    else:
        columns = spending_columns(frame, goods)
        frame = with_plain_names(frame, but=columns.values())
        households = checked_budgets(frame, list(columns.values()), notes)
        by_country = fit_households(households, columns, name, demand, equivalence_scale, notes)
    consumers = {
        code: consumer_of(name, own.pop(model_name(name))) for code, own in by_country.items()
    }
    for row in notes.rows:
        if row["level"] == "warning":
            subject = "" if row["country"] in (None, NO_COUNTRY) else f"{row['country']}: "
            warnings.warn(f"{subject}{row['message']}", stacklevel=2)
    names = next(iter(by_country.values()))
    tables = {table: pl.concat(own[table] for own in by_country.values()) for table in names}
    tables["notes"] = notes.table()
    if NO_COUNTRY in by_country:
        tables = {table: rows.drop("country") for table, rows in tables.items()}
    return DemandModel(tables, consumers)
