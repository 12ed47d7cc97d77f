"""Which goods, and which sums of goods, are hidden in each group of households.

A good with too few buyers is put in a pool with other goods, until the pool has enough. A figure
is shown only if it is made of whole pools. So no subtraction gives less than a pool.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from whopays.reports.disclosure.cells import Affected, Cell, Flags, Floats, Grouping, Ints
from whopays.reports.disclosure.equations import KnownEquations, rarest_goods
from whopays.reports.disclosure.hidden_groups import HiddenLevels, least_missed


@dataclass(frozen=True)
class GoodsTree:
    """This says which of a country's goods are published together."""

    divisions: Ints  # a number for each good
    categories: Ints

    @cached_property
    def sums(self) -> Flags:
        """Return a row for each division and each category, which marks its goods."""
        labels = (self.divisions, self.categories)
        return np.vstack([label == np.unique(label)[:, None] for label in labels])

    def distance(self, pool: Flags) -> Ints:
        """Return what it costs to put each good in a pool, in sums that are then hidden.

        A category counts double, since the report shows those.
        """
        is_new_division = ~np.isin(self.divisions, self.divisions[pool])
        is_new_category = ~np.isin(self.categories, self.categories[pool])
        return is_new_division + 2 * is_new_category.astype(np.int64)


class Pools:
    """These are the pools of one cell. A good that is shown is in a pool of its own."""

    def __init__(self, cell: Cell, is_all_hidden: bool) -> None:
        self.cell = cell
        self.is_all_hidden = is_all_hidden
        positions = np.arange(len(cell.buyers))
        self.labels = np.zeros_like(positions) if is_all_hidden else positions
        self.is_bought = cell.buyers > 0
        self.is_hidden = self.is_bought & (is_all_hidden | (cell.buyers < cell.threshold))

    def around(self, goods: Flags) -> Flags:
        """Return the goods together with all that share a pool with them."""
        is_touched = np.zeros(len(goods), np.bool_)
        is_touched[self.labels[goods]] = True
        return is_touched[self.labels]

    def join(self, goods: Flags) -> Flags:
        """Make one pool of the goods that are bought and of their pools, and return it."""
        pool = self.around(goods & self.is_bought)
        if pool.any():
            self.labels[pool] = self.labels[pool].min()
            self.is_hidden |= pool
        return pool

    def hides(self, sums: Flags) -> Flags:
        """Return whether each row's sum of goods would split a pool."""
        if self.is_all_hidden:
            return np.ones(len(sums), np.bool_)
        # A pool's label is the position of its first good.
        return np.asarray((sums != sums[:, self.labels]).any(axis=1))


def pool_goods(decisions: Sequence[HiddenLevels], tree: GoodsTree) -> list[list[Pools]]:
    """Return the pools of each level of each grouping. The first grouping is the country."""
    pools = [
        [_pools_of(levels, level, tree) for level in range(len(levels.grouping.cells))]
        for levels in decisions
    ]
    country = pools[0][0]
    for levels, by_level in zip(decisions[1:], pools[1:], strict=True):
        _cover_complements(levels, by_level)
        _protect_across_levels(levels.grouping, by_level, country, tree)
        for own in by_level:
            _close_rectangles(own, [other for other in (*by_level, country) if other is not own])
    return pools


def _pools_of(levels: HiddenLevels, level: int, tree: GoodsTree) -> Pools:
    """Pool the thin goods of each category and division, and let each pool grow as it must."""
    cell = levels.grouping.cells[level]
    pools = Pools(cell, is_all_hidden=levels.is_hidden["all"][0, level])
    is_thin = pools.is_hidden.copy()
    if pools.is_all_hidden or not is_thin.any():
        return pools

    sets = [each.flags(len(is_thin)) for each in levels.goods_affected]
    # A set with too few buyers in the whole cell has had its figures hidden already.
    sets = [goods for goods in sets if cell.count_buyers(goods) >= cell.threshold]
    published_sets = np.array([pools.is_bought, *sets])
    equations = levels.equations[level].rows if level in levels.equations else None

    neighbours = tree.divisions * (tree.categories.max() + 1) + tree.categories
    seeds = [is_thin & (neighbours == label) for label in np.unique(neighbours[is_thin])]
    for seed in seeds:
        pools.join(seed)
    for seed in seeds:
        pool = pools.around(seed)
        while (partners := _partners_needed(pools, pool, published_sets, equations)).any():
            # The best partner is near, is hidden anyway, and has few buyers.
            ranked = np.lexsort((cell.buyers, ~pools.is_hidden, tree.distance(pool), ~partners))
            pool[ranked[0]] = True
            pool = pools.join(pool)
    return pools


def _partners_needed(pools: Pools, pool: Flags, sets: Flags, equations: Floats | None) -> Flags:
    """Return the goods that would mend one way in which a pool tells too much, if there is one.

    Each of the `sets` marks the goods that a published figure, or a change in one, is about.
    """
    cell = pools.cell
    outside = pools.is_bought & ~pool
    has_enough = (sets & pool & (cell.buyers >= cell.threshold)).any(axis=1)
    for goods in sets[~has_enough]:
        if cell.is_too_few(cell.count_buyers(goods & pool)):
            return np.asarray(goods & outside)
    if equations is not None and (rarest_goods(cell) & pool).any():
        solvable = KnownEquations(cell, unknown=pool).publish(equations)
        if solvable is not None:
            return solvable & outside
    return np.zeros(len(pool), np.bool_)


