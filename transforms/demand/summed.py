"""The elasticities of all households together, which are those that a scenario shows.

They differ from a representative household's where a few households buy most of a good. That good
takes more of their budgets, so its price changes their real income more.
"""

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.kernels import Floats
from whopays.transforms.demand.consumer import Consumers
from whopays.transforms.demand.system import BudgetSample, DemandSystem
from whopays.transforms.demand.tables import by_goods

ROWS_AT_ONCE = 2048
LARGE_GAP = 0.1  # between two own-price elasticities


def summed_elasticities(
    system: DemandSystem, sample: BudgetSample, name: str, notes: Notes
) -> pl.DataFrame:
    """Return the mean of households' elasticities, weighted by their spending on each good."""
    amounts = sample.spent * sample.households["weight"].to_numpy()[:, None]
    size = len(sample.goods)
    summed = np.zeros((size, size + 1))  # to each price, and last to the budget
    for start in range(0, len(amounts), ROWS_AT_ONCE):
        rows = slice(start, start + ROWS_AT_ONCE)
        elasticities = system.household_elasticities(sample.households[rows], sample.spent[rows])
        summed += np.einsum("hg,hgj->gj", amounts[rows], elasticities)
    totals = amounts.sum(axis=0)
    summed /= np.where(totals > 0, totals, np.nan)[:, None]

    _note_gaps(system, name, sample.goods, np.diag(summed), notes)
    by_kind = {"summed_income": summed[:, -1], "summed_uncompensated": summed[:, :-1]}
    return by_goods("kind", sample.goods, by_kind).fill_nan(None)


def _note_gaps(
    system: DemandSystem, name: str, goods: list[str], summed_own_price: Floats, notes: Notes
) -> None:
    """Warn of summed own-price elasticities that are far from the representative household's."""
    consumer = Consumers.representative(system.preferences_at(None))
    to_prices, _ = consumer.derivatives(np.ones((1, len(goods))), np.ones(1))
    representative = dict(zip(system.goods, np.diag(to_prices[0]), strict=True))
    gaps = [
        f"{good} ({summed:.2f}, not {representative[good]:.2f})"
        for good, summed in zip(goods, summed_own_price, strict=True)
        if abs(summed - representative[good]) > LARGE_GAP
    ]
    notes.warn(
        "households_respond_otherwise",
        len(gaps),
        f"Under {name}, each household responds from its own budget shares. Summed, some own-price"
        f" elasticities are then not the system's: {listed(gaps, 5)}.",
    )
