"""Each sector's emissions: from accounts, or else from the fuel that it buys."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import polars as pl
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference import nace
from whopays.catalog.reference.data import load
from whopays.catalog.reference.regions import REST, Regions, is_territory, region_code
from whopays.catalog.reference.sectors import Sectors, double_counted
from whopays.catalog.tables.cubes import CO2, VARIABLES, is_label_of, regions_of, sectors_of
from whopays.catalog.tables.surveys import column_name
from whopays.kernels import Floats
from whopays.transforms.mrio.balance import in_memory, named
from whopays.transforms.mrio.concordance import linked_sectors

# A sector with under this share of its region's output, at over so many times its sector's
# intensity in the world, owes that intensity to the rounding of its output.
TINY, EXTREME = 1e-3, 20
NEGLIGIBLE = 1e-4  # of all emissions
# Tonnes for a million of money, over the whole table, beyond which a unit is probably wrong.
PLAUSIBLE = (10, 5000)


def with_accounts(
    cube: xr.Dataset,
    accounts: pl.DataFrame,
    concordance: Mapping[str, Sequence[str]],
    is_national: bool,
    notes: Notes,
) -> xr.Dataset:
    """An amount that spans several of the table's sectors or regions is divided by their output."""
    accounts, burnt = _industries(accounts, sectors_of(cube), concordance, notes)
    links = linked_sectors(
        sectors_of(cube), set(accounts["sector"]), concordance, "emissions", notes
    )
    regions = cube["origin"].values.tolist()
    gases = accounts["gas"].unique(maintain_order=True).to_list()
    # A national table's rest of the world is invented, so its lack of accounts is no news.
    said = Notes("unrecorded") if is_national else notes
    homes = _homes(accounts["region"].unique().sort().to_list(), regions_of(cube), said)
    output, emitted = cube["output"].values, np.zeros((len(gases), *cube["output"].shape))
    reached = np.zeros(output.shape, bool)
    for region, label, gas, tonnes in accounts.iter_rows():
        if homes[region] and links[label]:
            cells = np.ix_(homes[region], links[label])
            weights = output[cells] if output[cells].any() else np.ones_like(output[cells])
            emitted[gases.index(gas)][cells] += tonnes * weights / weights.sum()
            reached[cells] = True
    missed = ~reached & (output > 0) & reached.any(axis=1, keepdims=True)
    message = (
        "Sectors that the accounts lack, which count as emitting nothing:"
        f" {named(cube, missed, output)}."
    )
    notes.warn("no_accounts", missed.sum(), message)
    by_households = np.full((len(gases), len(regions)), np.nan)
    for region, gas, tonnes in (
        burnt.group_by("region", "gas").agg(pl.col("tonnes").max()).iter_rows()
    ):
        if region in regions and gas in gases:
            by_households[gases.index(gas), regions.index(region)] = tonnes
    return _with_emissions(cube, gases, emitted, by_households)


def _with_emissions(
    cube: xr.Dataset, gases: list[str], emitted: Floats, burnt: Floats
) -> xr.Dataset:
    arrays = {"emissions": emitted, "household_emissions": burnt}
    cube = cube.drop_vars([*arrays, "gas"], errors="ignore").assign_coords(
        gas=np.array(gases, object)
    )
    return cube.assign({name: (VARIABLES[name], own) for name, own in arrays.items()})


