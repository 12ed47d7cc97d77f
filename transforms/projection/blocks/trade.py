"""This block is Armington trade in two stages (Kratena et al. 2017, §2.3).

In the first stage, households choose between the domestic good and imports. Industries make that
choice in `production`. In the second stage every user chooses among its own origins, at twice the
elasticity. Axes are the buying region, the selling sector, and then the origin or the user.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from whopays.catalog.reference import nace
from whopays.catalog.reference.sectors import Sectors
from whopays.kernels import Floats, over_origins, over_users
from whopays.transforms.projection.inputs.base_year import (
    FINAL_USERS,
    HOUSEHOLDS,
    BaseYearPurchases,
    BaseYearTable,
)
from whopays.transforms.projection.inputs.timeline import Arrays, ExogenousYear
from whopays.transforms.projection.shares import ratio

# An elasticity is kept this far from 1, where the CES formula divides by zero.
MIN_CES_EXPONENT = 1e-4


def ces_exponent(elasticity: Floats) -> Floats:
    """Return the exponent of prices in a CES index, which is 1 less the elasticity."""
    return np.where(np.abs(1 - elasticity) < MIN_CES_EXPONENT, MIN_CES_EXPONENT, 1 - elasticity)


@dataclass(frozen=True)
class TradeBlock:
    """These are the parameters of trade."""

    first_stage: Floats  # the elasticity between home and imports, by final user
    among_final_origins: Floats  # the elasticities of the second stage, by country and sector
    among_intermediate_origins: Floats
    supply_pull: float  # the elasticity of an origin's market share to its trend
    needs_transport: Floats  # by sector, 1 for goods and 0 for services
    carriers: Floats  # each country and sector's share of the world's exports of transport

    @classmethod
    def calibrate(
        cls, table: BaseYearTable, sectors: Sectors, parameters: Arrays, is_on: bool
    ) -> Self:
        """Fit the block to the table. Switched off, it keeps every origin's proportion."""
        if is_on:
            final = parameters["armington_final"]
            intermediate = parameters["armington_intermediate"]
            supply_pull = float(parameters["supply_pull"])
        else:
            final = np.zeros(table.output.shape)
            intermediate = np.zeros(table.output.shape)
            supply_pull = 0.0
        first_stage = np.zeros((*final.shape, len(FINAL_USERS)))
        first_stage[..., HOUSEHOLDS] = final

        positions = np.arange(len(sectors.names))
        # In a table where no sector is known to sell goods, all are taken to.
        goods = sectors.overlapping(nace.activity("A-C")) or positions
        is_transport = np.isin(positions, sectors.overlapping(nace.activity("49-51")))
        transport_exports = table.industries.foreign.sum(axis=(0, 3)).T.clip(0) * is_transport
        return cls(
            first_stage=first_stage,
            among_final_origins=2 * final,
            among_intermediate_origins=2 * intermediate,
            supply_pull=supply_pull,
            needs_transport=np.isin(positions, goods).astype(np.float64),
            carriers=ratio(transport_exports, transport_exports.sum()),
        )


@dataclass(frozen=True)
class BorderCosts:
    """This is what comes between an origin's price and the buyer's, in one year."""

    exchange_rate: Floats  # by country
    margins: Floats  # the cost of transport, as a share of the origin's price
    duties: Floats  # the tariff on the good and its transport, as a share of the origin's price
    wedge: Floats  # the buyer's price over the origin's, each in its own money

    @classmethod
    def of(cls, year: ExogenousYear, needs_transport: Floats) -> Self:
        """Read the year's transport margins, tariffs and exchange rates."""
        is_foreign = 1 - np.eye(len(year.anchor))[:, None]
        margins = (year.paths["transport_margins"] * needs_transport)[..., None] * is_foreign
        tariffs = year.paths["tariffs"] * is_foreign
        exchange_rate = year.exchange_rate
        return cls(
            exchange_rate=exchange_rate,
            margins=margins,
            duties=(1 + margins) * tariffs,
            wedge=(1 + margins) * (1 + tariffs) * exchange_rate / exchange_rate[:, None, None],
        )

    def delivered_prices(self, home_prices: Floats) -> Floats:
        """Return each origin's price to each buyer, in the buyer's money."""
        return self.wedge * home_prices.T


class ImportPriceIndex(NamedTuple):
    """This is the price of each user's imports, with the terms that give its origins' shares."""

    prices: Floats  # by user
    origin_weights: Floats  # by origin: what multiplies its purchases of the base year
    weighted_sums: Floats  # by user: the sum of the purchases so weighted


