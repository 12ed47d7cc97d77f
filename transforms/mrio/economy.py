"""From a provider's cube to one that prices can be solved on."""

import polars as pl
import xarray as xr

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.reference.regions import region_code
from whopays.catalog.study.economy import SIZES, EconomySettings
from whopays.catalog.tables.cubes import MILLION, regions_of, sectors_of
from whopays.catalog.tables.schemas import conform
from whopays.transforms.mrio import emissions
from whopays.transforms.mrio.aggregate import aggregated
from whopays.transforms.mrio.balance import balanced
from whopays.transforms.mrio.concordance import concordance_of

_CURRENCIES = {"figaro": "EUR", "exiobase": "EUR", "wiod": "USD", "icio": "USD"}
_MONEY = ("intermediate", "final_demand", "output", "primary_inputs", "final_inputs")


def prepared_cube(
    cube: xr.Dataset,
    settings: EconomySettings,
    year: int | None,
    accounts: pl.DataFrame | None,
    concordance: pl.DataFrame | None,
    notes: Notes,
) -> xr.Dataset:
    """Balanced, in millions, with its emissions, and aggregated."""
    for key in ("unit", "currency"):
        if (ours := getattr(settings, key)) and cube.attrs.get(key, ours) != ours:
            message = f"is {ours}, but the table says {cube.attrs[key]}. Remove it."
            raise InputError(Problem(message, key=("economy", key)))
    currency = settings.currency or cube.attrs.get("currency") or _CURRENCIES[settings.format]
    if settings.exchange_rates.get(currency, 1) != 1:
        message = (
            f"has {currency}, the table's own currency. Give what one {currency} is in the others."
        )
        raise InputError(Problem(message, key=("economy", "exchange_rates")))
    source = cube.attrs.get("emissions", "the table's own") if "emissions" in cube else None
    if (size := SIZES[settings.unit or cube.attrs.get("unit", "million")] / MILLION) != 1:
        cube = cube.assign({name: cube[name] * size for name in _MONEY})
    cube = balanced(cube, settings.format != "exiobase", notes).assign_attrs(
        currency=currency, unit="million", **({"year": year} if year else {})
    )
    if accounts is not None:
        cube = _with_accounts(cube, accounts, concordance, settings.country, notes)
        source = "accounts"
    elif source is None or settings.fuel_inputs:
        euros = 1.0 if currency == "EUR" else settings.exchange_rates.get("EUR")
        cube = emissions.with_fuel_emissions(cube, settings.fuel_inputs, euros, notes)
        source = "fuel inputs"
    if "emissions" in cube:
        cube = emissions.without_oddities(cube, settings.outliers == "cap", notes)
        cube = cube.assign_attrs(emissions=source)
    else:
        notes.info("no_emissions", 1, "The economy has no emissions, so there are no footprints.")
    return aggregated(cube, settings.regions, settings.sectors, notes)


def _with_accounts(
    cube: xr.Dataset,
    accounts: pl.DataFrame,
    concordance: pl.DataFrame | None,
    country: str | None,
    notes: Notes,
) -> xr.Dataset:
    """`country` is that of a national table, which takes only its own from accounts of several."""
    regions = accounts["region"].unique()
    if own := [r for r in regions if country and region_code(r) == region_code(country)]:
        accounts = accounts.filter(pl.col("region").is_in(own))
    links = concordance_of(concordance)
    cube = emissions.with_accounts(cube, accounts, links, bool(country), notes)
    return emissions.with_mirrored_imports(cube) if country else cube


def described(cube: xr.Dataset, settings: EconomySettings) -> Tables:
    """What later stages and the report need to know of it, without opening it."""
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
    return {"economy": conform("economy", pl.DataFrame([about])), "labels": pl.DataFrame(labels)}
