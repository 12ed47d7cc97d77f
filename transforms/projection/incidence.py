"""This module hands a projected year on to the surveys' households.

`snapshot` records what a country's households face in a year of one scenario. `differences` turns
two snapshots into changes in prices and incomes. Both changes are at the baseline's price level,
so that a rise in all prices and incomes is no gain.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.catalog.study.projection import items
from whopays.catalog.tables.cubes import CO2
from whopays.catalog.tables.schemas import conform
from whopays.kernels import Floats
from whopays.transforms.mrio.places import CountryInTable
from whopays.transforms.projection.blocks.households.categories import HOUSING
from whopays.transforms.projection.inputs.base_year import HOUSEHOLDS
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.solving.years import SolvedYear

# These end the rounds that follow the carbon price down the supply chain.
TOLERANCE = 1e-12
MAX_ROUNDS = 2000


class HouseholdSnapshot(NamedTuple):
    """This is what one country's households face in a year. Its fields are a table's columns."""

    prices: Floats  # of what they buy of each sector, before taxes
    carbon: Floats  # the part of those prices that is the carbon price
    carbon_at_home: Floats  # the part of that which their own country levied
    taxed: Floats  # by category: 1 plus the rate of tax
    incomes: Floats  # by quintile, over the index of population
    volumes: Floats  # by quintile and category, flattened, and over that index too
    categories: Floats  # the price of each category, with all taxes
    consumer_price: Floats  # one value
    per_tonne: Floats  # one value: the price of the CO2 that they emit, in their survey's money

    def as_row(self) -> pl.DataFrame:
        """Return the snapshot as one row of lists."""
        return pl.DataFrame({name: [values.tolist()] for name, values in self._asdict().items()})

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> Self:
        """Read a row that `as_row` wrote."""
        return cls(*(np.array(row[name]) for name in cls._fields))


def snapshot(solved: SolvedYear, place: CountryInTable, gases: list[str]) -> pl.DataFrame:
    """Return what a country's households face in a year, as one row."""
    equations = solved.equations
    outcome = solved.outcome
    year = equations.year
    prices = outcome.prices
    region = place.region

    # The carbon price is followed across borders in the table's money.
    costs = outcome.production.costs
    levied = (costs.carbon_on_fuels + costs.carbon_on_processes) * year.exchange_rate[:, None]
    levied_at_home = np.zeros_like(levied)
    levied_at_home[region] = levied[region]
    exchange_rate = year.exchange_rate[region]

    is_co2 = np.array(gases, str) == CO2
    per_tonne = equations.policy.households_carbon_price[year.elapsed, is_co2, region].sum()
    without_carbon = prices.categories - equations.levies.on_households
    # The part of interest that only keeps the assets' value is no income.
    erosion = year.inflation[region] * equations.lagged.households.balance_sheet.assets[region]
    return HouseholdSnapshot(
        prices=prices.final.prices[region, :, HOUSEHOLDS],
        carbon=_embodied_levy(solved, levied)[region] / exchange_rate,
        carbon_at_home=_embodied_levy(solved, levied_at_home)[region] / exchange_rate,
        taxed=ratio(without_carbon, prices.categories_basic, 1)[region],
        incomes=(outcome.incomes.disposable[region] - erosion) / year.population[region],
        volumes=outcome.households.volumes[region].ravel() / year.population[region],
        categories=prices.categories[region],
        consumer_price=outcome.households.consumer_price[[region]],
        per_tonne=np.array([per_tonne * year.anchor[region] * place.conversion_rate]),
    ).as_row()


def _embodied_levy(solved: SolvedYear, levied: Floats) -> Floats:
    """Return how much of a levy on output is in one unit that households buy of each sector.

    It solves the Leontief price equation `content = levied + content A` round by round, at the
    year's own input coefficients `A`.
    """
    if not levied.any():
        return np.zeros_like(levied)
    equations = solved.equations
    prices = solved.outcome.prices
    production = solved.outcome.production
    units_per_money = 1 / equations.border.delivered_prices(prices.home)

    content = levied
    for _ in range(MAX_ROUNDS):
        previous = content
        in_imported_inputs = equations.intermediate_origins.content_by_user(
            prices.intermediate_imports, production.purchases.imported, content.T * units_per_money
        ).sum(axis=1)
        in_domestic_inputs = np.vecmat(content, production.purchases.domestic)
        content = levied + ratio(in_imported_inputs + in_domestic_inputs, production.output)
        if np.abs(content - previous).max() <= TOLERANCE * np.abs(content).max():
            break

    in_imports = equations.final_origins.content_by_user(
        prices.final_imports, prices.final.imported, content.T * units_per_money
    )
    in_domestic_goods = prices.final.domestic * content[..., None]
    return np.asarray((in_imports + in_domestic_goods)[..., HOUSEHOLDS])


