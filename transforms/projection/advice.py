"""These notes are on inputs that the model accepts, but that may not do what their author means.

Each function only reads what has been built, so a caller that needs no notes can leave it out.
"""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.reference.regions import EU
from whopays.catalog.study.projection import Block
from whopays.transforms.projection.calibration import CalibratedEconomy
from whopays.transforms.projection.inputs.entries import InputEntry, ProjectionAxes
from whopays.transforms.projection.inputs.overlay import STUDY, SourcedValues
from whopays.transforms.projection.inputs.timeline import ExogenousTimeline

# Each of these paths works only through one block.
_BLOCK_OF_PATH: dict[str, Block] = {
    "household_efficiency": "household_energy",
    "degree_days": "household_energy",
    "technical_change": "production",
    "down_payment": "consumption",
    "structural_unemployment": "labour",
}
_PATHS_OF_ENERGY_NEEDS = ("household_efficiency", "degree_days")
_SHARES_THAT_ADD_UP = (
    "low_skill_wages",
    "medium_skill_wages",
    "high_skill_wages",
    "population_shares",
    "surplus_shares",
    "transfer_shares",
    "benefit_shares",
    "wealth_shares",
    "skill_shares",
)


def note_table(economy: CalibratedEconomy, notes: Notes) -> None:
    """Record the part of the table that the model reads as something else."""
    message = (
        "The table's margins on imported inputs, which no sector sells. They count as surplus."
    )
    notes.info("table_margins", economy.table.margin_count, message)


def note_parameters(
    parameters: Mapping[str, SourcedValues], axes: ProjectionAxes, notes: Notes
) -> None:
    """Warn of sectors with no known activity, shares that do not add up, and a lack of fuels."""
    is_known = parameters["paper_sectors"].values.any(axis=1)
    unknown = [axes.sectors.names[sector] for sector in np.flatnonzero(~is_known)]
    message = (
        f"Sectors with no known activity: {listed(unknown)}. They take the mean of the paper's"
        " sectors. Give them paper_sectors, and any budget_categories and fuels."
    )
    notes.warn("unknown_sectors", len(unknown), message)

    scaled = []
    for name in _SHARES_THAT_ADD_UP:
        shares = parameters[name]
        if STUDY in shares.sources and not np.allclose(shares.values.sum(axis=-1), 1, atol=0.01):
            scaled.append(name)
    message = f"Shares that do not add up to 1, and were scaled to: {listed(scaled)}."
    notes.warn("shares_scaled", len(scaled), message)

    if not parameters["fuels"].values.any():
        message = (
            "No sector is known to sell a fuel, so emissions follow output and a carbon price cuts"
            " them little. Keep fuels apart in the table, or give the parameter fuels."
        )
        notes.warn("no_fuels", 1, message)


def note_blocks(economy: CalibratedEconomy, gases: Sequence[str], notes: Notes) -> None:
    """Record households' missing emissions, and the elasticities that had to be weakened."""
    if gases:
        message = (
            "Regions whose households' own emissions are unknown. They are left out, and bear no"
            " carbon price."
        )
        notes.warn("no_household_emissions", economy.categories.lacks_emissions.sum(), message)
    message = "Sectors whose complements were weakened, to keep demand sloping as in the paper."
    notes.info("complements_weakened", economy.production.weakened_count, message)


def warn_of_idle_paths(
    entries: Sequence[InputEntry],
    off: Collection[Block],
    closures: np.ndarray,
    scenario: str,
    notes: Notes,
) -> None:
    """Warn of paths whose block is off, and of a deficit that no region's closure follows."""
    names = dict.fromkeys(entry.name for entry in entries)
    idle = [name for name in names if _BLOCK_OF_PATH.get(name) in off]
    if "deficit" in names and "deficit" not in closures:
        idle.append("deficit")
    message = (
        f"Paths that do nothing, their block being off or their closure unused: {listed(idle)}."
    )
    notes.warn("idle_path", len(idle), message, scenario)


def warn_of_tariffs_in_eu(
    entries: Sequence[InputEntry],
    timeline: ExogenousTimeline,
    axes: ProjectionAxes,
    scenario: str,
    notes: Notes,
) -> None:
    """Warn a scenario that gives tariffs if any fall on trade between members of the EU."""
    if not any(entry.name == "tariffs" for entry in entries):
        return
    union = [region for region, codes in enumerate(axes.regions.members) if set(codes) <= set(EU)]
    has_tariff = np.asarray(timeline.paths["tariffs"].any(axis=(0, 2)))  # by buyer and origin
    np.fill_diagonal(has_tariff, False)
    if has_tariff[np.ix_(union, union)].any():
        message = (
            "The tariffs fall on trade inside the EU too. To spare it, write"
            " {EU: {all: 10%, EU: 0}}."
        )
        notes.warn("tariffs_inside", 1, message, scenario)


def warn_of_energy_needs(entries: Sequence[InputEntry], scenario: str, notes: Notes) -> None:
    """Warn that the surveys' households do not follow a reform's change in the need for energy."""
    given = {entry.name for entry in entries}
    names = [name for name in _PATHS_OF_ENERGY_NEEDS if name in given]
    message = (
        f"Households' gains leave out what {listed(names)} does to their need for energy. They have"
        " only its effect on prices and incomes."
    )
    notes.warn("needs_left_out", len(names), message, scenario)
