"""Two-stage Armington trade (Kratena et al. 2017, §2.3), with each user's own origins.

Axes are the buying region, the selling sector, and then the origin or the user.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from whopays.kernels import Floats, over_origins, over_users
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.table import Purchases
from whopays.transforms.projection.years import Year

NEAR_ONE = 1e-4  # an elasticity is kept this far from 1, where the CES formula divides by zero


def ces_exponent(elasticity: Floats) -> Floats:
    return np.where(np.abs(1 - elasticity) < NEAR_ONE, NEAR_ONE, 1 - elasticity)


@dataclass(frozen=True)
class Border:
    """What comes between an origin's price and the buyer's."""

    exchange: Floats
    margins: Floats  # of transport, as a share of the origin's price
    duties: Floats  # the tariff on both, as a share of it
    wedge: Floats  # the buyer's price over the origin's, each in its own money

    @classmethod
    def of(cls, year: Year, is_good: Floats) -> Self:
        is_foreign = 1 - np.eye(len(year.anchor))[:, None]
        margins = (year.paths["transport_margins"] * is_good)[..., None] * is_foreign
        tariffs, exchange = year.paths["tariffs"] * is_foreign, year.exchange
        return cls(
            exchange,
            margins,
            (1 + margins) * tariffs,
            (1 + margins) * (1 + tariffs) * exchange / exchange[:, None, None],
        )

    def prices(self, at_origin: Floats) -> Floats:
        return self.wedge * at_origin.T


class ImportPrices(NamedTuple):
    prices: Floats  # of each user's imports
    weights: Floats  # what multiplies each origin's share of the base year
    sums: Floats  # of the shares so weighted, by user


@dataclass(frozen=True)
class Imports:
    """Some users' choice among origins (eq. 51), in one year.

    An origin's share also grows with its potential output, so that countries can grow apart.
    """

    base: Purchases
    domestic: Floats  # the base year's purchases, with origins so reweighted
    imported: Floats
    pull: Floats  # by origin
    per_base: Floats  # 1 over the reweighted imports
    exponent: Floats

    @classmethod
    def of(cls, base: Purchases, pull: Floats, elasticity: Floats) -> Self:
        home = base.domestic * pull[:, None, None]
        abroad = over_origins(base.foreign, np.broadcast_to(pull, base.foreign.shape[:3]))
        # Purchases of both signs have no shares to move.
        is_plain = (home * abroad > 0) & (base.domestic * (base.total - base.domestic) > 0)
        domestic = np.where(is_plain, base.total * ratio(home, home + abroad), base.domestic)
        return cls(
            base,
            domestic,
            base.total - domestic,
            pull,
            ratio(np.ones(1), abroad),
            ces_exponent(elasticity)[..., None],
        )

    def prices(self, logs: Floats) -> ImportPrices:
        """`logs` are those of each origin's price to the buyer."""
        weights = self.pull * np.exp(self.exponent * logs)
        sums = over_origins(self.base.foreign, weights)
        is_none = self.per_base == 0
        prices = np.exp(np.log(sums * self.per_base + is_none) / self.exponent)
        return ImportPrices(prices, weights, sums + is_none)

    def by_origin(self, at: ImportPrices, volumes: Floats) -> Floats:
        """What these volumes of each user's imports cost, by origin."""
        return at.weights * over_users(self.base.foreign, volumes * at.prices / at.sums)

    def by_user(self, at: ImportPrices, volumes: Floats, per_money: Floats) -> Floats:
        """Each user's sum over its origins of what it pays them, times `per_money`."""
        return (
            volumes * at.prices / at.sums * over_origins(self.base.foreign, at.weights * per_money)
        )


class FinalPrices(NamedTuple):
    prices: Floats  # of each user's mix of home and imports, before taxes
    domestic: Floats  # volumes, for one unit of that mix
    imported: Floats


def home_or_abroad(
    imports: Imports, elasticity: Floats, home: Floats, abroad: Floats
) -> FinalPrices:
    """The first stage: a CES of the domestic good and the user's imports."""
    share = ratio(imports.imported, imports.base.total)
    elasticity = np.where((share > 0) & (share < 1), elasticity, 0)
    exponent, home = ces_exponent(elasticity), home[..., None]
    prices = ((1 - share) * home**exponent + share * abroad**exponent) ** (1 / exponent)
    return FinalPrices(
        prices,
        (1 - share) * (home / prices) ** (exponent - 1),
        share * (abroad / prices) ** (exponent - 1),
    )


class Deliveries(NamedTuple):
    """Across borders, by buyer, sector and origin, with the transport that they need."""

    volumes: Floats
    values: Floats  # at the origin's prices, in the table's money
    tariffs: Floats  # by buyer, in its money


def deliveries(
    border: Border, prices: Floats, paid: Floats, fixed: Floats, carriers: Floats
) -> Deliveries:
    """From what buyers have `paid`, and the `fixed` volumes of those with no choice.

    `carriers` has each sector's share of the world's transport.
    """
    volumes, worth = paid / border.prices(prices) + fixed, (prices * border.exchange[:, None]).T
    values = volumes * worth
    tariffs = np.einsum("dso,dso->d", values, border.duties) / border.exchange
    if border.margins.any():  # equations 47 to 50
        carried = np.einsum("dso,dso->d", values, border.margins)[:, None, None] * carriers.T
        volumes, values = volumes + carried / worth, values + carried
    return Deliveries(volumes, values, tariffs)
