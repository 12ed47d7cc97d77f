"""This module gives each parameter its default: the paper's, ours, or what the table itself says.

A sector of the table takes the mean of the paper's 59 sectors that it overlaps in NACE.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from whopays.catalog.reference import nace
from whopays.catalog.reference.data import load
from whopays.catalog.reference.sectors import Sectors
from whopays.catalog.study.projection import Input, Projection, declared_inputs, items
from whopays.kernels import Floats
from whopays.transforms.projection.inputs.base_year import HOUSEHOLDS, BaseYearTable
from whopays.transforms.projection.inputs.entries import ProjectionAxes
from whopays.transforms.projection.inputs.overlay import (
    STUDY,
    EntryLayers,
    SourcedValues,
    parameter_values,
)
from whopays.transforms.projection.shares import ratio

# A sector sells the fuel of the first of these activities that holds all of it. So a sector of all
# energy sells electricity, and one of all mining sells coal.
FUEL_OF_ACTIVITY = {
    "05;19.1": "coal",
    "06.2;35.2": "gas",
    "06.1;19": "oil",
    "35-39": "electricity",
    "B": "coal",
}
# These are the columns of Table 13 for final and for intermediate demand, in each of its sets.
_ARMINGTON_COLUMNS = {"own": [0, 1], "literature": [2, 2], "gtap": [3, 3]}


def resolve_parameters(
    table: BaseYearTable, axes: ProjectionAxes, settings: Projection, layers: EntryLayers
) -> dict[str, SourcedValues]:
    """Return every parameter, with the study's entries laid over the defaults."""
    declared = {
        name: declaration
        for name, declaration in declared_inputs().items()
        if declaration.kind == "parameter"
    }
    # The paper's parameters reach a sector through these weights, so they come first.
    paper_codes = [sector["nace"] for sector in _paper_tables()["sectors"].values()]
    default_links = _assumed(overlaps(axes.sectors, paper_codes))
    links = parameter_values(declared["paper_sectors"], default_links, layers, axes).values
    weights = ratio(links, links.sum(axis=1, keepdims=True), 1 / len(paper_codes))

    defaults = {name: _declared_default(declared[name], axes) for name in declared}
    defaults |= _defaults_from_paper(weights, settings)
    defaults |= _defaults_from_table(table, axes)
    defaults["paper_sectors"] = default_links
    defaults["budget_categories"] = _default_budget_categories(axes.sectors)
    defaults["fuels"] = _default_fuels(axes.sectors)

    parameters = {
        name: parameter_values(declared[name], defaults[name], layers, axes) for name in declared
    }
    parameters["fuels"] = _one_fuel_each(parameters["fuels"])
    return parameters


def overlaps(sectors: Sectors, codes: Sequence[str]) -> Floats:
    """Return the share of each NACE code's activity that is in each sector, by sector and code."""
    activities = [nace.activity(code) for code in codes]
    rows = []
    for of_sector in sectors.activities:
        rows.append([len(of_sector & activity) / len(activity) for activity in activities])
    return np.array(rows)


def allen_from_table_12(row: Sequence[float]) -> Floats:
    """Return each pair's Allen elasticity, `1 + gamma_ij / (s_i s_j)` (eq. 40).

    A row of Table 12 has four inputs' shares, their four own coefficients, and the six between
    them. Those of the fifth input, domestic materials, follow from adding up.
    """
    shares = np.append(row[:4], 1 - sum(row[:4]))
    gamma = np.zeros((5, 5))
    gamma[np.triu_indices(4, 1)] = row[8:]
    gamma += gamma.T + np.diag([*row[4:8], 0])
    gamma[:, 4] = -gamma.sum(axis=1)
    allen = 1 + gamma / np.outer(shares, shares)
    return np.asarray(allen[np.triu_indices(5, 1)])


def _paper_tables() -> Any:
    return load("projection", "sectors.yaml")


def _sourced(values: Any, source: str) -> SourcedValues:
    return SourcedValues(np.asarray(values, np.float64), np.array(source))


def _assumed(values: Any) -> SourcedValues:
    return _sourced(values, "assumed")


def _declared_default(declared: Input, axes: ProjectionAxes) -> SourcedValues:
    """Return the default that inputs.yaml states. One by activity is averaged over each sector."""
    if declared.nace is None:
        return _sourced(declared.default, declared.source)
    general = declared.nace["all"]
    values = np.full(len(axes.sectors.names), float(general))
    for code, special in declared.nace.items():
        if code == "all":
            continue
        activity = nace.activity(code)
        share_inside = [
            len(of_sector & activity) / max(len(of_sector), 1)
            for of_sector in axes.sectors.activities
        ]
        values += np.array(share_inside) * (special - general)
    has_items = declared.axes[-1] != "sector"
    return _assumed(values[:, None] if has_items else values)


def _default_budget_categories(sectors: Sectors) -> SourcedValues:
    """Return what a typical budget buys of each sector, for each category of consumption."""
    columns = []
    for category in load("projection", "categories.yaml").values():
        amounts = category["buys"]
        columns.append(overlaps(sectors, list(amounts)) @ list(amounts.values()))
    return _assumed(np.transpose(columns))


