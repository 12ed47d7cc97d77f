"""All that Taylor's regressions need of one survey, so that pooling never joins households."""

from dataclasses import asdict, dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog.study.demand import Taylor
from whopays.kernels import Floats
from whopays.transforms.demand.system import Sample
from whopays.transforms.distribution import assign_deciles

EVERYBODY = "all"
ROWS_AT_ONCE = 4096  # whose products stay in the processor's cache


@dataclass(frozen=True)
class Moments:
    """Of spending on each good, and last of income."""

    count: int
    weight: float
    mean: Floats
    cross: Floats  # mean products of deviations from the mean
    covariance: Floats  # of the estimates of `mean`, and then of the upper triangle of `cross`

    @classmethod
    def of(cls, values: Floats, weights: Floats) -> Self:
        shares, (first, second) = weights / weights.sum(), np.triu_indices(values.shape[1])
        mean = shares @ values
        deviations = np.ascontiguousarray((values - mean).T)
        covariance = np.zeros((len(mean) + len(first),) * 2)
        for start in range(0, len(values), ROWS_AT_ONCE):
            own = deviations[:, start : start + ROWS_AT_ONCE]
            weighted = own * shares[start : start + ROWS_AT_ONCE]
            influence = np.vstack([weighted, weighted[first] * own[second]])
            covariance += influence @ influence.T
        return cls(
            len(values), weights.sum(), mean, (deviations * shares) @ deviations.T, covariance
        )


def gather_moments(sample: Sample, settings: Taylor) -> pl.DataFrame:
    """A row for everybody, one for the other weighting, and any for the country's own deciles."""
    households = sample.households
    values = np.column_stack([sample.spent, households["income"].to_numpy()])
    scales = households["equivalence_scale"].to_numpy()
    both = [households["weight"].to_numpy(), np.ones(len(values))]
    weights, others = both if settings.weighted else reversed(both)
    deciles = assign_deciles(values[:, -1] / scales, weights)
    values = values / scales[:, None] if settings.equivalised else values
    parts = {EVERYBODY: Moments.of(values, weights), "reweighted": Moments.of(values, others)}
    for decile in np.unique(deciles) if settings.by_decile else ():
        parts[f"decile {decile}"] = Moments.of(
            values[deciles == decile], weights[deciles == decile]
        )
    return pl.DataFrame(
        {"country": sample.country, "part": part, "goods": sample.goods}
        | {name: np.ravel(own).tolist() for name, own in asdict(moments).items()}
        for part, moments in parts.items()
    )


def restored_moments(table: pl.DataFrame) -> dict[str, Moments]:
    """By country, from rows of one part."""

    def square(values: list[float]) -> Floats:
        return np.reshape(values, (round(len(values) ** 0.5), -1))

    return {
        row["country"]: Moments(
            row["count"][0],
            row["weight"][0],
            np.array(row["mean"]),
            square(row["cross"]),
            square(row["covariance"]),
        )
        for row in table.iter_rows(named=True)
    }
