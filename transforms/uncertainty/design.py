"""This module holds how a survey was drawn, and the weights that draw it again.

Those weights come from a bootstrap of the sampling design, or are the survey's replicate weights.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.study.uncertainty import ReplicateWeights
from whopays.catalog.tables.surveys import PSU, STRATUM, column_name
from whopays.kernels import Floats, Ints
from whopays.transforms.uncertainty.replicate_weights import (
    LEAST_SCALE,
    MOST_SCALE,
    fault_of_replicate_weights,
    variance_scale,
)

FEW_UNITS = 30  # degrees of freedom, below which a standard error is itself rough


class BootstrapDraw(NamedTuple):
    """This is one draw of a survey, with an entry for each of its households."""

    counts: Ints  # how often the household was drawn
    factors: Floats  # what multiplies its weight, for each time

    @property
    def weight_multipliers(self) -> Floats:
        return self.counts * self.factors


@dataclass(frozen=True)
class DesignFrames:
    """This is a sampling design in a form that can be stored."""

    units: pl.DataFrame  # a row for each household, with the column `unit`
    strata: pl.DataFrame  # a row for each stratum, with the column `size`


@dataclass(frozen=True)
class SamplingDesign:
    """This is how a survey was drawn: in primary sampling units, within strata."""

    units: Ints  # each household's unit. A stratum's units have consecutive numbers
    sizes: Ints  # each stratum's number of units
    joined_strata: int = field(default=0, compare=False)  # for the notes only, and so not stored

    @classmethod
    def of(cls, households: pl.DataFrame, notes: Notes) -> Self:
        """Return the design of a survey's households, and note what it had to assume."""
        design = cls.from_households(households, notes.country or "")
        _note_design(design, households, notes)
        return design

    @classmethod
    def from_households(cls, households: pl.DataFrame, country: str) -> Self:
        """Return the design that the columns `stratum` and `psu` give, and note nothing.

        Without a `psu` a household is its own unit, and without a `stratum` all are in one. A
        survey with a single unit is refused, in a message that names the `country`.
        """
        strata = _numbered(households, STRATUM)
        clusters = _numbered(households, PSU)
        clusters = np.where(clusters > 0, clusters, -1 - np.arange(len(households)))
        pairs, units = np.unique(np.column_stack([strata, clusters]), axis=0, return_inverse=True)
        unit_strata, joined_strata = _join_lonely_strata(pairs[:, 0])
        # Joining can part a stratum's units, so they are numbered again.
        new_numbers = np.argsort(np.argsort(unit_strata, kind="stable"))
        _, sizes = np.unique(unit_strata, return_counts=True)
        design = cls(new_numbers[units], sizes, joined_strata)
        if not design.freedom:
            message = "has one sampling unit, which shows no sampling error. Check its psu."
            raise InputError(Problem(message, key=("countries", country)))
        return design

    @classmethod
    def from_frames(cls, frames: DesignFrames) -> Self:
        """Restore a design from `to_frames`. It gives the same draws as the original."""
        return cls(frames.units["unit"].to_numpy(), frames.strata["size"].to_numpy())

    def to_frames(self) -> DesignFrames:
        """Return the design as frames, which can be stored."""
        return DesignFrames(pl.DataFrame({"unit": self.units}), pl.DataFrame({"size": self.sizes}))

    @property
    def freedom(self) -> int:
        """Return the degrees of freedom, which are the units less the strata."""
        return int(self.sizes.sum() - len(self.sizes))

    def draw(self, rng: np.random.Generator) -> BootstrapDraw:
        """Draw the survey again, by the bootstrap of Rao and Wu (1988).

        A stratum of n units gives n - 1 draws with replacement, and its weights are multiplied by
        n / (n - 1). That makes the variance unbiased.
        """
        draws = self.sizes - 1
        first_units = np.cumsum(self.sizes) - self.sizes
        drawn = np.repeat(first_units, draws) + rng.integers(np.repeat(self.sizes, draws))
        unit_counts = np.bincount(drawn, minlength=self.sizes.sum())
        unit_factors = np.repeat(self.sizes / draws, self.sizes)
        return BootstrapDraw(unit_counts[self.units], unit_factors[self.units])


