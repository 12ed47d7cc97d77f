"""Estimating a country's demand systems: their groups of goods, and their sample."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.categories import categorise
from whopays.catalog.codes import covers
from whopays.catalog.demand import Demand, SystemName
from whopays.catalog.problems import listed
from whopays.catalog.study import EquivalenceScale
from whopays.catalog.tables import conform
from whopays.transforms.baskets import basket_matrix, positions
from whopays.transforms.demand import SYSTEMS
from whopays.transforms.demand.system import Sample
from whopays.transforms.groups import with_groups

OTHER = "other"


def estimate_systems(
    budget: Tables,
    settings: Demand,
    names: Sequence[SystemName],
    scale: EquivalenceScale,
    currency: str | None,
    notes: Notes,
) -> Tables:
    """The tables that all systems share, and each one's model under its name."""
    groups = group_goods(budget["goods"]["coicop"].to_list(), settings, notes)
    sample = sample_of(budget, groups, scale, currency, notes)
    shared: dict[str, list[pl.DataFrame]] = {}
    tables = {"demand_groups": conform("demand_groups", budget["goods"].with_columns(groups))}
    for name in names:
        estimated = SYSTEMS[name].estimate(sample, settings, notes)
        tables[name] = estimated.pop("model")
        for table, rows in estimated.items():
            shared.setdefault(table, []).append(rows)
    return tables | {table: pl.concat(rows) for table, rows in shared.items()}


def group_goods(goods: list[str], settings: Demand, notes: Notes) -> pl.Series:
    """Each good's group: its division, unless the study names groups."""
    if settings.groups is None:
        return pl.Series("good", [good[:2] for good in goods])
    groups = pl.Series("good", categorise(goods, settings.groups), pl.String)
    idle = [
        c
        for codes in settings.groups.values()
        for c in codes
        if not any(covers(c, good) for good in goods)
    ]
    notes.warn(
        "idle_group", len(idle), f"Codes of the demand's groups that match no good: {listed(idle)}."
    )
    message = f"Goods that no group of the demand covers. They form the group {OTHER}."
    notes.info("ungrouped", groups.null_count(), message)
    return groups.fill_null(OTHER)


def sample_of(
    budget: Tables, groups: pl.Series, scale: EquivalenceScale, currency: str | None, notes: Notes
) -> Sample:
    names = groups.unique().sort()
    spent = basket_matrix(budget) @ np.eye(len(names))[positions(groups, names)]
    households = with_groups(budget["households"], scale)
    is_used = (spent.min(axis=1) >= 0) & (spent.sum(axis=1) > 0)
    notes.info(
        "not_in_sample",
        (~is_used).sum(),
        "Households with no spending, or negative spending on a group, which the estimates leave"
        " out.",
    )
    is_used &= households["weight"].to_numpy() > 0
    if len(names) < 2:
        message = f"leaves {notes.country} with one group of goods. Name two or more."
        raise InputError(Problem(message, key=("demand", "groups")))
    return Sample(
        notes.country or "", currency, names.to_list(), spent[is_used], households.filter(is_used)
    )
