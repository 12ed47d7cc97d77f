"""Each parameter's default for one table: the paper's, ours, or what the table itself says."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.reference import nace
from whopays.catalog.reference.data import load
from whopays.catalog.reference.sectors import Sectors
from whopays.catalog.study.projection import Input, Projection, declared_inputs, items
from whopays.kernels import Floats
from whopays.transforms.projection.inputs import STUDY, Axes, Entry, Sourced, parameter
from whopays.transforms.projection.shares import ratio
from whopays.transforms.projection.table import HOUSEHOLDS, Table

# The first that holds a whole sector decides. A sector of all energy or all mining sells the last.
FUELS = {
    "05;19.1": "coal",
    "06.2;35.2": "gas",
    "06.1;19": "oil",
    "35-39": "electricity",
    "B": "coal",
}
_ARMINGTON = {"own": (0, 1), "literature": (2, 2), "gtap": (3, 3)}


def parameters_of(
    table: Table, axes: Axes, settings: Projection, layers: Sequence[Sequence[Entry]], notes: Notes
) -> dict[str, Sourced]:
    declared = {name: own for name, own in declared_inputs().items() if own.kind == "parameter"}
    codes = [own["nace"] for own in load("projection", "sectors.yaml")["sectors"].values()]
    linked = _assumed(overlaps(axes.sectors, codes))
    weights = parameter(declared["paper_sectors"], linked, layers, axes).values
    unknown = [name for name, own in zip(axes.sectors.names, weights, strict=True) if not own.any()]
    message = (
        f"Sectors with no known activity: {listed(unknown)}. They take the mean of the paper's"
        " sectors. Give them paper_sectors, and any budget_categories and fuels."
    )
    notes.warn("unknown_sectors", len(unknown), message)
    weights = ratio(weights, weights.sum(axis=1, keepdims=True), 1 / len(codes))
    defaults = (
        {name: _declared(own, axes) for name, own in declared.items()}
        | _of_the_paper(weights, settings)
        | _of_the_table(table, axes)
        | {
            "paper_sectors": linked,
            "budget_categories": _categories(axes.sectors),
            "fuels": _fuels(axes.sectors),
        }
    )
    found = {name: parameter(own, defaults[name], layers, axes) for name, own in declared.items()}
    is_given, sold = found["fuels"].sources == STUDY, found["fuels"].values
    sold[~is_given & (sold * is_given).any(axis=1, keepdims=True)] = 0  # a sector sells one fuel
    return found


def overlaps(sectors: Sectors, codes: Sequence[str]) -> Floats:
    """The share of each code's activity that is in each sector."""
    activities = [nace.activity(code) for code in codes]
    return np.array(
        [[len(own & other) / len(other) for other in activities] for own in sectors.activities]
    )


def _assumed(values: Any) -> Sourced:
    return Sourced(np.asarray(values, np.float64), np.array("assumed"))


def _declared(declared: Input, axes: Axes) -> Sourced:
    if declared.nace is None:
        return Sourced(np.asarray(declared.default, np.float64), np.array(declared.source))
    special = {code: value for code, value in declared.nace.items() if code != "all"}
    values = np.full(len(axes.sectors.names), float(declared.nace["all"]))
    for code, value in special.items():
        activity = nace.activity(code)
        inside = np.array(
            [len(own & activity) / max(len(own), 1) for own in axes.sectors.activities]
        )
        values += inside * (value - declared.nace["all"])
    return _assumed(values.reshape(-1, *[1] * (declared.axes[-1] != "sector")))


def _categories(sectors: Sectors) -> Sourced:
    buys = [own["buys"] for own in load("projection", "categories.yaml").values()]
    return _assumed(
        np.transpose([overlaps(sectors, list(own)) @ list(own.values()) for own in buys])
    )


