"""Warning of two shocks in one scenario that may count the same thing on the same good.

Shocks add up, so an event that a scenario states in two ways counts twice. Two shocks overlap only
where they move one good's price in the same direction: a tax cut that softens a rise in costs is a
package, and no slip. VAT overlaps with nothing, since no other shock can stand for it.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import ALL
from whopays.catalog.reference.regions import EU, region_code
from whopays.kernels import Floats
from whopays.transforms.mrio.goods import EconomyLink
from whopays.transforms.prices.baseline import BaselineTaxes
from whopays.transforms.prices.changes import PartChanges
from whopays.transforms.reform import Reform
from whopays.transforms.shocks.costs import CostPush
from whopays.transforms.shocks.economy import cost_shocks_of
from whopays.transforms.shocks.shock import PriceShock

OWN_GOOD = 1 / 3  # the share of a good's producer price from which it is a sector's own good
CLOSE_DOWNSTREAM = 1 / 4  # the share of a cost push that must reach another good's producer price

_USE_BUYERS = "If both stand for one event, add buyers: industries to costs."
_KEEP_ONE = "If both stand for one event, keep only one of them on these goods."
_IN_THE_INDEX = "The index already holds whatever happened between its two periods."
# The pairs of shocks that can stand for one event, each with its advice.
_ADVICE = {
    ("excises", "costs"): _USE_BUYERS,
    ("producer_prices", "costs"): _USE_BUYERS,
    ("consumer_prices", "costs"): _USE_BUYERS,
    ("inflation", "costs"): _IN_THE_INDEX,
    ("excises", "consumer_prices"): _KEEP_ONE,
    ("producer_prices", "consumer_prices"): _KEEP_ONE,
    ("producer_prices", "inflation"): _IN_THE_INDEX,
    ("consumer_prices", "inflation"): _IN_THE_INDEX,
    ("excises", "carbon_price"): (
        "If the excise stands for the carbon price on households' fuel, give carbon_price direct:"
        " false."
    ),
}


class _Move(NamedTuple):
    """What one shock does to the price of each part. Only the signs matter."""

    key: str
    change: Floats
    is_general: bool = False  # whether it is one change for all goods, or for all sectors


def warn_of_overlaps(
    reform: Reform,
    shocks: Mapping[str, PriceShock],
    changes: PartChanges,
    baseline: BaselineTaxes,
    economy: EconomyLink | None,
    notes: Notes,
) -> None:
    """Warn of each pair of a reform's shocks that may count one event twice on some goods."""
    stated = reform.scenario.shocks
    if len(stated) < 2:
        return
    moves = [_Move("excises", changes.excise)]
    for key in ("producer_prices", "consumer_prices", "inflation"):
        if key in shocks:
            change = np.asarray(shocks[key].producer + shocks[key].consumer)
            is_general = key != "inflation" and list(stated[key]) == [ALL]
            moves.append(_Move(key, change, is_general))
    moves.append(_Move("carbon_price", changes.carbon_on_fuel))

    pairs = list(combinations(moves, 2))
    if economy:
        for push in cost_shocks_of(reform.scenario).cost_pushes:
            pairs += _pairs_with_push(push, moves, reform, economy)

    goods_by_pair: dict[tuple[str, str], set[str]] = {}
    for first, second in pairs:
        # A general rise and a particular one are two things, but an index holds every kind.
        keys = (first.key, second.key)
        if keys in _ADVICE and (first.is_general == second.is_general or "inflation" in keys):
            is_moved_twice = (first.change * second.change > 0) & baseline.is_bought
            goods_by_pair.setdefault(keys, set()).update(baseline.parts.goods_of(is_moved_twice))
    for keys, goods in goods_by_pair.items():
        message = (
            f"Goods whose price both {listed(keys)} move the same way, which may count one thing"
            f" twice: {listed(sorted(goods), 5)}. {_ADVICE[keys]}"
        )
        notes.warn("shocks_overlap", len(goods), message, reform.name)


def _pairs_with_push(
    push: CostPush, moves: list[_Move], reform: Reform, economy: EconomyLink
) -> Iterator[tuple[_Move, _Move]]:
    """Pair each other shock with what a cost push does to the goods on which the two can overlap.

    An excise can stand only for a push on the good's own sector at home. A change in a price can
    also stand for a push abroad or close upstream, as dearer petrol does for dearer crude oil. A
    price index holds a push on any good.
    """
    effects = reform.sectors
    if effects is None:
        return
    from_pushes = effects.price_change - effects.carbon_domestic - effects.carbon_imported
    change = economy.bridge @ from_pushes
    change = np.where(change * push.change > 0, change, 0.0)

    pushed = economy.sectors.chosen(push.sectors or [ALL], ("scenarios", reform.name, "costs"))
    is_general = len(pushed) == len(economy.sectors.names)
    is_own = economy.bridge[:, pushed].sum(axis=1) >= OWN_GOOD
    is_own &= _applies_at_home(push, economy.concordance.baseline.country)
    is_close = np.abs(change) >= CLOSE_DOWNSTREAM * abs(push.change)
    for move in moves:
        if move.key == "inflation":
            yield move, _Move("costs", change)
        elif push.buyers == "all":
            is_reached = is_own if move.key == "excises" else is_own | is_close
            yield move, _Move("costs", change * is_reached, is_general)


def _applies_at_home(push: CostPush, country: str) -> bool:
    home = region_code(country)
    labels = {region_code(label) for label in push.countries or [country]}
    return bool(labels & {home, ALL.upper()}) or ("EU" in labels and home in EU)