def _default_fuels(sectors: Sectors) -> SourcedValues:
    """Return 1 where a sector sells a fuel, by sector and fuel."""
    fuels = np.array(items()["fuel"])
    sold = np.zeros((len(sectors.names), len(fuels)))
    energy_sectors = set(sectors.overlapping(nace.activity("05-06;19;35")))
    for code, fuel in reversed(FUEL_OF_ACTIVITY.items()):
        sellers = sorted(energy_sectors.intersection(sectors.within(nace.activity(code))))
        sold[sellers] = fuels == fuel
    return _assumed(sold)


def _one_fuel_each(fuels: SourcedValues) -> SourcedValues:
    """Drop a sector's default fuel where the study gives it another, since it sells only one."""
    is_given = fuels.sources == STUDY
    has_given_fuel = (fuels.values * is_given).any(axis=1, keepdims=True)
    return SourcedValues(np.where(has_given_fuel & ~is_given, 0.0, fuels.values), fuels.sources)


def _defaults_from_table(table: BaseYearTable, axes: ProjectionAxes) -> dict[str, SourcedValues]:
    """Return the regions' inhabitants, and the parameters that the table has data for."""
    defaults = {"inhabitants": _assumed(1e6 * _millions_of_inhabitants(table, axes))}
    if table.compensation is not None:
        labour_share = ratio(table.compensation, table.factor_income)
        defaults["labour_share"] = _sourced(labour_share, "table")
    if table.final_users.taxes[:, HOUSEHOLDS].any():
        tax_rates = table.final_users.tax_rates[:, [HOUSEHOLDS]]
        defaults["product_tax_rate"] = _sourced(tax_rates, "table")
    return defaults


def _millions_of_inhabitants(table: BaseYearTable, axes: ProjectionAxes) -> Floats:
    """Return each region's inhabitants.

    The regions with a member that the catalog lacks share the rest of the world's people, in
    proportion to their incomes.
    """
    catalog = load("projection", "inhabitants.yaml")
    by_country = catalog["countries"]
    known = np.zeros(len(axes.regions.names))
    weights = table.factor_income.sum(axis=1).clip(0)
    for region, members in enumerate(axes.regions.members):
        known[region] = sum(by_country.get(code, 0) for code in members)
        if set(members) <= set(by_country):
            weights[region] = 0
    rest = (catalog["world"] - known.sum()) * ratio(weights, weights.sum())
    return np.asarray(known + rest).clip(1e-3)


def _defaults_from_paper(weights: Floats, settings: Projection) -> dict[str, SourcedValues]:
    """Return the defaults by sector, from Tables 12 to 14 and from our own estimates.

    `weights` has the share of each of the paper's sectors in each of the table's.
    """
    sectors = _paper_tables()["sectors"]
    table_12 = _paper_tables()["translog"]
    table_13 = np.array([sector["armington"] for sector in sectors.values()]).T
    table_14 = [sector["wages"] for sector in sectors.values()]
    final, intermediate = table_13[_ARMINGTON_COLUMNS[settings.armington]]

    # Our estimates do not tell imported materials from domestic ones. So they have no elasticity
    # between the two, and the median Armington elasticity stands in.
    between_materials = float(np.median(intermediate))
    estimated = load("projection", "estimated.yaml")
    elasticities = _by_input(estimated["substitution"], items()["input_pair"], between_materials)
    biases = _by_input(estimated["factor_bias"], items()["input"], between_materials)
    tfp_growth = {group: [rate] for group, rate in estimated["tfp_growth"].items()}

    allen = _by_paper_sector(elasticities)
    is_published = np.isin(list(sectors), list(table_12))
    allen[is_published] = [allen_from_table_12(row) for row in table_12.values()]
    allen_sources = np.where(weights @ is_published > 0.5, "Table 12", "assumed")[:, None]
    return {
        "armington_final": _sourced(weights @ final, "Table 13"),
        "armington_intermediate": _sourced(weights @ intermediate, "Table 13"),
        "wage_curve": _sourced(weights @ table_14, "Table 14"),
        "substitution": SourcedValues(weights @ allen, allen_sources),
        "tfp_growth": _sourced(weights @ _by_paper_sector(tfp_growth)[:, 0], "estimated"),
        "factor_bias": _sourced(weights @ _by_paper_sector(biases), "estimated"),
    }


def _by_input(
    estimates: Mapping[str, Mapping[str, float]], inputs: Sequence[str], missing: float
) -> dict[str, list[float]]:
    """List each group's estimates for the model's inputs or pairs, with both materials alike."""
    keys = [
        name.replace("imported", "materials").replace("domestic", "materials") for name in inputs
    ]
    return {group: [row.get(key, missing) for key in keys] for group, row in estimates.items()}


def _by_paper_sector(estimates: Mapping[str, Sequence[float]]) -> Floats:
    """Average the rows of groups of activities, named by NACE code, over the paper's sectors."""
    sectors = _paper_tables()["sectors"]
    paper = Sectors.of(sectors, sectors, [sector["nace"] for sector in sectors.values()])
    group_sizes = [len(nace.activity(group)) for group in estimates]
    in_common = overlaps(paper, list(estimates)) * group_sizes
    weights = ratio(in_common, in_common.sum(axis=1, keepdims=True))
    return np.asarray(weights @ np.array(list(estimates.values())))
