"""An allocation system's fit, stability and tests, and the warnings that follow from them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.kernels import Floats
from whopays.transforms.demand.allocation.correction import PREFIXES, GroupFit, Horizon
from whopays.transforms.demand.allocation.persistence import engle_granger
from whopays.transforms.demand.allocation.restrictions import RestrictionTest
from whopays.transforms.demand.allocation.settings import RESTRICTIONS, Restriction
from whopays.transforms.demand.allocation.tree import Branch
from whopays.transforms.demand.sur import durbin_watson
from whopays.transforms.demand.tables import StatisticRow, statistics_table

SIGNIFICANCE = 0.05
POOR_RMSE = 0.25
TESTED = RESTRICTIONS[1:]  # The data meet adding-up by construction.


@dataclass(frozen=True)
class AllocationDiagnostics:
    """The evidence on all groups' fits."""

    root: Branch
    fits: Mapping[Branch, GroupFit]
    impose: Restriction
    cointegration: list[StatisticRow]  # for each member of a group
    rmse: dict[str, float]  # by member. It need not be finite where the dynamics are unstable

    @classmethod
    def of(cls, root: Branch, fits: Mapping[Branch, GroupFit], impose: Restriction) -> Self:
        """Test for cointegration, and simulate the system over its sample."""
        cointegration = [row for fit in fits.values() for row in _cointegration(fit, impose)]
        rmse = dict(_simulation_errors(root, root.quantity_changes, fits))
        return cls(root, fits, impose, cointegration, rmse)

    def table(self) -> pl.DataFrame:
        """Return the rows of `demand_statistics`."""
        rows = [StatisticRow("periods", None, len(self.root.spent)), *self.cointegration]
        for horizon, prefix in PREFIXES.items():
            for restriction in TESTED:
                for group, test in self._tests(horizon, restriction).items():
                    rows.append(StatisticRow(prefix + restriction, group.name, *test))
        for group, fit in self.fits.items():
            rows.append(StatisticRow("largest_root", group.name, fit.largest_root))
        for fit in self.fits.values():
            rows.extend(_measures_of_fit(fit))
        for name, error in self.rmse.items():
            rows.append(StatisticRow("rmse", name, error if np.isfinite(error) else None))
        return statistics_table(rows)

    def write_notes(self, notes: Notes) -> None:
        """Warn of all that casts doubt on the estimates."""
        doubtful = [
            str(row.good)
            for row in self.cointegration
            if row.p_value and row.p_value > SIGNIFICANCE
        ]
        notes.warn(
            "no_cointegration",
            len(doubtful),
            f"No long-run relation is shown, at {SIGNIFICANCE:.0%}, for {listed(doubtful)}. Their"
            " long-run elasticities may reflect common trends, and be less sure than their standard"
            " errors say.",
        )
        for horizon in PREFIXES:
            self._note_restrictions(horizon, notes)
        unstable = [group.label for group, fit in self.fits.items() if fit.largest_root >= 1]
        notes.warn(
            "unstable_dynamics",
            len(unstable),
            f"Spending within {listed(unstable)} does not return to its long run, so its paths"
            " diverge. Try other periods, groups or covariates.",
        )
        poor = [name for name, error in self.rmse.items() if np.isnan(error) or error > POOR_RMSE]
        notes.warn(
            "poor_fit",
            len(poor),
            f"Simulated over the sample, quantities miss by over {POOR_RMSE:.0%} for"
            f" {listed(poor)}. Try fewer, later periods.",
        )

    def _tests(self, horizon: Horizon, restriction: str) -> dict[Branch, RestrictionTest]:
        """Return each group's test of a restriction. A group of two has none of symmetry."""
        return {
            group: fit.step(horizon).tests[restriction]
            for group, fit in self.fits.items()
            if restriction in fit.step(horizon).tests
        }

    def _note_restrictions(self, horizon: Horizon, notes: Notes) -> None:
        for restriction in TESTED:
            tests = self._tests(horizon, restriction)
            rejected = [group.label for group, test in tests.items() if test.p_value < SIGNIFICANCE]
            is_imposed = RESTRICTIONS.index(restriction) <= RESTRICTIONS.index(self.impose)
            notes.warn(
                "rejected_restriction",
                len(rejected),
                f"The data reject {restriction} in the {horizon} run, at {SIGNIFICANCE:.0%}, within"
                f" {listed(rejected)}. It is {'still' if is_imposed else 'not'} imposed.",
            )
        if self.impose == "negativity":
            tests = self._tests(horizon, "negativity")
            binding = [group.label for group, test in tests.items() if test.statistic > 0]
            notes.warn(
                "binding_negativity",
                len(binding),
                f"Negativity binds in the {horizon} run within {listed(binding)}: some substitution"
                " there is zero by assumption. The standard errors are those without it.",
            )


def _cointegration(fit: GroupFit, impose: Restriction) -> Iterator[StatisticRow]:
    """Yield the Engle-Granger test of each member's long run."""
    regressors = fit.long_run.regressors.copy()
    if impose != "adding_up":
        # Under homogeneity, only relative prices may explain the long run.
        last_price = len(fit.group.members)
        regressors[:, 1:last_price] -= regressors[:, [last_price]]
        regressors = np.delete(regressors, last_price, axis=1)
    statistics, p_values = engle_granger(fit.long_run.outcomes, regressors)
    for member, statistic, p_value in zip(fit.group.members, statistics, p_values, strict=True):
        yield StatisticRow("cointegration", member.name, statistic, p_value)


def _measures_of_fit(fit: GroupFit) -> Iterator[StatisticRow]:
    """Yield the R² and the Durbin-Watson statistic of each member's two equations."""
    for horizon, prefix in PREFIXES.items():
        step = fit.step(horizon)
        variation = step.outcomes
        if horizon == "long":  # The short run has no constant, so its R² is not centred.
            variation = variation - variation.mean(axis=0)
        measures = {
            "r_squared": 1 - (step.residuals**2).sum(axis=0) / (variation**2).sum(axis=0),
            "durbin_watson": durbin_watson(step.residuals),
        }
        for name, values in measures.items():
            for member, value in zip(fit.group.members, values, strict=True):
                yield StatisticRow(prefix + name, member.name, value)


def _simulation_errors(
    group: Branch, quantity_changes: Floats, fits: Mapping[Branch, GroupFit]
) -> Iterator[tuple[str, float]]:
    """Yield each member's name and the root mean squared relative error of its quantity (eq. 29).

    A group's error passes down to its members.
    """
    with np.errstate(over="ignore", invalid="ignore"):  # Unstable dynamics may overflow.
        simulated = fits[group].simulate(quantity_changes)
        relative_errors = np.expm1((simulated - group.members_quantity_changes).cumsum(axis=0))
        errors = np.sqrt((relative_errors**2).mean(axis=0))
    for member, changes, error in zip(group.members, simulated.T, errors, strict=True):
        yield member.label, float(error)
        if member.members:
            yield from _simulation_errors(member, changes, fits)
