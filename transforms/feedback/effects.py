"""A solution's effects on each region, as the tables `macro_results` and `spillovers`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import polars as pl

from whopays.catalog.study.feedback import COMPONENTS, HOUSEHOLDS
from whopays.kernels import Floats
from whopays.transforms.feedback.coupling import StudyTwins
from whopays.transforms.feedback.origins import ByOrigin


@dataclass(frozen=True)
class RegionalEffect:
    """The change in one variable in one region.

    `values` has a column for the whole region, and then one for each of the `sectors`.
    """

    region: int
    variable: str
    values: ByOrigin
    sectors: Sequence[str] = ()


def regional_effects(
    study: StudyTwins,
    consumption: ByOrigin,
    output: ByOrigin,
    new_income: Floats,
    fuel_changes: Floats,
) -> Iterator[RegionalEffect]:
    """Yield each region's change in consumption, income, output and emissions, where it has them.

    The last two arguments are by country: its exogenous change in income, and the first round's
    change in the fuel that its households burn.
    """
    cube = study.macro.cube
    sectors = study.sectors.to_list()
    countries = {region: country for country, region in enumerate(study.macro.regions)}
    micro_twins = list(study.micro.values())
    # A national table's rest of the world is only what makes the country's imports.
    region_count = 1 if cube.attrs.get("mirrored") else len(study.regions)
    for region in range(region_count):
        growth = output.columns(slice(region * len(sectors), (region + 1) * len(sectors)))
        income = _weighted_effect(region, "income", growth, study.macro.value_added[region])
        fuel = ByOrigin(np.zeros((len(study.regions), 1)), np.zeros((len(study.regions), 1)))
        if region in countries:
            country = countries[region]
            twin = micro_twins[country]
            goods = consumption.columns(study.coupling.twins.blocks[country])
            weights = np.hstack([twin.budget_shares[:, None], study.coupling.sector_mixes[country]])
            yield RegionalEffect(region, "consumption", goods.weighted(weights), sectors)
            income.values.add_direct(region, new_income[country])
            # The first round's fuel is the sum over households, where that is known.
            fuel = goods.weighted(twin.fuel_shares[:, None])
            fuel.add_direct(region, np.nan_to_num(fuel_changes[country] - fuel.first_round[region]))
        yield income
        yield _weighted_effect(region, "output", growth, cube["output"].values[region], sectors)
        if "emissions" in cube:
            by_sectors = cube["emissions"].values[:, region].sum(axis=0)
            by_households = np.nansum(cube["household_emissions"].values[:, region])
            tonnes = np.append(by_sectors, by_households)
            emitters = [*sectors, HOUSEHOLDS]
            yield _weighted_effect(region, "emissions", growth.beside(fuel), tonnes, emitters)


def _weighted_effect(
    region: int, variable: str, changes: ByOrigin, levels: Floats, sectors: Sequence[str] = ()
) -> RegionalEffect:
    """Weigh sectors' changes by their baseline levels, and keep the changes of named `sectors`.

    What has no level at the baseline has no relative change either.
    """
    is_listed = levels != 0 if sectors else np.zeros(len(levels), bool)
    shares = levels / (levels.sum() or np.nan)
    weights = np.column_stack([shares, np.eye(len(levels))[:, is_listed]])
    listed_sectors = list(compress(sectors, is_listed))
    return RegionalEffect(region, variable, changes.weighted(weights), listed_sectors)


def macro_results_table(study: StudyTwins, effects: Sequence[RegionalEffect]) -> pl.DataFrame:
    """Return each effect's total, and its direct, own-feedback and spillover components."""
    rows = [
        (study.regions[effect.region], effect.variable, sector)
        for effect in effects
        for sector in (None, *effect.sectors)
    ]
    schema = dict.fromkeys(("country", "variable", "sector"), pl.String)
    labels = pl.DataFrame(rows, schema, orient="row")
    components = np.hstack([effect.values.components(effect.region) for effect in effects])
    values = np.vstack([components.sum(axis=0), components]).T.ravel()
    names = pl.DataFrame({"component": ["total", *COMPONENTS]})
    table = labels.join(names, how="cross", maintain_order="left_right")
    return table.with_columns(pl.Series("value", values, nan_to_null=True))


def spillovers_table(study: StudyTwins, effects: Sequence[RegionalEffect]) -> pl.DataFrame:
    """Return each region's spillovers, by the other region where the shock began."""
    rows = []
    for effect in effects:
        country = study.regions[effect.region]
        for origin, value in enumerate(effect.values.all_rounds[:, 0]):
            if origin != effect.region and abs(value) > 0:
                rows.append((country, effect.variable, study.regions[origin], value))
    schema = dict.fromkeys(("country", "variable", "origin"), pl.String()) | {"value": pl.Float64()}
    return pl.DataFrame(rows, schema, orient="row")
