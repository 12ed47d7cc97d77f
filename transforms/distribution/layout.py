"""A scenario's figures as one vector, which is how replicates and searches hold thousands."""

from functools import cache

import numpy as np
import polars as pl

from whopays.catalog.tables.figures import INDICATORS, MEANS, SHARES, TOTALS
from whopays.kernels import Floats
from whopays.transforms.distribution.figures import Figures


@cache
def labels() -> pl.DataFrame:
    """What each place of a vector holds. In `deciles`, a null decile is everybody."""
    rows: list[tuple[str, int | None, str]] = [("totals", None, name) for name in TOTALS]
    rows += [("indicators", None, name) for name in INDICATORS]
    rows += [("deciles", d, name) for name in (*MEANS, *SHARES) for d in (*range(1, 11), None)]
    schema = {"source": pl.String, "decile": pl.Int64, "variable": pl.String}
    return pl.DataFrame(rows, schema, orient="row")


def as_vector(figures: Figures) -> Floats:
    """NaN where a figure is undefined, or the study has no use for it."""
    means = {name: figures.deciles[name] for name in MEANS}
    means = {name: np.append(own, figures.mean(name)) for name, own in means.items()}
    income = np.where(means["income"] > 0, means["income"], np.nan)
    return np.concatenate(
        [
            [figures.totals.get(name, np.nan) for name in TOTALS],
            [figures.indicators[name] for name in INDICATORS],
            *means.values(),
            *(means[name] / income for name in SHARES.values()),
        ]
    )
