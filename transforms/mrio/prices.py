"""Each scenario's prices and carbon by sector: in the world, and as households buy."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.errors import refuse
from whopays.catalog.reference.regions import region_code
from whopays.catalog.tables.cubes import MILLION
from whopays.catalog.tables.schemas import conform, long_table
from whopays.kernels import Floats
from whopays.transforms.mrio.balance import named
from whopays.transforms.mrio.costs import Costs, Shocks, World, costs_of
from whopays.transforms.mrio.places import Place

SAME_PATTERN = 1e-12  # of a row's largest cost: a difference below it is rounding
FEW_ROWS, ROWS_IN_A_BASIS = 8, 256


@dataclass(frozen=True)
class Buyer:
    """A region's households."""

    demand: Floats  # by sector, in millions
    origins: Floats  # each origin's share in that, by sector

    @classmethod
    def of(cls, world: World, region: int, notes: Notes) -> Self:
        """What they do not buy comes from where other final users get it, or else from home."""
        final = world.cube["final_demand"].isel(destination=region)
        bought, home = final.sel(final_use="households").values, np.zeros(world.output.shape)
        message = "Negative purchases of households in the table, which weigh as none."
        notes.info("negative_demand", (bought < 0).sum(), message)
        home[region], weights = 1, np.maximum(bought, 0)
        for others in (np.maximum(final.values, 0).sum(axis=2), home):
            weights = np.where(weights.any(axis=0), weights, others)
        if bought.sum() <= 0:
            message = (
                f"has no households' demand in {world.regions.names[region]}. Check that it is"
                " whole."
            )
            raise InputError(Problem(message, key=("economy", "path")))
        return cls(bought.sum(axis=0), weights / weights.sum(axis=0))

    def mean(self, values: Floats) -> Floats:
        """Over the origins, which are the last axis but one."""
        means: Floats = np.einsum("...os,os->...s", values, self.origins)
        return means


def solve_economy(
    world: World, multipliers: Floats, scenarios: Mapping[str, Shocks], notes: Notes
) -> Tables:
    """`multipliers` are those of output."""
    buyers = {
        code: Buyer.of(world, place.region, Notes(notes.stage, code, rows=notes.rows))
        for code, place in world.places.items()
    }
    costs, names = (
        costs_of(world, scenarios, notes),
        pl.Series("scenario", list(scenarios), pl.String),
    )
    intensity = sum(world.intensities.values(), np.zeros(world.output.shape))[None]
    solved = _solved(world, np.concatenate([intensity, costs.carbon + costs.border, costs.push]))
    emitted, carbon, push = np.split(solved, [1, 1 + len(names)])
    refuse(
        [
            Problem(
                f"takes the price of {named(world.cube, own)} to zero. Make the fall smaller.",
                key=("scenarios", name),
            )
            for name, own in zip(names, carbon + push <= -1, strict=True)
            if own.any()
        ]
    )
    revenue = _revenue(world, costs, carbon)
    parts: dict[str, list[pl.DataFrame]] = {}
    for code, buyer in buyers.items():
        place = world.places[code]
        home = _from_home(
            world,
            buyer,
            place.region,
            np.concatenate([intensity[:, place.region], costs.carbon[:, place.region]]),
        )
        paid = buyer.mean(carbon + costs.tariffs(place.region))
        has_imports = np.delete(costs.carbon, place.region, 1).any(axis=(1, 2)) | costs.has_border
        domestic = np.where(has_imports[:, None], home[1:], paid)
        pushes = {
            "price_change": paid + buyer.mean(push),
            "carbon_domestic": domestic,
            "carbon_imported": paid - domestic,
        }
        collected = (revenue["industries"] + revenue["border"])[:, place.region] * place.worth
        tables = _baseline(world, place, buyer, buyer.mean(emitted[0]), home[0]) | {
            "pushes": long_table([names, pl.Series("sector", world.sectors.names)], pushes),
            "carbon_terms": names.to_frame().with_columns(
                direct_price=costs.direct[code],
                revenue=collected if place.is_own else pl.lit(None, pl.Float64),
            ),
        }
        for name, table in tables.items():
            parts.setdefault(name, []).append(table.with_columns(country=pl.lit(code)))
    return {name: pl.concat(own) for name, own in parts.items()} | _world_tables(
        world, names, multipliers, emitted, carbon + push, revenue
    )


