"""How time and memory grow at ten times the households, goods, scenarios and sectors.

What a tiny study takes, for imports and empty tables, is taken off both sizes.
"""

import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import input_output
from commands import Cost, apart, least, run_afresh
from large_study import write_study

SIZE = {"countries": 4, "households": 10_000, "goods": 200, "scenarios": 10}
TINY = {"countries": 1, "households": 200, "goods": 50, "scenarios": 1}
REGIONS, SECTORS = 49, 20
SLACK = 1.3


@dataclass(frozen=True)
class Growth:
    what: str
    small: Cost
    large: Cost
    fixed: Cost
    need: float  # how much the job's own input or output grows

    @property
    def factors(self):
        triples = zip(self.large, self.small, self.fixed, strict=True)
        return [(large - fixed) / (small - fixed) for large, small, fixed in triples]

    @property
    def holds(self):
        return max(self.factors) <= SLACK * self.need

    def __str__(self):
        (before, low), (after, high), (time, memory) = self.small, self.large, self.factors
        return (
            f"{'Ten times the ' + self.what:<44} {before:8.2f} to {after:.1f} s, and"
            f" {low / 2**30:.2f} to {high / 2**30:.2f} GiB: {time:.1f} and {memory:.1f} times"
            f" (target {SLACK * self.need:g}: {'met' if self.holds else 'MISSED'})"
        )


def compare():
    sizes = {"tiny": TINY, "base": SIZE} | {n: SIZE | {n: 10 * SIZE[n]} for n in list(SIZE)[1:]}
    with tempfile.TemporaryDirectory() as name:
        studies = {n: apart(write_study, Path(name) / n, *own.values()) for n, own in sizes.items()}
        cost = least(
            2, **{n: partial(run_afresh, s, Path(name) / "out") for n, s in studies.items()}
        )
    for what in list(SIZE)[1:]:
        yield Growth(what, cost["base"], cost[what], cost["tiny"], 10)
    small, large = (
        apart(input_output.measure, input_output.ours, (REGIONS, sectors), 2)
        for sectors in (SECTORS, 10 * SECTORS)
    )
    yield Growth("sectors", Cost(small[0], small[2]), Cost(large[0], large[2]), Cost(0, 0), 100)
