"""Demand systems in Python, estimated on a plain data frame."""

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
from whopays.catalog.study.demand import DEMAND_SYSTEMS, Demand, systems_among
from whopays.catalog.study.schema import EquivalenceScale
from whopays.catalog.study.validation import explain_part
from whopays.catalog.tables.budgets import NO_COUNTRY, checked_budgets, spending_columns
from whopays.catalog.tables.series import checked_series

# The methods are imported where they are used, since they load Numba and SciPy.
if TYPE_CHECKING:
    from whopays.transforms.demand.consumer import Consumers
    from whopays.transforms.demand.estimation import FittedSystem

FARTHEST = 50  # times the baseline: beyond it, a price is an index or a budget is money


@dataclass(frozen=True)
class _Representative:
    """A country's representative household, at the budget shares of the estimates."""

    goods: list[str]
    consumer: "Consumers"


@dataclass(frozen=True, repr=False)
class DemandModel(Mapping[str, pl.DataFrame]):
    """An estimated demand system, as `estimate_demand` returns it.

    It is a mapping of its tables by name: `demand_parameters`, `elasticities`, `notes`, and others
    that depend on the system. Its methods give the demand of its representative household. In them,
    prices, the budget and quantities are relative to the baseline, where each is 1.

    Examples
    --------
    >>> import polars as pl
    >>> import whopays
    >>> households = pl.DataFrame(
    ...     {"weight": 1, "persons": 2, "income": 20_000, "food": [4000], "other": [12_000]}
    ... )
    >>> model = whopays.estimate_demand(
    ...     households,
    ...     "elasticities",
    ...     goods=["food", "other"],
    ...     income={"food": 0.4, "other": 1.2},
    ...     compensated={"food": -0.3, "other": -0.1},
    ... )
    >>> list(model)
    ['demand_parameters', 'elasticities', 'demand_statistics', 'notes']
    >>> model["elasticities"].filter(kind="income")["value"].round(2).to_list()
    [0.4, 1.2]
    """

    _tables: Tables
    _representatives: Mapping[str, _Representative]  # by country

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
        """Return what the representative household buys at these prices and this budget.

        Parameters
        ----------
        prices
            Each good's price over its baseline price, so that 1.1 is a rise of 10%. A good that is
            left out keeps its price.
        budget
            Total spending over the baseline's.
        country
            The country whose household it is. It is needed only if the data had several.

        Returns
        -------
        polars.DataFrame
            A row for each `good`, with its `quantity` over the baseline's, and its budget `share`.

        Examples
        --------
        >>> import polars as pl
        >>> import whopays
        >>> households = pl.DataFrame(
        ...     {"weight": 1, "persons": 2, "income": 20_000, "food": [4000], "other": [12_000]}
        ... )
        >>> cobb_douglas = whopays.estimate_demand(
        ...     households,
        ...     "elasticities",
        ...     goods=["food", "other"],
        ...     income={"food": 1, "other": 1},
        ...     uncompensated={"food": -1, "other": -1},
        ... )
        >>> cobb_douglas.demand({"food": 1.25})["quantity"].round(2).to_list()
        [0.8, 1.0]
        """
        household = self._representative(country)
        price_row, budget_row = _checked_point(household.goods, prices, budget)
        return pl.DataFrame(
            {
                "good": household.goods,
                "quantity": household.consumer.quantities(price_row, budget_row)[0],
                "share": household.consumer.shares(price_row, budget_row)[0],
            }
        )

    def derivatives(
        self,
        prices: Mapping[str, float] | None = None,
        budget: float = 1,
        country: str | None = None,
    ) -> pl.DataFrame:
        """Return the derivatives of the representative household's quantities.

        At the baseline they are the uncompensated price elasticities and the income elasticities.

        Parameters
        ----------
        prices
            Each good's price over its baseline price, so that 1.1 is a rise of 10%. A good that is
            left out keeps its price.
        budget
            Total spending over the baseline's.
        country
            The country whose household it is. It is needed only if the data had several.

        Returns
        -------
        polars.DataFrame
            The `value` of the derivative of each `good`'s quantity to the price of `other`. Where
            `other` is null, it is the derivative to the budget.

        Examples
        --------
        >>> import polars as pl
        >>> import whopays
        >>> households = pl.DataFrame(
        ...     {"weight": 1, "persons": 2, "income": 20_000, "food": [4000], "other": [12_000]}
        ... )
        >>> model = whopays.estimate_demand(
        ...     households,
        ...     "elasticities",
        ...     goods=["food", "other"],
        ...     income={"food": 0.4, "other": 1.2},
        ...     compensated={"food": -0.3, "other": -0.1},
        ... )
        >>> model.derivatives().filter(good="food", other="food")["value"].round(2).item()
        -0.4
        """
        household = self._representative(country)
        goods = household.goods
        price_row, budget_row = _checked_point(goods, prices, budget)
        to_prices, to_budget = household.consumer.derivatives(price_row, budget_row)
        pairs = [(good, other) for good in goods for other in (*goods, None)]
        values = np.column_stack([to_prices[0], to_budget[0]]).ravel()
        return pl.DataFrame(pairs, ["good", "other"], orient="row").with_columns(value=values)

    def _representative(self, country: str | None) -> _Representative:
        known = list(self._representatives)
        if country is None and len(known) == 1:
            country = known[0]
        if country is None or country not in known:
            has_countries = known != [NO_COUNTRY]
            advice = f"Name one of {listed(known, 12)}." if has_countries else "Leave it out."
            raise InputError(Problem(f"is {country}. {advice}", key=("country",)))
        return self._representatives[country]


