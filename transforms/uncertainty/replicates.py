"""The reforms' figures in replicate after replicate of one source of error."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import numpy as np

from whopays.catalog import InputError
from whopays.kernels import Floats
from whopays.transforms.distribution.figures import vector_labels
from whopays.transforms.model import CountryModel
from whopays.transforms.reform import Reform

# Gives the country's model in the replicate with this number.
Redraw: TypeAlias = Callable[[int, np.random.Generator], CountryModel]


def figure_vectors(model: CountryModel, reforms: Sequence[Reform]) -> Floats:
    """Return the figures as reforms by figures.

    They are NaN for a reform that cannot be run, as when its target has nobody in this draw.
    """
    try:
        simulations = model.simulate(reforms)
        return np.array([simulation.figures().as_vector() for simulation in simulations])
    except InputError:
        if len(reforms) == 1:
            return _undefined(1)
        return np.vstack([figure_vectors(model, [reform]) for reform in reforms])


def replicate_figures(
    redraw: Redraw, reforms: Sequence[Reform], numbers: Iterable[int], seed: Sequence[int]
) -> Floats:
    """Return a row with all of the reforms' figures for each replicate.

    Each replicate has a seed of its own, so that it is the same in any block of replicates.
    """
    rows = []
    for number in numbers:
        try:
            model = redraw(number, np.random.default_rng([*seed, number]))
        except InputError:  # this draw has too few households for some estimate
            rows.append(_undefined(len(reforms)).ravel())
        else:
            rows.append(figure_vectors(model, reforms).ravel())
    return np.array(rows)


def _undefined(reforms: int) -> Floats:
    return np.full((reforms, len(vector_labels())), np.nan)
