"""Which sectors a country's spending on each good goes to, at basic prices (PRICES, §3.3.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference import nace
from whopays.catalog.reference.data import load
from whopays.catalog.reference.regions import region_code
from whopays.catalog.reference.sectors import Sectors
from whopays.catalog.study.economy import BridgeFile, EconomySettings, Margins
from whopays.kernels import Floats
from whopays.transforms.mrio.concordance import concordance_of, linked_sectors
from whopays.transforms.mrio.ras import fit_to_demand
from whopays.transforms.prices.concordance import CoicopConcordance

ROUNDING = 1e-9  # in the share of a part that the bridge covers


@dataclass(frozen=True)
class StudyBridge:
    """The study's own bridge from COICOP to sectors, as it was read."""

    entries: pl.DataFrame
    concordance: pl.DataFrame | None  # from its labels to the table's sectors


@dataclass(frozen=True)
class Market:
    """The table's sectors, with what one country's households buy of each.

    Each method returns shares of all the sectors, which add up to 1.
    """

    sectors: Sectors
    demand: Floats
    margins: Mapping[str, Margins]  # those that the study states, by sector

    def shares_among(self, sectors: Sequence[int]) -> Floats:
        """Divide a product among these sectors as households' demand does, or else equally."""
        positions = list(sectors)
        weights = np.zeros(len(self.demand))
        weights[positions] = np.maximum(self.demand[positions], 0)
        if not weights.any():
            weights[positions] = 1
        return np.asarray(weights / weights.sum())

    def makers_of(self, nace_code: str) -> Floats:
        """Divide a product among the sectors that overlap its NACE code."""
        sectors = self.sectors.overlapping(nace.activity(nace_code))
        if not sectors:
            message = (
                f"has no sector that is known to be NACE {nace_code}, which the default bridge or"
                " the margins need. Give it a bridge at basic prices that covers every good."
            )
            raise InputError(Problem(message, key=("economy",)))
        return self.shares_among(sectors)

    def at_basic_prices(self, makers: Floats, activity: nace.Activity) -> Floats:
        """Move a product's trade and transport margins from its makers to those who earn them."""
        defaults = load("economies", "bridge.yaml")
        margins = self._margin_rates(makers, activity) * makers[:, None]
        vehicles, dealers = defaults["vehicles"]
        is_vehicle = activity and activity <= nace.activity(vehicles)
        traders = {dealers: 1} if is_vehicle else defaults["trade"]
        trade, transport = margins.sum(axis=0)
        earned = np.zeros(len(makers))
        for margin, earners in ((trade, traders), (transport, defaults["transport"])):
            if margin:
                earned += sum(
                    margin * share * self.makers_of(code) for code, share in earners.items()
                )
        basic: Floats = earned + makers - margins.sum(axis=1)
        return basic

    def _margin_rates(self, makers: Floats, activity: nace.Activity) -> Floats:
        """Return each sector's two margins on a product: the study's, or else our assumed ones."""
        stated = self._stated_margins
        if not activity and np.isnan(stated[makers > 0]).any() and not self.margins:
            message = (
                "is at purchasers' prices, and its sectors' margins are not known. Give the economy"
                " margins."
            )
            raise InputError(Problem(message, key=("economy", "bridge")))
        assumed = sum(
            np.array(rates) * len(activity & nace.activity(code)) / max(len(activity), 1)
            for code, rates in load("economies", "bridge.yaml")["margins"].items()
        )
        return np.where(np.isnan(stated), assumed, stated)

    @cached_property
    def _stated_margins(self) -> Floats:
        """Return each sector's two margins, or NaN. The label with the fewest sectors wins."""
        sectors_by_label = {
            label: self.sectors.chosen([label], ("economy", "margins")) for label in self.margins
        }
        stated = np.full((len(self.demand), 2), np.nan)
        for label in sorted(self.margins, key=lambda label: -len(sectors_by_label[label])):
            margins = self.margins[label]
            stated[sectors_by_label[label]] = margins.trade, margins.transport
        return stated


@dataclass(frozen=True)
class _BridgeRows:
    """Rows of a bridge, each for one COICOP code."""

    codes: list[str]
    weights: Floats  # parts by codes: the share of each part that takes the code's row
    shares: Floats  # codes by sectors
    amounts: Floats | None = None  # by code: its spending, where the bridge's file has it

    def extended(self, more: Self) -> "_BridgeRows":
        """Append rows that have no amounts of their own."""
        amounts = None if self.amounts is None else np.pad(self.amounts, (0, len(more.codes)))
        return _BridgeRows(
            codes=self.codes + more.codes,
            weights=np.hstack([self.weights, more.weights]),
            shares=np.vstack([self.shares, more.shares]),
            amounts=amounts,
        )