def _cover_complements(levels: HiddenLevels, by_level: Sequence[Pools]) -> None:
    """Keep a reader from rebuilding a hidden complement out of its goods and their prices."""
    for level, protected, affected in levels.complements:
        pools = by_level[level]
        if pools.is_all_hidden or not affected.is_of_goods:
            continue
        goods = affected.flags(len(pools.labels))
        hidden = np.zeros(len(goods), np.bool_)
        for other in np.flatnonzero(protected).tolist():
            hidden |= by_level[other].around(goods & by_level[other].is_hidden)
        hidden[np.argmax(pools.cell.buyers * goods)] = True
        _repeat(hidden, pools)


def _protect_across_levels(
    grouping: Grouping, by_level: Sequence[Pools], country: Pools, tree: GoodsTree
) -> None:
    """Repeat pools in further levels, until no good or sum follows from the levels and the country.

    A figure that is hidden in only one place follows from the others. Where the country's is shown,
    the hidden levels must also have enough buyers together.
    """
    figures = np.vstack([np.eye(len(country.labels), dtype=np.bool_), tree.sums])
    cells = [*by_level, country]
    is_bought = np.array([(figures & pools.is_bought).any(axis=1) for pools in cells])
    is_hidden = np.array([_hidden_figures(pools, tree) for pools in cells]) & is_bought
    unsettled = np.asarray(is_hidden.any(axis=0))
    while unsettled.any():
        figure = int(np.argmax(unsettled))
        unsettled[figure] = False
        goods = figures[figure]
        hidden = is_hidden[:, figure]
        shown_levels = np.flatnonzero((is_bought[:, figure] & ~hidden)[:-1])
        if not len(shown_levels) or _is_protected(grouping, hidden, goods):
            continue
        source = cells[int(np.argmax(hidden))]
        level = least_missed(grouping, shown_levels)
        repeated = goods if source.is_all_hidden else source.around(goods & source.is_hidden)
        _repeat(repeated, by_level[level], goods)
        now_hidden = _hidden_figures(by_level[level], tree) & is_bought[level]
        unsettled |= now_hidden & ~is_hidden[level]
        is_hidden[level] = now_hidden


def _close_rectangles(pools: Pools, others: Sequence[Pools]) -> None:
    """Give each thin good a partner with which it shares a pool both here and in another cell.

    Money can then move round those four figures and leave every published sum as it is. So no
    chain of subtractions, along goods and levels in turn, gives the thin one.
    """
    is_open = pools.is_bought & (pools.cell.buyers < pools.cell.threshold)
    for other in others:
        if is_open.any():
            is_open &= ~_has_partner_in_both(pools, other)
    for good in np.flatnonzero(is_open):
        # The country buys every good, so there is always another cell.
        other = min(others, key=lambda each: (not each.is_bought[good], not each.is_hidden[good]))
        if _has_partner_in_both(pools, other)[good]:
            continue
        pair = np.arange(len(is_open)) == good
        candidates = pools.is_bought & other.is_bought & ~pair
        if candidates.any():
            is_here = pools.around(pair)
            is_there = other.around(pair)
            # The other cell may be the country, whose figures are missed most.
            pair[np.lexsort((pools.cell.buyers, ~is_here, ~is_there, ~candidates))[0]] = True
            pools.join(pair)
            other.join(pair)


def _has_partner_in_both(pools: Pools, other: Pools) -> Flags:
    """Return whether each good is in one pool with the same other good in two cells."""
    is_bought = pools.is_bought & other.is_bought
    both_labels = pools.labels[is_bought] * len(is_bought) + other.labels[is_bought]
    _, position, sizes = np.unique(both_labels, return_inverse=True, return_counts=True)
    has_partner = is_bought.copy()
    has_partner[is_bought] = sizes[position] > 1
    return has_partner


def _hidden_figures(pools: Pools, tree: GoodsTree) -> Flags:
    return np.concatenate([pools.is_hidden, pools.hides(tree.sums)])


def _is_protected(grouping: Grouping, hidden: Flags, goods: Flags) -> bool:
    """Return whether enough is hidden of a sum of goods. `hidden` ends with the country's flag."""
    if hidden.sum() < 2:
        return False
    if hidden[-1]:
        return True
    if grouping.counts(Affected.buyers_of(goods))[hidden[:-1]].max() >= grouping.threshold:
        return True
    return grouping.together(hidden[:-1]).count_buyers(goods) >= grouping.threshold


def _repeat(pool: Flags, pools: Pools, figure: Flags | None = None) -> None:
    """Pool the same goods in another cell, in such a way that the figure's sum is hidden there."""
    inside = pools.is_bought & (pool if figure is None else figure)
    joined = pools.around(pool & pools.is_bought)
    # The pool must have goods on both sides of the figure, or the cell's total would give it.
    sides = [inside] if figure is None and inside.sum() > 1 else [inside, pools.is_bought & ~inside]
    for side in sides:
        if side.any() and not (side & joined).any():
            joined[np.lexsort((pools.cell.buyers, ~pools.is_hidden, ~side))[0]] = True
    pools.join(joined)
