"""All that Taylor's regressions need of one survey, so that pooling never joins households."""

from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np

from whopays.kernels import Floats

ROWS_AT_ONCE = 4096  # whose products stay in the processor's cache


@dataclass(frozen=True)
class Moments:
    """The weighted moments of spending on each good, and last of income."""

    count: int  # of households
    weight: float  # their sum of weights
    mean: Floats
    cross: Floats  # the mean products of deviations from the mean
    covariance: Floats  # of the estimates of `mean`, and then of the upper triangle of `cross`

    @classmethod
    def of(cls, values: Floats, weights: Floats) -> Self:
        """Return the moments of values that are households by variables."""
        shares = weights / weights.sum()
        mean = shares @ values
        deviations = np.ascontiguousarray((values - mean).T)
        first, second = np.triu_indices(values.shape[1])
        size = len(mean) + len(first)
        covariance = np.zeros((size, size))
        for start in range(0, len(values), ROWS_AT_ONCE):
            households = slice(start, start + ROWS_AT_ONCE)
            block = deviations[:, households]
            weighted = block * shares[households]
            influence = np.vstack([weighted, weighted[first] * block[second]])
            covariance += influence @ influence.T
        cross = (deviations * shares) @ deviations.T
        return cls(len(values), weights.sum(), mean, cross, covariance)

    def to_row(self) -> dict[str, list[Any]]:
        """Return each field as a flat list, for one row of a table."""
        return {name: np.ravel(value).tolist() for name, value in asdict(self).items()}

    @classmethod
    def from_row(cls, row: dict[str, Any]) -> Self:
        """Return the moments that gave this row."""
        return cls(
            count=row["count"][0],
            weight=row["weight"][0],
            mean=np.array(row["mean"]),
            cross=_square(row["cross"]),
            covariance=_square(row["covariance"]),
        )


def _square(values: list[float]) -> Floats:
    return np.reshape(values, (round(len(values) ** 0.5), -1))
