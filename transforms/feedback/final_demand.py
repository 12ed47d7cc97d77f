"""Which countries the twins can hold, and each scenario's shock to all other final demand, `f*`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
import xarray as xr

from whopays.catalog import InputError, Key, Notes, Problem
from whopays.catalog.errors import did_you_mean, listed, refuse, with_keys
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.feedback import HOUSEHOLDS, Feedback, FinalDemand
from whopays.catalog.tables.cubes import regions_of, sectors_of
from whopays.catalog.tables.surveys import column_name
from whopays.kernels import Flags, Floats
from whopays.transforms.mrio.balance import DISCREPANCY
from whopays.transforms.mrio.places import CountryInTable


@dataclass(frozen=True)
class FeedbackLinks:
    """The countries that the twins hold, and the shocks to all other final demand.

    Attributes
    ----------
    regions
        Each such `country`, with the position of its `region` in the table.
    other_demand
        Each `scenario`'s `change` in money, by the position of the region that is its `buyer` and
        of the sector that is its `seller`.
    """

    regions: pl.DataFrame
    other_demand: pl.DataFrame


def other_final_demand(
    cube: xr.Dataset,
    places: Mapping[str, CountryInTable],
    scenarios: Mapping[str, Feedback],
    notes: Notes,
) -> FeedbackLinks:
    """Return the countries that the twins hold, and each scenario's `Δf*`."""
    linked = {code: place.region for code, place in places.items() if place.is_whole_region}
    problems = []
    tables = []
    for name, feedback in scenarios.items():
        problems += _check_countries(cube, places, name, feedback, notes)
        key: Key = ("scenarios", name, "feedback", "final_demand")
        rates = np.zeros(cube["final_demand"].shape[1:])
        for entry, entry_key in with_keys(feedback.final_demand, *key):
            try:
                rates += entry.change * _named_demand(cube, list(linked.values()), entry, entry_key)
            except InputError as error:
                problems += error.problems
        if rates.min() < -1:
            message = f"adds up to {rates.min():.0%} for some of it. Keep each sum above -100%."
            problems.append(Problem(message, key=key))
        tables.append(_changes_in_money(cube, rates).with_columns(scenario=pl.lit(name)))
    refuse(problems)
    message = (
        "The table does not tell public consumption from households'. All of it then follows their"
        " income and prices, which overstates the feedback."
    )
    notes.warn("no_government", "government" not in cube["final_use"].values, message)
    regions = pl.DataFrame({"country": list(linked), "region": list(linked.values())})
    return FeedbackLinks(regions, pl.concat(tables))


def _changes_in_money(cube: xr.Dataset, rates: Floats) -> pl.DataFrame:
    """Apply rates of change, by sector, buyer and use, to the final demand from every origin."""
    by_buyer = np.einsum("osdu,sdu->dos", cube["final_demand"].values, rates)
    changes = by_buyer.reshape(len(by_buyer), -1)
    buyers, sellers = np.nonzero(changes)
    return pl.DataFrame({"buyer": buyers, "seller": sellers, "change": changes[buyers, sellers]})


def _check_countries(
    cube: xr.Dataset,
    places: Mapping[str, CountryInTable],
    scenario: str,
    feedback: Feedback,
    notes: Notes,
) -> list[Problem]:
    """Warn of the countries that can have no feedback, or return a problem if they need it.

    A country's income is its region's value added, so it needs a region of its own.
    """
    outside = [code for code, place in places.items() if not place.is_whole_region]
    if len(outside) == len(places) or any(map(feedback.income_of, outside)):
        message = (
            f"needs a region of the table for {listed(outside)} alone, whose value added is its"
            " income. Use a table that has one, or give other countries alone an income."
        )
        return [Problem(message, key=("scenarios", scenario, "feedback"))]
    for code in outside:
        message = (
            "The country has no feedback, and its spending moves no output: in the table it is"
            f" {regions_of(cube).names[places[code].region]}, and no region of its own."
        )
        replace(notes, country=code).warn("no_feedback", 1, message, scenario)
    return []


def _named_demand(cube: xr.Dataset, linked: Sequence[int], entry: FinalDemand, key: Key) -> Flags:
    """Flag the final demand that an entry names, by sector, buyer and use.

    The households of the `linked` regions follow their behaviour, so it never holds theirs.
    """
    final_demand = cube["final_demand"].values
    final_uses = cube["final_use"].values.tolist()
    buyers = linked
    if entry.countries:
        buyers = regions_of(cube).chosen(entry.countries, (*key, "countries"))
    sectors = sectors_of(cube).chosen(entry.sectors or [ALL], (*key, "sectors"))
    named_uses = None if ALL in map(str.casefold, entry.uses or ()) else entry.uses
    is_named = np.zeros(final_demand.shape[1:], bool)
    is_named[np.ix_(sectors, buyers)] = _chosen_uses(final_uses, named_uses, (*key, "uses"))

    households = final_uses.index(HOUSEHOLDS)
    if named_uses and is_named[:, linked, households].any():
        message = (
            "has households, who in a country of the study follow their behaviour. Shock their"
            " income, or name only other countries."
        )
        raise InputError(Problem(message, key=(*key, "uses")))
    is_named[:, linked, households] = False
    if not (final_demand * is_named).any():
        message = (
            "names no final demand that the table has. Widen it; exports are other countries'"
            " demand."
        )
        raise InputError(Problem(message, key=key))
    return is_named


def _chosen_uses(final_uses: list[str], named: Sequence[str] | None, key: Key) -> Flags:
    """Flag the final uses that are named, which by default are all but the discrepancy."""
    choices = [use for use in final_uses if use != DISCREPANCY]
    for name in named or ():
        if column_name(name) not in map(column_name, choices):
            hint = did_you_mean(name, choices) or f" It has {listed(choices, 12)}."
            message = f"has {name}, which is no final use of the table.{hint}"
            raise InputError(Problem(message, key=key))
    chosen = [column_name(use) for use in named or choices]
    return np.isin([column_name(use) for use in final_uses], chosen)
