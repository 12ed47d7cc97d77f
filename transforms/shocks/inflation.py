"""The shock `inflation`: consumer prices move as a price index did between two periods."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
import polars as pl
from pydantic import AfterValidator, ConfigDict, Field, model_validator

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.reference.codes import TOTAL
from whopays.catalog.reference.periods import period_of
from whopays.catalog.reference.regions import region_code
from whopays.catalog.study.sources import File
from whopays.catalog.study.values import Several
from whopays.transforms.shocks.shock import PriceShock, Shock, ShockContext

if TYPE_CHECKING:
    from whopays.kernels import Floats

ROUNDING = 1e-9  # a smaller share of a good than this needs no index


def _period(text: str) -> str:
    if (period := period_of(text)) is None:
        raise ValueError(
            f"is {text}. Write a month, a quarter or a year: 2021-01, 2021-Q1 or 2021."
        )
    return period


class Inflation(File):
    """A file with a consumer price index, and the two periods to compare in it."""

    model_config = ConfigDict(serialize_by_alias=True)

    start: Annotated[str, AfterValidator(_period), Field(alias="from")]
    """The earlier period: a month, a quarter or a year, as in `2021-07`, `2021-Q3` or `2021`. If
    the file has no row for a year, the mean of its twelve months is taken."""
    to: Annotated[str, AfterValidator(_period)]
    """The later period, written in the same way."""
    geo: str | None = None
    """One area whose index serves all countries, such as `EA`. By default each country takes its
    own index."""
    only: dict[str, Several[str]] = {}
    """Reads only the rows that have these values, as in `{dato: indice}`."""
    prefix: str = ""
    """Any text that stands before each code in the file, such as `G`."""
    classification: ClassificationName | None = None
    """The COICOP edition of the index's codes. The default is `ecoicop`, or `coicop2018` where the
    file has Eurostat's column `coicop18`."""

    @model_validator(mode="after")
    def _spans_some_time(self) -> Self:
        is_same_kind = ("Q" in self.start) == ("Q" in self.to) and len(self.start) == len(self.to)
        is_backward = self.start >= self.to if is_same_kind else self.start[:4] > self.to[:4]
        if is_backward:
            raise ValueError(
                f"runs from {self.start} to {self.to}. Give the earlier period as from."
            )
        return self


def apply(settings: Inflation, context: ShockContext) -> PriceShock:
    """Give each good the change in the most detailed series that the index has in both periods."""
    index = _index_of_country(settings.geo, context).sort("coicop")
    edition = settings.classification or index["classification"][0] or "ecoicop"
    _warn_of_gaps(index, edition, context)
    index = index.drop_nulls("change")
    if index.is_empty():
        raise _refusal(f"has no index for {context.country} in both periods.", context)

    weights = _series_weights(index, edition, context)
    weights = _with_all_items_for_the_rest(weights, index, context)
    _note_assumptions(settings, int(weights.any(axis=0).sum()), context)
    return PriceShock(consumer=weights @ index["change"].to_numpy())


def _index_of_country(geo: str | None, context: ShockContext) -> pl.DataFrame:
    """Return the rows of the country, or of the area `geo`. A file may name no area at all."""
    index = context.file
    assert index is not None
    wanted = geo or context.country
    areas = index["geo"].drop_nulls().unique().sort().to_list()
    matching = [area for area in areas if region_code(area) == region_code(wanted)]
    if areas and not matching:
        message = f"has no index for {wanted}. It has {listed(areas)}: name one as geo."
        raise _refusal(message, context)
    if region_code(wanted) != region_code(context.country):
        message = f"Inflation is that of {wanted}, and not the country's own."
        context.notes.info("assumption", 1, message, context.scenario)
    return index.filter(geo=matching[0]) if matching else index


def _series_weights(
    index: pl.DataFrame, edition: ClassificationName, context: ShockContext
) -> "Floats":
    """Return the weight of each of the index's series in each good's price, as goods by series."""
    codes = index["coicop"].to_list()
    weights = context.concordance.weights(codes, edition, context.notes)
    for part, series in enumerate(context.concordance.exact_codes(codes, edition, context.notes)):
        # Where the index has just this good, the office's weights inside it are better than ours.
        if series is not None:
            weights[part] = np.arange(len(codes)) == series
    return weights


def _warn_of_gaps(index: pl.DataFrame, edition: ClassificationName, context: ShockContext) -> None:
    needed = index.filter(_series_weights(index, edition, context).sum(axis=0) > 0)
    gaps = needed.filter(pl.col("change").is_null())["coicop"]
    message = (
        "Series that lack a period or a month of it, so that a broader one stands in:"
        f" {listed(gaps)}."
    )
    context.notes.warn("index_gaps", len(gaps), message, context.scenario)


def _with_all_items_for_the_rest(
    weights: "Floats", index: pl.DataFrame, context: ShockContext
) -> "Floats":
    """Let the index of all items, which comes first, stand in where a good has no series."""
    parts = context.concordance.parts
    uncovered = np.where(context.concordance.is_purchase, 1 - weights.sum(axis=1), 0)
    lacks_series = uncovered > ROUNDING
    if index["coicop"][0] != TOTAL:
        if lacks_series.any():
            message = (
                f"has no index for {listed(parts.goods_of(lacks_series))} in {context.country}, in"
                f" both periods. Add theirs, or that of all items as {TOTAL}."
            )
            raise _refusal(message, context)
        return weights
    weights[lacks_series, 0] += uncovered[lacks_series]
    goods = parts.goods_of(weights[:, 0] > 0)
    message = f"Goods with no index of their own, which take that of all items: {listed(goods)}."
    context.notes.warn("general_index", len(goods), message, context.scenario)
    return weights


def _note_assumptions(settings: Inflation, series_used: int, context: ShockContext) -> None:
    message = (
        f"Prices move as {series_used} series of the index did from {settings.start} to"
        f" {settings.to}. Baskets, incomes and tax rates stay the baseline's."
    )
    context.notes.info("assumption", series_used, message, context.scenario)
    first_season = settings.start[4:]
    last_season = settings.to[4:]
    if first_season and last_season and first_season != last_season:
        message = (
            f"{settings.start} and {settings.to} are different times of the year, so that sales and"
            " holiday prices count as inflation."
        )
        context.notes.warn("seasons_differ", 1, message, context.scenario)


def _refusal(message: str, context: ShockContext) -> InputError:
    return InputError(Problem(message, key=("scenarios", context.scenario, "inflation")))


def describe(settings: Mapping[str, Any]) -> list[str]:
    """Describe the two periods that are compared."""
    return [f"Consumer prices move as the index did from {settings['from']} to {settings['to']}"]


INFLATION: Shock[Inflation] = Shock(
    settings=Inflation,
    description=(
        "Moves consumer prices as a price index did between two periods. These changes multiply"
        " with those under `consumer_prices`."
    ),
    position=80,
    can_vary=False,
    reads="price_index",
    describe=describe,
    apply=apply,
)
