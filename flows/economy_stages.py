"""The stages that hold an economy's cube. They stand apart because xarray is slow to import."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import xarray as xr

from whopays.catalog import Notes, Tables
from whopays.catalog.study.economy import EconomySettings
from whopays.catalog.study.feedback import Feedback
from whopays.catalog.tables.cubes import regions_of
from whopays.flows.graph import SOLVED
from whopays.storage.cache.artifacts import CUBE
from whopays.storage.economy.accounts import read_accounts, read_concordance
from whopays.storage.economy.files import year_of
from whopays.storage.economy.supply_use import read_supply_use
from whopays.storage.economy.tables import read_table
from whopays.storage.files import InputFile
from whopays.transforms.feedback.final_demand import other_final_demand
from whopays.transforms.feedback.links import Links
from whopays.transforms.feedback.results import solve_twins
from whopays.transforms.mrio.costs import Shocks, World
from whopays.transforms.mrio.economy import described, prepared_cube
from whopays.transforms.mrio.leontief import price_model
from whopays.transforms.mrio.places import Labels, Money, places_of
from whopays.transforms.mrio.prices import solve_economy
from whopays.transforms.mrio.supply_use import cube_of_supply_use

# Factoring takes one and a half times the table's memory, and a worker has other work too.
ROOM_TO_FACTOR = 2.5


def economy(
    notes: Notes, country: None, settings: EconomySettings, files: Mapping[str, InputFile]
) -> dict[str, Any]:
    if settings.format == "supply-use":
        tables = read_supply_use(files, settings, notes)
        cube = cube_of_supply_use(tables, settings.country or "", notes)
    else:
        cube = read_table(files, settings, notes)
    cube = with_emissions(cube, settings, files, notes)
    return {CUBE: cube} | described(cube, settings)


def with_emissions(
    cube: xr.Dataset, settings: EconomySettings, files: Mapping[str, InputFile], notes: Notes
) -> xr.Dataset:
    stated = cube.attrs.get("year") or year_of(settings, files)
    year = settings.year or stated
    message = f"The table counts as one of {year}, as the study says, but its file says {stated}."
    notes.warn("other_year", stated not in (None, year), message)
    accounts = concordance = None
    if source := settings.emissions:
        accounts = read_accounts(files["emissions"], source, year, settings.country, notes)
        if source.concordance:
            concordance = read_concordance(files["concordance"], source.concordance, notes)
    return prepared_cube(cube, settings, year, accounts, concordance, notes)


def solve(
    notes: Notes,
    country: None,
    table: Mapping[str, xr.Dataset],
    settings: EconomySettings,
    countries: Labels,
    shocks: Mapping[str, Shocks],
) -> Tables:
    cube = table[CUBE]
    money = Money.of(cube.attrs["currency"], settings)
    places = places_of(countries, regions_of(cube), money, notes)
    with _chunks(cube, settings) as (in_chunks, client):
        model, multipliers = price_model(cube, in_chunks, client)
        return solve_economy(World(cube, money, places, model), multipliers, shocks, notes)


def anchor(notes: Notes, country: None, **arguments: Any) -> Tables:
    """`solve` for a search's scenarios, under names that are not published."""
    tables = solve(Notes("unrecorded"), country, **arguments)
    return {f"anchored {name}": tables[name] for name in SOLVED}


def link(
    notes: Notes,
    country: None,
    table: Mapping[str, xr.Dataset],
    settings: EconomySettings,
    countries: Labels,
    feedbacks: Mapping[str, Feedback],
    costly: Sequence[str],
) -> Tables:
    """The scenarios that are `costly` have a carbon price or a cost push too."""
    message = (
        "Only the study's households respond to the new costs. Other regions' macro_results are"
        " just spillovers from them, and not what the scenario does there."
    )
    for name in costly:
        notes.warn("others_do_not_respond", 1, message, name)
    cube, said = table[CUBE], Notes("unrecorded")  # by the stage `solve`
    places = places_of(
        countries, regions_of(cube), Money.of(cube.attrs["currency"], settings), said
    )
    return other_final_demand(cube, places, feedbacks, notes)


def twins(
    notes: Notes,
    country: None,
    table: Mapping[str, xr.Dataset],
    linked: Tables,
    settings: EconomySettings,
    scenarios: Mapping[str, tuple[str, Feedback]],
    **sources: Tables,
) -> Tables:
    """Each of the `sources` has a name that ends with its country."""
    cube, (codes, regions) = table[CUBE], linked["linked"]
    countries = {
        code: {
            name: rows
            for key, own in sources.items()
            if key.endswith(code)
            for name, rows in own.items()
        }
        for code in codes
    }
    with _chunks(cube, settings) as (in_chunks, client):
        links = Links.of(cube, regions.to_list(), in_chunks, client)
        return solve_twins(links, countries, scenarios, linked["other_demand"], notes)


@contextmanager
def _chunks(cube: xr.Dataset, settings: EconomySettings) -> Iterator[tuple[bool, Any]]:
    """Whether the table stays in chunks, and the client of the cluster that holds them, if any."""
    limit = _worker_memory()
    is_large = limit and ROOM_TO_FACTOR * cube["intermediate"].nbytes > limit
    in_chunks = settings.solver == "chunks" or (settings.solver is None and bool(is_large))
    if in_chunks and limit is not None:
        with sys.modules["distributed"].worker_client() as client:
            yield True, client
    else:
        yield in_chunks, None


def _worker_memory() -> int | None:
    """The limit of the Dask worker that this runs on, 0 if it has none, or None on no worker."""
    with suppress(KeyError, ValueError):
        return int(sys.modules["distributed"].get_worker().memory_manager.memory_limit or 0)
    return None
