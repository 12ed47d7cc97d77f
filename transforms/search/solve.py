"""The value at which a figure meets its target."""

import numpy as np

from whopays.catalog import Notes, Tables
from whopays.catalog.study.searches import Solve
from whopays.catalog.tables.figures import NO_WORSE_OFF
from whopays.transforms.search.space import Space, measure

PROBES = 17  # in each round, which so narrows the range sixteenfold
ROUNDS = 10
ROUNDING = 1e-12  # of the figure's size

# A share of persons moves in steps. These meet a target from above, and all others from below.
_AT_LEAST = (NO_WORSE_OFF, "winners", "net_revenue", "gain", "gain_share")


def solve(space: Space, settings: Solve, notes: Notes) -> Tables:
    """The lowest crossing in the range, on the side of it where the target is met."""
    ((key, bounds),), goal = settings.vary.items(), settings.target
    level, sign = goal.level(measure(space.baseline, goal)), 1 if goal.figure in _AT_LEAST else -1
    ends = np.array([0.0, 1.0])
    for turn in range(ROUNDS):
        shares = np.linspace(ends[0], ends[1], PROBES)
        values = space.measure([{key: bounds.at(own)} for own in shares], [goal])[:, 0]
        if not turn:
            space.refuse_if_flat(values[:, None], [goal])
        gaps = sign * (values - level)
        is_met = gaps >= -ROUNDING * abs(level)
        crossings = np.flatnonzero(is_met[1:] != is_met[:-1])
        if not len(crossings):
            if (is_exact := np.abs(gaps) <= ROUNDING * abs(level)).any():
                return space.tables([{key: bounds.at(shares[is_exact.argmax()])}], [goal], notes)
            raise space.refusal(
                f"is out of reach in {notes.country}: {goal.name} stays from {values.min():.6g} to"
                f" {values.max():.6g}, and the target is {level:.6g}. Widen the range of {key}.",
                "target",
            )
        message = f"Values at which {space.name} meets its target. The lowest was taken."
        notes.warn(
            "several_solutions", len(crossings) * (turn == 0 and len(crossings) > 1), message
        )
        ends, starts_met = shares[crossings[0] :][:2], is_met[crossings[0]]
    return space.tables([{key: bounds.at(ends[0 if starts_met else 1])}], [goal], notes)
