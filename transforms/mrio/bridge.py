"""Which sectors a country's spending on each good goes to, at basic prices (PRICES, §3.3.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.errors import listed
from whopays.catalog.reference import nace
from whopays.catalog.reference.data import load
from whopays.catalog.reference.regions import region_code
from whopays.catalog.reference.sectors import Sectors
from whopays.catalog.study.economy import EconomySettings, Margins
from whopays.kernels import Floats
from whopays.transforms.mrio.concordance import concordance_of, linked_sectors
from whopays.transforms.prices.concordance import CoicopConcordance

RAS_STEPS = 2000
RAS_TOLERANCE = 1e-12  # of a share's change in one step
MOST_SCALING = 1.5  # of a sector, where the totals cannot be met
FAR_MOVED = 0.25  # of one code's spending
MET = 1e-6  # the share of spending by which RAS may miss its totals


@dataclass(frozen=True)
class Market:
    """The table's sectors, with what one country's households buy of each."""

    sectors: Sectors
    demand: Floats
    margins: Mapping[str, Margins]

    def among(self, sectors: Sequence[int]) -> Floats:
        """Shares of all sectors that divide a product among these, as households' demand does."""
        weights = np.zeros(len(self.demand))
        weights[list(sectors)] = np.maximum(self.demand[list(sectors)], 0)
        weights[list(sectors)] += not weights.any()
        return np.asarray(weights / weights.sum())

    def making(self, code: str) -> Floats:
        if not (sectors := self.sectors.overlapping(nace.activity(code))):
            message = (
                f"has no sector that is known to be NACE {code}, which the default bridge or the"
                " margins need. Give it a bridge at basic prices that covers every good."
            )
            raise InputError(Problem(message, key=("economy",)))
        return self.among(sectors)

    def at_basic_prices(self, makers: Floats, activity: nace.Activity) -> Floats:
        """With the margins moved from a product's makers to trade and transport."""
        catalog = load("economies", "bridge.yaml")
        stated, shares = self._stated_margins, np.zeros(len(makers))
        if not activity and np.isnan(stated[makers > 0]).any() and not self.margins:
            message = (
                "is at purchasers' prices, and its sectors' margins are not known. Give the economy"
                " margins."
            )
            raise InputError(Problem(message, key=("economy", "bridge")))
        assumed = sum(
            np.array(own) * len(activity & nace.activity(code)) / max(len(activity), 1)
            for code, own in catalog["margins"].items()
        )
        margins = np.where(np.isnan(stated), assumed, stated) * makers[:, None]
        vehicles, dealers = catalog["vehicles"]
        is_vehicle = activity and activity <= nace.activity(vehicles)
        earners = {dealers: 1} if is_vehicle else catalog["trade"], catalog["transport"]
        for margin, own in zip(margins.sum(axis=0), earners, strict=True):
            shares += sum(
                margin * share * self.making(code) for code, share in own.items() if margin
            )
        basic: Floats = shares + makers - margins.sum(axis=1)
        return basic

    @cached_property
    def _stated_margins(self) -> Floats:
        stated = np.full((len(self.demand), 2), np.nan)
        chosen = [
            (self.sectors.chosen([k], ("economy", "margins")), v) for k, v in self.margins.items()
        ]
        for sectors, own in sorted(chosen, key=lambda pair: -len(pair[0])):
            stated[sectors] = own.trade, own.transport
        return stated


def bridge_of(
    meanings: CoicopConcordance,
    market: Market,
    given: Tables | None,
    settings: EconomySettings,
    spent: Floats | None,
    notes: Notes,
) -> Floats:
    """Parts by sectors. A purchase's row adds up to 1. RAS needs what is `spent` on each part."""
    entries: list[str] = []
    reach, rows, totals = np.zeros((len(meanings), 0)), np.zeros((0, len(market.demand))), None
    if given and settings.bridge:
        entries, rows, totals = _given_rows(given, market, settings.bridge.prices, notes)
        reach = meanings.weights(entries, settings.bridge.classification, notes)
    lacking = np.where(
        meanings.is_purchase & (reach.sum(axis=1) < 1 - 1e-9), 1 - reach.sum(axis=1), 0
    )
    if lacking.any():
        codes, more, more_rows = _default_rows(meanings, lacking, market, given is not None, notes)
        reach, rows = np.hstack([reach, more]), np.vstack([rows, more_rows])
        entries += codes
    if spent is not None:
        totals = spent @ reach if totals is None else np.pad(totals, (0, len(rows) - len(totals)))
        rows = _fitted(entries, rows, np.maximum(totals, 0), np.maximum(market.demand, 0), notes)
    return reach @ rows


