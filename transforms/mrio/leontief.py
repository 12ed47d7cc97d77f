"""The price model `p = c + A'p` and the quantity model `x = f + A x`, for many vectors at once.

No inverse is formed. Both ways of solving repeat one step: find the residual in double precision,
and correct it with an approximate solver. That is either one LU factorisation in single precision,
which takes half the time and memory and gains six digits a step, or, for a table that stays in
chunks on a cluster, the factorisation of each region's own block.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from typing import Any, Literal, Self, TypeAlias

import dask.array
import numpy as np
import xarray as xr
from dask.base import compute

from whopays.catalog import InputError, Problem
from whopays.kernels import (
    Floats,
    factor_in_place,
    in_parallel,
    in_slices,
    solve_columns,
    solve_rows,
)
from whopays.transforms.mrio.balance import named

TOLERANCE = 1e-12  # of the largest residual, as a share of the largest change
MAX_STEPS = {"factor": 12, "chunks": 2000}
ROWS_AT_ONCE = {"factor": 72, "chunks": 256}
ROWS_FILLED_AT_ONCE = 256

Operator: TypeAlias = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Leontief:
    """Vectors are rows, by region and then by sector. Results are relative changes."""

    charged: Operator  # what each sector pays more in all, `p Z`
    sold: Operator  # what each sells more to the others when they grow, `g Z'`
    factors: np.ndarray  # of the blocks on the diagonal of `I - A`: one, or each region's
    output: Floats
    kind: Literal["factor", "chunks"]

    @classmethod
    def factored(cls, cube: xr.Dataset, precision: type = np.float32) -> Self:
        output = cube["output"].values.ravel()
        blocks = [own.reshape(len(output), -1) for own in _blocks(cube["intermediate"].data)]
        stops = np.cumsum([block.shape[1] for block in blocks])
        pairs = [
            (own, slice(stop - own.shape[1], stop)) for own, stop in zip(blocks, stops, strict=True)
        ]
        matrix: np.ndarray = np.empty((len(output),) * 2, precision)
        per_output = _inverse(output)

        def fill(start: int, stop: int) -> None:
            for block, columns in pairs:
                own = matrix[start:stop, columns]
                np.multiply(block[start:stop], -per_output[columns], own, casting="same_kind")

        in_slices(fill, len(matrix), ROWS_FILLED_AT_ONCE)
        matrix[np.diag_indices_from(matrix)] += 1
        factor_in_place(matrix)
        return cls(
            lambda prices: np.hstack([prices @ block for block in blocks]),
            lambda growth: reduce(np.add, (growth[:, columns] @ own.T for own, columns in pairs)),
            matrix[None],
            output,
            "factor",
        )

    @classmethod
    def in_chunks(cls, cube: xr.Dataset, client: Any | None) -> Self:
        """The chunks stay on the workers of a Dask `client`. With none, each step reads them."""
        output, sectors = cube["output"].values.ravel(), cube.sizes["sector"]
        flows = dask.array.asarray(cube["intermediate"].data).rechunk({0: -1, 1: -1, 3: -1})  # type: ignore[no-untyped-call]
        chunks, firsts = list(flows.to_delayed().ravel()), np.cumsum((0, *flows.chunks[2]))[:-1]
        chunks = client.compute(chunks) if client else chunks

        def on_chunks(work: Callable[..., Floats], arguments: Any) -> list[Floats]:
            if client:
                return list(client.gather(client.map(work, chunks, arguments, pure=False)))
            pairs = zip(chunks, arguments, strict=True)
            return [work(chunk.compute(scheduler="synchronous"), own) for chunk, own in pairs]

        def charged(prices: Floats) -> Floats:
            shared = client.scatter(prices, broadcast=True, hash=False) if client else prices
            return np.hstack(on_chunks(_charged, [shared] * len(chunks)))

        def sold(growth: Floats) -> Floats:
            return reduce(np.add, on_chunks(_sold, np.split(growth, firsts[1:] * sectors, axis=1)))

        domestic = np.concatenate(on_chunks(_domestic, firsts.tolist()))
        factors = np.eye(sectors) - domestic * _inverse(output).reshape(-1, 1, sectors)
        for block in factors:
            factor_in_place(block)
        return cls(charged, sold, factors, output, "chunks")

    @cached_property
    def per_output(self) -> Floats:
        """Zero for an idle sector."""
        return _inverse(self.output)

    def passed_on(self, prices: Floats) -> Floats:
        """What these changes in its inputs' prices add to each sector's unit cost: `A'p`."""
        return self.charged(prices) * self.per_output

    def attempt(self, costs: Floats) -> Floats | None:
        """The prices, unless they do not settle."""
        return self._refined(self.passed_on, partial(self._approximate, solve_rows), costs)

    def prices(self, costs: Floats) -> Floats:
        return self._in_batches(self.attempt, costs)

    def outputs(self, demand: Floats) -> Floats:
        """For these changes in final demand, in money. An idle sector stays idle."""

        def passed_back(growth: Floats) -> Floats:
            return self.sold(growth) * self.per_output

        def approximate(shares: Floats) -> Floats:
            return self._approximate(solve_columns, shares * self.output) * self.per_output

        attempt = partial(self._refined, passed_back, approximate)
        return self._in_batches(attempt, demand * self.per_output)

    def _approximate(self, solve: Callable[..., Floats], rows: Floats) -> Floats:
        sizes = _sizes(rows)  # so that single precision neither overflows nor vanishes
        parts = np.split(rows / sizes, len(self.factors), axis=1)
        return np.hstack(list(map(solve, self.factors, parts))) * sizes

    def _refined(self, step: Operator, approximate: Operator, first: Floats) -> Floats | None:
        """The `v` for which `v = first + step(v)`."""
        solved, residual = np.zeros_like(first), first
        with np.errstate(all="ignore"):
            for _ in range(MAX_STEPS[self.kind]):
                solved += approximate(residual)
                # The residual of a random mix of the rows shows any row's, at one row's cost.
                mix = np.random.default_rng(0).uniform(1, 2, len(first)) / _sizes(solved).T
                mixed = mix @ (first - solved) + step(mix @ solved)
                if not np.isfinite(mixed).all():
                    break
                if np.abs(mixed).max() <= TOLERANCE * len(first):
                    return solved
                residual = mixed / mix if len(first) == 1 else first - solved + step(solved)
        return None

    def _in_batches(self, attempt: Callable[[Floats], Floats | None], rows: Floats) -> Floats:
        """They depend on the number of rows alone, so that threads change no digit."""
        if not len(rows):
            return rows
        least = 2 if self.kind == "factor" and len(rows) > 16 else 1
        batches = np.array_split(rows, max(math.ceil(len(rows) / ROWS_AT_ONCE[self.kind]), least))
        solved = in_parallel(attempt, batches) if self.kind == "factor" else map(attempt, batches)
        if len(settled := [own for own in solved if own is not None]) < len(batches):
            message = (
                "is so nearly unproductive that its solution does not settle. Check its flows."
            )
            raise InputError(Problem(message, key=("economy", "path")))
        return np.concatenate(settled)


def price_model(
    cube: xr.Dataset,
    in_chunks: bool = False,
    client: Any | None = None,
    precision: type = np.float32,
) -> tuple[Leontief, Floats]:
    """With its output multipliers, which are all positive if and only if it is productive."""
    ones = np.ones((1, cube["output"].size))
    model = Leontief.in_chunks(cube, client) if in_chunks else Leontief.factored(cube, precision)
    if (multipliers := model.attempt(ones)) is None and not in_chunks:
        multipliers = (model := Leontief.factored(cube, np.float64)).attempt(ones)
    if multipliers is None or multipliers.min() <= 0:
        inputs = model.passed_on(ones).reshape(cube["output"].shape)
        culprits = named(cube, inputs >= min(inputs.max(), 1 - 1e-9), inputs)
        message = (
            "is not productive: some sectors together use up all that they make, so that no prices"
            f" cover their costs. Look at {culprits}, whose inputs are {inputs.max():.0%} of output"
            " at most. Check the flows' unit, and that output is not value added."
        )
        raise InputError(Problem(message, key=("economy", "path")))
    return model, multipliers[0]


def _sizes(rows: Floats) -> Floats:
    sizes = np.abs(rows).max(axis=1, keepdims=True)
    return np.where(sizes > 0, sizes, 1)


def _inverse(output: Floats) -> Floats:
    return 1 / np.where(output > 0, output, np.inf)


def _blocks(flows: Any) -> list[Floats]:
    """The chunks in memory, never joined: that would take the memory twice."""
    if isinstance(flows, np.ndarray):
        return [flows]
    chunks = flows.rechunk({0: -1, 1: -1, 3: -1}).to_delayed().ravel()
    return list(compute(*chunks, scheduler="synchronous"))  # type: ignore[no-untyped-call]


def _charged(chunk: Floats, prices: Floats) -> Floats:
    return prices @ chunk.reshape(prices.shape[1], -1)


def _sold(chunk: Floats, growth: Floats) -> Floats:
    return growth @ chunk.reshape(-1, growth.shape[1]).T


def _domestic(chunk: Floats, first: int) -> Floats:
    return np.stack([chunk[first + d, :, d] for d in range(chunk.shape[2])])
