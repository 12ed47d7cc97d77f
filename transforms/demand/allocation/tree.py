"""The series as a weakly separable tree of groups (§IV.C), once they are found fit for it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from whopays.catalog import Notes, Problem
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.kernels import Floats
from whopays.transforms.demand.allocation.settings import Allocation
from whopays.transforms.demand.system import ConsumptionSeries

POPULATION = "population"


@dataclass(frozen=True, eq=False)
class Branch:
    """A good, or a group with its members. The whole budget has no name."""

    name: str | None
    spent: Floats  # by period
    quantity_changes: Floats  # in logs, from each period to the next
    price_changes: Floats  # likewise
    members: tuple["Branch", ...] = ()

    @classmethod
    def group_of(cls, name: str | None, members: list["Branch"]) -> "Branch":
        """Return the group of these members. A group of one member is that member.

        Its chained indices are `Δln Q = Σ w Δln q` and `Δln P = Σ w Δln p` (eq. 21 and 23).
        """
        if len(members) == 1:
            return members[0]
        spent = np.column_stack([member.spent for member in members])
        weights = _means_of_neighbours(spent / spent.sum(axis=1, keepdims=True)).T
        quantity_changes = (weights * [member.quantity_changes for member in members]).sum(axis=0)
        price_changes = (weights * [member.price_changes for member in members]).sum(axis=0)
        return cls(name, spent.sum(axis=1), quantity_changes, price_changes, tuple(members))

    @property
    def label(self) -> str:
        """Its name in a message."""
        return self.name or "the whole budget"

    @property
    def shares(self) -> Floats:
        """The members' shares in the group's spending, as periods by members."""
        return np.column_stack([member.spent / self.spent for member in self.members])

    @property
    def weights(self) -> Floats:
        """The members' weights in each change, which are the mean shares of its two periods."""
        return _means_of_neighbours(self.shares)

    @property
    def members_quantity_changes(self) -> Floats:
        """The members' changes in log quantity, as changes by members."""
        return np.column_stack([member.quantity_changes for member in self.members])

    def groups(self) -> Iterator["Branch"]:
        """Yield this group and every group inside it, from the top down."""
        if self.members:
            yield self
        for member in self.members:
            yield from member.groups()


def _means_of_neighbours(shares: Floats) -> Floats:
    return (shares[1:] + shares[:-1]) / 2


def arrange(series: ConsumptionSeries, settings: Allocation) -> Branch:
    """Return the whole budget as the root of the settings' tree, in spending per person."""
    refuse([*_faults_in_names(series, settings), *_faults_in_values(series, settings)])
    spent = series.spent
    if POPULATION in series.covariates:
        spent = spent / series.covariates[POPULATION][:, None]
    price_changes = np.diff(np.log(series.prices), axis=0)
    quantity_changes = np.diff(np.log(spent), axis=0) - price_changes

    def branch(name: str) -> Branch:
        if name in settings.tree:
            return Branch.group_of(name, [branch(member) for member in settings.tree[name]])
        good = series.goods.index(name)
        return Branch(name, spent[:, good], quantity_changes[:, good], price_changes[:, good])

    top = _in_no_group([*settings.tree, *series.goods], settings)
    root = Branch.group_of(None, [branch(name) for name in top])
    refuse(list(_faults_in_length(root, len(settings.covariates))))
    return root


def note_tree(series: ConsumptionSeries, settings: Allocation, notes: Notes) -> None:
    """Note how the series' population was used, and the goods that the tree leaves out."""
    if POPULATION in series.covariates:
        notes.info("assumption", 1, "Spending is divided by the series' population.")
    else:
        message = (
            "The series have no population. Unless spending is for each person already, more people"
            " count as more income."
        )
        notes.warn("assumption", 1, message)
    if settings.tree:
        alone = _in_no_group(series.goods, settings)
        message = (
            f"Goods in no group of the tree, which stand beside its top groups: {listed(alone)}."
        )
        notes.info("assumption", len(alone), message)


def _in_no_group(names: list[str], settings: Allocation) -> list[str]:
    placed = {member for members in settings.tree.values() for member in members}
    return [name for name in names if name not in placed]


def _faults_in_names(series: ConsumptionSeries, settings: Allocation) -> Iterator[Problem]:
    """Yield each name in the settings that does not fit the series."""
    if len(series.goods) < 2 or len(set(series.goods)) < len(series.goods):
        yield Problem("needs two goods or more, each with its own name. Check the series' goods.")
    for name, members in settings.tree.items():
        if name in series.goods:
            yield Problem("is the name of a good too. Rename the group.", key=("tree", name))
        for member in members:
            if member not in series.goods and member not in settings.tree:
                advice = did_you_mean(member, series.goods) or f" Use {listed(series.goods)}."
                message = f"has {member}, which is not a good of the series.{advice}"
                yield Problem(message, key=("tree", name))
    for name in settings.covariates:
        if name not in series.covariates:
            advice = (
                did_you_mean(name, series.covariates) or " It needs one number in every period."
            )
            yield Problem(f"has {name}, which the series lack.{advice}", key=("covariates",))


def _faults_in_values(series: ConsumptionSeries, settings: Allocation) -> Iterator[Problem]:
    """Yield each series that is used, and does not have a positive value in every period."""
    periods = len(series.periods)
    used = (POPULATION, *settings.covariates)
    covariates = {name: values for name, values in series.covariates.items() if name in used}
    is_complete = series.spent.shape == series.prices.shape == (periods, len(series.goods))
    if not is_complete or any(values.shape != (periods,) for values in covariates.values()):
        yield Problem("has series of unequal length. Give each a value for every period.")
        return
    columns = {}
    for subject, array in (("spending on", series.spent), ("the price of", series.prices)):
        for good, values in zip(series.goods, array.T, strict=True):
            columns[f"{subject} {good}"] = values
    for name, values in (columns | covariates).items():
        has_no_log = ~(np.isfinite(values) & (values > 0))
        if has_no_log.any():
            yield Problem(
                f"takes the log of {name}, which is missing, zero or negative in"
                f" {listed(np.array(series.periods)[has_no_log])}. Correct it, or use other"
                " periods."
            )


def _faults_in_length(root: Branch, covariates: int) -> Iterator[Problem]:
    """Yield each group that has too many members for the length of the series.

    With n members, the second step has 2n regressors, and the covariance of n - 1 errors.
    """
    for group in root.groups():
        members = len(group.members)
        periods = len(group.spent)
        needed = 3 * members + covariates + 4
        if periods < needed:
            yield Problem(
                f"needs {needed} periods to divide {group.label} in {members}, and has {periods}."
                " Use longer series, or a tree with smaller groups."
            )
