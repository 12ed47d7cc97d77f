"""Sharing out emission accounts among the table's regions and sectors.

The accounts are a table of `region`, `sector`, `gas` and `tonnes`, with the provider's labels.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
import xarray as xr

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference import nace
from whopays.catalog.reference.regions import REST, Regions, is_territory, region_code
from whopays.catalog.reference.sectors import Sectors, double_counted
from whopays.catalog.tables.cubes import is_label_of, regions_of, sectors_of
from whopays.catalog.tables.surveys import column_name
from whopays.catalog.tables.totals import totals_among
from whopays.kernels import Floats
from whopays.transforms.mrio.concordance import linked_sectors
from whopays.transforms.mrio.cubes import listed_sectors
from whopays.transforms.mrio.emissions import assign_emissions

# Households as employers, and extraterritorial bodies, which many tables lack. Together they emit
# under 0.2% of any country's total in Eurostat's accounts of 2008 to 2017.
_OFTEN_ABSENT = "T-U"
_MOST_IN_ABSENT_SECTORS = 0.005  # of all emissions


@dataclass(frozen=True)
class _RegionLinks:
    """How the accounts' regions correspond to the table's."""

    positions: dict[str, list[int]]  # the table's regions that each of the accounts' stands for
    totals: list[str]  # the accounts' unions of regions, which are left out
    not_in_table: list[str]  # the accounts' other regions that the table lacks
    without_accounts: list[str]  # the table's regions that the accounts lack
    has_rest: bool  # whether the last two share the accounts' rest of the world


def with_accounts(
    cube: xr.Dataset,
    accounts: pl.DataFrame,
    concordance: Mapping[str, Sequence[str]],
    country: str | None,
    notes: Notes,
) -> xr.Dataset:
    """Give the cube the accounts' emissions.

    An amount that spans several of the table's sectors or regions is divided by their output.
    `country` is that of a national table. Such a table takes only its own from accounts of several
    countries, and its imports have the same intensities.
    """
    country = country or cube.attrs.get("country")
    if country:
        accounts = _of_country(accounts, country)
    accounts = _without_total_regions(accounts, regions_of(cube), notes)
    sectors = sectors_of(cube)
    industries, households = _industries_and_households(accounts, sectors, concordance, notes)
    industries = _without_absent_sectors(industries, sectors, concordance, notes)
    sector_links = linked_sectors(
        sectors, set(industries["sector"]), concordance, "emissions", notes
    )
    region_links = _link_regions(industries["region"].unique().sort().to_list(), regions_of(cube))
    if not country:  # a national table's rest of the world is invented, so it has no accounts
        _note_regions(region_links, notes)

    gases = industries["gas"].unique(maintain_order=True).to_list()
    output = cube["output"].values
    emitted = np.zeros((len(gases), *output.shape))
    has_accounts = np.zeros(output.shape, bool)
    for region, label, gas, tonnes in industries.iter_rows():
        if region_links.positions[region] and sector_links[label]:
            cells = np.ix_(region_links.positions[region], sector_links[label])
            weights = output[cells] if output[cells].any() else np.ones_like(output[cells])
            emitted[gases.index(gas)][cells] += tonnes * weights / weights.sum()
            has_accounts[cells] = True
    is_missed = ~has_accounts & (output > 0) & has_accounts.any(axis=1, keepdims=True)
    message = (
        "Sectors that the accounts lack, which count as emitting nothing:"
        f" {listed_sectors(cube, is_missed, output)}."
    )
    notes.warn("no_accounts", is_missed.sum(), message)

    if cube.attrs.get("mirrored"):
        at_home, abroad = output
        emitted[:, 1] = emitted[:, 0] * abroad / np.where(at_home > 0, at_home, np.inf)
    by_households = _household_emissions(households, gases, cube["origin"].values.tolist())
    return assign_emissions(cube, gases, emitted, by_households)


def _of_country(accounts: pl.DataFrame, country: str) -> pl.DataFrame:
    """Keep the country's rows, if the accounts have any."""
    regions = accounts["region"].unique()
    spellings = [region for region in regions if region_code(region) == region_code(country)]
    return accounts.filter(pl.col("region").is_in(spellings)) if spellings else accounts


