"""The Leontief price and quantity equations (PRICES, eq. 13 and 15).

`Z` is the table's flows between sectors, `x` their output, and `A = Z diag(x)⁻¹` the input
coefficients. A vector is a row that runs by region and then by sector. Each function takes many
rows at once. No inverse is formed: `solver` says how the equations are solved.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Problem
from whopays.kernels import Floats, solve_columns, solve_rows
from whopays.transforms.mrio.cubes import listed_sectors
from whopays.transforms.mrio.solver import LeontiefSolver


def leontief_prices(solver: LeontiefSolver, unit_costs: Floats) -> Floats:
    """Return each sector's relative price change, by the Leontief price equation.

        Δp = Δc + A'Δp,   or   Δp' = Δc' (I - A)⁻¹

    A row of `unit_costs` is one `Δc`: what each sector pays more, as a share of the value of its
    output, before its inputs become dearer. This is the transpose of the quantity equation, which
    is what PRICES prints as its equation 15. With emission intensities in place of `Δc`, the
    result is the emissions embodied in one unit of final demand.
    """
    return solver.in_batches(partial(_attempt_prices, solver), unit_costs)


def input_cost_changes(solver: LeontiefSolver, price_changes: Floats) -> Floats:
    """Return `A'Δp`: what these changes in its inputs' prices add to each sector's unit cost."""
    return solver.cost_of_inputs(price_changes) * solver.per_output


def _attempt_prices(solver: LeontiefSolver, unit_costs: Floats) -> Floats | None:
    """Solve `Δp = Δc + A'Δp`, or return None if the solution does not settle."""
    return solver.fixed_point(
        first_round=unit_costs,
        next_round=partial(input_cost_changes, solver),
        approximate=partial(solver.approximate, solve_rows),
    )


def leontief_quantities(solver: LeontiefSolver, final_demand: Floats) -> Floats:
    """Return each sector's relative change in output, by the Leontief quantity equation (eq. 13).

        Δx = Δf + A Δx,   or   Δx = (I - A)⁻¹ Δf

    A row of `final_demand` is one `Δf`, in money, and the result is `Δx / x`. A sector with no
    output stays idle.
    """

    def induced_growth(growth: Floats) -> Floats:
        return solver.intermediate_sales(growth) * solver.per_output

    def approximate(growth: Floats) -> Floats:
        return solver.approximate(solve_columns, growth * solver.output) * solver.per_output

    attempt = partial(solver.fixed_point, next_round=induced_growth, approximate=approximate)
    return solver.in_batches(attempt, final_demand * solver.per_output)


class FactoredTable(NamedTuple):
    """A table that is ready to be solved, and known to be productive."""

    solver: LeontiefSolver
    output_multipliers: Floats  # the column sums of `(I - A)⁻¹`


def price_model(
    cube: xr.Dataset,
    in_chunks: bool = False,
    client: Any | None = None,
    precision: type = np.float32,
) -> FactoredTable:
    """Factor `I - A`, and refuse a table that is not productive.

    A table is productive if and only if its output multipliers, `1' (I - A)⁻¹`, are all positive.
    With `in_chunks` the flows are never held whole, and stay on the workers of any Dask `client`.
    Otherwise they are factored at this `precision`, and again in double precision if that fails.
    """
    ones = np.ones((1, cube["output"].size))
    if in_chunks:
        solver = LeontiefSolver.in_chunks(cube, client)
    else:
        solver = LeontiefSolver.factored(cube, precision)
    multipliers = _attempt_prices(solver, ones)
    if multipliers is None and not in_chunks:
        solver = LeontiefSolver.factored(cube, np.float64)
        multipliers = _attempt_prices(solver, ones)
    if multipliers is None or multipliers.min() <= 0:
        input_shares = input_cost_changes(solver, ones).reshape(cube["output"].shape)
        raise _not_productive(cube, input_shares)
    return FactoredTable(solver, multipliers[0])


def _not_productive(cube: xr.Dataset, input_shares: Floats) -> InputError:
    """Return the error that names the sectors whose inputs take the most of their output."""
    is_suspect = input_shares >= min(input_shares.max(), 1 - 1e-9)
    message = (
        "is not productive: some sectors together use up all that they make, so that no prices"
        f" cover their costs. Look at {listed_sectors(cube, is_suspect, input_shares)}, whose"
        f" inputs are {input_shares.max():.0%} of output at most. Check the flows' unit, and that"
        " output is not value added."
    )
    return InputError(Problem(message, key=("economy", "path")))
