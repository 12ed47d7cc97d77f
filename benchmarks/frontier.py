"""This measures the frontier search beside pymoo's NSGA-II, at equal numbers of evaluations.

An evaluation is a run of a whole scenario, so what counts is the frontier that a search finds with
so many of them, and not its own time. The measure is the hypervolume: the part of the objectives'
space that the points dominate. It is given as a share of the true frontier's, averaged over seeds.

NSGA-II is credited with every point that it tried, and not only with its last population. It runs
at three population sizes, and the target is the one that does best over all problems.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.indicators.hv import HV
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions
from timing import verdict

from whopays.transforms.search.frontier import explore

EVALUATIONS = (200, 1000)
POPULATIONS = (10, 20, 50)
SEEDS = range(10)
REFERENCE_POINT = 1.1  # where each objective runs from 0 to 1 along the true frontier


@dataclass(frozen=True)
class Case:
    """This is a problem to minimise on the unit cube, with costs on or near its true frontier."""

    name: str
    variables: int
    cost: Callable[[np.ndarray], np.ndarray]
    true_frontier: np.ndarray

    def hypervolume(self, costs):
        """Return the hypervolume of some costs, as a share of the true frontier's."""
        best = self.true_frontier.min(axis=0)
        span = np.ptp(self.true_frontier, axis=0)
        measure = HV(ref_point=np.full(len(best), REFERENCE_POINT))
        return measure((costs - best) / span) / measure((self.true_frontier - best) / span)


@dataclass(frozen=True)
class Hypervolumes:
    """This is one line of the results. Only the mean of all problems has a target."""

    work: str
    ours: float
    by_population: np.ndarray
    has_target: bool = False

    @property
    def holds(self):
        return not self.has_target or self.ours >= self.by_population.max()

    def __str__(self):
        shares = " ".join(f"{share:6.1%}" for share in self.by_population)
        line = f"{self.work:<44} {self.ours:8.1%}   NSGA-II of {POPULATIONS}: {shares}"
        if self.has_target:
            line += f" (target no less: {verdict(self.holds)})"
        return line


def compare():
    cases = [*_standard_cases(), _tax_case()]
    for evaluations in EVALUATIONS:
        lines = []
        for case in cases:
            lines.append(_compare(case, evaluations))
            yield lines[-1]
        yield Hypervolumes(
            f"Mean of the problems, {evaluations} evaluations",
            np.mean([line.ours for line in lines]),
            np.mean([line.by_population for line in lines], axis=0),
            has_target=True,
        )


def _compare(case, evaluations):
    def mean_hypervolume(search, *settings):
        return np.mean([case.hypervolume(search(case, *settings, seed)) for seed in SEEDS])

    ours = mean_hypervolume(_ours, evaluations)
    theirs = [mean_hypervolume(_nsga2, evaluations, population) for population in POPULATIONS]
    work = f"{case.name}, {case.variables} x {case.true_frontier.shape[1]}, {evaluations}"
    return Hypervolumes(work, ours, np.array(theirs))


def _ours(case, evaluations, seed):
    """Return the costs of the frontier that `explore` finds."""
    tried = []

    def cost(points):
        tried.extend(points)
        return case.cost(points)

    _, costs = explore(cost, case.variables, evaluations, seed)
    assert len(tried) == evaluations
    return costs


def _nsga2(case, evaluations, population, seed):
    """Return the costs of every point that NSGA-II tries."""
    problem = Problem(n_var=case.variables, n_obj=case.true_frontier.shape[1], xl=0.0, xu=1.0)
    search = NSGA2(pop_size=population)
    search.setup(problem, termination=NoTermination(), seed=seed)
    tried = []
    while len(tried) < evaluations:
        generation = search.ask()
        costs = case.cost(generation.get("X"))
        tried.extend(costs)
        generation.set("F", costs)
        search.tell(generation)
    return np.array(tried[:evaluations])


def _standard_cases():
    """Yield pymoo's test problems. The optima of ZDT are at a bound, and the others' are inside."""
    for name, variables in (("zdt1", 2), ("zdt1", 5), ("zdt2", 3), ("zdt3", 4)):
        problem = get_problem(name, n_var=variables)
        yield _on_unit_cube(name.upper(), problem, problem.pareto_front(1000))

    directions = get_reference_directions("das-dennis", 3, n_partitions=60)
    on_sphere = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    for variables in (3, 5):
        yield _on_unit_cube("DTLZ2", get_problem("dtlz2", n_var=variables, n_obj=3), on_sphere)
    line = np.linspace(0, 1, 1000)[:, None]
    on_circle = np.hstack([np.cos(line * np.pi / 2), np.sin(line * np.pi / 2)])
    yield _on_unit_cube("DTLZ2", get_problem("dtlz2", n_var=4, n_obj=2), on_circle)

    # Kursawe's has many local optima. A grid finds its frontier, which pymoo would download.
    problem = get_problem("kursawe")
    near_optima = -1.6 + 1.6 * _grid(3, 81)
    yield _on_unit_cube("Kursawe", problem, _undominated(problem.evaluate(near_optima)))


def _on_unit_cube(name, problem, true_frontier):
    def cost(points):
        return problem.evaluate(problem.xl + points * (problem.xu - problem.xl))

    return Case(name, problem.n_var, cost, true_frontier)


def _tax_case():
    """Return a problem like ours: VAT of 0 to 30% on four goods, in a population of quintiles.

    Households keep their expenditure shares. The objectives are the most revenue, and the least
    loss to the poorest quintile. It is smooth, and many optimal rates stand at a bound.
    """
    spending = np.array([10.0, 16, 22, 30, 50])
    shares = np.array(
        [
            [0.40, 0.20, 0.10, 0.30],
            [0.33, 0.16, 0.13, 0.38],
            [0.27, 0.13, 0.15, 0.45],
            [0.22, 0.10, 0.16, 0.52],
            [0.15, 0.07, 0.14, 0.64],
        ]
    )

    def cost(points):
        vat = 0.3 * points
        revenue = vat / (1 + vat) @ (spending @ shares)
        loss = 1 - np.exp(-np.log1p(vat) @ shares[0])
        return np.column_stack([-revenue, loss])

    return Case("VAT on four goods", 4, cost, _undominated(cost(_grid(4, 31))))


def _grid(variables, steps):
    return np.indices([steps] * variables).reshape(variables, -1).T / (steps - 1)


def _undominated(costs):
    """Return the frontier of two objectives: in the first's order, rows that lower the second."""
    costs = costs[np.lexsort(costs.T[::-1])]
    best_before = np.minimum.accumulate(np.append(np.inf, costs[:-1, 1]))
    return costs[costs[:, 1] < best_before]
