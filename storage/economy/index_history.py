"""What each series of a price index did over time: its mean in each year, and its jumps.

Both are lists beside the series. Only a country's own stage knows which series and years it uses,
and a fault in any other must not keep a whole download from being read.
"""

import polars as pl

from whopays.catalog.reference.codes import TOTAL
from whopays.catalog.reference.periods import month_span
from whopays.catalog.tables.price_levels import CREDIBLE, USUAL

SERIES = ("geo", "unit", "coicop")  # the columns that tell one series from another

# A broad index falls much less than a single good can, unless it moves to a new base. These limits
# on a level over the one before it are assumed.
_ALL_ITEMS_CREDIBLE = 0.85
_ALL_ITEMS_USUAL = 0.95
_DIVISION_USUAL = 0.8
_MOST_SERIES_USUAL = 0.9
_CLOTHING = "03"  # which falls further in the sales
_MISSING_CODE = r"^9{3,}(\.0|\.9+)?$"


def with_history(series: pl.DataFrame, levels: pl.DataFrame, place: str) -> pl.DataFrame:
    """Add each series' `years` and `jumps`. `place` is what precedes a line's number in messages.

    `levels` has each series' `index` in each `period`, once, with its `line`.
    """
    spans = {period: month_span(period) for period in levels["period"].unique()}
    first_months = {period: span.start for period, span in spans.items()}
    lengths = {period: span.stop - span.start for period, span in spans.items()}
    dated = levels.with_columns(
        month=pl.col("period").replace_strict(first_months, return_dtype=pl.Int64),
        length=pl.col("period").replace_strict(lengths, return_dtype=pl.Int64),
    )
    dated = dated.with_columns(year=pl.col("month") // 12).sort(*SERIES, "length", "month")
    for history in (_years(dated), _jumps(dated, place)):
        series = series.join(
            history, on=SERIES, how="left", nulls_equal=True, maintain_order="left"
        )
    return series


def _years(dated: pl.DataFrame) -> pl.DataFrame:
    """List each series' mean `level` in each `year`, with the number of `months` that it covers."""
    means = dated.group_by(*SERIES, "year", "length", maintain_order=True).agg(
        level=pl.col("index").cum_sum().last() / pl.len(), months=pl.col("length").sum()
    )
    # Of a year's own row, its months and its quarters, the first that covers most is taken.
    best_first = means.sort("months", pl.col("length") == 12, descending=True, maintain_order=True)
    best = best_first.unique([*SERIES, "year"], keep="first", maintain_order=True).sort("year")
    return best.group_by(SERIES).agg(years=pl.struct("year", "level", "months"))


def _jumps(dated: pl.DataFrame, place: str) -> pl.DataFrame:
    """List each series' unusual steps. One that `is_fault` is beyond belief."""
    before = pl.col("index", "period", "month", "year", "line").shift().over(*SERIES, "length")
    steps = dated.with_columns(before.name.suffix("_before")).drop_nulls("index_before")
    steps = steps.with_columns(ratio=pl.col("index") / pl.col("index_before"))
    ratio = pl.col("ratio")
    years = (pl.col("month") - pl.col("month_before")) / 12
    code = pl.col("coicop")
    same_step = ("geo", "unit", "period")

    is_missing_code = (ratio > 1.5) & pl.col("index").cast(pl.String).str.contains(_MISSING_CODE)
    # A level of exactly 100 is the base itself, so what follows it is on no new one.
    is_new_base = (code == TOTAL) & (ratio < _ALL_ITEMS_CREDIBLE) & (pl.col("index_before") != 100)
    is_fault = CREDIBLE.are_passed(ratio, years) | is_missing_code | is_new_base
    is_division = (code.str.len_chars() == 2) & (code != _CLOTHING)
    most_series_fall = (ratio.median().over(same_step) < _MOST_SERIES_USUAL) & (
        code.str.slice(0, 2).n_unique().over(same_step) >= 3
    )
    restarts_at_100 = (pl.col("index") == 100) & (pl.col("index").median().over(same_step) != 100)
    is_unusual = (
        USUAL.are_passed(ratio, years)
        | ((code == TOTAL) & (ratio < _ALL_ITEMS_USUAL))
        | (is_division & (ratio < _DIVISION_USUAL))
        | ((most_series_fall | restarts_at_100) & (ratio < _MOST_SERIES_USUAL))
    )
    jumps = steps.with_columns(is_fault=is_fault).filter(pl.col("is_fault") | is_unusual)

    # The level that is further from 100 is the likelier slip.
    is_later_odd = (pl.col("index") / 100).log().abs() >= (pl.col("index_before") / 100).log().abs()
    line = pl.when(is_later_odd).then("line").otherwise("line_before")
    words = pl.format(
        "{} goes from {} in {} to {} in {}",
        *("coicop", "index_before", "period_before", "index", "period"),
    )
    jump = pl.struct(
        "is_fault",
        first_year="year_before",
        last_year="year",
        place=pl.lit(f"{place} ") + line.cast(pl.String),
        words=words,
    )
    return jumps.select(*SERIES, jumps=jump).group_by(SERIES).agg("jumps")
