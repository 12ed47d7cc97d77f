"""How a survey was drawn, and weights that draw it again."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.study.uncertainty import ReplicateWeights
from whopays.catalog.tables.surveys import PSU, STRATUM, column_name
from whopays.kernels import Floats, Ints

FEW_UNITS = 30  # degrees of freedom, below which a standard error is itself rough
OTHER_TOTAL = 2  # times: replicate weights that add up this far from the weights are something else


@dataclass(frozen=True)
class Design:
    units: Ints  # each household's primary sampling unit. A stratum's units stand together
    sizes: Ints  # each stratum's units

    @classmethod
    def of(cls, households: pl.DataFrame, notes: Notes) -> Self:
        """Without `psu` a household is its own unit, and without `stratum` there is just one."""
        given = [n for n in (STRATUM, PSU) if n in households.columns and households[n].count()]
        for name in given:
            taken = "form one stratum" if name == STRATUM else "each count as a unit"
            message = f"Households with no {name}. They {taken}."
            notes.warn("design_missing", households[name].null_count(), message)
        strata, clusters = (
            households[name].rank("dense").fill_null(0).to_numpy().astype(np.int64)
            if name in given
            else np.zeros(len(households), np.int64)
            for name in (STRATUM, PSU)
        )
        clusters = np.where(clusters > 0, clusters, -1 - np.arange(len(households)))
        pairs, units = np.unique(np.column_stack([strata, clusters]), axis=0, return_inverse=True)
        strata = _without_lonely_units(pairs[:, 0], notes)
        order = np.argsort(np.argsort(strata, kind="stable"))
        design = cls(order[units], np.unique(strata, return_counts=True)[1])
        design._describe(given, notes)
        return design

    @property
    def freedom(self) -> int:
        return int(self.sizes.sum() - len(self.sizes))

    def draw(self, rng: np.random.Generator) -> tuple[Ints, Floats]:
        """How often each household is drawn, and what multiplies its weight for each time.

        A stratum of n units gives n - 1 draws, which makes the variance unbiased (Rao and Wu 1988).
        """
        sizes, starts = self.sizes, np.cumsum(self.sizes) - self.sizes
        drawn = np.repeat(starts, sizes - 1) + rng.integers(np.repeat(sizes, sizes - 1))
        counts = np.bincount(drawn, minlength=sizes.sum())
        return counts[self.units], np.repeat(sizes / (sizes - 1), sizes)[self.units]

    def _describe(self, given: list[str], notes: Notes) -> None:
        if not self.freedom:
            message = "has one sampling unit, which shows no sampling error. Check its psu."
            raise InputError(Problem(message, key=("countries", notes.country or "")))
        message = f"Sampling units, in {len(self.sizes):,} strata, from {' and '.join(given)}."
        notes.info("design", self.sizes.sum() * bool(given), message)
        message = (
            f"The survey has no column {PSU}, so its households count as drawn one by one. If they"
            " were drawn in clusters, the errors are too small."
        )
        notes.info("assumption", PSU not in given, message)
        message = "Degrees of freedom: so few that the standard errors are themselves rough."
        notes.warn("few_units", self.freedom * (self.freedom < FEW_UNITS), message)


def _without_lonely_units(strata: Ints, notes: Notes) -> Ints:
    """Strata with one unit join each other. A single such stratum joins the smallest other."""
    names, sizes = np.unique(strata, return_counts=True)
    lonely = names[sizes == 1]
    message = "Strata with one sampling unit. They were joined, which overstates their error."
    notes.warn("lonely_unit", len(lonely), message)
    host = names[np.where(sizes > 1, sizes, np.inf).argmin()] if len(lonely) == 1 else -1
    return np.where(np.isin(strata, lonely), host, strata)


def replicate_columns(
    households: pl.DataFrame, settings: ReplicateWeights, notes: Notes
) -> list[str]:
    """In the order of their numbers."""
    pattern = re.compile(re.escape(column_name(settings.prefix)) + r"_?(\d+)")
    numbers = {n: int(found[1]) for n in households.columns if (found := pattern.fullmatch(n))}
    names = sorted(numbers, key=numbers.__getitem__)
    if fault := _fault(households, names, settings):
        key = ("countries", notes.country or "", f"{notes.survey}_survey", "replicate_weights")
        raise InputError(Problem(fault, key=key))
    message = f"Replicate weights, which give the sampling error by the method {settings.method}."
    notes.info("replicate_weights", len(names), message)
    message = (
        "The jackknife is unreliable for what rests on a quantile: deciles, poverty and S80/S20."
    )
    notes.warn("jackknife", settings.method == "jackknife", message)
    return names


def _fault(households: pl.DataFrame, names: list[str], settings: ReplicateWeights) -> str | None:
    if len(names) < 2:
        return f"needs columns such as {settings.prefix}1 and {settings.prefix}2 in the survey."
    if len(settings.factor or ()) not in (0, 1, len(names)):
        return f"needs one factor, or one for each of the {len(names)} columns."
    columns = households.select(names)
    if bad := [
        own.name
        for own in columns
        if not own.dtype.is_numeric() or own.has_nulls() or (own < 0).any()
    ]:
        return f"has {listed(bad, 4)}, in which some weight is missing, negative or not a number."
    ratios = columns.to_numpy().sum(axis=0) / households["weight"].sum()
    if not 1 / OTHER_TOTAL <= np.median(ratios) <= OTHER_TOTAL or not ratios.all():
        return (
            f"has columns that add up to {np.median(ratios):.2g} times the weights, or to nothing."
            " If they are multipliers, derive the weights from them."
        )
    return None
