"""This checks that the compiler has turned the kernels' inner loops into vector instructions."""

import re
from dataclasses import dataclass

import numba
import numpy as np
from timing import verdict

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
    """This is one kernel's line of the results."""

    kernel: str
    widths: list[int]  # of each vector loop
    loops: int  # the fewest that there must be

    @property
    def holds(self):
        return len(self.widths) >= self.loops

    def __str__(self):
        return (
            f"{self.kernel:<44} {len(self.widths):8} vector loops, of {max(self.widths, default=1)}"
            f" numbers at once (target {self.loops}: {verdict(self.holds)})"
        )


def compare():
    """Yield how many vector loops each kernel has."""
    _compile_each_kernel()
    for kernel, loops in LOOPS.items():
        yield Vectorised(kernel.__name__, _vector_widths(kernel), loops)


def _vector_widths(kernel):
    """Return how many numbers each of a kernel's vector loops takes at once, from its LLVM code."""
    # Code that came from the cache cannot be inspected.
    signature = kernel.signatures[0]
    fresh = numba.njit(signature, nogil=True, error_model="numpy")(kernel.py_func)
    widths = []
    for loop in re.findall(r"^vector\.body.*?\n\n", fresh.inspect_llvm(signature), re.M | re.S):
        arithmetic = re.search(r"= f(?:add|sub|mul|div|cmp)[^<\n]*<(\d+) x double>", loop)
        if arithmetic:
            widths.append(int(arithmetic[1]))
    return widths


def _compile_each_kernel():
    """Call each kernel on tiny arrays, so that it has a signature."""
    square = np.eye(2)
    ones = np.ones(2)
    zeros = np.zeros(2, np.int64)
    nearest.nearest_donors(square, square, seed=0)
    nearest.donors_in_turn(square, square, seed=0, neighbours=1, most_uses=2, penalty=0)
    changes = households.basket_sums(square, zeros, ones, np.zeros((2, 2, 2)))
    baseline = households.BaselineBudgets(ones, ones, zeros, ones[None], ones)
    households.settle(baseline, zeros, zeros > 0, changes, square)
    rows.multiply_rows(square, square)
    origins.over_origins(np.ones((1, 1, 2, 2)), ones[None, None])