def bridge_of(
    coicop: CoicopConcordance,
    market: Market,
    study_bridge: StudyBridge | None,
    settings: EconomySettings,
    spent: Floats | None,
    notes: Notes,
) -> Floats:
    """Return the bridge, with a row for each part of a good and a column for each sector.

    A purchase's row adds up to 1. What the study's bridge lacks takes our default bridge. With what
    is `spent` on each part, the result is fitted to the table by RAS. The country is that of the
    `notes`.
    """
    rows = _BridgeRows([], np.zeros((len(coicop), 0)), np.zeros((0, len(market.demand))))
    if study_bridge and settings.bridge:
        rows = _study_rows(coicop, market, study_bridge, settings.bridge, notes)
    covered = rows.weights.sum(axis=1)
    lacking = np.where(coicop.is_purchase & (covered < 1 - ROUNDING), 1 - covered, 0)
    if lacking.any():
        is_fallback = study_bridge is not None
        rows = rows.extended(_default_rows(coicop, market, lacking, is_fallback, notes))
    if spent is None:
        return rows.weights @ rows.shares
    spending = spent @ rows.weights if rows.amounts is None else rows.amounts
    demand = np.maximum(market.demand, 0)
    fitted = fit_to_demand(rows.codes, rows.shares, np.maximum(spending, 0), demand, notes)
    return rows.weights @ fitted


def _study_rows(
    coicop: CoicopConcordance,
    market: Market,
    study_bridge: StudyBridge,
    source: BridgeFile,
    notes: Notes,
) -> _BridgeRows:
    """Turn the entries of the study's bridge into rows, at basic prices."""
    labels = set(study_bridge.entries["sector"])
    concordance = concordance_of(study_bridge.concordance)
    links = linked_sectors(market.sectors, labels, concordance, "bridge", notes)
    activities = nace.activities(labels)
    has_margins = source.prices == "purchasers"
    shares_by_label = {}
    for label, sectors in links.items():
        makers = market.shares_among(sectors)
        if has_margins:
            activity = activities.get(label) or frozenset().union(
                *(market.sectors.activities[sector] for sector in sectors)
            )
            makers = market.at_basic_prices(makers, activity)
        shares_by_label[label] = makers
    message = (
        "The bridge's trade and transport margins are our assumed ones, where the study gives none."
    )
    notes.info("assumption", has_margins, message)

    entries = _entries_for(study_bridge.entries, notes.country or "").sort("coicop", "sector")
    codes = sorted(set(entries["coicop"]))
    shares = np.zeros((len(codes), len(market.demand)))
    amounts = np.zeros(len(codes))
    for code, label, share, amount in entries.drop("country").iter_rows():
        row = codes.index(code)
        shares[row] += share * shares_by_label[label]
        amounts[row] += amount or 0
    weights = coicop.weights(codes, source.classification, notes)
    return _BridgeRows(codes, weights, shares, amounts if amounts.any() else None)


def _entries_for(entries: pl.DataFrame, country: str) -> pl.DataFrame:
    """Keep the country's entries, and those for all countries where it has none for the code."""
    named = entries["country"].drop_nulls().unique()
    spellings = [label for label in named if region_code(label) == region_code(country)]
    is_specific = pl.col("country").is_in(spellings).fill_null(False)
    is_general = pl.col("country").is_null()
    return entries.filter(is_specific | (is_general & ~is_specific.any().over("coicop")))


def _default_rows(
    coicop: CoicopConcordance, market: Market, lacking: Floats, is_fallback: bool, notes: Notes
) -> _BridgeRows:
    """Return the rows of our default bridge that cover the `lacking` share of each part.

    `is_fallback` says that the study has a bridge of its own, which these rows complete.
    """
    products = load("economies", "bridge.yaml")["products"]
    weights = coicop.weights(list(products), "ecoicop", notes) * lacking[:, None]
    is_used = np.count_nonzero(weights, axis=0) > 0
    codes = np.array(list(products))[is_used].tolist()
    goods = coicop.parts.goods_of(lacking > 0)
    unknown = coicop.parts.goods_of(weights.sum(axis=1) < lacking - ROUNDING)
    try:
        shares = [_default_shares(market, products[code]) for code in codes]
    except InputError:
        if not is_fallback:
            raise
        unknown = goods  # the remedy is to complete the study's bridge
    if unknown:
        message = (
            f"has no sectors for {listed(unknown)} in {notes.country}. Add these codes to the"
            " bridge, or give the bridge and the budget survey their classification."
        )
        raise InputError(Problem(message, key=("economy", "bridge")))
    default = "our approximate bridge, with assumed trade and transport margins"
    if is_fallback:
        message = f"Goods that the bridge lacks, which take {default}: {listed(goods)}."
        notes.warn("default_bridge", len(goods), message)
    else:
        message = f"Goods are linked to the table's sectors by {default}."
        notes.info("assumption", len(goods), message)
    return _BridgeRows(codes, weights[:, is_used], np.array(shares))


def _default_shares(market: Market, products: Mapping[str, float]) -> Floats:
    """Return one row at basic prices, from the shares of NACE products at purchasers' prices."""
    shares = np.zeros(len(market.demand))
    for code, share in products.items():
        shares += share * market.at_basic_prices(market.makers_of(code), nace.activity(code))
    return shares
