"""Estimating a country's demand systems, on its survey or on its series."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.errors import listed
from whopays.catalog.reference.categories import categorise
from whopays.catalog.reference.codes import ALL, covers, parse_code
from whopays.catalog.study.aids import Aids
from whopays.catalog.study.allocation import Allocation
from whopays.catalog.study.demand import Demand, SeriesSystem, SystemName, Taylor, model_name
from whopays.catalog.study.schema import EquivalenceScale
from whopays.catalog.tables.schemas import conform
from whopays.kernels import Floats
from whopays.transforms.demand import aids, cbs, rotterdam, taylor
from whopays.transforms.demand.anchored import model_of
from whopays.transforms.demand.elasticities import calibrate
from whopays.transforms.demand.les import LinearExpenditure
from whopays.transforms.demand.moments import gather_moments
from whopays.transforms.demand.plausibility import check_series
from whopays.transforms.demand.response import restored
from whopays.transforms.demand.summed import summed_elasticities
from whopays.transforms.demand.system import Estimates, Sample, Series
from whopays.transforms.distribution.groups import with_groups
from whopays.transforms.households.baskets import basket_matrix, positions

OTHER = "other"


def fit_series(table: pl.DataFrame, name: SeriesSystem, settings: Demand, notes: Notes) -> Tables:
    return _published(estimate_series(table, name, settings, notes), name, notes)


def estimate_series(
    table: pl.DataFrame, name: SeriesSystem, settings: Demand, notes: Notes
) -> Estimates:
    """`table` is a checked panel."""
    periods, goods = (
        table[axis].unique(maintain_order=True).to_list() for axis in ("period", "good")
    )
    columns = {
        own.name: own.to_numpy().astype(np.float64).reshape(len(periods), -1)
        for own in table.drop("period", "good")
    }
    spent, prices = columns.pop("expenditure"), columns.pop("price")
    series = Series(periods, goods, spent, prices, {key: own[:, 0] for key, own in columns.items()})
    if name == "aids":
        estimates = aids.estimate(series, settings.aids or Aids(), notes)
    else:
        module, said = cbs if name == "cbs" else rotterdam, Notes(notes.stage, notes.country)
        estimates = module.estimate(series, getattr(settings, name) or Allocation(), said)
        label = "CBS" if name == "cbs" else "Rotterdam"  # they share their code, and so their words
        notes.rows.extend(row | {"message": f"{label}: {row['message']}"} for row in said.rows)
    check_series(series, notes)
    return estimates


def survey_moments(
    budget: Tables, settings: Demand, scale: EquivalenceScale, country: str
) -> pl.DataFrame:
    said = Notes("unrecorded", country)  # by `estimate_systems`
    groups = group_goods(budget["goods"]["coicop"].to_list(), settings, said)
    sample = sample_of(budget, groups, scale, None, said)
    return gather_moments(sample, settings.taylor or Taylor())


def fit_taylor(moments: pl.DataFrame, notes: Notes) -> Tables:
    """For the notes' country or, with none, for the pool."""
    estimates, by_decile = taylor.estimate(moments, notes.country, notes)
    labels = {"country": notes.country or ALL, "system": "taylor"}
    return _published(estimates, "taylor", notes) | {
        "group_elasticities": conform("group_elasticities", by_decile, **labels)
    }


def _published(estimates: Estimates, name: SystemName, notes: Notes) -> Tables:
    tables = {
        "demand_parameters": estimates.parameters,
        "elasticities": estimates.elasticities,
        "demand_statistics": estimates.statistics,
        "adjustment_paths": estimates.paths,
    }
    labels = {"country": notes.country or ALL, "system": name}
    published = {
        table: conform(table, rows, **labels) for table, rows in tables.items() if rows is not None
    }
    return published | {model_name(name): model_of(estimates)}


def estimate_systems(
    budget: Tables,
    settings: Demand,
    names: Sequence[SystemName],
    followed: Sequence[SystemName],
    fitted: Tables,
    scale: EquivalenceScale,
    currency: str | None,
    notes: Notes,
) -> Tables:
    """The systems that take the survey, beside the models that were `fitted` earlier."""
    groups = group_goods(budget["goods"]["coicop"].to_list(), settings, notes)
    sample = sample_of(budget, groups, scale, currency, notes)
    parts = [
        {"demand_groups": conform("demand_groups", budget["goods"].with_columns(groups))},
        {name: _under_groups_names(model, sample) for name, model in fitted.items()},
    ]
    parts += [
        fit_sample(sample, name, settings, notes)
        for name in names
        if name in ("les", "elasticities")
    ]
    models = {name: table for part in parts for name, table in part.items()}
    for name in followed:
        summed = summed_elasticities(restored(name, models[model_name(name)]), sample, name, notes)
        parts.append(
            {"elasticities": conform("elasticities", summed, country=sample.country, system=name)}
        )
    tables = dict.fromkeys(table for part in parts for table in part)
    return {table: pl.concat(part[table] for part in parts if table in part) for table in tables}


def _under_groups_names(model: pl.DataFrame, sample: Sample) -> pl.DataFrame:
    """A series may write the division 01 as CP01 or, from a spreadsheet, as 1."""
    goods = model["goods"][0].to_list()
    for names in (goods, [(parse_code(own) or own).zfill(2) for own in goods]):
        if sorted(names) == sample.goods:
            return model.with_columns(goods=pl.lit(names, pl.List(pl.String)))
    message = (
        f"gives the survey {listed(sample.goods, 20)}, and the series of {sample.country} has"
        f" {listed(goods, 20)}. To follow that system, give both the same names."
    )
    raise InputError(Problem(message, key=("demand", "groups")))


def fit_sample(sample: Sample, name: SystemName, settings: Demand, notes: Notes) -> Tables:
    """The LES, or the user's elasticities at the sample's shares."""
    if name == "les":
        return LinearExpenditure.estimate(sample, settings, notes)
    if settings.elasticities is None:
        raise InputError(
            Problem("needs elasticities, since a scenario follows them.", key=("demand",))
        )
    totals = sample.households["weight"].to_numpy() @ sample.spent
    return _published(
        calibrate(sample.goods, totals / totals.sum(), settings.elasticities, notes), name, notes
    )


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
    if len(names) < 2:
        message = f"leaves {notes.country} with one group of goods. Name two or more."
        raise InputError(Problem(message, key=("demand", "groups")))
    return usable_sample(budget["households"], names.to_list(), spent, scale, currency, notes)


def usable_sample(
    households: pl.DataFrame,
    goods: list[str],
    spent: Floats,
    scale: EquivalenceScale,
    currency: str | None,
    notes: Notes,
) -> Sample:
    is_used = (spent.min(axis=1) >= 0) & (spent.sum(axis=1) > 0)
    notes.info(
        "not_in_sample",
        (~is_used).sum(),
        "Households with no spending, or negative spending on a group, which the estimates leave"
        " out.",
    )
    if not (is_used := is_used & (households["weight"].to_numpy() > 0)).any():
        message = f"has no household that spends and has a weight in {notes.country}."
        raise InputError(Problem(message, key=("demand",)))
    households = with_groups(households, scale).filter(is_used)
    return Sample(notes.country or "", currency, goods, spent[is_used], households)
