"""This measures how time and memory grow at ten times the households, goods, scenarios or sectors.

What a tiny study takes, for imports and empty tables, is taken off both sizes.
"""

import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import input_output
from commands import CommandCost, best_costs, in_new_process, run_afresh
from large_study import write_study
from timing import GIB, verdict

BASE_SIZE = {"countries": 4, "households": 10_000, "goods": 200, "scenarios": 10}
TINY_SIZE = {"countries": 1, "households": 200, "goods": 50, "scenarios": 1}
DIMENSIONS = ("households", "goods", "scenarios")
REGIONS = 49
SECTORS = 20
SLACK = 1.3  # time and memory may grow this much faster than the job's data


@dataclass(frozen=True)
class CostGrowth:
    """This is what a job costs at two sizes, of which one is ten times the other."""

    dimension: str
    small: CommandCost
    large: CommandCost
    fixed: CommandCost  # what the job costs at any size
    data_growth: float  # how much the job's input or output grows

    @property
    def time_growth(self):
        fixed = self.fixed.seconds
        return (self.large.seconds - fixed) / (self.small.seconds - fixed)

    @property
    def memory_growth(self):
        fixed = self.fixed.peak_bytes
        return (self.large.peak_bytes - fixed) / (self.small.peak_bytes - fixed)

    @property
    def holds(self):
        return max(self.time_growth, self.memory_growth) <= SLACK * self.data_growth

    def __str__(self):
        return (
            f"{'Ten times the ' + self.dimension:<44}"
            f" {self.small.seconds:8.2f} to {self.large.seconds:.1f} s, and"
            f" {self.small.peak_bytes / GIB:.2f} to {self.large.peak_bytes / GIB:.2f} GiB:"
            f" {self.time_growth:.1f} and {self.memory_growth:.1f} times"
            f" (target {SLACK * self.data_growth:g}: {verdict(self.holds)})"
        )


def compare():
    """Yield the growth of a whole study in each dimension, and then of the carbon scenarios."""
    costs = _study_costs()
    for dimension in DIMENSIONS:
        yield CostGrowth(dimension, costs["base"], costs[dimension], costs["tiny"], data_growth=10)

    small = _carbon_cost(SECTORS)
    large = _carbon_cost(10 * SECTORS)
    yield CostGrowth("sectors", small, large, fixed=CommandCost(0, 0), data_growth=100)


def _study_costs():
    """Run the tiny study, the base study, and the base study with each dimension ten times over."""
    sizes = {"tiny": TINY_SIZE, "base": BASE_SIZE}
    for dimension in DIMENSIONS:
        sizes[dimension] = BASE_SIZE | {dimension: 10 * BASE_SIZE[dimension]}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        runs = {}
        for label, size in sizes.items():
            study = in_new_process(partial(write_study, folder / label, **size))
            runs[label] = partial(run_afresh, study, folder / "out")
        return best_costs(2, **runs)


def _carbon_cost(sectors):
    """Return what the carbon scenarios cost on a table of so many sectors, without the imports."""
    shape = input_output.TableShape(REGIONS, sectors)
    solved = in_new_process(input_output.measure, input_output.whopays_solver, shape, 2)
    return CommandCost(solved.seconds, solved.bytes_after_imports)
