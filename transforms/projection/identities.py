"""This module checks the four accounting identities that every solved year must meet.

Each side of an identity comes from its own records, so that a fault in a block shows as a gap. The
sweep's GDP is the sum of incomes, and it is compared with GDP by production and by spending.
"""

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.projection.inputs.base_year import GOVERNMENT, INVESTMENT
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.solving.years import SolvedYear


def identity_gaps(solved: SolvedYear) -> dict[str, float]:
    """Return the largest relative gap in each identity."""
    equations = solved.equations
    outcome = solved.outcome
    exchange_rate = equations.year.exchange_rate

    use = outcome.domestic_sales + outcome.trade.exports
    trend_output = equations.economy.table.output * equations.year.trend[:, None]

    imported_inputs = np.einsum(
        "dsu,dsu->du",
        outcome.production.purchases.imported,
        outcome.prices.intermediate_imports.prices,
    )
    other_demand = equations.other_demand * equations.border.delivered_prices(outcome.prices.home)
    exports = outcome.trade.values.sum(axis=(0, 1))  # in the table's money
    imports = _imports(solved, imported_inputs, other_demand)  # in each country's
    by_production = _value_added(solved, imported_inputs) + outcome.taxes.on_products
    by_spending = _domestic_spending(solved, other_demand) + exports / exchange_rate - imports
    world_exports = exports.sum(keepdims=True)
    return {
        "supply_and_use": _largest_share(outcome.production.output - use, trend_output),
        "gdp_by_production": _largest_share(by_production - outcome.gdp, outcome.gdp),
        "gdp_by_spending": _largest_share(by_spending - outcome.gdp, outcome.gdp),
        "world_trade": _largest_share(world_exports - imports @ exchange_rate, world_exports),
    }


def _value_added(solved: SolvedYear, imported_inputs: Floats) -> Floats:
    """Return each country's output at basic prices, less its inputs with all taxes on them."""
    production = solved.outcome.production
    prices = solved.outcome.prices.home
    domestic_inputs = np.vecmat(prices, production.purchases.domestic)
    input_tax = solved.equations.economy.production.input_tax
    inputs = (imported_inputs + domestic_inputs) * (1 + input_tax)
    by_sector = (prices - production.costs.carbon_on_fuels) * production.output - inputs
    return np.asarray(by_sector.sum(axis=1))


def _domestic_spending(solved: SolvedYear, other_demand: Floats) -> Floats:
    """Return what each country's final users spend, at purchasers' prices."""
    outcome = solved.outcome
    tax_rates = solved.equations.economy.table.final_users.tax_rates
    by_user = (outcome.final_demand * outcome.prices.final.prices).sum(axis=1) * (1 + tax_rates)
    consumption = np.vecdot(outcome.households.volumes.sum(axis=1), outcome.prices.categories)
    government_and_investment = by_user[:, GOVERNMENT] + by_user[:, INVESTMENT]
    return np.asarray(
        consumption
        + government_and_investment
        + other_demand.sum(axis=(1, 2))
        + solved.equations.other_taxes
    )


def _imports(solved: SolvedYear, imported_inputs: Floats, other_demand: Floats) -> Floats:
    """Return what each country's users pay for imports, less the tariffs in that."""
    outcome = solved.outcome
    prices = outcome.prices
    final_imports = outcome.final_demand * prices.final.imported * prices.final_imports.prices
    other_demand_at_home = np.einsum("dsd->d", other_demand)
    return np.asarray(
        imported_inputs.sum(axis=1)
        + final_imports.sum(axis=(1, 2))
        + other_demand.sum(axis=(1, 2))
        - other_demand_at_home
        - outcome.trade.tariffs
    )


def _largest_share(gaps: Floats, sizes: Floats) -> float:
    return float(np.abs(ratio(gaps, sizes)).max())