def _given_rows(
    given: Tables, market: Market, prices: str, notes: Notes
) -> tuple[list[str], Floats, Floats | None]:
    table = given["entries"]
    own = [
        c
        for c in table["country"].drop_nulls().unique()
        if region_code(c) == region_code(notes.country or "")
    ]
    is_own = pl.col("country").is_in(own).fill_null(False)
    table = table.filter(is_own | (pl.col("country").is_null() & ~is_own.any().over("coicop")))
    labels = set(given["entries"]["sector"])
    links = linked_sectors(
        market.sectors, labels, concordance_of(given.get("concordance")), "bridge", notes
    )
    activities, shares = nace.activities(labels), {}
    for label, sectors in links.items():
        shares[label] = market.among(sectors)
        if prices == "purchasers":
            activity = activities.get(label) or frozenset().union(
                *(market.sectors.activities[s] for s in sectors)
            )
            shares[label] = market.at_basic_prices(shares[label], activity)
    message = (
        "The bridge's trade and transport margins are our assumed ones, where the study gives none."
    )
    notes.info("assumption", prices == "purchasers", message)
    entries = sorted(set(table["coicop"]))
    rows, totals = np.zeros((len(entries), len(market.demand))), np.zeros(len(entries))
    for code, label, share, amount in table.sort("coicop", "sector").drop("country").iter_rows():
        rows[entries.index(code)] += share * shares[label]
        totals[entries.index(code)] += amount or 0
    return entries, rows, totals if totals.any() else None


def _default_rows(
    meanings: CoicopConcordance, lacking: Floats, market: Market, is_fallback: bool, notes: Notes
) -> tuple[list[str], Floats, Floats]:
    products = load("economies", "bridge.yaml")["products"]
    reach = meanings.weights(list(products), "ecoicop", notes) * lacking[:, None]
    used, goods = np.count_nonzero(reach, axis=0) > 0, meanings.parts.goods_of(lacking > 0)
    unknown = meanings.parts.goods_of(reach.sum(axis=1) < lacking - 1e-9)
    try:
        rows = [
            sum(
                share * market.at_basic_prices(market.making(code), nace.activity(code))
                for code, share in makers.items()
            )
            for makers, is_used in zip(products.values(), used, strict=True)
            if is_used
        ]
    except InputError:
        if not is_fallback:
            raise
        unknown = goods
    if unknown:
        message = (
            f"has no sectors for {listed(unknown)} in {notes.country}. Add these codes to the"
            " bridge, or give the bridge and the budget survey their classification."
        )
        raise InputError(Problem(message, key=("economy", "bridge")))
    what = "our approximate bridge, with assumed trade and transport margins"
    if is_fallback:
        notes.warn(
            "default_bridge",
            len(goods),
            f"Goods that the bridge lacks, which take {what}: {listed(goods)}.",
        )
    else:
        notes.info("assumption", len(goods), f"Goods are linked to the table's sectors by {what}.")
    return np.array(list(products))[used].tolist(), reach[:, used], np.array(rows)


def _fitted(codes: list[str], rows: Floats, totals: Floats, demand: Floats, notes: Notes) -> Floats:
    def gap(shares: Floats) -> float:
        return float(np.abs(totals @ shares / totals.sum() - demand / demand.sum()).sum() / 2)

    fitted, outcome = ras(rows, totals, demand), "now none is"
    if gap(fitted) > MET:  # it has run toward a corner, and emptied true links on the way
        fitted = ras(rows, totals, demand, MOST_SCALING)
        outcome = (
            f"{gap(fitted):.1%} still is: the totals cannot be met, so no sector was scaled more"
            f" than {MOST_SCALING:g} times"
        )
    moved = np.abs(fitted - rows).sum(axis=1) / 2
    most = listed(f"{codes[i]} ({moved[i]:.0%})" for i in np.argsort(-moved, kind="stable")[:3])
    (notes.warn if moved.max() > FAR_MOVED else notes.info)(
        "ras",
        np.count_nonzero(totals),
        f"Codes of the bridge that RAS fitted to the table's household demand. {gap(rows):.1%} of"
        f" spending was in other sectors than there, and {outcome}. These moved most: {most}.",
    )
    return fitted


def ras(shares: Floats, totals: Floats, targets: Floats, most: float = 1e12) -> Floats:
    """Scale the columns and rows of `shares` until `totals @ shares` is in proportion to `targets`.

    No column is scaled by more than `most`, up or down. Rows add up to 1 whether or not the targets
    are met, and one with no total stays as it is.
    """
    fitted, start, weights = shares.copy(), shares[totals > 0], totals[totals > 0]
    free, factors, is_reached = start, np.ones(len(targets)), weights @ start > 0
    targets = targets * weights.sum() / (targets[is_reached].sum() or 1)
    for _ in range(RAS_STEPS):
        factors[is_reached] *= targets[is_reached] / (weights @ free)[is_reached]
        factors = np.clip(factors, 1 / most, most)
        free, previous = start * factors / (start @ factors)[:, None], free
        if np.abs(free - previous).max(initial=0) < RAS_TOLERANCE:
            break
    fitted[totals > 0] = free
    return fitted