@dataclass(frozen=True)
class OriginChoice:
    """This is the second stage in one year: the industries' or final users' choice among origins.

    An origin's share also grows with its potential output, so that countries can grow apart.
    """

    base: BaseYearPurchases
    domestic: Floats  # the base year's purchases, with the origins reweighted by their pull
    imported: Floats
    pull: Floats  # by origin: its trend, to the power of `supply_pull`
    per_base_imports: Floats  # 1 over the imports weighted by pull, or 0 where there are none
    exponent: Floats

    @classmethod
    def of(cls, base: BaseYearPurchases, pull: Floats, elasticity: Floats) -> Self:
        """Reweight the base year's origins, the buyer's own among them, by their pull."""
        home = base.domestic * pull[:, None, None]
        abroad = over_origins(base.foreign, np.broadcast_to(pull, base.foreign.shape[:3]))
        # Purchases of both signs have no shares to move.
        has_shares = (home * abroad > 0) & (base.domestic * (base.total - base.domestic) > 0)
        domestic = np.where(has_shares, base.total * ratio(home, home + abroad), base.domestic)
        return cls(
            base=base,
            domestic=domestic,
            imported=base.total - domestic,
            pull=pull,
            per_base_imports=ratio(np.ones(1), abroad),
            exponent=ces_exponent(elasticity)[..., None],
        )

    def price_index(self, log_delivered_prices: Floats) -> ImportPriceIndex:
        """Return the CES price of each user's imports, `P = (Σ_o m_o p_o^(1-e))^(1/(1-e))`.

        `m_o` is an origin's share at base prices, and `e` the elasticity among origins. A user that
        imports nothing gets a price of 1.
        """
        weights = self.pull * np.exp(self.exponent * log_delivered_prices)
        sums = over_origins(self.base.foreign, weights)
        has_no_imports = self.per_base_imports == 0
        prices = np.exp(np.log(sums * self.per_base_imports + has_no_imports) / self.exponent)
        return ImportPriceIndex(prices, weights, sums + has_no_imports)

    def spending_by_origin(self, index: ImportPriceIndex, volumes: Floats) -> Floats:
        """Return what all users pay each origin for these volumes of their imports.

        An origin's share of a user's spending is `m_o (p_o / P)^(1-e)` (eq. 51).
        """
        per_weight = volumes * index.prices / index.weighted_sums
        return index.origin_weights * over_users(self.base.foreign, per_weight)

    def content_by_user(
        self, index: ImportPriceIndex, volumes: Floats, content_per_money: Floats
    ) -> Floats:
        """Return what each user's imports hold of something that comes with each origin's sales."""
        per_weight = volumes * index.prices / index.weighted_sums
        content = over_origins(self.base.foreign, index.origin_weights * content_per_money)
        return per_weight * content


class ArmingtonMix(NamedTuple):
    """This is one unit of each final user's mix of the domestic good and imports."""

    prices: Floats  # before taxes
    domestic: Floats  # the volumes in it
    imported: Floats


def armington_mix(
    choice: OriginChoice, elasticity: Floats, home_prices: Floats, import_prices: Floats
) -> ArmingtonMix:
    """Return the first stage, a CES of the domestic good and the user's imports.

        P = ((1 - m) p_home^(1-e) + m p_imports^(1-e))^(1/(1-e))

    `m` is the import share at base prices. Unless it is between 0 and 1, the proportions are fixed.
    """
    m = ratio(choice.imported, choice.base.total)
    exponent = ces_exponent(np.where((m > 0) & (m < 1), elasticity, 0))
    home_prices = home_prices[..., None]
    prices = ((1 - m) * home_prices**exponent + m * import_prices**exponent) ** (1 / exponent)
    return ArmingtonMix(
        prices=prices,
        domestic=(1 - m) * (home_prices / prices) ** (exponent - 1),
        imported=m * (import_prices / prices) ** (exponent - 1),
    )


class CrossBorderFlows(NamedTuple):
    """These are the flows by buyer, sector and origin, with the transport that they need."""

    volumes: Floats
    values: Floats  # at the origin's prices, in the table's money
    tariffs: Floats  # by buyer, in its money

    @property
    def exports(self) -> Floats:
        """Return the volume that each country and sector exports."""
        return np.asarray(self.volumes.sum(axis=0).T)


def cross_border_flows(
    border: BorderCosts,
    home_prices: Floats,
    spending: Floats,
    fixed_volumes: Floats,
    carriers: Floats,
) -> CrossBorderFlows:
    """Return world trade, from the `spending` of users who choose and the volumes of the others.

    Buyers also import the transport of their goods, from each of the `carriers` in proportion to
    its share of the world's transport (eq. 47 to 50).
    """
    volumes = spending / border.delivered_prices(home_prices) + fixed_volumes
    world_prices = (home_prices * border.exchange_rate[:, None]).T
    values = volumes * world_prices
    tariffs = np.einsum("dso,dso->d", values, border.duties) / border.exchange_rate
    if border.margins.any():
        transport = np.einsum("dso,dso->d", values, border.margins)[:, None, None] * carriers.T
        volumes = volumes + transport / world_prices
        values = values + transport
    return CrossBorderFlows(volumes, values, tariffs)
