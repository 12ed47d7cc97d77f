"""The linearised twins beside the exact ones (Temursho and Weitzel 2025, Table 2)."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from whopays.kernels import Floats
from whopays.transforms.feedback.coupling import Coupling, StudyTwins
from whopays.transforms.feedback.model import (
    Twins,
    TwinsShock,
    TwinsSolution,
    richardson_extrapolation,
)

NO_CHANGE = 1e-12  # an exact change this small is rounding, and has no relative error


def linearised_table(
    study: StudyTwins,
    shock: TwinsShock,
    other_demand: Floats,
    exact: TwinsSolution,
    steps: Sequence[int],
    saved: Floats,
) -> pl.DataFrame:
    """Return each approximation's consumption, income and output, with its relative error.

    `other_demand` is `Δf*`, with a row for each region that buys. `saved` is each country's new
    income that does not reach the budget.
    """
    approximations = _approximations(study.coupling.twins, shock, steps)
    solutions = [exact, *approximations.values()]
    consumption = np.array([solution.consumption for solution in solutions])
    income = np.array([solution.income for solution in solutions])
    output = _output_by_country(study.coupling, consumption, other_demand)
    values = np.hstack([consumption, income + saved, output])

    countries = pl.DataFrame({"country": list(study.micro)})
    variables = [
        study.goods.with_columns(variable=pl.lit("consumption")),
        countries.with_columns(variable=pl.lit("income")),
        countries.with_columns(variable=pl.lit("output")),
    ]
    labels = pl.concat(variables, how="diagonal").with_columns(exact=values[0])
    error = pl.when(pl.col("exact").abs() > NO_CHANGE).then(pl.col("value") / pl.col("exact") - 1)
    return (
        pl.DataFrame({"steps": list(approximations)}, {"steps": pl.String})
        .join(labels, how="cross", maintain_order="left_right")
        .with_columns(value=values[1:].ravel())
        .with_columns(error=error)
    )


def _approximations(
    twins: Twins, shock: TwinsShock, steps: Sequence[int]
) -> dict[str, TwinsSolution]:
    """Solve in each number of steps, and extrapolate from the first two, the first three and so on.

    The keys are such as "2" and "1, 2, 4". A number of steps in which income runs out is left out.
    """
    by_steps = {}
    for count in steps:
        solution = twins.solve_in_steps(shock, count)
        if solution is not None:
            by_steps[count] = solution
    approximations = {str(count): solution for count, solution in by_steps.items()}
    for length in range(2, len(by_steps) + 1):
        first_few = dict(list(by_steps.items())[:length])
        approximations[", ".join(map(str, first_few))] = richardson_extrapolation(first_few)
    return approximations


def _output_by_country(coupling: Coupling, consumption: Floats, other_demand: Floats) -> Floats:
    """Return each country's relative change in output, from `Δx = L (Δf* + H Δc)` (eq. 24.a).

    `consumption` and the result have a row for each solution.
    """
    macro = coupling.macro
    final_demand = other_demand.sum(axis=0) + sum(
        coupling.final_demand(country, consumption[:, block])
        for country, block in enumerate(coupling.twins.blocks)
    )
    baseline = macro.cube["output"].values
    growth = macro.output_changes(final_demand).reshape(-1, *baseline.shape)
    in_money = (growth * baseline).sum(axis=2)
    regions = list(macro.regions)
    return np.asarray(in_money[:, regions] / baseline[regions].sum(axis=1))
