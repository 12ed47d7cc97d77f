"""Each good's inflation from a price index."""

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.reference.codes import TOTAL
from whopays.catalog.reference.regions import region_code
from whopays.catalog.study.shocks import Inflation
from whopays.kernels import Floats
from whopays.transforms.prices.concordance import CoicopConcordance


def inflation_of_parts(
    meanings: CoicopConcordance,
    index: pl.DataFrame,
    settings: Inflation,
    scenario: str,
    notes: Notes,
) -> Floats:
    """By the most detailed code that the index has in both periods."""
    key = ("scenarios", scenario, "inflation")
    index = _of_country(index, settings.geo, key, notes).sort("coicop")
    name = settings.classification or index["classification"][0] or "ecoicop"
    wanted = index.filter(_reach(meanings, index, name, notes).sum(axis=0) > 0)
    gaps = wanted.filter(pl.col("change").is_null())["coicop"]
    message = (
        "Series that lack a period or a month of it, so that a broader one stands in:"
        f" {listed(gaps)}."
    )
    notes.warn("index_gaps", len(gaps), message, scenario)
    if (index := index.drop_nulls("change")).is_empty():
        raise InputError(Problem(f"has no index for {notes.country} in both periods.", key=key))
    reach = _reach(meanings, index, name, notes)
    lacking = np.where(meanings.is_purchase, 1 - reach.sum(axis=1), 0) > 1e-9
    if lacking.any() and index["coicop"][0] != TOTAL:
        message = (
            f"has no index for {listed(meanings.parts.goods_of(lacking))} in {notes.country}, in"
            f" both periods. Add theirs, or that of all items as {TOTAL}."
        )
        raise InputError(Problem(message, key=key))
    reach[lacking, 0] += 1 - reach[lacking].sum(axis=1)
    general = meanings.parts.goods_of(reach[:, 0] > 0) if index["coicop"][0] == TOTAL else []
    message = f"Goods with no index of their own, which take that of all items: {listed(general)}."
    notes.warn("general_index", len(general), message, scenario)
    notes.info(
        "assumption",
        reach.any(axis=0).sum(),
        f"Prices move as {reach.any(axis=0).sum()} series of the index did from {settings.start} to"
        f" {settings.to}. Baskets, incomes and tax rates stay the baseline's.",
        scenario,
    )
    notes.warn(
        "seasons_differ",
        settings.start[4:] != settings.to[4:] and 4 not in (len(settings.start), len(settings.to)),
        f"{settings.start} and {settings.to} are different times of the year, so that sales and"
        " holiday prices count as inflation.",
        scenario,
    )
    changes: Floats = reach @ index["change"].to_numpy()
    return changes


def _reach(
    meanings: CoicopConcordance, index: pl.DataFrame, name: ClassificationName, notes: Notes
) -> Floats:
    codes = index["coicop"].to_list()
    reach = meanings.weights(codes, name, notes)
    for part, own in enumerate(meanings.exact_codes(codes, name, notes)):
        if own is not None:  # the office's weights within a good are better than ours
            reach[part] = np.arange(len(codes)) == own
    return reach


def _of_country(
    index: pl.DataFrame, geo: str | None, key: tuple[str, ...], notes: Notes
) -> pl.DataFrame:
    places = index["geo"].drop_nulls().unique().sort().to_list()
    wanted = geo or notes.country or ""
    own = [place for place in places if region_code(place) == region_code(wanted)]
    if places and not own:
        message = f"has no index for {wanted}. It has {listed(places)}: name one as geo."
        raise InputError(Problem(message, key=key))
    notes.info(
        "assumption",
        region_code(wanted) != region_code(notes.country or ""),
        f"Inflation is that of {wanted}, and not the country's own.",
        key[1],
    )
    return index.filter(geo=own[0]) if own else index
