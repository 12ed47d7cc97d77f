"""Which countries the twins can hold, and each scenario's shock to all other final demand, `f*`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl
import xarray as xr

from whopays.catalog import InputError, Key, Notes, Problem, Tables
from whopays.catalog.errors import did_you_mean, listed, refuse, with_keys
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.feedback import HOUSEHOLDS, Feedback, FinalDemand
from whopays.catalog.tables.cubes import regions_of, sectors_of
from whopays.catalog.tables.surveys import column_name
from whopays.kernels import Flags
from whopays.transforms.mrio.balance import DISCREPANCY
from whopays.transforms.mrio.places import Place


def other_final_demand(
    cube: xr.Dataset, places: Mapping[str, Place], scenarios: Mapping[str, Feedback], notes: Notes
) -> Tables:
    """The `linked` countries, and the `other_demand` that changes, by its place in the table."""
    linked = {code: place.region for code, place in places.items() if place.is_own}
    problems, tables = [], []
    for name, feedback in scenarios.items():
        key: Key = ("scenarios", name, "feedback")
        problems += _unlinked(cube, places, feedback, key, notes)
        rates = np.zeros(cube["final_demand"].shape[1:])
        for entry, own in with_keys(feedback.final_demand, *key, "final_demand"):
            try:
                rates += entry.change * _reached(cube, list(linked.values()), entry, own)
            except InputError as error:
                problems += error.problems
        if rates.min() < -1:
            message = f"adds up to {rates.min():.0%} for some of it. Keep each sum above -100%."
            problems.append(Problem(message, key=(*key, "final_demand")))
        changes = np.einsum("osdu,sdu->dos", cube["final_demand"].values, rates).reshape(
            rates.shape[1], -1
        )
        buyers, sellers = np.nonzero(changes)
        table = pl.DataFrame(
            {"buyer": buyers, "seller": sellers, "change": changes[buyers, sellers]}
        )
        tables.append(table.with_columns(scenario=pl.lit(name)))
    refuse(problems)
    message = (
        "The table does not tell public consumption from households'. All of it then follows their"
        " income and prices, which overstates the feedback."
    )
    notes.warn("no_government", "government" not in cube["final_use"].values, message)
    return {
        "linked": pl.DataFrame({"country": list(linked), "region": list(linked.values())}),
        "other_demand": pl.concat(tables),
    }


def _unlinked(
    cube: xr.Dataset, places: Mapping[str, Place], feedback: Feedback, key: Key, notes: Notes
) -> list[Problem]:
    """A country's income is its region's value added, so it needs a region of its own."""
    outside = [code for code, place in places.items() if not place.is_own]
    if len(outside) == len(places) or any(map(feedback.income_of, outside)):
        message = (
            f"needs a region of the table for {listed(outside)} alone, whose value added is its"
            " income. Use a table that has one, or give other countries alone an income."
        )
        return [Problem(message, key=key)]
    for code in outside:
        message = (
            "The country has no feedback, and its spending moves no output: in the table it is"
            f" {regions_of(cube).names[places[code].region]}, and no region of its own."
        )
        replace(notes, country=code).warn("no_feedback", 1, message, str(key[1]))
    return []


def _reached(cube: xr.Dataset, linked: Sequence[int], entry: FinalDemand, key: Key) -> Flags:
    """The final demand that the entry names, by sector, buyer and use."""
    final = cube["final_demand"].values
    is_named = np.zeros(final.shape[1:], bool)
    buyers = (
        regions_of(cube).chosen(entry.countries, (*key, "countries")) if entry.countries else linked
    )
    sectors = sectors_of(cube).chosen(entry.sectors or [ALL], (*key, "sectors"))
    named = None if ALL in map(str.casefold, entry.uses or ()) else entry.uses
    uses = _uses(cube["final_use"].values.tolist(), named, (*key, "uses"))
    is_named[np.ix_(sectors, buyers)] = uses
    responding = slice(None), linked, cube["final_use"].values.tolist().index(HOUSEHOLDS)
    if named and is_named[responding].any():
        message = (
            "has households, who in a country of the study follow their behaviour. Shock their"
            " income, or name only other countries."
        )
        raise InputError(Problem(message, key=(*key, "uses")))
    is_named[responding] = False
    if not (final * is_named).any():
        message = (
            "names no final demand that the table has. Widen it; exports are other countries'"
            " demand."
        )
        raise InputError(Problem(message, key=key))
    return is_named


def _uses(known: list[str], named: Sequence[str] | None, key: Key) -> Flags:
    known_names = [own for own in known if own != DISCREPANCY]
    for name in named or ():
        if column_name(name) not in map(column_name, known_names):
            hint = did_you_mean(name, known_names) or f" It has {listed(known_names, 12)}."
            raise InputError(
                Problem(f"has {name}, which is no final use of the table.{hint}", key=key)
            )
    return np.isin(
        [column_name(own) for own in known], [column_name(own) for own in named or known_names]
    )