@dataclass(frozen=True)
class ProjectedChanges:
    """These are the changes that projected years bring to each country's prices and incomes.

    Each table has the columns `scenario` and `country`, and the form that the static input-output
    model or the feedback gives to households.
    """

    pushes: pl.DataFrame  # each sector's change in price, and the carbon price in it
    carbon_terms: pl.DataFrame  # the price of a tonne that households emit themselves
    category_taxes: pl.DataFrame  # the change in 1 plus the rate of tax on each category
    feedback: pl.DataFrame  # the change in each quintile's real income a head
    published: Tables  # `carbon_terms` again


class _CountryChanges(NamedTuple):
    """These are one reform's and one country's rows of `ProjectedChanges`."""

    pushes: pl.DataFrame
    carbon_terms: pl.DataFrame
    category_taxes: pl.DataFrame
    feedback: pl.DataFrame

    def labelled(self, scenario: str, country: str) -> "_CountryChanges":
        """Give every table the columns `scenario` and `country`."""
        labels = {"scenario": pl.lit(scenario), "country": pl.lit(country)}
        return _CountryChanges(*(table.with_columns(**labels) for table in self))


def differences(
    baseline: pl.DataFrame, reforms: Mapping[str, pl.DataFrame], sectors: pl.Series
) -> ProjectedChanges:
    """Return the changes that each reform's snapshots make to the baseline's of the same year."""
    parts = []
    for name, snapshots in reforms.items():
        for row in snapshots.iter_rows(named=True):
            before = baseline.filter(country=row["country"], year=row["year"]).row(0, named=True)
            changes = _changes(
                HouseholdSnapshot.from_row(before), HouseholdSnapshot.from_row(row), sectors
            )
            parts.append(changes.labelled(name, row["country"]))
    carbon_terms = conform("carbon_terms", pl.concat(part.carbon_terms for part in parts))
    return ProjectedChanges(
        pushes=pl.concat(part.pushes for part in parts),
        carbon_terms=carbon_terms,
        category_taxes=pl.concat(part.category_taxes for part in parts),
        feedback=pl.concat(part.feedback for part in parts),
        published={"carbon_terms": carbon_terms},
    )


def _changes(
    baseline: HouseholdSnapshot, reform: HouseholdSnapshot, sectors: pl.Series
) -> _CountryChanges:
    """Return the rows of `differences` for one reform and country.

    The price level and the incomes leave out imputed rent, as surveys do: owners pay it to
    themselves.
    """
    volumes = baseline.volumes.reshape(len(baseline.incomes), -1)
    basket = volumes.sum(axis=0)
    basket[HOUSING] = 0
    price_level = float(basket @ reform.categories / (basket @ baseline.categories))
    income_before = baseline.incomes - volumes[:, HOUSING] * baseline.categories[HOUSING]
    income_after = reform.incomes - volumes[:, HOUSING] * reform.categories[HOUSING]
    income_change = ratio(income_after / price_level, income_before, 1) - 1

    def over_baseline_price(amounts: Floats) -> Floats:
        return amounts / price_level / baseline.prices

    pushes = {
        "sector": sectors,
        "price_change": over_baseline_price(reform.prices) - 1,
        "carbon_domestic": over_baseline_price(reform.carbon_at_home),
        "carbon_imported": over_baseline_price(reform.carbon - reform.carbon_at_home),
    }
    direct_price = reform.per_tonne / price_level / baseline.consumer_price
    tax_change = reform.taxed / baseline.taxed - 1
    return _CountryChanges(
        pushes=pl.DataFrame(pushes),
        carbon_terms=pl.DataFrame({"direct_price": direct_price, "revenue": [None]}),
        category_taxes=pl.DataFrame({"category": items()["category"], "change": tax_change}),
        feedback=pl.DataFrame({"change": [income_change.tolist()]}),
    )
