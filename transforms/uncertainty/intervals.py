"""Standard errors and confidence intervals from replicates."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from scipy.special import stdtrit

from whopays.catalog import Notes
from whopays.catalog.study.uncertainty import SOURCES
from whopays.catalog.tables.schemas import conform, long_table
from whopays.kernels import Floats
from whopays.transforms.distribution.layout import labels

LEAST_DEFINED = 0.9  # of a figure's replicates. With fewer, those that remain are a biased few
ROUNDING = 1e-12  # of a figure's size: a smaller error is that of arithmetic


class Replicates(NamedTuple):
    figures: Floats  # replicate by scenario by figure
    freedom: int
    # What multiplies each squared deviation from the estimate. With none, they are a bootstrap's,
    # and vary around their own mean.
    factors: Floats | None = None


def intervals(
    estimates: Floats,
    replicates: Mapping[str, Replicates],
    scenarios: Sequence[str],
    confidence: float,
    notes: Notes,
) -> pl.DataFrame:
    """`estimates` are scenario by figure, and the baseline comes first."""
    values = _with_changes(estimates)
    parts = {name: _variance(values, own) for name, own in replicates.items()}
    noise = (ROUNDING * np.fmax(np.abs(estimates), np.abs(estimates[0]))[:, None]) ** 2
    parts = {name: np.where(own < noise, 0, own) for name, own in parts.items()}
    total = np.sum(list(parts.values()), axis=0)
    # Satterthwaite's degrees of freedom, for a sum of variances.
    spread = np.sum([parts[name] ** 2 / own.freedom for name, own in replicates.items()], axis=0)
    freedom = np.divide(total**2, spread, out=np.ones(total.shape), where=spread > 0)
    margin = stdtrit(freedom, (1 + confidence) / 2) * np.sqrt(total)
    for name, own in replicates.items():
        message = (
            f"Replicates of the {name} error in which a scenario could not be run. Its errors"
            " are those of the others, and so may be too small."
        )
        notes.warn(
            "replicate_failed",
            sum(np.isnan(rows).all(axis=1).any() for rows in own.figures),
            message,
        )
    message = (
        "Figures with no standard error, since over a tenth of the replicates leave them undefined."
    )
    notes.warn("no_error", (np.isnan(total) & ~np.isnan(values))[:, 0].sum(), message)
    columns: dict[str, Floats | None] = {
        "value": values,
        "standard_error": np.sqrt(total),
        "lower": values - margin,
        "upper": values + margin,
    }
    columns |= {
        f"{name}_error": np.sqrt(parts[name]) if name in parts else None for name in SOURCES
    }
    axes = [
        pl.Series("scenario", scenarios),
        pl.Series("measure", ["level", "change"]),
        labels().to_struct("figure"),
    ]
    table = long_table(axes, columns).unnest("figure").fill_nan(None).drop_nulls("value")
    is_nothing = (pl.col("scenario") == scenarios[0]) & (pl.col("measure") == "change")
    return conform("intervals", table.filter(~is_nothing), country=notes.country or "")


def _with_changes(figures: Floats) -> Floats:
    """With an axis before the last: the level, and its difference from the baseline's."""
    return np.stack([figures, figures - figures[..., :1, :]], axis=-2)


def _variance(values: Floats, replicates: Replicates) -> Floats:
    deviations = _with_changes(replicates.figures) - values
    is_defined = ~np.isnan(deviations)
    count, deviations = is_defined.sum(axis=0), np.nan_to_num(deviations)
    if replicates.factors is None:
        centred = (deviations - deviations.sum(axis=0) / np.maximum(count, 1)) * is_defined
        variance = (centred**2).sum(axis=0) / np.maximum(count - 1, 1)
    else:
        squares = replicates.factors[:, None, None, None] * deviations**2
        variance = squares.sum(axis=0) * len(deviations) / np.maximum(count, 1)
    return np.where(count >= LEAST_DEFINED * len(deviations), variance, np.nan)
