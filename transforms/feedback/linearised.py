"""The linearised twins beside the exact ones (Temursho and Weitzel 2025, Table 2)."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from whopays.kernels import Floats
from whopays.transforms.feedback.linked import Linked
from whopays.transforms.feedback.model import Shock, Solution, extrapolated

NO_CHANGE = 1e-12  # an exact change this small is rounding, and has no relative error


def linearised_table(
    linked: Linked,
    shock: Shock,
    other: Floats,
    exact: Solution,
    steps: Sequence[int],
    saved: Floats,
) -> pl.DataFrame:
    """Each number of steps, and the extrapolation from the first two, the first three and so on.

    `saved` is the new income that does not reach the budget.
    """
    twins, links, countries = linked.coupling.twins, linked.links, list(linked.spenders)
    solved = {count: own for count in steps if (own := twins.in_steps(shock, count))}
    solutions = {str(count): own for count, own in solved.items()}
    for last in range(2, len(solved) + 1):
        some = dict(list(solved.items())[:last])
        solutions[", ".join(map(str, some))] = extrapolated(some)
    consumption, income = map(np.array, zip(exact, *solutions.values(), strict=True))
    demand = other.sum(axis=0) + sum(
        linked.coupling.demand(country, consumption[:, at])
        for country, at in enumerate(twins.blocks)
    )
    sizes = links.cube["output"].values
    output = (links.model.outputs(demand).reshape(-1, *sizes.shape) * sizes).sum(axis=2)
    output = output[:, list(links.regions)] / sizes[list(links.regions)].sum(axis=1)
    truth, *values = np.hstack([consumption, income + saved, output])
    wholes = pl.DataFrame({"country": countries})
    labels = pl.concat(
        [
            own.with_columns(variable=pl.lit(variable))
            for variable, own in {
                "consumption": linked.goods,
                "income": wholes,
                "output": wholes,
            }.items()
        ],
        how="diagonal",
    ).with_columns(exact=truth)
    error = pl.when(pl.col("exact").abs() > NO_CHANGE).then(pl.col("value") / pl.col("exact") - 1)
    return (
        pl.DataFrame({"steps": list(solutions)}, {"steps": pl.String})
        .join(labels, how="cross", maintain_order="left_right")
        .with_columns(value=np.ravel(values))
        .with_columns(error=error)
    )