def _fuels(sectors: Sectors) -> Sourced:
    sold = np.zeros((len(sectors.names), len(items()["fuel"])))
    energy = set(sectors.overlapping(nace.activity("05-06;19;35")))
    for code, fuel in reversed(FUELS.items()):
        sellers = sorted(energy.intersection(sectors.within(nace.activity(code))))
        sold[sellers] = np.array(items()["fuel"]) == fuel
    return _assumed(sold)


def _of_the_table(table: Table, axes: Axes) -> dict[str, Sourced]:
    defaults = {"inhabitants": _assumed(1e6 * _inhabitants(table, axes))}
    if table.compensation is not None:
        defaults["labour_share"] = Sourced(
            ratio(table.compensation, table.factor_income), np.array("table")
        )
    if table.finals.taxes[:, HOUSEHOLDS].any():
        defaults["product_tax_rate"] = Sourced(
            table.finals.tax_rates[:, [HOUSEHOLDS]], np.array("table")
        )
    return defaults


def _inhabitants(table: Table, axes: Axes) -> Floats:
    catalog, members = load("projection", "inhabitants.yaml"), axes.regions.members
    known = np.array(
        [sum(catalog["countries"].get(code, 0) for code in own) for own in members], float
    )
    weights = table.factor_income.sum(axis=1).clip(0) * [
        not set(own) <= set(catalog["countries"]) for own in members
    ]
    return np.asarray(
        known + (catalog["world"] - known.sum()) * ratio(weights, weights.sum())
    ).clip(1e-3)


def _of_the_paper(weights: Floats, settings: Projection) -> dict[str, Sourced]:
    """`weights` has the paper's sectors in each of the table's."""
    catalog, estimated = load("projection", "sectors.yaml"), load("projection", "estimated.yaml")
    sectors = catalog["sectors"]
    final, intermediate = np.array([own["armington"] for own in sectors.values()]).T[
        list(_ARMINGTON[settings.armington])
    ]
    paper = Sectors.of(sectors, sectors, [own["nace"] for own in sectors.values()])

    def ours(name: str, keys: Sequence[str | None]) -> Floats:
        """By the paper's sector, from estimates that do not tell imported materials from others."""
        inside = overlaps(paper, list(estimated[name])) * [
            len(nace.activity(own)) for own in estimated[name]
        ]
        values = [
            [own if key is None else own.get(key, np.median(intermediate)) for key in keys]
            for own in estimated[name].values()
        ]
        return np.asarray(ratio(inside, inside.sum(axis=1, keepdims=True)) @ np.array(values))

    def joined(names: Sequence[str]) -> list[str | None]:
        return [
            own.replace("imported", "materials").replace("domestic", "materials") for own in names
        ]

    allen = ours("substitution", joined(items()["input_pair"]))
    is_published = np.isin(list(sectors), list(catalog["translog"]))
    allen[is_published] = [allen_of(own) for own in catalog["translog"].values()]
    source = np.where(weights @ is_published > 0.5, "Table 12", "assumed")[:, None]
    return {
        "armington_final": Sourced(weights @ final, np.array("Table 13")),
        "armington_intermediate": Sourced(weights @ intermediate, np.array("Table 13")),
        "wage_curve": Sourced(
            weights @ [own["wages"] for own in sectors.values()], np.array("Table 14")
        ),
        "substitution": Sourced(weights @ allen, source),
        "tfp_growth": Sourced(weights @ ours("tfp_growth", [None])[:, 0], np.array("estimated")),
        "factor_bias": Sourced(
            weights @ ours("factor_bias", joined(items()["input"])), np.array("estimated")
        ),
    }


def allen_of(row: Sequence[float]) -> Floats:
    """Each pair's elasticity (eq. 40), from a row of Table 12."""
    shares, gamma = np.append(row[:4], 1 - sum(row[:4])), np.zeros((5, 5))
    gamma[np.triu_indices(4, 1)] = row[8:]
    gamma += gamma.T + np.diag([*row[4:8], 0])
    gamma[:, 4] = -gamma.sum(axis=1)
    return np.asarray((1 + gamma / np.outer(shares, shares))[np.triu_indices(5, 1)])