def _checked_point(goods: list[str], prices: Any, budget: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return a user's prices and budget as arrays with one row, or refuse them."""
    if prices is None:
        prices = {}
    if not hasattr(prices, "keys"):
        message = f"must give goods their prices, as in {{{goods[0]!r}: 1.1}}."
        raise InputError(Problem(message, key=("prices",)))
    prices = dict(prices)
    for name in prices:
        if name not in goods:
            hint = did_you_mean(str(name), goods) or f" They are {listed(goods, 20)}."
            message = f"has {name}, which is none of the goods.{hint}"
            raise InputError(Problem(message, key=("prices",)))
    for value in (*prices.values(), budget):
        if not (isinstance(value, Real) and 1 / FARTHEST <= float(value) <= FARTHEST):
            message = "Prices and the budget must be from 0.02 to 50: 1.1 is a rise of 10%."
            raise InputError(Problem(message))
    return np.array([[prices.get(good, 1) for good in goods]], float), np.array([budget], float)


def estimate_demand(
    data: Any,
    system: str,
    *,
    goods: Sequence[str] | None = None,
    equivalence_scale: EquivalenceScale = "modified_oecd",
    **settings: Any,
) -> DemandModel:
    """Estimate a demand system on a data frame of households, or on a consumption series.

    Parameters
    ----------
    data
        A Polars or pandas frame. For `aids`, `cbs` and `rotterdam` it is a series, with a row for
        each `period` and `good`, and the columns `expenditure` and `price`. For `les`, `taylor` and
        `elasticities` it has a row for each household, with `income`, a year's spending on each
        good, and optionally `weight`, `persons`, `children` and `country`.
    system
        One of those six names, or that of a system which an installed package adds.
    goods
        The households' columns of spending. By default they are those such as `x01`.
    equivalence_scale
        The scale that makes households of different sizes comparable: `modified_oecd`,
        `square_root`, `per_capita` or `none`.
    **settings
        The system's keys, as under `demand` in a study, such as `frisch=-2` for `les`.

    Returns
    -------
    DemandModel
        The tables that a study would give, with `notes`. Each warning among the notes is also a
        Python warning. If the households are of several countries, each country is estimated.

    Raises
    ------
    InputError
        If the data or the settings cannot be used.

    Examples
    --------
    Spending on food rises more slowly than the budget here, so food is a necessity.

    >>> import numpy as np
    >>> import polars as pl
    >>> import whopays
    >>> budget = np.linspace(10_000, 40_000, 200)
    >>> food = 40 * np.sqrt(budget)
    >>> households = pl.DataFrame(
    ...     {"weight": 1, "persons": 2, "income": budget, "food": food, "other": budget - food}
    ... )
    >>> model = whopays.estimate_demand(households, "les", goods=["food", "other"], frisch=-2)
    >>> model["elasticities"].filter(kind="income")["value"].round(1).to_list()
    [0.5, 1.2]
    """
    from whopays.transforms.demand.tables import DemandTables

    name = str(system).casefold()
    demand = _checked_settings(name, system, equivalence_scale, settings)
    notes = Notes("estimate")
    by_country = _fit(name, as_polars(data), goods, demand, equivalence_scale, notes)
    representatives = {
        country: _restored_representative(name, fitted) for country, fitted in by_country.items()
    }
    for row in notes.rows:
        if row["level"] == "warning":
            subject = "" if row["country"] in (None, NO_COUNTRY) else f"{row['country']}: "
            warnings.warn(f"{subject}{row['message']}", stacklevel=2)

    tables = DemandTables.joined([fitted.tables for fitted in by_country.values()]).by_name()
    tables["notes"] = notes.table()
    if NO_COUNTRY in by_country:
        tables = {table: rows.drop("country") for table, rows in tables.items()}
    return DemandModel(tables, representatives)


def _checked_settings(name: str, as_typed: str, scale: str, settings: dict[str, Any]) -> Demand:
    """Return the settings as a study's `demand`, or refuse them."""
    if name not in DEMAND_SYSTEMS:
        known = listed(systems_among(DEMAND_SYSTEMS), 20)
        raise InputError(Problem(f"{as_typed} is no demand system. They are {known}."))
    scales = get_args(EquivalenceScale)
    if scale not in scales:
        raise InputError(Problem(f"must be one of {listed(scales)}.", key=("equivalence_scale",)))
    try:
        return Demand.model_validate({name: settings})
    except ValidationError as error:
        raise InputError(*explain_part("demand", error)) from None


def _fit(
    name: str,
    frame: pl.DataFrame,
    goods: Sequence[str] | None,
    demand: Demand,
    scale: EquivalenceScale,
    notes: Notes,
) -> dict[str, "FittedSystem"]:
    """Check the frame as the data that the system takes, and return its estimates by country."""
    from whopays.transforms.demand.estimation import fit_on_series
    from whopays.transforms.demand.frames import fit_on_households

    if DEMAND_SYSTEMS[name].fitted_on == "series":
        if goods is not None:
            raise InputError(Problem("is for households. Filter the series' rows.", key=("goods",)))
        series = checked_series(with_plain_names(frame), "The series", notes)
        return {NO_COUNTRY: fit_on_series(name, series, demand, NO_COUNTRY, notes)}
    columns = spending_columns(frame, goods)
    frame = with_plain_names(frame, but=columns.values())
    households = checked_budgets(frame, list(columns.values()), notes)
    return fit_on_households(name, households, columns, demand, scale, notes)


def _restored_representative(name: str, fitted: "FittedSystem") -> _Representative:
    from whopays.transforms.demand.consumer import Consumers
    from whopays.transforms.demand.entries import DemandEntry, entry_of

    system = entry_of(name, DemandEntry).restore(fitted.model)
    consumer = Consumers.representative(system.preferences_at(None))
    return _Representative(list(system.goods), consumer)
