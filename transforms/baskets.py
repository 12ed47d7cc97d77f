"""Long spending as a matrix of households by goods."""

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.kernels import Floats, Ints


def positions(values: pl.Series, among: pl.Series) -> Ints:
    """Where each value stands in `among`, which holds each of them once."""
    return values.cast(pl.Enum(among)).to_physical().to_numpy().astype(np.int64)


def positions_of_runs(values: pl.Series, among: pl.Series) -> Ints:
    """`positions`, quicker where equal values stand together, as a household's purchases do."""
    runs = values.rle().struct.unnest()
    return np.repeat(positions(runs["value"], among), runs["len"].to_numpy())


def basket_matrix(budget: Tables) -> Floats:
    """A budget survey's spending, in the order of its `households` and its `goods`."""
    spending = budget["expenditures"]
    baskets = np.zeros((len(budget["households"]), len(budget["goods"])))
    rows = positions_of_runs(spending["household_id"], budget["households"]["household_id"])
    columns = positions(spending["coicop"], budget["goods"]["coicop"])
    baskets[rows, columns] = spending["amount"].to_numpy()
    return baskets
