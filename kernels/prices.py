"""These kernels give the pass-through price of the Indirect Tax Tool (ITT).

It is the consumer price after a tax change, of which a part is passed through (Capéau et al. 2022,
§5.1.1). Both solvers take these arrays, with an entry for each good:

    q       the consumer price before the change
    p       the producer price before the change
    a0, a1  the specific excise before the change, and after it
    k       1 / (1 + VAT) - the ad valorem excise, after the change
    theta   the pass-through, θ

They return the new consumer prices, and a `Root` for each that says how its solve ended.
"""

import math
from collections.abc import Callable
from enum import IntEnum

import numpy as np

from whopays.kernels.arrays import Floats, Ints, as_input
from whopays.kernels.compiler import kernel

TOLERANCE = 1e-14
MAX_ITERATIONS = 100_000


class Root(IntEnum):
    """This says how the solve of one good's price ended."""

    FOUND = 0
    NONE = 1  # no solution has positive consumer and producer prices
    WRONG = 2  # the iteration settled on the other root
    DIVERGED = 3


def solve_prices(
    q: Floats, p: Floats, a0: Floats, a1: Floats, k: Floats, theta: Floats
) -> tuple[Floats, Ints]:
    """Return each good's pass-through price q1, from equations (25) and (26) in closed form.

        q1 = q (1 + θ (τ1 - τ0) / (1 + τ0))    (25)
        τ1 = 1 / (k - a1 / q1) - 1             (26)

    τ0 = q / p - 1 is the implicit tax rate before the change, and τ1 the one after it. Under a
    specific excise τ1 depends on q1, so the two equations are solved together.
    """
    return _for_each_good(_pass_through_in_closed_form, q, p, a0, a1, k, theta)


def iterate_prices(
    q: Floats, p: Floats, a0: Floats, a1: Floats, k: Floats, theta: Floats
) -> tuple[Floats, Ints]:
    """Return each good's pass-through price q1, by the paper's iteration from q1 = q.

        1 + τ1 = 1 / (k - a1 / q1)         (28)
        q1 = q (1 - θ) + θ p (1 + τ1)      (29)

    Each good's convergence is tested on its own. The iteration can settle on the wrong root, or
    on zero, and the good's `Root` then says so.
    """
    return _for_each_good(_pass_through_by_iteration, q, p, a0, a1, k, theta)


def _for_each_good(solver: Callable[..., None], *by_good: Floats) -> tuple[Floats, Ints]:
    goods = len(by_good[0])
    q1 = np.empty(goods)
    roots = np.empty(goods, np.int64)
    solver(*map(as_input, by_good), q1, roots)
    return q1, roots


@kernel
def _pass_through_in_closed_form(
    q: Floats, p: Floats, a0: Floats, a1: Floats, k: Floats, theta: Floats, q1: Floats, roots: Ints
) -> None:
    """Fill `q1` and `roots`, by solving for the new producer price, p1 = k q1 - a1.

    In p1, equations (25) and (26) are the quadratic

        p1² - b p1 - c = 0,   where b = θ p + k q (1 - θ) - a1 and c = a1 θ p.

    With a1 > 0 and θ > 0 its roots differ in sign, and the positive one is meant. Under a subsidy
    both can be positive. Before the change they are p and -a0 θ, and we stay on the branch of p.
    """
    for good in range(len(q)):
        b = theta[good] * p[good] + k[good] * q[good] * (1 - theta[good]) - a1[good]
        c = a1[good] * theta[good] * p[good]
        discriminant = b * b + 4 * c
        if c == 0:
            p1 = b
        elif discriminant < 0:
            p1 = math.nan
        else:
            # The root farther from zero has no cancellation, and the product of both is -c.
            far_root = (b + math.copysign(math.sqrt(discriminant), b)) / 2
            near_root = -c / far_root
            is_upper_meant = a1[good] > 0 or p[good] + a0[good] * theta[good] >= 0
            p1 = max(far_root, near_root) if is_upper_meant else min(far_root, near_root)
        q1[good] = q[good] if theta[good] == 0 else (p1 + a1[good]) / k[good]
        is_found = p1 > 0 and k[good] > 0 and q1[good] > 0
        roots[good] = Root.FOUND.value if is_found else Root.NONE.value


@kernel
def _pass_through_by_iteration(
    q: Floats, p: Floats, a0: Floats, a1: Floats, k: Floats, theta: Floats, q1: Floats, roots: Ints
) -> None:
    """Fill `q1` and `roots`, by iterating equations (28) and (29)."""
    for good in range(len(q)):
        price = q[good]
        roots[good] = Root.DIVERGED.value
        for _ in range(MAX_ITERATIONS):
            previous = price
            markup = 1 / (k[good] - a1[good] / previous)  # 1 + τ1, eq. 28
            price = q[good] * (1 - theta[good]) + theta[good] * p[good] * markup  # eq. 29
            if abs(price - previous) <= TOLERANCE * q[good]:
                # The other root is -a1 θ p / p1. The closed form says which of the two is meant.
                p1 = k[good] * price - a1[good]
                is_upper = p1 * p1 + a1[good] * theta[good] * p[good] >= 0
                is_upper_meant = a1[good] >= 0 or p[good] + a0[good] * theta[good] >= 0
                is_positive = p1 > 0 and price > math.sqrt(TOLERANCE) * q[good]
                is_found = is_positive and is_upper == is_upper_meant
                roots[good] = Root.FOUND.value if is_found else Root.WRONG.value
                break
        q1[good] = price
