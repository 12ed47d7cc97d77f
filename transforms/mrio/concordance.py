"""Linking the labels of emission accounts, or of a bridge, to the table's sectors."""

from collections.abc import Collection, Mapping, Sequence
from typing import Literal

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.sectors import Sectors


def concordance_of(table: pl.DataFrame | None) -> dict[str, list[str]]:
    """Return the sectors that each label leads to, from a table of `from` and `to`."""
    if table is None:
        return {}
    return dict(table.group_by("from", maintain_order=True).agg("to").iter_rows())


def linked_sectors(
    sectors: Sectors,
    labels: Collection[str],
    concordance: Mapping[str, Sequence[str]],
    setting: Literal["emissions", "bridge"],
    notes: Notes,
) -> dict[str, list[int]]:
    """Return the positions of every label's sectors, and refuse a label that is not known.

    `setting` is the economy's key that names the labels' file. A concordance may leave out a line
    of the emission accounts, but none of a bridge.
    """
    links, approximate = sectors.concord(sorted(labels), concordance)
    unknown = sorted(set(labels) - set(links))
    if unknown:
        remedy = (
            "Correct them, or their lines in the concordance."
            if concordance
            else "Correct them, or add a concordance: a file with the columns from and to."
        )
        message = (
            f"has sectors that lead to none of the table's: {listed(unknown, 6)}. The table has"
            f" {listed(sectors.names, 6)}. {remedy}"
        )
        raise InputError(Problem(message, key=("economy", setting)))
    notes.info(
        "assumption",
        len(approximate),
        f"Sectors of the {setting} that differ from the table's were linked to them by their NACE"
        " codes, which is our approximation.",
    )
    left_out = [label for label, positions in links.items() if not positions]
    if left_out and setting == "bridge":
        message = (
            f"links {listed(left_out)} to none, but all spending must go somewhere. Name a sector."
        )
        raise InputError(Problem(message, key=("economy", setting, "concordance")))
    message = f"Lines that the concordance leaves out: {listed(left_out)}."
    notes.info("accounts_left_out", len(left_out), message)
    return links
