"""Overall elasticities, from the responses within groups (eq. 26), at the last period's shares."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from whopays.kernels import Floats
from whopays.transforms.demand.allocation.tree import Branch

NUDGE = 1e-3  # of a standard error


def elasticities(marginal: Floats, slutsky: Floats, shares: Floats) -> dict[str, Floats]:
    """Return the elasticities by kind, from the marginal shares `m` and price effects `s` (§V.C).

        income_i = m_i / w_i
        compensated_ij = s_ij / w_i
        uncompensated_ij = compensated_ij - income_i w_j

    `m` and `s` may have periods as a first axis.
    """
    income = marginal / shares
    compensated = slutsky / shares[:, None]
    return {
        "income": income,
        "uncompensated": compensated - income[..., None] * shares,
        "compensated": compensated,
    }


class _BranchEffects(NamedTuple):
    """The effects on all goods of the budget of one branch, and of prices inside it."""

    marginal: Floats  # periods by goods by 1
    slutsky: Floats  # periods by goods by goods


@dataclass(frozen=True)
class BudgetTree:
    """The tree of groups, with its goods' order and their last shares of the whole budget.

    Its methods take `responses`: for each group, its `GroupFit.response` in each period.
    """

    root: Branch
    goods: list[str]
    shares: Floats

    def elasticities(self, responses: Mapping[Branch, Floats]) -> dict[str, Floats]:
        """Return the overall elasticities by kind, with periods as their first axis."""
        effects = self._effects_within(self.root, responses)
        return elasticities(effects.marginal[..., 0], effects.slutsky, self.shares)

    def standard_errors(
        self, responses: Mapping[Branch, Floats], covariances: Mapping[Branch, Floats]
    ) -> dict[str, Floats]:
        """Return the standard errors of one period's elasticities, by the delta method.

        The groups' errors count as independent. The elasticities are quadratic in any one group's
        coefficients, so central differences are exact.
        """
        central = self.elasticities(responses)
        variances = {kind: np.zeros_like(values) for kind, values in central.items()}
        for group, covariance in covariances.items():
            response = responses[group]
            eigenvalues, eigenvectors = np.linalg.eigh(covariance)
            for direction in (NUDGE * eigenvectors * np.sqrt(np.maximum(eigenvalues, 0))).T:
                nudge = direction.reshape(response.shape)
                up = self.elasticities({**responses, group: response + nudge})
                down = self.elasticities({**responses, group: response - nudge})
                for kind in variances:
                    variances[kind] += ((up[kind] - down[kind]) / (2 * NUDGE)) ** 2
        return {kind: np.sqrt(variance) for kind, variance in variances.items()}

    def _effects_within(self, branch: Branch, responses: Mapping[Branch, Floats]) -> _BranchEffects:
        """Return a branch's effects from those of its members (eq. 26).

        For a good `i` of the member `I`, and `j` of `J`, with `S` for the effects between members:

            m_i = m_I m_i^I
            s_ij = δ_IJ w_I s_ij^I + m_i^I S_IJ m_j^J
        """
        if not branch.members:
            periods = len(responses[self.root])
            size = len(self.goods)
            marginal = np.zeros((periods, size, 1))
            marginal[:, self.goods.index(branch.label)] = 1
            return _BranchEffects(marginal, np.zeros((periods, size, size)))
        members = [self._effects_within(member, responses) for member in branch.members]
        # This says how each member divides more money among the goods.
        division = np.concatenate([member.marginal for member in members], axis=2)
        passed_down = _product_over_time(division, responses[branch])
        within = np.tensordot(branch.shares[-1], [member.slutsky for member in members], axes=1)
        between = _product_over_time(passed_down[..., 1:], division.swapaxes(1, 2))
        return _BranchEffects(passed_down[..., :1], within + between)


def _product_over_time(response: Floats, cause: Floats) -> Floats:
    """Return a matrix product in which each period's step in the cause starts its own response."""
    steps = np.diff(cause, axis=0, prepend=0)
    return np.array(
        [(response[period::-1] @ steps[: period + 1]).sum(axis=0) for period in range(len(steps))]
    )