def _lines_of(accounts: pl.DataFrame, by: str) -> tuple[list[str], Floats]:
    """Return the sectors or the regions in the file's order, each with a row of all its amounts."""
    labels = accounts[by].unique(maintain_order=True).to_list()
    others = [name for name in ("region", "sector", "gas") if name != by]
    line, cell, tonnes = accounts.select(
        pl.col(by).cast(pl.Enum(labels)).to_physical(),
        (pl.struct(others).rank("dense") - 1).alias("cell"),
        "tonnes",
    )
    lines = np.full((len(labels), cell.n_unique()), np.nan)
    lines[line.to_numpy(), cell.to_numpy()] = tonnes.to_numpy()
    return labels, lines


def _without_total_regions(accounts: pl.DataFrame, regions: Regions, notes: Notes) -> pl.DataFrame:
    """Leave out a country that is the sum of its own parts, or a rest of the world that is all.

    A label that is no territory's is left to `_link_regions`.
    """
    labels, lines = _lines_of(accounts, "region")
    territories = [line for line, label in enumerate(labels) if is_territory(region_code(label))]
    labels = [labels[line] for line in territories]
    totals = [
        labels[line]
        for line, parts in totals_among(lines[territories], labels).items()
        if _may_hold(labels[line], [labels[part] for part in parts], regions)
    ]
    message = (
        f"Regions of the accounts that are the sum of others, and were left out: {listed(totals)}."
    )
    notes.warn("accounts_regions", len(totals), message)
    return accounts.filter(~pl.col("region").is_in(totals))


def _may_hold(whole: str, parts: list[str], regions: Regions) -> bool:
    """Return whether a region may be a total. One of the table's countries never holds another."""
    holder = regions.holding(region_code(whole))
    if holder is None or region_code(whole) == REST:
        return True
    return all(regions.holding(region_code(part)) in (holder, None) for part in parts)


def _total_sectors(
    accounts: pl.DataFrame, candidates: Collection[str], sectors: Sectors, notes: Notes
) -> list[str]:
    """Return the candidates that are sums of other lines. None of the table's own sectors is."""
    labels, lines = _lines_of(accounts, "sector")
    possible = [
        line
        for line, label in enumerate(labels)
        if label in candidates and sectors.labelled(label, labels) is None
    ]
    activities = nace.activities(labels)
    unknown = [line for line in possible if labels[line] not in activities]
    found = totals_among(lines, labels, unknown, possible)
    # A region that lacks some parts of a NACE aggregate may need it. See `double_counted`.
    totals = [
        labels[line]
        for line, parts in found.items()
        if not nace.activity(labels[line]) or not np.isnan(lines[parts]).any()
    ]
    unexpected = [
        label for label in totals if not (nace.activity(label) or is_label_of("sums", label))
    ]
    message = f"Lines of the accounts that were left out as sums of others: {listed(unexpected)}."
    notes.warn("accounts_totals", len(unexpected), message)
    return totals


