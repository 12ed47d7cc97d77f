"""The series as a weakly separable tree of groups (§IV.C), once they are found fit for it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from whopays.catalog import Notes, Problem
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.catalog.study.allocation import Allocation
from whopays.kernels import Floats
from whopays.transforms.demand.system import Series

POPULATION = "population"


@dataclass(frozen=True, eq=False)
class Branch:
    """A good, or a group with its members. The whole budget has no name."""

    name: str | None
    spent: Floats  # by period
    quantity: Floats  # changes in logs, so one period fewer
    price: Floats  # likewise
    members: tuple["Branch", ...] = ()

    @classmethod
    def of(cls, name: str | None, members: list["Branch"]) -> "Branch":
        """With the indices (21) and (23), chained. A group of one is that one."""
        if len(members) == 1:
            return members[0]
        spent = np.column_stack([own.spent for own in members])
        weights = _between(spent / spent.sum(axis=1, keepdims=True))
        quantity = (weights.T * [own.quantity for own in members]).sum(axis=0)
        price = (weights.T * [own.price for own in members]).sum(axis=0)
        return cls(name, spent.sum(axis=1), quantity, price, tuple(members))

    @property
    def label(self) -> str:
        return self.name or "the whole budget"

    @property
    def shares(self) -> Floats:
        """Periods by members."""
        return np.column_stack([own.spent / self.spent for own in self.members])

    @property
    def weights(self) -> Floats:
        """Changes by members."""
        return _between(self.shares)

    def groups(self) -> Iterator["Branch"]:
        """From the top down."""
        if self.members:
            yield self
        for member in self.members:
            yield from member.groups()


def _between(shares: Floats) -> Floats:
    return (shares[1:] + shares[:-1]) / 2


def arrange(series: Series, settings: Allocation, notes: Notes) -> Branch:
    refuse([*_faults_in_names(series, settings), *_faults_in_values(series, settings)])
    people = series.covariates.get(POPULATION)
    spent = series.spent if people is None else series.spent / people[:, None]
    notes.info("assumption", people is not None, "Spending is divided by the series' population.")
    notes.warn(
        "assumption",
        people is None,
        "The series have no population. Unless spending is for each person already, more people"
        " count as more income.",
    )
    prices = np.diff(np.log(series.prices), axis=0)
    quantities = np.diff(np.log(spent), axis=0) - prices

    def branch(name: str) -> Branch:
        if name in settings.tree:
            return Branch.of(name, [branch(member) for member in settings.tree[name]])
        good = series.goods.index(name)
        return Branch(name, spent[:, good], quantities[:, good], prices[:, good])

    placed = {member for members in settings.tree.values() for member in members}
    alone = [good for good in series.goods if good not in placed]
    notes.info(
        "assumption",
        len(alone) if settings.tree else 0,
        f"Goods in no group of the tree, which stand beside its top groups: {listed(alone)}.",
    )
    top = [name for name in settings.tree if name not in placed]
    root = Branch.of(None, [branch(name) for name in (*top, *alone)])
    refuse(list(_too_short(root, len(settings.covariates))))
    return root


def _faults_in_names(series: Series, settings: Allocation) -> Iterator[Problem]:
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


def _faults_in_values(series: Series, settings: Allocation) -> Iterator[Problem]:
    shape = (len(series.periods), len(series.goods))
    used = {k: v for k, v in series.covariates.items() if k in (POPULATION, *settings.covariates)}
    if {series.spent.shape, series.prices.shape} != {shape} or any(
        own.shape != shape[:1] for own in used.values()
    ):
        yield Problem("has series of unequal length. Give each a value for every period.")
        return
    columns = {f"spending on {good}": series.spent[:, i] for i, good in enumerate(series.goods)}
    columns |= {f"the price of {good}": series.prices[:, i] for i, good in enumerate(series.goods)}
    for name, values in (columns | used).items():
        if (is_bad := ~(np.isfinite(values) & (values > 0))).any():
            yield Problem(
                f"takes the log of {name}, which is missing, zero or negative in"
                f" {listed(np.array(series.periods)[is_bad])}. Correct it, or use other periods."
            )


def _too_short(root: Branch, covariates: int) -> Iterator[Problem]:
    """The second step has 2n regressors, and the covariance of n - 1 errors to estimate."""
    for group in root.groups():
        size, periods = len(group.members), len(group.spent)
        if periods < (least := 3 * size + covariates + 4):
            yield Problem(
                f"needs {least} periods to divide {group.label} in {size}, and has {periods}."
                " Use longer series, or a tree with smaller groups."
            )
