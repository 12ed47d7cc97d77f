"""The linear algebra behind `leontief`: iterative refinement, for many vectors at once.

No inverse is formed. Both ways of solving repeat one step: find the residual in double precision,
and correct it with an approximate solver. That is either one LU factorisation in single precision,
which takes half the time and memory and gains six digits a step, or, for a table that stays in
chunks on a cluster, the factorisation of each region's own block.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, Literal, Self, TypeAlias

import dask.array
import numpy as np
import xarray as xr
from dask.base import compute

from whopays.catalog import InputError, Problem
from whopays.kernels import Floats, factor_in_place, in_parallel, in_slices

TOLERANCE = 1e-12  # of the largest residual, as a share of the largest change
MAX_STEPS = {"factor": 12, "chunks": 2000}
ROWS_AT_ONCE = {"factor": 72, "chunks": 256}
MOST_ROWS_ON_ONE_THREAD = 16
ROWS_FILLED_AT_ONCE = 256

# A chunk of the flows holds all that some regions buy: only the axis `destination` is cut.
_WHOLE_BUT_FOR_DESTINATION = {0: -1, 1: -1, 3: -1}

Operator: TypeAlias = Callable[[Floats], Floats]


@dataclass(frozen=True)
class LeontiefSolver:
    """A table's flows `Z` as two products, with the LU factors that nearly solve `I - A`.

    A vector is a row that runs by region and then by sector.
    """

    cost_of_inputs: Operator  # `p Z`: what each sector pays more in all when prices rise by `p`
    intermediate_sales: Operator  # `g Z'`: what each sells more when the others grow by `g`
    factors: np.ndarray  # of the blocks on the diagonal of `I - A`: one, or each region's
    output: Floats
    method: Literal["factor", "chunks"]

    @classmethod
    def factored(cls, cube: xr.Dataset, precision: type = np.float32) -> Self:
        """Hold the flows in memory, and factor the whole of `I - A` at this precision."""
        output = cube["output"].values.ravel()
        blocks = _column_blocks(cube["intermediate"].data, len(output))
        per_output = _reciprocal(output)
        matrix: np.ndarray = np.empty((len(output), len(output)), precision)

        def fill_with_minus_a(start: int, stop: int) -> None:
            for columns, flows in blocks:
                target = matrix[start:stop, columns]
                np.multiply(flows[start:stop], -per_output[columns], target, casting="same_kind")

        def cost_of_inputs(prices: Floats) -> Floats:
            return np.hstack([prices @ flows for _, flows in blocks])

        def intermediate_sales(growth: Floats) -> Floats:
            return reduce(np.add, (growth[:, columns] @ flows.T for columns, flows in blocks))

        in_slices(fill_with_minus_a, len(matrix), ROWS_FILLED_AT_ONCE)
        matrix[np.diag_indices_from(matrix)] += 1
        factor_in_place(matrix)
        return cls(cost_of_inputs, intermediate_sales, matrix[None], output, "factor")

    @classmethod
    def in_chunks(cls, cube: xr.Dataset, client: Any | None) -> Self:
        """Leave the flows in their chunks, and factor only each region's own block of `I - A`.

        The chunks stay on the workers of a Dask `client`. With none, each step reads them again.
        """
        output = cube["output"].values.ravel()
        sector_count = cube.sizes["sector"]
        flows = dask.array.asarray(cube["intermediate"].data)  # type: ignore[no-untyped-call]
        flows = flows.rechunk(_WHOLE_BUT_FOR_DESTINATION)
        first_regions = np.cumsum((0, *flows.chunks[2]))[:-1]
        chunks = list(flows.to_delayed().ravel())
        if client:
            chunks = client.compute(chunks)

        def on_chunks(work: Callable[..., Floats], arguments: Any) -> list[Floats]:
            if client:
                return list(client.gather(client.map(work, chunks, arguments, pure=False)))
            return [
                work(chunk.compute(scheduler="synchronous"), argument)
                for chunk, argument in zip(chunks, arguments, strict=True)
            ]

        def cost_of_inputs(prices: Floats) -> Floats:
            shared = client.scatter(prices, broadcast=True, hash=False) if client else prices
            return np.hstack(on_chunks(_chunk_cost_of_inputs, [shared] * len(chunks)))

        def intermediate_sales(growth: Floats) -> Floats:
            growth_by_chunk = np.split(growth, first_regions[1:] * sector_count, axis=1)
            return reduce(np.add, on_chunks(_chunk_sales, growth_by_chunk))

        domestic = np.concatenate(on_chunks(_chunk_domestic_flows, first_regions.tolist()))
        per_output = _reciprocal(output).reshape(-1, 1, sector_count)
        factors = np.eye(sector_count) - domestic * per_output
        for block in factors:
            factor_in_place(block)
        return cls(cost_of_inputs, intermediate_sales, factors, output, "chunks")

    @cached_property
    def per_output(self) -> Floats:
        """Return `1 / x`, which is zero for a sector with no output."""
        return _reciprocal(self.output)

    def approximate(self, solve: Callable[..., Floats], rows: Floats) -> Floats:
        """Solve for these rows with the factors alone, by `solve_rows` or `solve_columns`."""
        scales = _row_scales(rows)  # so that single precision neither overflows nor vanishes
        by_block = np.split(rows / scales, len(self.factors), axis=1)
        return np.hstack(list(map(solve, self.factors, by_block))) * scales

    def fixed_point(
        self, first_round: Floats, next_round: Operator, approximate: Operator
    ) -> Floats | None:
        """Return the `v` for which `v = first_round + next_round(v)`, or None if none settles.

        `approximate` solves the same equation roughly, and corrects each step's residual.
        """
        row_count = len(first_round)
        solution = np.zeros_like(first_round)
        residual = first_round
        with np.errstate(all="ignore"):
            for _ in range(MAX_STEPS[self.method]):
                solution += approximate(residual)
                # The residual of a random mix of the rows shows any row's, at one row's cost.
                mix = np.random.default_rng(0).uniform(1, 2, row_count) / _row_scales(solution).T
                mixed_residual = mix @ (first_round - solution) + next_round(mix @ solution)
                if not np.isfinite(mixed_residual).all():
                    return None
                if np.abs(mixed_residual).max() <= TOLERANCE * row_count:
                    return solution
                if row_count == 1:
                    residual = mixed_residual / mix
                else:
                    residual = first_round - solution + next_round(solution)
        return None

    def in_batches(self, attempt: Callable[[Floats], Floats | None], rows: Floats) -> Floats:
        """Solve for the rows in batches, and refuse the table if any batch does not settle.

        The batches depend on the number of rows alone, so that threads change no digit.
        """
        if not len(rows):
            return rows
        batch_count = math.ceil(len(rows) / ROWS_AT_ONCE[self.method])
        if self.method == "factor" and len(rows) > MOST_ROWS_ON_ONE_THREAD:
            batch_count = max(batch_count, 2)
        batches = np.array_split(rows, batch_count)
        attempts: Iterable[Floats | None] = (
            in_parallel(attempt, batches) if self.method == "factor" else map(attempt, batches)
        )
        settled = [solution for solution in attempts if solution is not None]
        if len(settled) < len(batches):
            message = (
                "is so nearly unproductive that its solution does not settle. Check its flows."
            )
            raise InputError(Problem(message, key=("economy", "path")))
        return np.concatenate(settled)


def _row_scales(rows: Floats) -> Floats:
    """Return each row's largest absolute value as a column, with 1 for a row of zeros."""
    largest = np.abs(rows).max(axis=1, keepdims=True)
    return np.where(largest > 0, largest, 1)