def _industries_and_households(
    accounts: pl.DataFrame, sectors: Sectors, concordance: Collection[str], notes: Notes
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Part the industries' rows, without totals, from those of households' own emissions.

    A label that the concordance explains is always an industry's. Regions get their plain codes.
    """
    explained = set(map(column_name, concordance))
    labels = [
        label for label in accounts["sector"].unique().sort() if column_name(label) not in explained
    ]
    # H is NACE's transport and WIOD's hotels, and h is INE's households.
    household_labels = [
        label for label in labels if is_label_of("households", label) and label != "H"
    ]
    totals = [
        label
        for label in labels
        if is_label_of("totals", label) and sectors.labelled(label, labels) is None
    ]
    candidates = [label for label in labels if label not in (*household_labels, *totals)]
    totals += _total_sectors(
        accounts.filter(~pl.col("sector").is_in(totals)), candidates, sectors, notes
    )
    households = accounts.filter(pl.col("sector").is_in(household_labels))
    industries = accounts.filter(~pl.col("sector").is_in([*household_labels, *totals]))
    if industries.is_empty():
        raise InputError(Problem("has no industry's emissions.", key=("economy", "emissions")))
    industries, repeats = _without_double_counting(industries, labels)

    dropped = sorted({*totals, *repeats})
    message = (
        "Totals, or parts of another line, in the emission accounts, which were left out:"
        f" {listed(dropped)}."
    )
    notes.info("accounts_totals", len(dropped), message)
    message = "Negative emissions in the accounts. They are kept, and earn the carbon price."
    notes.warn("negative_emissions", (industries["tonnes"] < 0).sum(), message)
    codes = {region: region_code(region) for region in accounts["region"].unique()}
    coded_region = pl.col("region").replace_strict(codes)
    return industries.with_columns(coded_region), households.with_columns(coded_region)


def _without_absent_sectors(
    industries: pl.DataFrame,
    sectors: Sectors,
    concordance: Mapping[str, Sequence[str]],
    notes: Notes,
) -> pl.DataFrame:
    """Leave out NACE's sections T and U if the table lacks them, and they emit next to nothing."""
    labels = industries["sector"].unique().sort().to_list()
    links = sectors.concord(labels, concordance).positions
    absent = [
        label
        for label, activity in nace.activities(labels).items()
        if label not in links and activity <= nace.activity(_OFTEN_ABSENT)
    ]
    is_absent = industries["sector"].is_in(absent)
    tonnes = industries["tonnes"].abs()
    if tonnes.filter(is_absent).sum() >= _MOST_IN_ABSENT_SECTORS * float(tonnes.sum()):
        return industries
    message = (
        "Sectors of the accounts that the table lacks, and which emit next to nothing. They were"
        f" left out: {listed(absent)}."
    )
    notes.info("accounts_left_out", len(absent), message)
    return industries.filter(~is_absent)


def _without_double_counting(
    industries: pl.DataFrame, labels: Collection[str]
) -> tuple[pl.DataFrame, set[str]]:
    """Drop the lines that repeat others of the same region and gas, and return their labels too.

    Only these `labels` are looked at.
    """
    kept = []
    repeats_among: dict[frozenset[str], list[str]] = {}  # most regions have the same lines
    for rows in industries.partition_by("region", "gas"):
        present = frozenset(rows["sector"])
        if present not in repeats_among:
            try:
                repeats_among[present] = double_counted(present.intersection(labels))
            except ValueError as error:
                raise InputError(Problem(str(error), key=("economy", "emissions"))) from None
        kept.append(rows.filter(~pl.col("sector").is_in(repeats_among[present])))
    return pl.concat(kept), set().union(*repeats_among.values())


def _link_regions(codes: list[str], regions: Regions) -> _RegionLinks:
    """Find the table's regions that each of the accounts' stands for.

    Where the accounts have a rest of the world, it makes one pool with the table's, and with the
    regions that only one of the two has.
    """
    holders = {code: regions.holding(code) for code in codes}
    held = list(holders.values())
    if set(held) == {None}:
        message = (
            f"is for {listed(codes, 4)}, and the table has {listed(regions.names, 4)}. Use the same"
            " codes."
        )
        raise InputError(Problem(message, key=("economy", "emissions")))
    # A union beside its members is their total.
    totals = [
        code
        for code, holder in holders.items()
        if not is_territory(code) and (holder is None or held.count(holder) > 1)
    ]
    not_in_table = [code for code in codes if holders[code] is None and code not in (*totals, REST)]
    everywhere = range(len(regions.names))
    lacking = [region for region in everywhere if region not in held]
    pool = []
    if REST in codes:
        pool = [region for region in everywhere if region in (*lacking, holders[REST])]
    positions = {
        code: [] if holder is None or code in totals else [holder]
        for code, holder in holders.items()
    }
    positions |= dict.fromkeys((*not_in_table, REST), pool)
    without_accounts = [regions.names[region] for region in lacking]
    return _RegionLinks(positions, totals, not_in_table, without_accounts, has_rest=bool(pool))


def _note_regions(links: _RegionLinks, notes: Notes) -> None:
    """Note what became of the regions that only the accounts or only the table has."""
    if links.has_rest:
        pooled = links.not_in_table
        message = f"Regions of the accounts that count in the rest of the world: {listed(pooled)}."
        notes.info("accounts_regions", len(pooled), message)
        left_out = links.totals
        fate = "share the rest of the world's by their output"
    else:
        left_out = links.totals + links.not_in_table
        fate = "count as emitting nothing"
    message = (
        "Regions of the accounts that were left out, as totals or as not in the table:"
        f" {listed(left_out)}."
    )
    notes.warn("accounts_regions", len(left_out), message)
    message = f"Regions with no accounts, which {fate}: {listed(links.without_accounts)}."
    notes.warn("no_accounts", len(links.without_accounts), message)


def _household_emissions(households: pl.DataFrame, gases: list[str], regions: list[str]) -> Floats:
    """Return households' own tonnes by gas and region, with NaN where the accounts have none.

    Of several lines the largest is taken, as the total of the others.
    """
    emitted = np.full((len(gases), len(regions)), np.nan)
    largest = households.group_by("region", "gas").agg(pl.col("tonnes").max())
    for region, gas, tonnes in largest.iter_rows():
        if region in regions and gas in gases:
            emitted[gases.index(gas), regions.index(region)] = tonnes
    return emitted
