"""Consumer prices after a tax change, with partial pass-through (Capéau et al. 2022, §5.1.1).

Both solvers take, for each good, the consumer price `q` and producer price `p` before the change,
the specific excise before (`a0`) and after (`a1`), `k = 1 / (1 + VAT) - ad valorem` after the
change, and the pass-through `theta`. They return the new consumer price and how the solve ended.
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
    """How the solve of one good ended."""

    FOUND = 0
    NONE = 1  # no solution has positive consumer and producer prices
    WRONG = 2  # the iteration settled on the other root
    DIVERGED = 3


def solve_prices(
    q: Floats, p: Floats, a0: Floats, a1: Floats, k: Floats, theta: Floats
) -> tuple[Floats, Ints]:
    """Solve equations (25)-(26) in closed form."""
    return _run(_solve, q, p, a0, a1, k, theta)


def iterate_prices(
    q: Floats, p: Floats, a0: Floats, a1: Floats, k: Floats, theta: Floats
) -> tuple[Floats, Ints]:
    """Solve them by the report's iteration (28)-(29), testing each good on its own."""
    return _run(_iterate, q, p, a0, a1, k, theta)


def _run(method: Callable[..., None], q: Floats, *others: Floats) -> tuple[Floats, Ints]:
    price, root = np.empty(len(q)), np.empty(len(q), np.int64)
    method(*map(as_input, (q, *others)), price, root)
    return price, root


@kernel
def _solve(
    q: Floats, p: Floats, a0: Floats, a1: Floats, k: Floats, theta: Floats, new: Floats, root: Ints
) -> None:
    """In the new producer price x, the system is x² - b x - a1 θ p = 0.

    With a1 > 0 and θ > 0 its roots differ in sign, and the positive one is meant. Under a subsidy
    both can be positive. Before the change they are p and -a0 θ, and we stay on the branch of p.
    """
    for g in range(len(q)):
        b = theta[g] * p[g] + k[g] * q[g] * (1 - theta[g]) - a1[g]
        c = a1[g] * theta[g] * p[g]
        if c == 0:
            x = b
        elif b * b + 4 * c < 0:
            x = math.nan
        else:
            # The root of larger size has no cancellation, and the product of both is -c.
            far = (b + math.copysign(math.sqrt(b * b + 4 * c), b)) / 2
            upper = a1[g] > 0 or p[g] + a0[g] * theta[g] >= 0
            x = max(far, -c / far) if upper else min(far, -c / far)
        new[g] = q[g] if theta[g] == 0 else (x + a1[g]) / k[g]
        root[g] = Root.FOUND.value if x > 0 and k[g] > 0 and new[g] > 0 else Root.NONE.value


@kernel
def _iterate(
    q: Floats, p: Floats, a0: Floats, a1: Floats, k: Floats, theta: Floats, new: Floats, root: Ints
) -> None:
    for g in range(len(q)):
        price = q[g]
        root[g] = Root.DIVERGED.value
        for _ in range(MAX_ITERATIONS):
            previous = price
            markup = 1 / (k[g] - a1[g] / previous)  # 1 + τ, eq. 28
            price = q[g] * (1 - theta[g]) + theta[g] * p[g] * markup  # eq. 29
            if abs(price - previous) <= TOLERANCE * q[g]:
                x = k[g] * price - a1[g]
                # The other root is -a1 θ p / x: see `_solve` for which of the two is meant.
                on_upper = x * x + a1[g] * theta[g] * p[g] >= 0
                upper = a1[g] >= 0 or p[g] + a0[g] * theta[g] >= 0
                meant = x > 0 and price > math.sqrt(TOLERANCE) * q[g] and on_upper == upper
                root[g] = Root.FOUND.value if meant else Root.WRONG.value
                break
        new[g] = price