def _industries(
    accounts: pl.DataFrame, sectors: Sectors, concordance: Collection[str], notes: Notes
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Without totals, and with households' own emissions apart."""
    explained = set(map(column_name, concordance))
    labels = [
        own for own in accounts["sector"].unique().sort() if column_name(own) not in explained
    ]
    # H is NACE's transport and WIOD's hotels, and h is INE's households.
    households = [own for own in labels if is_label_of("households", own) and own != "H"]
    totals = [
        own
        for own in labels
        if is_label_of("totals", own) and sectors.labelled(own, labels) is None
    ]
    kept, dropped = [], set(totals)
    repeats: dict[frozenset[str], list[str]] = {}
    for part in accounts.filter(~pl.col("sector").is_in([*households, *totals])).partition_by(
        "region", "gas"
    ):
        if (own := frozenset(part["sector"])) not in repeats:
            try:
                repeats[own] = double_counted(own.intersection(labels))
            except ValueError as error:
                raise InputError(Problem(str(error), key=("economy", "emissions"))) from None
        dropped.update(repeats[own])
        kept.append(part.filter(~pl.col("sector").is_in(repeats[own])))
    if not kept:
        raise InputError(Problem("has no industry's emissions.", key=("economy", "emissions")))
    message = (
        "Totals, or parts of another line, in the emission accounts, which were left out:"
        f" {listed(sorted(dropped))}."
    )
    notes.info("accounts_totals", len(dropped), message)
    message = "Negative emissions in the accounts. They are kept, and earn the carbon price."
    notes.warn("negative_emissions", (pl.concat(kept)["tonnes"] < 0).sum(), message)
    coded = pl.col("region").replace_strict(
        {own: region_code(own) for own in accounts["region"].unique()}
    )
    burnt = accounts.filter(pl.col("sector").is_in(households))
    return pl.concat(kept).with_columns(coded), burnt.with_columns(coded)


def _homes(given: list[str], regions: Regions, notes: Notes) -> dict[str, list[int]]:
    """The table's regions that each of the accounts' stands for. The two rests make one pool."""
    holders = {own: regions.holding(own) for own in given}
    if set(holders.values()) == {None}:
        message = (
            f"is for {listed(given, 4)}, and the table has {listed(regions.names, 4)}. Use the same"
            " codes."
        )
        raise InputError(Problem(message, key=("economy", "emissions")))
    # A union beside its members is their total.
    totals = [
        own
        for own, holder in holders.items()
        if not is_territory(own) and (holder is None or list(holders.values()).count(holder) > 1)
    ]
    extra = [own for own in given if holders[own] is None and own not in (*totals, REST)]
    lacking = [i for i in range(len(regions.names)) if i not in holders.values()]
    pool = [
        i for i in range(len(regions.names)) if REST in given and i in (*lacking, holders[REST])
    ]
    message = f"Regions of the accounts that count in the rest of the world: {listed(extra)}."
    notes.info("accounts_regions", len(extra) * bool(pool), message)
    left_out = totals + extra * (not pool)
    message = (
        "Regions of the accounts that were left out, as totals or as not in the table:"
        f" {listed(left_out)}."
    )
    notes.warn("accounts_regions", len(left_out), message)
    fate = "share the rest of the world's by their output" if pool else "count as emitting nothing"
    message = (
        f"Regions with no accounts, which {fate}: {listed(regions.names[i] for i in lacking)}."
    )
    notes.warn("no_accounts", len(lacking), message)
    homes = {
        own: [] if holder is None or own in totals else [holder] for own, holder in holders.items()
    }
    return homes | dict.fromkeys((*extra, REST), pool)


def with_fuel_emissions(
    cube: xr.Dataset, factors: Mapping[str, float], euros: float | None, notes: Notes
) -> xr.Dataset:
    """Unchanged if no sector is known to sell fuel. `euros` is what the table's money is worth."""
    sectors = sectors_of(cube)
    kg = _stated_factors(sectors, factors) if factors else _assumed_factors(sectors) * (euros or 0)
    if not kg.any():
        return cube
    sellers = np.flatnonzero(kg.any(axis=1))
    bought = in_memory(cube["intermediate"].isel(sector=sellers).sum("origin"))
    emitted = 1000 * np.einsum("sdu,su->du", np.maximum(bought, 0), kg[sellers])
    whose = "the study's" if factors else "assumed"
    notes.warn(
        "emissions_from_fuel",
        emitted.size,
        "There are no emission accounts. Each sector's CO2 comes from what it buys of"
        f" {listed(sectors.names[s] for s in sellers)}, at {whose} fuel prices,"
        " without process emissions or other gases. That is rough: accounts are better.",
    )
    return _with_emissions(cube, [CO2], emitted[None], np.full((1, len(emitted)), np.nan))


def _stated_factors(sectors: Sectors, factors: Mapping[str, float]) -> Floats:
    """By seller and buyer. What a fuel sector buys of itself it sells on."""
    kg = np.zeros((len(sectors.names),) * 2)
    for label, factor in factors.items():
        kg[sectors.chosen([label], ("economy", "fuel_inputs"))] = factor
    np.fill_diagonal(kg, 0)
    return kg


def _assumed_factors(sectors: Sectors) -> Floats:
    kg = np.zeros((len(sectors.names),) * 2)
    for entry in reversed(load("economies", "fuels.yaml")["industries"]):
        sellers, not_by, only_by = (
            nace.activity(entry.get(key, "")) for key in ("sold_by", "not_by", "only_by")
        )
        burns = np.full(len(kg), not only_by)
        burns[sectors.overlapping(only_by)], burns[sectors.overlapping(not_by)] = True, False
        kg[sectors.within(sellers)] = entry["kg"] * burns
    return kg


def with_mirrored_imports(cube: xr.Dataset) -> xr.Dataset:
    """In a national table's cube, give the rest of the world the country's intensities."""
    output, emitted = cube["output"].values, cube["emissions"].values.copy()
    emitted[:, 1] = emitted[:, 0] * output[1] / np.where(output[0] > 0, output[0], np.inf)
    return cube.assign(emissions=(VARIABLES["emissions"], emitted))


def without_oddities(cube: xr.Dataset, caps: bool, notes: Notes) -> xr.Dataset:
    output, emitted = cube["output"].values, cube["emissions"].values
    total, is_idle = emitted.sum(axis=0), output == 0
    notes.info(
        "emissions_without_output",
        (lost := is_idle & (total != 0)).sum(),
        f"Sectors with emissions but no output. Nobody buys their {total[lost].sum():,.0f} tonnes,"
        f" which were left out: {named(cube, lost, total)}.",
    )
    total = np.where(is_idle, 0, total)
    most = (
        EXTREME * output * total.sum(axis=0) / np.maximum(output.sum(axis=0), np.finfo(float).tiny)
    )
    is_extreme = (total > most) & (most > 0) & (output < TINY * output.sum(axis=1, keepdims=True))
    excess = (total - most)[is_extreme].sum() / (total.sum() or 1)
    (notes.warn if excess > NEGLIGIBLE else notes.info)(
        "extreme_intensity",
        is_extreme.sum(),
        f"Sectors with almost no output, and over {EXTREME} times their sector's emissions for each"
        f" unit of it: {named(cube, is_extreme, total - most)}. The excess,"
        f" {excess:.3%} of all emissions, was"
        f" {'left out' if caps else 'kept. With outliers: cap it is left out'}.",
    )
    factors = np.where(is_idle, 0.0, 1.0)
    if caps:
        factors[is_extreme] = most[is_extreme] / total[is_extreme]
    intensity = total.sum() / output.sum()
    notes.warn(
        "implausible_intensity",
        cube.attrs["currency"] in ("EUR", "USD", "GBP")
        and not PLAUSIBLE[0] < intensity < PLAUSIBLE[1],
        f"The table's sectors emit {intensity:,.3g} tonnes for a million {cube.attrs['currency']},"
        " where some hundreds are usual. Check the unit of the table and of the emissions.",
    )
    return cube.assign(emissions=(VARIABLES["emissions"], emitted * factors))
