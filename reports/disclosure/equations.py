"""What a reader can solve for, since tax rates and prices are public.

A published total is a sum over goods of a known rate times an unknown spending, and so an equation.
If all goods but one bear the same VAT, then total VAT and total spending together give the spending
on that one. Gaussian elimination finds such combinations.
"""

from dataclasses import dataclass, field

import numpy as np

from whopays.reports.disclosure.cells import Cell, Flags, Floats

# No combination of equations may rest on fewer households than this. With two, either could work
# out the other's spending. The study's own threshold would hide most deciles of a small survey.
FEWEST_BY_SOLVING = 3
_ROUNDING = 1e-9  # of an equation's largest rate


def rarest_goods(cell: Cell) -> Flags:
    """Return the goods whose buyers in a cell are so few that nobody may solve for them."""
    return (cell.buyers > 0) & (cell.buyers < min(FEWEST_BY_SOLVING, cell.threshold))


@dataclass
class KnownEquations:
    """These are the equations that have been published about one cell, in reduced echelon form."""

    cell: Cell
    unknown: Flags  # the goods whose spending is not known otherwise
    rows: Floats = field(init=False)  # each has a rate for every good
    _pivots: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.rows = np.empty((0, len(self.unknown)))

    def publish(self, equations: Floats) -> Flags | None:
        """Add the equations, unless they let a reader solve for the spending of too few households.

        In that case add none, and return the goods in the combination that would disclose it.
        """
        rows = self.rows
        pivots = list(self._pivots)
        is_rarest = rarest_goods(self.cell)
        for equation in equations:
            rest = equation - equation[pivots] @ rows
            is_in_rest: Flags = np.abs(rest) > _ROUNDING * np.abs(equation).max()
            left = is_in_rest & self.unknown
            if not left.any():
                continue
            if self.cell.count_buyers(left) < min(FEWEST_BY_SOLVING, self.cell.threshold):
                return is_in_rest
            # Eliminating the commoner goods first leaves the combinations of the rarest for last.
            candidates = left & ~is_rarest if (left & ~is_rarest).any() else left
            pivot = int(np.argmax(np.abs(rest) * candidates))
            row = np.where(is_in_rest, rest, 0) / rest[pivot]
            rows = np.vstack([rows - np.outer(rows[:, pivot], row), row])
            pivots.append(pivot)
        self.rows = rows
        self._pivots = pivots
        return None