def _reciprocal(output: Floats) -> Floats:
    return 1 / np.where(output > 0, output, np.inf)


def _column_blocks(flows: Any, size: int) -> list[tuple[slice, Floats]]:
    """Load `Z` as blocks of whole columns, each with the columns that it covers.

    The chunks are never joined, since that would take the memory twice.
    """
    if isinstance(flows, np.ndarray):
        chunks = [flows]
    else:
        delayed = flows.rechunk(_WHOLE_BUT_FOR_DESTINATION).to_delayed().ravel()
        chunks = list(compute(*delayed, scheduler="synchronous"))  # type: ignore[no-untyped-call]
    blocks = []
    start = 0
    for chunk in chunks:
        block = chunk.reshape(size, -1)
        blocks.append((slice(start, start + block.shape[1]), block))
        start += block.shape[1]
    return blocks


def _chunk_cost_of_inputs(chunk: Floats, prices: Floats) -> Floats:
    return prices @ chunk.reshape(prices.shape[1], -1)


def _chunk_sales(chunk: Floats, growth: Floats) -> Floats:
    return growth @ chunk.reshape(-1, growth.shape[1]).T


def _chunk_domestic_flows(chunk: Floats, first_region: int) -> Floats:
    """Return what each of the chunk's regions buys from itself."""
    return np.stack([chunk[first_region + buyer, :, buyer] for buyer in range(chunk.shape[2])])
