"""The elasticities of all households together, which are those that a scenario shows.

They differ from a representative household's where a few households buy most of a good: it takes
more of their budgets, so its price changes their real income more.
"""

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.transforms.demand.consumer import Consumers
from whopays.transforms.demand.system import DemandSystem, Sample
from whopays.transforms.demand.tables import by_goods

ROWS_AT_ONCE = 2048
FAR = 0.1  # between two own-price elasticities


def summed_elasticities(
    system: DemandSystem, sample: Sample, name: str, notes: Notes
) -> pl.DataFrame:
    amounts = sample.spent * sample.households["weight"].to_numpy()[:, None]
    size = len(sample.goods)
    summed = np.zeros((size, size + 1))
    for start in range(0, len(amounts), ROWS_AT_ONCE):
        rows = slice(start, start + ROWS_AT_ONCE)
        own = system.responses(sample.households[rows], sample.spent[rows])
        summed += np.einsum("hg,hgj->gj", amounts[rows], own)
    totals = amounts.sum(axis=0)
    summed /= np.where(totals > 0, totals, np.nan)[:, None]

    preferences, ones = system.preferences_at(None), np.ones((1, size))
    to_prices, _ = Consumers(preferences, preferences.baseline[None]).derivatives(ones, ones[:, 0])
    theirs = dict(zip(system.goods, np.diag(to_prices[0]), strict=True))
    far = [
        f"{good} ({own:.2f}, not {theirs[good]:.2f})"
        for good, own in zip(sample.goods, np.diag(summed), strict=True)
        if abs(own - theirs[good]) > FAR
    ]
    notes.warn(
        "households_respond_otherwise",
        len(far),
        f"Under {name}, each household responds from its own budget shares. Summed, some own-price"
        f" elasticities are then not the system's: {listed(far, 5)}.",
    )
    values = {"summed_income": summed[:, -1], "summed_uncompensated": summed[:, :-1]}
    return by_goods("kind", sample.goods, values).fill_nan(None)
