"""Whether the compiler has turned the kernels' inner loops into vector instructions."""

import re
from dataclasses import dataclass

import numba
import numpy as np

from whopays.kernels import households, nearest, origins, rows

# Each kernel's loops that do arithmetic on, or compare, a row of numbers.
LOOPS = {
    nearest._search: 2,  # distances to a leaf's donors, and whether any is nearer
    nearest._search_in_turn: 1,
    households._basket_sums: 1,  # the product itself is BLAS's
    households._settle: 3,
    rows._multiply_rows: 1,
    origins._over_origins: 1,
}


@dataclass(frozen=True)
class Vectorised:
    kernel: str
    widths: list[int]  # of each vector loop
    loops: int

    @property
    def holds(self):
        return len(self.widths) >= self.loops

    def __str__(self):
        return (
            f"{self.kernel:<44} {len(self.widths):8} vector loops, of {max(self.widths, default=1)}"
            f" numbers at once (target {self.loops}: {'met' if self.holds else 'MISSED'})"
        )


def compare():
    _call_each()
    for kernel, loops in LOOPS.items():
        # Code that came from the cache cannot be inspected.
        signature = kernel.signatures[0]
        fresh = numba.njit(signature, nogil=True, error_model="numpy")(kernel.py_func)
        bodies = re.findall(r"^vector\.body.*?\n\n", fresh.inspect_llvm(signature), re.M | re.S)
        found = (re.search(r"= f(?:add|sub|mul|div|cmp)[^<\n]*<(\d+) x double>", b) for b in bodies)
        yield Vectorised(kernel.__name__, [int(own[1]) for own in found if own], loops)


def _call_each():
    square, ones, zeros = np.eye(2), np.ones(2), np.zeros(2, np.int64)
    nearest.nearest_donors(square, square, 0)
    nearest.donors_in_turn(square, square, 0, 1, 2, 0)
    changes = households.basket_sums(square, zeros, ones, np.zeros((2, 2, 2)))
    baseline = households.Households(ones, ones, zeros, ones[None], ones)
    households.settle(baseline, zeros, zeros > 0, changes, square)
    rows.multiply_rows(square, square)
    origins.over_origins(np.ones((1, 1, 2, 2)), ones[None, None])
