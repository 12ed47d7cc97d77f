"""Inputs that the model accepts, but that may not do what their author means."""

from collections.abc import Mapping, Sequence

import numpy as np

from whopays.catalog import InputError, Key, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.regions import EU
from whopays.catalog.study.projection import Block, Projection
from whopays.transforms.projection.inputs import STUDY, Axes, Entry, Sourced
from whopays.transforms.projection.years import Timeline

OTHER_CLIMATE = 3  # times the base year's degree days: beyond it, their units differ

_BLOCK_OF: dict[str, Block] = {
    "household_efficiency": "household_energy",
    "degree_days": "household_energy",
    "technical_change": "production",
    "down_payment": "consumption",
    "structural_unemployment": "labour",
}
_OF_BASKETS = ("household_efficiency", "degree_days")
_ADD_UP = (
    *("low_skill_wages", "medium_skill_wages", "high_skill_wages", "population_shares"),
    *("surplus_shares", "transfer_shares", "benefit_shares", "wealth_shares", "skill_shares"),
)


def check_parameters(parameters: Mapping[str, Sourced], axes: Axes, notes: Notes) -> None:
    workers = (parameters["population_shares"].values * parameters["participation"].values).sum(1)
    if not workers.all():
        message = (
            f"leave {listed(np.array(axes.regions.names)[workers == 0])} no workers. Raise"
            " participation or population_shares."
        )
        raise InputError(Problem(message, key=("projection", "parameters")))
    scaled = [
        name
        for name in _ADD_UP
        if STUDY in (own := parameters[name]).sources
        and not np.allclose(own.values.sum(axis=-1), 1, atol=0.01)
    ]
    message = f"Shares that do not add up to 1, and were scaled to: {listed(scaled)}."
    notes.warn("shares_scaled", len(scaled), message)
    message = (
        "No sector is known to sell a fuel, so emissions follow output and a carbon price cuts"
        " them little. Keep fuels apart in the table, or give the parameter fuels."
    )
    notes.warn("no_fuels", not parameters["fuels"].values.any(), message)


def check_paths(timeline: Timeline, key: Key) -> None:
    change = timeline.paths["degree_days"] / timeline.paths["degree_days"][0]
    if change.max() > OTHER_CLIMATE or change.min() < 1 / OTHER_CLIMATE:
        message = (
            f"has degree_days over {OTHER_CLIMATE} times off the base year's, which is 1 unless the"
            " baseline gives it. Give that year too, in the same unit."
        )
        raise InputError(Problem(message, key=key))


def warn_of_paths(
    entries: Sequence[Entry],
    timeline: Timeline,
    settings: Projection,
    closures: np.ndarray,
    axes: Axes,
    scenario: str,
    notes: Notes,
) -> None:
    """`entries` are the scenario's own."""
    names = dict.fromkeys(entry.name for entry in entries)
    idle = [name for name in names if _BLOCK_OF.get(name) in settings.off]
    idle += ["deficit"] * ("deficit" in names and "deficit" not in closures)
    message = (
        f"Paths that do nothing, their block being off or their closure unused: {listed(idle)}."
    )
    notes.warn("idle_path", len(idle), message, scenario)
    union = [r for r, members in enumerate(axes.regions.members) if set(members) <= set(EU)]
    inside = np.count_nonzero(timeline.paths["tariffs"], axis=(0, 2))[np.ix_(union, union)]
    notes.warn(
        "tariffs_inside",
        "tariffs" in names and inside[~np.eye(len(union), dtype=bool)].any(),
        "The tariffs fall on trade inside the EU too. To spare it, write {EU: {all: 10%, EU: 0}}.",
        scenario,
    )


def warn_of_baskets(entries: Sequence[Entry], scenario: str, notes: Notes) -> None:
    names = [name for name in _OF_BASKETS if any(entry.name == name for entry in entries)]
    message = (
        f"Households' gains leave out what {listed(names)} does to their need for energy. They have"
        " only its effect on prices and incomes."
    )
    notes.warn("needs_left_out", len(names), message, scenario)