def _design_columns(households: pl.DataFrame) -> list[str]:
    """Return which of `stratum` and `psu` the survey has."""
    return [
        name for name in (STRATUM, PSU) if name in households.columns and households[name].count()
    ]


def _numbered(households: pl.DataFrame, name: str) -> Ints:
    """Return a design column's values as numbers from 1, with 0 where one is missing."""
    if name not in _design_columns(households):
        return np.zeros(len(households), np.int64)
    return households[name].rank("dense").fill_null(0).to_numpy().astype(np.int64)


def _join_lonely_strata(unit_strata: Ints) -> tuple[Ints, int]:
    """Return each unit's stratum once none has a single unit, and how many strata had.

    Such strata join each other. If there is just one, it joins the smallest other stratum.
    """
    strata, sizes = np.unique(unit_strata, return_counts=True)
    lonely = strata[sizes == 1]
    smallest_other = strata[np.where(sizes > 1, sizes, np.inf).argmin()]
    host = smallest_other if len(lonely) == 1 else -1
    return np.where(np.isin(unit_strata, lonely), host, unit_strata), len(lonely)


def _note_design(design: SamplingDesign, households: pl.DataFrame, notes: Notes) -> None:
    columns = _design_columns(households)
    for name in columns:
        treatment = "form one stratum" if name == STRATUM else "each count as a unit"
        message = f"Households with no {name}. They {treatment}."
        notes.warn("design_missing", households[name].null_count(), message)
    message = "Strata with one sampling unit. They were joined, which overstates their error."
    notes.warn("lonely_unit", design.joined_strata, message)
    if columns:
        message = f"Sampling units, in {len(design.sizes):,} strata, from {' and '.join(columns)}."
        notes.info("design", design.sizes.sum(), message)
    if PSU not in columns:
        message = (
            f"The survey has no column {PSU}, so its households count as drawn one by one. If they"
            " were drawn in clusters, the errors are too small."
        )
        notes.info("assumption", 1, message)
    if design.freedom < FEW_UNITS:
        message = "Degrees of freedom: so few that the standard errors are themselves rough."
        notes.warn("few_units", design.freedom, message)


def replicate_weight_columns(households: pl.DataFrame, settings: ReplicateWeights) -> list[str]:
    """Return the columns of replicate weights, in the order of their numbers. It checks nothing.

    Some providers give the main weight the number 0. That column is no replicate.
    """
    pattern = re.compile(re.escape(column_name(settings.prefix)) + r"_?(\d+)")
    numbers = {}
    for name in households.columns:
        match = pattern.fullmatch(name)
        if match and not (int(match[1]) == 0 and _is_the_weight(households, name)):
            numbers[name] = int(match[1])
    return sorted(numbers, key=lambda name: numbers[name])


def _is_the_weight(households: pl.DataFrame, name: str) -> bool:
    if "weight" not in households.columns:
        return False
    return households[name].equals(households["weight"])


def check_replicate_weights(
    households: pl.DataFrame, settings: ReplicateWeights, notes: Notes
) -> list[str]:
    """Refuse replicate weights that cannot be used, note their method, and return their columns."""
    columns = replicate_weight_columns(households, settings)
    fault = fault_of_replicate_weights(households, columns, settings)
    if fault:
        key = ("countries", notes.country or "", f"{notes.survey}_survey", "replicate_weights")
        raise InputError(Problem(fault, key=key))
    message = f"Replicate weights, which give the sampling error by the method {settings.method}."
    notes.info("replicate_weights", len(columns), message)
    scale = variance_scale(households, columns, settings)
    if not LEAST_SCALE <= scale <= MOST_SCALE:
        message = (
            f"Standard errors are about {np.sqrt(scale):.2g} times those that the spread of the"
            " replicate weights implies. Check their method, rho and factor against the survey's"
            " documentation."
        )
        notes.warn("replicate_factor", 1, message)
    if settings.method == "jackknife":
        notes.warn(
            "jackknife",
            1,
            "The jackknife is unreliable for what rests on a quantile: deciles, poverty and"
            " S80/S20.",
        )
    return columns
