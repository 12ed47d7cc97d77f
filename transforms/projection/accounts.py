"""A solved year's national accounts, and the identities that they must meet."""

from collections.abc import Sequence

import numpy as np

from whopays.catalog.study.projection import items
from whopays.catalog.tables.cubes import MILLION
from whopays.kernels import Floats
from whopays.transforms.projection.projection import Solved
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.table import GOVERNMENT, INVESTMENT


def by_sector(solved: Solved) -> dict[str, Floats]:
    outcome = solved.outcome
    variables = {
        "output": MILLION * outcome.output,
        "price": outcome.prices.home,
        "exports": MILLION * outcome.trade.volumes.sum(axis=0).T,
        "employment": outcome.work.persons.sum(axis=2),
    }
    emitted = _emitted(solved)[0]
    return variables | ({"emissions": emitted.sum(axis=0)} if len(emitted) else {})


def by_quintile(solved: Solved) -> dict[str, Floats]:
    households, holdings = solved.outcome.households, solved.outcome.households.holdings
    amounts = {
        "income": solved.outcome.incomes.disposable,
        "spending": np.matvec(households.volumes, households.prices),
        "new_homes": households.homes * solved.outcome.prices.of_users[:, [INVESTMENT]],
        "assets": holdings.assets,
        "debt": holdings.debt,
        "consumption": households.volumes.sum(axis=2),
    } | _named("stock_of_{}", "durable", holdings.stocks)
    return {name: MILLION * own for name, own in amounts.items()}


def by_country(solved: Solved, gases: Sequence[str]) -> dict[str, Floats]:
    setting, outcome = solved.setting, solved.outcome
    economy, debt = setting.economy, solved.after.finances.debt
    bought = outcome.households.volumes.sum(axis=1)
    finals = outcome.finals.sum(axis=1) * (1 + economy.table.finals.tax_rates)
    uses = {
        "consumption": bought.sum(axis=1),
        "public_consumption": finals[:, GOVERNMENT],
        "investment": finals[:, INVESTMENT],
        "other_demand": (
            setting.other.sum(axis=(1, 2)) + economy.table.other_taxes * setting.year.trend
        ),
        "exports": outcome.trade.volumes.sum(axis=(0, 1)),
    }
    imports = outcome.trade.volumes.sum(axis=(1, 2))
    money = (
        {"gdp": sum(uses.values()) - imports, "output": outcome.output.sum(axis=1)}
        | uses
        | {
            "imports": imports,
            "firms_investment": outcome.investment,
            "capital_stock": solved.after.capital,
        }
        | _named("consumption_{}", "category", bought)
        | {
            "nominal_gdp": outcome.gdp,
            "revenue": outcome.budget.revenue,
            "carbon_revenue": outcome.carbon_revenue,
        }
        | {"deficit": outcome.budget.deficit, "debt": debt}
    )
    employed = outcome.work.persons.sum(axis=1)
    force = employed * (1 + outcome.work.earnings.jobless)
    of_sectors, of_households = _emitted(solved)
    emitted = of_sectors.sum(axis=2) + of_households
    energy = np.einsum(
        "duf,duf,du->df", outcome.costs.fuels, economy.production.fuels.energy, outcome.output
    )
    return (
        {name: MILLION * own for name, own in money.items()}
        | {
            "deficit_ratio": ratio(outcome.budget.deficit, outcome.gdp, np.nan),
            "debt_ratio": ratio(debt, outcome.gdp, np.nan),
            "consumer_price": outcome.households.consumer_price,
            "wage": (
                MILLION
                * ratio(outcome.work.earnings.wages.sum(axis=1), employed.sum(axis=1), np.nan)
            ),
            "employment": employed.sum(axis=1),
            "unemployment_rate": 1 - ratio(employed.sum(axis=1), force.sum(axis=1), np.nan),
            "productivity_drift": ratio(
                (employed * setting.drift.productivity).sum(axis=1), employed.sum(axis=1), 1
            ),
            "recycling_rate": outcome.implied.recycling,
            "energy_use": energy.sum(axis=1),
        }
        | _named("employment_{}", "skill", employed)
        | _named("unemployment_rate_{}", "skill", 1 - ratio(employed, force, np.nan))
        | _named("energy_use_{}", "fuel", energy)
        | (
            {"emissions": emitted.sum(axis=0), "household_emissions": of_households.sum(axis=0)}
            if gases
            else {}
        )
        | {f"emissions_{gas}": own for gas, own in zip(gases, emitted, strict=True)}
    )


def _named(pattern: str, of: str, values: Floats) -> dict[str, Floats]:
    return {pattern.format(name): values[..., i] for i, name in enumerate(items()[of])}


def _emitted(solved: Solved) -> tuple[Floats, Floats]:
    """Tonnes by gas: of each sector, and of households (eq. 44)."""
    economy, outcome = solved.setting.economy, solved.outcome
    fuels, bought = economy.production.fuels, outcome.households.volumes.sum(axis=1)
    per_output = np.einsum("gduf,duf->gdu", fuels.burnt, outcome.costs.fuels) + fuels.process
    return per_output * outcome.output, np.einsum("gdc,dc->gd", economy.categories.emitted, bought)


def gaps(solved: Solved) -> dict[str, float]:
    """The largest relative gap in each identity. Each side comes from its own records."""
    setting, outcome, prices = solved.setting, solved.outcome, solved.outcome.prices
    economy, exchange = setting.economy, setting.year.exchange
    imported, domestic = outcome.purchases
    from_abroad = np.einsum("dsu,dsu->du", imported, prices.intermediate.prices)
    inputs = (from_abroad + np.vecmat(prices.home, domestic)) * (1 + economy.production.input_tax)
    made = (prices.home - outcome.costs.carbon[0]) * outcome.output - inputs
    other = setting.other * setting.border.prices(prices.home)
    finals = (outcome.finals * prices.final.prices).sum(axis=1) * (
        1 + economy.table.finals.tax_rates
    )
    exports = outcome.trade.values.sum(axis=(0, 1))
    imports = (
        from_abroad.sum(axis=1)
        + (outcome.finals * prices.final.imported * prices.imported.prices).sum(axis=(1, 2))
        + other.sum(axis=(1, 2))
        - np.einsum("dsd->d", other)
        - outcome.trade.tariffs
    )
    spent = (
        np.vecdot(outcome.households.volumes.sum(axis=1), prices.categories)
        + finals[:, GOVERNMENT:].sum(axis=1)
        + other.sum(axis=(1, 2))
        + economy.table.other_taxes * setting.year.trend * setting.year.anchor
        + exports / exchange
        - imports
    )

    def largest(gap: Floats, size: Floats) -> float:
        return float(np.abs(ratio(gap, size)).max())

    used = outcome.sold + outcome.trade.volumes.sum(axis=0).T
    exported = exports.sum(keepdims=True)
    return {
        "supply_and_use": largest(
            outcome.output - used, economy.table.output * setting.year.trend[:, None]
        ),
        "gdp_by_production": largest(
            made.sum(axis=1) + outcome.product_taxes - outcome.gdp, outcome.gdp
        ),
        "gdp_by_spending": largest(spent - outcome.gdp, outcome.gdp),
        "world_trade": largest(exported - imports @ exchange, exported),
    }
