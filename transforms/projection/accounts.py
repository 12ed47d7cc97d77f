"""This module measures a solved year: its national accounts by country, sector and quintile.

Each function returns variables by their published names. Money is in units, and not in millions.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from whopays.catalog.study.projection import items
from whopays.catalog.tables.cubes import MILLION
from whopays.kernels import Floats
from whopays.transforms.projection.inputs.base_year import GOVERNMENT, INVESTMENT
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.solving.years import SolvedYear


def by_sector(solved: SolvedYear) -> dict[str, Floats]:
    """Return the variables that are by country and sector."""
    outcome = solved.outcome
    variables = {
        "output": MILLION * outcome.production.output,
        "price": outcome.prices.home,
        "exports": MILLION * outcome.trade.exports,
        "employment": outcome.production.labour.persons.sum(axis=2),
    }
    by_gas = _sector_emissions(solved)
    if len(by_gas) > 0:
        variables["emissions"] = by_gas.sum(axis=0)
    return variables


def by_quintile(solved: SolvedYear) -> dict[str, Floats]:
    """Return the variables that are by country and quintile."""
    outcome = solved.outcome
    households = outcome.households
    millions = {
        "income": outcome.incomes.disposable,
        "spending": np.matvec(households.volumes, households.prices),
        "new_homes": households.new_homes * outcome.prices.investment[:, None],
        "assets": households.balance_sheet.assets,
        "debt": households.balance_sheet.debt,
        "consumption": households.volumes.sum(axis=2),
        **_by_item("stock_of", "durable", households.balance_sheet.stocks),
    }
    return _in_units(millions)


def by_country(solved: SolvedYear, gases: Sequence[str]) -> dict[str, Floats]:
    """Return the variables of whole countries. A ratio with no divisor is NaN."""
    outcome = solved.outcome
    production = outcome.production
    debt = solved.closing_state.finances.debt
    nominal = {
        "nominal_gdp": outcome.gdp,
        "revenue": outcome.budget.revenue,
        "carbon_revenue": outcome.taxes.carbon_revenue,
        "deficit": outcome.budget.deficit,
        "debt": debt,
    }

    employed = production.labour.persons.sum(axis=1)  # by skill
    labour_force = employed * (1 + production.earnings.unemployed_per_worker)
    all_employed = employed.sum(axis=1)
    weighted_drift = (employed * solved.equations.drift.productivity).sum(axis=1)
    fuels = solved.equations.economy.production.fuels
    energy_use = fuels.energy_use(production.costs.fuel_volumes, production.output)
    return {
        **_in_units(_volumes(solved)),
        **_in_units(nominal),
        "deficit_ratio": ratio(outcome.budget.deficit, outcome.gdp, np.nan),
        "debt_ratio": ratio(debt, outcome.gdp, np.nan),
        "consumer_price": outcome.households.consumer_price,
        "wage": MILLION * ratio(production.earnings.wages.sum(axis=1), all_employed, np.nan),
        "employment": all_employed,
        "unemployment_rate": 1 - ratio(all_employed, labour_force.sum(axis=1), np.nan),
        "productivity_drift": ratio(weighted_drift, all_employed, 1),
        "recycling_rate": outcome.implied.recycling_rate,
        "energy_use": energy_use.sum(axis=1),
        **_by_item("employment", "skill", employed),
        **_by_item("unemployment_rate", "skill", 1 - ratio(employed, labour_force, np.nan)),
        **_by_item("energy_use", "fuel", energy_use),
        **_country_emissions(solved, gases),
    }


def _volumes(solved: SolvedYear) -> dict[str, Floats]:
    """Return real GDP, its uses and the other volumes, in millions of the base year's money."""
    equations = solved.equations
    outcome = solved.outcome
    table = equations.economy.table
    consumption = outcome.households.volumes.sum(axis=1)  # by category
    final_uses = outcome.final_demand.sum(axis=1) * (1 + table.final_users.tax_rates)
    other_taxes = table.other_taxes * equations.year.trend
    uses = {
        "consumption": consumption.sum(axis=1),
        "public_consumption": final_uses[:, GOVERNMENT],
        "investment": final_uses[:, INVESTMENT],
        "other_demand": equations.other_demand.sum(axis=(1, 2)) + other_taxes,
        "exports": outcome.trade.volumes.sum(axis=(0, 1)),
    }
    imports = outcome.trade.volumes.sum(axis=(1, 2))
    return {
        "gdp": sum(uses.values()) - imports,
        "output": outcome.production.output.sum(axis=1),
        **uses,
        "imports": imports,
        "firms_investment": outcome.firms_investment,
        "capital_stock": solved.closing_state.capital,
        **_by_item("consumption", "category", consumption),
    }


def _sector_emissions(solved: SolvedYear) -> Floats:
    """Return tonnes by gas, country and sector."""
    production = solved.outcome.production
    fuels = solved.equations.economy.production.fuels
    return fuels.emissions(production.costs.fuel_volumes, production.output)


def _country_emissions(solved: SolvedYear, gases: Sequence[str]) -> dict[str, Floats]:
    """Return each country's tonnes: in all, from households, and of each gas."""
    if not gases:
        return {}
    consumption = solved.outcome.households.volumes.sum(axis=1)
    from_households = solved.equations.economy.categories.emissions(consumption)
    by_gas = _sector_emissions(solved).sum(axis=2) + from_households
    return {
        "emissions": by_gas.sum(axis=0),
        "household_emissions": from_households.sum(axis=0),
        **{f"emissions_{gas}": tonnes for gas, tonnes in zip(gases, by_gas, strict=True)},
    }


def _by_item(prefix: str, item_set: str, values: Floats) -> dict[str, Floats]:
    """Split the last axis into one variable for each item, such as `employment_low`."""
    names = items()[item_set]
    return {f"{prefix}_{name}": values[..., position] for position, name in enumerate(names)}


def _in_units(millions: Mapping[str, Floats]) -> dict[str, Floats]:
    return {name: MILLION * amounts for name, amounts in millions.items()}
