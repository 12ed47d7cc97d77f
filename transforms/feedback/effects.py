"""A solution's effects on each region, as `macro_results` and `spillovers`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import polars as pl

from whopays.catalog.study.feedback import COMPONENTS, HOUSEHOLDS
from whopays.kernels import Floats
from whopays.transforms.feedback.linked import Linked
from whopays.transforms.feedback.origins import ByOrigin


@dataclass(frozen=True)
class Effect:
    """On one variable in one region: a column for the whole, and then one for each of `sectors`."""

    region: int
    variable: str
    values: ByOrigin
    sectors: Sequence[str] = ()


def effects_of(
    linked: Linked, consumption: ByOrigin, output: ByOrigin, exogenous: Floats, fuel_changes: Floats
) -> Iterator[Effect]:
    """The last two are by country: its new income, and its households' own first round."""
    cube, links, names = linked.links.cube, linked.links, linked.sectors.to_list()
    countries = {region: country for country, region in enumerate(links.regions)}
    spenders = list(linked.spenders.values())
    # A national table's rest of the world is only what makes the country's imports.
    for region in range(1 if cube.attrs.get("mirrored") else len(linked.regions)):
        grown = output.of(slice(region * len(names), (region + 1) * len(names)))
        income = _summed(region, "income", grown, links.value_added[region])
        if (country := countries.get(region)) is not None:
            spender = spenders[country]
            bought = consumption.of(linked.coupling.twins.blocks[country])
            weights = np.hstack([spender.consumer.own.T, linked.coupling.mixes[country]])
            yield Effect(region, "consumption", bought.weighted(weights), names)
            for values in income.values:
                values[region] += exogenous[country]
            fuel = bought.weighted(spender.fuel_shares[:, None])
            gap = np.nan_to_num(fuel_changes[country] - fuel.first[region])
            for values in fuel:
                values[region] += gap
        else:
            fuel = ByOrigin(*np.zeros((2, len(linked.regions), 1)))
        yield income
        yield _summed(region, "output", grown, cube["output"].values[region], names)
        if "emissions" in cube:
            emitters = ByOrigin(*map(np.hstack, zip(grown, fuel, strict=True)))
            burnt = np.nansum(cube["household_emissions"].values[:, region])
            tonnes = np.append(cube["emissions"].values[:, region].sum(axis=0), burnt)
            yield _summed(region, "emissions", emitters, tonnes, [*names, HOUSEHOLDS])


def _summed(
    region: int, variable: str, parts: ByOrigin, sizes: Floats, names: Sequence[str] = ()
) -> Effect:
    """What has no size at the baseline has no relative change either."""
    is_listed = (sizes != 0) & bool(names)
    weights = np.column_stack([sizes / (sizes.sum() or np.nan), np.eye(len(sizes))[:, is_listed]])
    return Effect(region, variable, parts.weighted(weights), list(compress(names, is_listed)))


def components_table(linked: Linked, effects: Sequence[Effect]) -> pl.DataFrame:
    labels = [
        (linked.regions[own.region], own.variable, sector)
        for own in effects
        for sector in (None, *own.sectors)
    ]
    parts = np.hstack([own.values.components(own.region) for own in effects])
    table = pl.DataFrame(
        labels, dict.fromkeys(("country", "variable", "sector"), pl.String), orient="row"
    )
    components = pl.DataFrame({"component": ["total", *COMPONENTS]})
    return table.join(components, how="cross", maintain_order="left_right").with_columns(
        pl.Series("value", np.vstack([parts.sum(axis=0), parts]).T.ravel(), nan_to_null=True)
    )


def spillovers_table(linked: Linked, effects: Sequence[Effect]) -> pl.DataFrame:
    rows = [
        (linked.regions[own.region], own.variable, linked.regions[origin], value)
        for own in effects
        for origin, value in enumerate(own.values.final[:, 0])
        if origin != own.region and abs(value) > 0
    ]
    schema = dict.fromkeys(("country", "variable", "origin"), pl.String()) | {"value": pl.Float64()}
    return pl.DataFrame(rows, schema, orient="row")
