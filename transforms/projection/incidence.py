"""From a projected year to the household pass: prices and incomes, over the baseline's.

Both are at the baseline's price level, so that a rise in all prices and incomes is no gain.
"""

from collections.abc import Mapping

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.catalog.study.projection import items
from whopays.catalog.tables.cubes import CO2
from whopays.catalog.tables.schemas import CARBON_PARTS, conform
from whopays.kernels import Floats
from whopays.transforms.mrio.places import CountryInTable
from whopays.transforms.projection.categories import HOUSING
from whopays.transforms.projection.projection import Solved
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.table import HOUSEHOLDS

TOLERANCE = 1e-12
MAX_ROUNDS = 2000


def snapshot(solved: Solved, place: CountryInTable, gases: list[str]) -> pl.DataFrame:
    """One row of what a country's households face in a year."""
    setting, outcome, r = solved.setting, solved.outcome, place.region
    carbon = outcome.costs.carbon.sum(axis=0) * setting.year.exchange[:, None]
    paid, at_home = (
        _contained(solved, own)[r] / setting.year.exchange[r]
        for own in (carbon, carbon * np.eye(len(carbon))[:, [r]])
    )
    per_tonne = setting.policy.on_households[setting.year.age, np.array(gases, str) == CO2, r].sum()
    rates = ratio(outcome.prices.categories - setting.levies.on_households, outcome.prices.basic, 1)
    year, people = setting.year, setting.year.people[r]
    # The part of interest that only keeps the assets' value is no income.
    eroded = year.inflation[r] * setting.past.households.holdings.assets[r]
    row = {
        "prices": outcome.prices.final.prices[r, :, HOUSEHOLDS],
        "carbon": paid,
        "carbon_at_home": at_home,
        "taxed": rates[r],
        "incomes": (outcome.incomes.disposable[r] - eroded) / people,
        "volumes": outcome.households.volumes[r].ravel() / people,
        "categories": outcome.prices.categories[r],
        "consumer_price": outcome.households.consumer_price[[r]],
        "per_tonne": np.array([per_tonne * setting.year.anchor[r] * place.worth]),
    }
    return pl.DataFrame({name: [own.tolist()] for name, own in row.items()})


def _contained(solved: Solved, levied: Floats) -> Floats:
    """How much of what is `levied` on each unit of output is in one unit that households buy."""
    setting, outcome, prices = solved.setting, solved.outcome, solved.outcome.prices
    imported, domestic = outcome.purchases
    per_paid, content = 1 / setting.border.prices(prices.home), levied
    for _ in range(MAX_ROUNDS if levied.any() else 0):
        abroad = setting.industries.by_user(
            prices.intermediate, imported, content.T * per_paid
        ).sum(axis=1)
        content, previous = (
            levied + ratio(abroad + np.vecmat(content, domestic), outcome.output),
            content,
        )
        if np.abs(content - previous).max() <= TOLERANCE * np.abs(content).max():
            break
    abroad = setting.finals.by_user(prices.imported, prices.final.imported, content.T * per_paid)
    return np.asarray((abroad + prices.final.domestic * content[..., None])[..., HOUSEHOLDS])


def _in_real_terms(own: Mapping[str, Floats], base: Mapping[str, Floats]) -> tuple[float, Floats]:
    """The price of the baseline's basket over its own, and the change in each quintile's income.

    Both leave out imputed rent, as surveys do: owners pay it to themselves.
    """
    volumes = base["volumes"].reshape(len(base["incomes"]), -1)
    bought = np.where(np.arange(volumes.shape[1]) == HOUSING, 0, volumes.sum(axis=0))
    level = float(bought @ own["categories"] / (bought @ base["categories"]))
    after, before = (
        it["incomes"] - volumes[:, HOUSING] * it["categories"][HOUSING] for it in (own, base)
    )
    return level, ratio(after / level, before, 1) - 1


def differences(
    baseline: pl.DataFrame, reforms: Mapping[str, pl.DataFrame], sectors: pl.Series
) -> Tables:
    """What `solve` and the twins would give. Each reform has its year's snapshots."""
    parts: list[Tables] = []
    for name, snapshots in reforms.items():
        for row in snapshots.iter_rows(named=True):
            before = baseline.filter(country=row["country"], year=row["year"]).row(0, named=True)
            own, base = (
                {key: np.array(value) for key, value in it.items()} for it in (row, before)
            )
            level, earned = _in_real_terms(own, base)
            carbon = own["carbon_at_home"], own["carbon"] - own["carbon_at_home"]
            tables = {
                "pushes": pl.DataFrame(
                    {"sector": sectors, "price_change": own["prices"] / level / base["prices"] - 1}
                    | {
                        part: amount / level / base["prices"]
                        for part, amount in zip(CARBON_PARTS[1:], carbon, strict=True)
                    }
                ),
                "carbon_terms": pl.DataFrame(
                    {
                        "direct_price": own["per_tonne"] / level / base["consumer_price"],
                        "revenue": [None],
                    }
                ),
                "category_taxes": pl.DataFrame(
                    {"category": items()["category"], "change": own["taxed"] / base["taxed"] - 1}
                ),
                "feedback": pl.DataFrame({"change": [earned.tolist()]}),
            }
            labels = {"scenario": pl.lit(name), "country": pl.lit(row["country"])}
            parts.append({table: rows.with_columns(**labels) for table, rows in tables.items()})
    tables = {table: pl.concat(own[table] for own in parts) for table in parts[0]}
    return tables | {"carbon_terms": conform("carbon_terms", tables["carbon_terms"])}