def _solved(world: World, costs: Floats) -> Floats:
    """Costs that are all zero take no work."""
    rows = costs.reshape(len(costs), -1)
    some = np.flatnonzero(rows.any(axis=1))
    for own in np.split(some, range(ROWS_IN_A_BASIS, len(some), ROWS_IN_A_BASIS)):
        rows[own] = _by_patterns(world.model.prices, rows[own])
    return rows.reshape(costs.shape)


def _from_home(world: World, buyer: Buyer, region: int, costs: Floats) -> Floats:
    """What a region's own sectors' costs add to what its households buy, a row for each row."""

    def bought(patterns: Floats) -> Floats:
        everywhere = np.zeros((len(patterns), *world.output.shape))
        everywhere[:, region] = patterns
        return buyer.mean(_solved(world, everywhere))

    return _by_patterns(bought, costs)


def _by_patterns(linear: Callable[[Floats], Floats], costs: Floats) -> Floats:
    """Many scenarios mostly mix a few patterns of cost, and then only those are solved."""
    if len(costs) > FEW_ROWS:
        sizes = np.maximum(np.abs(costs).max(axis=1, keepdims=True), np.finfo(float).tiny)
        scaled = costs / sizes
        strengths, mixes = np.linalg.eigh(scaled @ scaled.T)
        mixes = mixes[:, strengths > SAME_PATTERN * strengths[-1]]
        patterns = mixes.T @ scaled
        if (
            0 < len(patterns) < len(costs)
            and np.abs(mixes @ patterns - scaled).max() < SAME_PATTERN
        ):
            mixed: Floats = (sizes * mixes) @ linear(patterns)
            return mixed
    return linear(costs)


def _revenue(world: World, costs: Costs, carbon: Floats) -> dict[str, Floats]:
    """By scenario and region, in the table's money."""
    final, on_final = world.cube["final_demand"].values.sum(axis=3), np.zeros(costs.collected.shape)
    for s, club, tariff in costs.charges:
        on_final[s] += club * np.tensordot(tariff, final)
    return {
        "industries": costs.levied * MILLION,
        "border": (costs.collected + on_final) * MILLION,
        "in_final_demand": (np.tensordot(carbon, final) + on_final) * MILLION,
    }


def _baseline(
    world: World, place: Place, buyer: Buyer, emitted: Floats, domestic: Floats
) -> Tables:
    """In the survey's money."""
    columns, burnt = {"demand": buyer.demand * MILLION * place.worth}, np.nan
    if world.intensities:
        columns |= {
            "emissions_domestic": domestic / place.worth,
            "emissions_imported": (emitted - domestic) / place.worth,
        }
        burnt = world.cube["household_emissions"].values[:, place.region].sum()
    euro = world.money.rates[place.currency] / world.money.rates.get("EUR", np.nan)
    return {
        "purchases": long_table([pl.Series("sector", world.sectors.names)], columns),
        "homes": pl.DataFrame({"is_own": place.is_own, "burnt": burnt, "euro": euro}).fill_nan(
            None
        ),
    }


def _world_tables(
    world: World,
    names: pl.Series,
    multipliers: Floats,
    emitted: Floats,
    prices: Floats,
    revenue: Mapping[str, Floats],
) -> Tables:
    spellings = {region_code(code): code for code in world.places}  # such as EL and UK
    regions = pl.Series("country", [spellings.get(name, name) for name in world.regions.names])
    sectors, has_emissions = pl.Series("sector", world.sectors.names), bool(world.intensities)
    baseline = {
        "output": world.output * MILLION,
        "emissions": world.cube["emissions"].values.sum(axis=0) if has_emissions else None,
        "output_multiplier": multipliers,
        "emission_multiplier": emitted if has_emissions else None,
    }
    tables = {
        "sectors": long_table([regions, sectors], baseline),
        "sector_prices": long_table([names, regions, sectors], {"price_change": prices}),
        "carbon_revenue": long_table([names, regions], revenue),
    }
    return {name: conform(name, table) for name, table in tables.items()}
