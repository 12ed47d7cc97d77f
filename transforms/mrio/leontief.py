"""The price model, `p = c + A'p`, for many cost vectors at once. No inverse is formed.

Both ways of solving it repeat one step: find the residual in double precision, and correct it with
an approximate solver. That is either one LU factorisation in single precision, which takes half the
time and memory and gains six digits a step, or, for a table that stays in chunks on a cluster, the
factorisation of each region's own block.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, Self

import dask.array
import numpy as np
import xarray as xr
from dask.base import compute

from whopays.catalog import InputError, Problem
from whopays.kernels import Floats, factor_in_place, in_parallel, solve_rows
from whopays.transforms.mrio.balance import named

TOLERANCE = 1e-12  # of the largest residual, as a share of the largest price change
MAX_STEPS = {"factor": 12, "chunks": 2000}
ROWS_AT_ONCE = {"factor": 64, "chunks": 256}


@dataclass(frozen=True)
class Leontief:
    """Vectors are rows, by region and then by sector."""

    charged: Callable[[Floats], Floats]  # what each sector pays more in all, `p Z`
    approximate: Callable[[Floats], Floats]
    per_output: Floats  # zero for an idle sector
    kind: Literal["factor", "chunks"]

    @classmethod
    def factored(cls, cube: xr.Dataset, precision: type = np.float32) -> Self:
        per_output = _per_output(cube)
        blocks = [own.reshape(len(per_output), -1) for own in _blocks(cube["intermediate"].data)]
        matrix: np.ndarray = np.empty((len(per_output),) * 2, precision)
        start = 0
        for block in blocks:
            columns = slice(start, start := start + block.shape[1])
            np.multiply(block, -per_output[columns], out=matrix[:, columns], casting="same_kind")
        matrix[np.diag_indices_from(matrix)] += 1
        factor_in_place(matrix)

        def approximate(costs: Floats) -> Floats:
            sizes = _sizes(costs)
            solved: Floats = solve_rows(matrix, costs / sizes) * sizes
            return solved

        return cls(
            lambda prices: np.hstack([prices @ block for block in blocks]),
            approximate,
            per_output,
            "factor",
        )

    @classmethod
    def in_chunks(cls, cube: xr.Dataset, client: Any | None) -> Self:
        """The chunks stay on the workers of a Dask `client`. With none, each step reads them."""
        per_output, sectors = _per_output(cube), cube.sizes["sector"]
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

        domestic = np.concatenate(on_chunks(_domestic, firsts.tolist()))
        factors = np.eye(sectors) - domestic * per_output.reshape(-1, 1, sectors)
        for block in factors:
            factor_in_place(block)

        def approximate(costs: Floats) -> Floats:
            return np.hstack(list(map(solve_rows, factors, np.split(costs, len(factors), axis=1))))

        return cls(charged, approximate, per_output, "chunks")

    def passed_on(self, prices: Floats) -> Floats:
        """What these changes in its inputs' prices add to each sector's unit cost: `A'p`."""
        return self.charged(prices) * self.per_output

    def attempt(self, costs: Floats) -> Floats | None:
        """The prices, unless they do not settle."""
        prices, residual = np.zeros_like(costs), costs
        with np.errstate(all="ignore"):
            for _ in range(MAX_STEPS[self.kind]):
                prices += self.approximate(residual)
                # The residual of a random mix of the rows shows any row's, at one row's cost.
                mix = np.random.default_rng(0).uniform(1, 2, len(costs)) / _sizes(prices).T
                mixed = mix @ (costs - prices) + self.passed_on(mix @ prices)
                if not np.isfinite(mixed).all():
                    break
                if np.abs(mixed).max() <= TOLERANCE * len(costs):
                    return prices
                residual = (
                    mixed / mix if len(costs) == 1 else costs - prices + self.passed_on(prices)
                )
        return None

    def prices(self, costs: Floats) -> Floats:
        """In batches that depend on the number of rows alone, so that threads change no digit."""
        if not len(costs):
            return costs
        batches = np.array_split(costs, math.ceil(len(costs) / ROWS_AT_ONCE[self.kind]))
        solved = (
            in_parallel(self.attempt, batches)
            if self.kind == "factor"
            else map(self.attempt, batches)
        )
        if len(settled := [own for own in solved if own is not None]) < len(batches):
            message = "is so nearly unproductive that its prices do not settle. Check its flows."
            raise InputError(Problem(message, key=("economy", "path")))
        return np.concatenate(settled)


def price_model(
    cube: xr.Dataset, in_chunks: bool = False, client: Any | None = None
) -> tuple[Leontief, Floats]:
    """With its output multipliers, which are all positive if and only if it is productive."""
    ones = np.ones((1, cube["output"].size))
    model = Leontief.in_chunks(cube, client) if in_chunks else Leontief.factored(cube)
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


def _per_output(cube: xr.Dataset) -> Floats:
    output = cube["output"].values.ravel()
    inverse: Floats = 1 / np.where(output > 0, output, np.inf)
    return inverse


def _blocks(flows: Any) -> list[Floats]:
    """The chunks in memory, never joined: that would take the memory twice."""
    if isinstance(flows, np.ndarray):
        return [flows]
    chunks = flows.rechunk({0: -1, 1: -1, 3: -1}).to_delayed().ravel()
    return list(compute(*chunks, scheduler="synchronous"))  # type: ignore[no-untyped-call]


def _charged(chunk: Floats, prices: Floats) -> Floats:
    return prices @ chunk.reshape(prices.shape[1], -1)


def _domestic(chunk: Floats, first: int) -> Floats:
    return np.stack([chunk[first + d, :, d] for d in range(chunk.shape[2])])
