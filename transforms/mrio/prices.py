"""Each scenario's prices and carbon by sector: in the world, and as households buy."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.cubes import MILLION
from whopays.catalog.problems import refuse
from whopays.catalog.regions import region_code
from whopays.catalog.tables import conform, schema_of
from whopays.kernels import Floats
from whopays.transforms.mrio.balance import named
from whopays.transforms.mrio.costs import Costs, Shocks, World, costs_of

VECTORS_AT_ONCE = 256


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
        means: Floats = (self.origins * values).sum(axis=0)
        return means


def solve_economy(
    world: World, multipliers: Floats, scenarios: Mapping[str, Shocks], notes: Notes
) -> Tables:
    """`multipliers` are those of output."""
    buyers = {
        code: Buyer.of(world, place.region, Notes(notes.stage, code, rows=notes.rows))
        for code, place in world.places.items()
    }
    parts: dict[str, list[pl.DataFrame]] = {
        name: [pl.DataFrame(schema=own)] for name, own in _SCHEMAS.items()
    }
    problems: list[Problem] = []
    for batch in _batches(world, scenarios, problems, notes):
        vectors = [
            own
            for costs in batch.values()
            for own in (costs.carbon + costs.border, costs.push, *_at_home(world, costs.carbon))
        ]
        solved = _solved(world, vectors)
        for name, costs in batch.items():
            carbon, push, *domestic = (next(solved) for _ in range(2 + len(buyers)))
            if (fallen := carbon + push <= -1).any():
                message = (
                    f"takes the price of {named(world.cube, fallen)} to zero. Make the fall"
                    " smaller."
                )
                problems.append(Problem(message, key=("scenarios", name)))
            for table, rows in _scenario_tables(
                world, buyers, costs, carbon, push, domestic
            ).items():
                parts[table].append(
                    rows.with_columns(scenario=pl.lit(name)).select(_SCHEMAS[table].names())
                )
    refuse(problems)
    return _baseline_tables(world, buyers, multipliers) | {
        name: pl.concat(own) for name, own in parts.items()
    }


def _floats(*names: str) -> dict[str, pl.DataType]:
    return dict.fromkeys(names, pl.Float64())


_KEY = {"scenario": pl.String(), "country": pl.String()}
_SCHEMAS = {
    "sector_prices": schema_of("sector_prices"),
    "carbon_revenue": schema_of("carbon_revenue"),
    # Shares of the baseline's basic price, by sector.
    "pushes": pl.Schema(_KEY | _floats("price_change", "carbon_domestic", "carbon_imported")),
    "carbon_terms": schema_of("carbon_terms"),
}


def _batches(
    world: World, scenarios: Mapping[str, Shocks], problems: list[Problem], notes: Notes
) -> Iterator[dict[str, Costs]]:
    batch: dict[str, Costs] = {}
    for name, shocks in scenarios.items():
        try:
            batch[name] = costs_of(world, name, shocks, notes)
        except InputError as error:
            problems += error.problems
        if len(batch) * (1 + len(world.places)) >= VECTORS_AT_ONCE:
            yield batch
            batch = {}
    yield batch


def _at_home(world: World, values: Floats) -> list[Floats]:
    """For each country, the values of its own region alone."""
    regions = np.arange(len(values))[:, None]
    return [np.where(regions == place.region, values, 0) for place in world.places.values()]


def _solved(world: World, costs: Sequence[Floats]) -> Iterator[Floats]:
    """Costs that are the same, or zero, take no work."""
    keys = [own.tobytes() if own.any() else None for own in costs]
    distinct = {key: own.ravel() for key, own in zip(keys, costs, strict=True) if key}
    prices = (
        dict(zip(distinct, world.model.prices(np.array([*distinct.values()])), strict=True))
        if distinct
        else {}
    )
    return (
        prices[key].reshape(world.output.shape) if key else np.zeros(world.output.shape)
        for key in keys
    )


def _region_names(world: World) -> pl.Series:
    """As the study spells them, where it has EL or UK."""
    spellings = {region_code(code): code for code in world.places}
    return pl.Series("country", [spellings.get(name, name) for name in world.regions.names])


def _by_sector(world: World, **columns: Floats | None) -> pl.DataFrame:
    regions, sectors = np.indices(world.output.shape).reshape(2, -1)
    return pl.DataFrame(
        {
            "country": _region_names(world).gather(regions),
            "sector": pl.Series(world.sectors.names).gather(sectors),
        }
        | {name: None if own is None else own.ravel() for name, own in columns.items()}
    )


def _scenario_tables(
    world: World,
    buyers: Mapping[str, Buyer],
    costs: Costs,
    carbon: Floats,
    push: Floats,
    domestic: Sequence[Floats],
) -> Tables:
    final = world.final_demand
    at_border = np.einsum("dos,osd->d", costs.tariffs, final)
    industries, border = (costs.levied * world.output).sum(axis=1), costs.collected + at_border
    pushes, terms = [], []
    for (code, buyer), own in zip(buyers.items(), domestic, strict=True):
        place = world.places[code]
        paid = buyer.mean(carbon + costs.tariffs[place.region])
        pushes.append((paid + buyer.mean(push), buyer.mean(own), paid - buyer.mean(own)))
        revenue = (industries + border)[place.region] * MILLION * place.worth
        terms.append((code, costs.direct[code], revenue if place.is_own else None))
    countries = pl.Series("country", np.repeat(list(buyers), len(world.sectors.names)))
    revenue_by_region = {
        "industries": industries * MILLION,
        "border": border * MILLION,
        "in_final_demand": (np.einsum("os,osd->d", carbon, final) + at_border) * MILLION,
    }
    return {
        "sector_prices": _by_sector(world, price_change=carbon + push),
        "carbon_revenue": pl.DataFrame(revenue_by_region).with_columns(_region_names(world)),
        "pushes": (
            pl.DataFrame(
                np.hstack(pushes), _SCHEMAS["pushes"].names()[2:], orient="col"
            ).with_columns(countries)
        ),
        "carbon_terms": pl.DataFrame(
            terms, dict(list(_SCHEMAS["carbon_terms"].items())[1:]), orient="row"
        ),
    }


def _baseline_tables(world: World, buyers: Mapping[str, Buyer], multipliers: Floats) -> Tables:
    """`purchases` and `homes` are in the survey's money."""
    intensity = np.sum([*world.intensities.values()], axis=0) if world.intensities else None
    solved = (
        [] if intensity is None else list(_solved(world, [intensity, *_at_home(world, intensity)]))
    )
    purchases, homes = [], []
    for position, (code, buyer) in enumerate(buyers.items(), 1):
        place = world.places[code]
        table = pl.DataFrame(
            {"sector": world.sectors.names, "demand": buyer.demand * MILLION * place.worth}
        )
        if solved:
            total, domestic = (buyer.mean(solved[i]) / place.worth for i in (0, position))
            table = table.with_columns(
                emissions_domestic=domestic, emissions_imported=total - domestic
            )
        purchases.append(table.with_columns(country=pl.lit(code)))
        burnt = (
            world.cube["household_emissions"].values[:, place.region].sum() if solved else np.nan
        )
        euro = world.money.rates.get("EUR")
        euro = 1.0 if place.currency == "EUR" else euro and world.money.rates[place.currency] / euro
        homes.append((code, place.is_own, burnt, euro))
    sectors = _by_sector(
        world,
        output=world.output * MILLION,
        emissions=None if intensity is None else intensity * world.output * MILLION,
        output_multiplier=multipliers,
        emission_multiplier=solved[0] if solved else None,
    )
    schema = {"country": pl.String(), "is_own": pl.Boolean()} | _floats("burnt", "euro")
    return {
        "sectors": conform("sectors", sectors),
        "purchases": pl.concat(purchases),
        "homes": pl.DataFrame(homes, schema, orient="row").fill_nan(None),
    }
