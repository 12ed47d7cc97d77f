"""From a provider's cube to one that prices can be solved on."""

from dataclasses import dataclass

import polars as pl
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.study.economy import SIZES, EconomySettings
from whopays.catalog.tables.cubes import MILLION, regions_of, sectors_of
from whopays.catalog.tables.schemas import conform
from whopays.transforms.mrio.aggregate import aggregate
from whopays.transforms.mrio.balance import balance
from whopays.transforms.mrio.concordance import concordance_of
from whopays.transforms.mrio.emission_accounts import with_accounts
from whopays.transforms.mrio.emissions import with_fuel_emissions, without_outliers

_USUAL_CURRENCIES = {"figaro": "EUR", "exiobase": "EUR", "wiod": "USD", "icio": "USD"}
_IN_MONEY = ("intermediate", "final_demand", "output", "primary_inputs", "final_inputs")


def prepared_cube(
    cube: xr.Dataset,
    settings: EconomySettings,
    year: int | None,
    accounts: pl.DataFrame | None,
    concordance: pl.DataFrame | None,
    notes: Notes,
) -> xr.Dataset:
    """Put a table in millions, balance it, give it its emissions, and aggregate it.

    The emissions come from the `accounts`, whose sectors the `concordance` explains. Without
    accounts they are the table's own, or else they follow the fuel that each sector buys.
    """
    currency = _checked_currency(cube, settings)
    cube = balance(_in_millions(cube, settings), settings.format != "exiobase", notes)
    cube = cube.assign_attrs(currency=currency, unit="million")
    if year:
        cube = cube.assign_attrs(year=year)

    if accounts is not None:
        cube = with_accounts(cube, accounts, concordance_of(concordance), settings.country, notes)
        source = "accounts"
    elif "emissions" not in cube or settings.fuel_inputs:
        euros = 1.0 if currency == "EUR" else settings.exchange_rates.get("EUR")
        cube = with_fuel_emissions(cube, settings.fuel_inputs, euros, notes)
        source = "fuel inputs"
    else:
        source = cube.attrs.get("emissions", "the table's own")

    if "emissions" in cube:
        cube = without_outliers(cube, settings.outliers == "cap", notes)
        cube = cube.assign_attrs(emissions=source)
    else:
        notes.info("no_emissions", 1, "The economy has no emissions, so there are no footprints.")
    return aggregate(cube, settings.regions, settings.sectors, notes)


def _checked_currency(cube: xr.Dataset, settings: EconomySettings) -> str:
    """Return the table's currency, and refuse a study that contradicts the table's money."""
    for key, stated in (("unit", settings.unit), ("currency", settings.currency)):
        if stated and cube.attrs.get(key, stated) != stated:
            message = f"is {stated}, but the table says {cube.attrs[key]}. Remove it."
            raise InputError(Problem(message, key=("economy", key)))
    currency = settings.currency or cube.attrs.get("currency") or _USUAL_CURRENCIES[settings.format]
    if settings.exchange_rates.get(currency, 1) != 1:
        message = (
            f"has {currency}, the table's own currency. Give what one {currency} is in the others."
        )
        raise InputError(Problem(message, key=("economy", "exchange_rates")))
    return currency


def _in_millions(cube: xr.Dataset, settings: EconomySettings) -> xr.Dataset:
    millions = SIZES[settings.unit or cube.attrs.get("unit", "million")] / MILLION
    if millions == 1:
        return cube
    return cube.assign({name: cube[name] * millions for name in _IN_MONEY})


@dataclass(frozen=True)
class CubeDescription:
    """What later steps need to know of a table, without opening its cube."""

    summary: pl.DataFrame  # the one row of the published table `economy`
    labels: pl.DataFrame  # of the sectors, as `Sectors.of` takes them


def describe_cube(cube: xr.Dataset, settings: EconomySettings) -> CubeDescription:
    """Return a table's format, year, size and gases, and the labels of its sectors."""
    about = {
        "format": settings.format,
        "year": cube.attrs.get("year"),
        "currency": cube.attrs["currency"],
        "regions": len(regions_of(cube).names),
        "sectors": len(sectors_of(cube).names),
        "emissions": cube.attrs.get("emissions"),
        "gases": ", ".join(cube["gas"].values) if "emissions" in cube else None,
    }
    labels = {name: cube[name].values.tolist() for name in ("sector", "sector_members", "nace")}
    return CubeDescription(conform("economy", pl.DataFrame([about])), pl.DataFrame(labels))
