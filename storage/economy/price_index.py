"""A consumer price index, as `geo`, `coicop` and its `change` between two periods.

Eurostat's layouts are known by their columns: SDMX-CSV, its wide TSV, and the R packages' tables.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Protocol

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference.codes import ALL, TOTAL, parse_code
from whopays.catalog.reference.periods import period_of
from whopays.catalog.study.sources import File
from whopays.storage.files import InputFile
from whopays.storage.surveys.mapping import matching_rows, open_sheet
from whopays.storage.tabular.archives import unpacked
from whopays.storage.tabular.sheet import Sheet

# The names that each column may have.
_COLUMNS = {
    "coicop": ("coicop", "coicop18"),
    "geo": ("geo", "country"),
    "period": ("period", "time_period", "time"),
    "index": ("index", "obs_value", "values", "value"),
}
_SERIES = ("geo", "unit", "coicop")  # the columns that tell one series from another
_MISSING_MARK = re.compile(rb"[,;\t] ?: ?[,;\t\r\n]")  # Eurostat's colon for a missing value
_TSV_HEADER = re.compile(rb"(\xef\xbb\xbf)?[a-z0-9_,]+\\(time|TIME_PERIOD) ?\t")
_RATE_UNITS = "^(RCH|PC|RT|MOR|ANR)|RATE|PERCENT"


class PriceIndexSource(Protocol):
    """What the reader needs of a study's `inflation`, which is a `File` with four more settings."""

    @property
    def start(self) -> str:
        """The first period: a month, a quarter or a year."""

    @property
    def to(self) -> str:
        """The period to compare with it."""

    @property
    def only(self) -> Mapping[str, Sequence[str]]:
        """The rows to read, as the values that some columns must have."""

    @property
    def prefix(self) -> str:
        """What stands before each code."""

    def model_copy(self, *, update: Mapping[str, Any] | None = None) -> File:
        """Return the settings as the `File` that they are."""


def read_price_index(file: InputFile, source: PriceIndexSource, notes: Notes) -> pl.DataFrame:
    """Return the relative `change` of each `geo` and `coicop`, from the source's start to its end.

    `change` is null where a series lacks one of the two periods. `classification` is null unless
    the file's layout shows it.
    """
    sheet, is_coicop_2018 = _open_index(file, source.model_copy(), notes)
    for column, values in source.only.items():
        is_kept = matching_rows(sheet, column, values)
        refuse(sheet.problems)
        if not is_kept.any():
            message = f"has no row whose {column} is {listed(values)}. Correct the key only."
            raise InputError(Problem(message, file.place))
        sheet = sheet.filtered(is_kept)
    levels = _index_levels(sheet, source, notes)

    series = levels.select(_SERIES).unique(maintain_order=True)
    for name, period in (("at_start", source.start), ("at_end", source.to)):
        in_period = _levels_in(levels, period, file.place).rename({"index": name})
        series = series.join(
            in_period, on=_SERIES, how="left", nulls_equal=True, maintain_order="left"
        )
    if (series.filter(coicop=TOTAL)["at_start"] == 1000).any():
        message = "holds weights per thousand, and no index. Take the index's file."
        raise InputError(Problem(message, file.place))
    changes = series.with_columns(change=pl.col("at_end") / pl.col("at_start") - 1)
    classification = pl.lit("coicop2018" if is_coicop_2018 else None, pl.String)
    return _on_best_base(changes).select("geo", "coicop", "change", classification=classification)


def _open_index(file: InputFile, settings: File, notes: Notes) -> tuple[Sheet, bool]:
    """Open the file, and return with it whether its codes are in Eurostat's column `coicop18`."""
    content = unpacked(file.read(), file.place)
    if _TSV_HEADER.match(content):
        # Its first cell holds several columns, and a flag follows a value after a space.
        text = re.sub(rb"\\(time|TIME_PERIOD)| [A-Za-z@]*(?=[\t\r\n]|$)", b"", content)
        as_csv = text.replace(b":", b"").replace(b"\t", b",")
        file = replace(file, copy=lambda: as_csv)
    if _MISSING_MARK.search(content):
        missing = settings.missing | {ALL: (":", *settings.missing.get(ALL, ()))}
        settings = settings.model_copy(update={"missing": missing})
    top = content[:2000].replace(b"\0", b"").lower()
    is_in_header = b"coicop18" in top and "coicop" not in settings.columns
    sheet = open_sheet(file, settings, "coicop18" if is_in_header else "coicop", notes)
    return sheet, is_in_header or ("coicop18" in sheet and "coicop" not in sheet)


def _on_best_base(changes: pl.DataFrame) -> pl.DataFrame:
    """Keep one series for each area and code.

    Eurostat has each series on several bases. Of those that have both periods, the base with the
    most codes is taken, and then the newest, which is the most exact.
    """
    best_first = changes.sort(
        pl.col("change").is_not_null(),
        pl.col("change").count().over("geo", "unit"),
        "unit",
        descending=True,
        maintain_order=True,
    )
    return best_first.unique(["geo", "coicop"], keep="first", maintain_order=True)


def _index_levels(sheet: Sheet, source: PriceIndexSource, notes: Notes) -> pl.DataFrame:
    """Return each series' `index` in each `period`, with its `line`. Rates are left out.

    The file has either a row or a column for each period.
    """
    columns = {role: sheet.first_filled(*names) for role, names in _COLUMNS.items()}
    codes = _codes(sheet, columns["coicop"] or "coicop", source.prefix, notes)
    labels = pl.DataFrame({"coicop": codes}).with_columns(
        geo=_short_labels(sheet, columns["geo"], required=True),
        unit=_short_labels(sheet, "unit", required=False),
        line=sheet.lines,
    )
    headings = {name: period_of(name) for name in sheet.cells.columns}
    period_columns = {name: period for name, period in headings.items() if period}
    if columns["period"] is None and period_columns:
        table = pl.concat(
            labels.with_columns(period=pl.lit(period), index=sheet.numbers(name))
            for name, period in period_columns.items()
        )
    else:
        wants_years = len(source.start) == len(source.to) == len("2021")
        table = labels.with_columns(
            period=_periods(sheet, columns["period"] or "period", wants_years),
            index=sheet.numbers(columns["index"] or "index"),
        )
    refuse(sheet.problems)
    is_rate = pl.col("unit").str.contains(_RATE_UNITS).fill_null(False)
    table = table.drop_nulls(["coicop", "index"]).filter(~is_rate)
    _check_levels(table, sheet)
    return table


def _codes(sheet: Sheet, column: str, prefix: str, notes: Notes) -> pl.Series:
    """Return each row's COICOP code, which is null for an aggregate such as energy."""
    labels = sheet.text(column, required=True)
    refuse(sheet.problems)
    codes = {label: _code(label, prefix) for label in labels.unique().sort()}
    aggregates = [label for label, code in codes.items() if code is None]
    if len(aggregates) == len(codes):
        message = (
            f"has no COICOP codes, but {listed(aggregates, 4)}. Download it with codes, or give"
            " what precedes them as prefix."
        )
        raise InputError(Problem(message, sheet.place))
    if any(code and (len(code) == 1 or code[0] > "1") for code in codes.values()):
        message = "has codes that have lost their leading zero. Save the column as text."
        raise InputError(Problem(message, sheet.place))
    message = (
        f"Series of {sheet.place.rpartition('/')[2]} that are no COICOP code, such as"
        f" {listed(aggregates[:3])}. They were left out."
    )
    notes.info("index_aggregates", len(aggregates), message)
    return labels.replace_strict(codes, return_dtype=pl.String)


def _code(label: str, prefix: str) -> str | None:
    text = label.partition(":")[0].strip().upper()
    if text in ("ALL", "TOTAL", "GENERAL"):
        return TOTAL
    return parse_code(text.removeprefix(prefix.upper()))


def _short_labels(sheet: Sheet, column: str | None, required: bool) -> pl.Expr | pl.Series:
    """Return a column's codes, or nulls without one. Eurostat's browser can write `ES:Spain`."""
    if column is None or column not in sheet:
        return pl.lit(None, pl.String)
    return sheet.text(column, required=required).str.replace(":.*", "").str.to_uppercase()


def _periods(sheet: Sheet, column: str, wants_years: bool) -> pl.Series:
    """Return each row's period, written like 2021-07, 2021-Q3 or 2021."""
    written = sheet.text(column, required=True).cast(pl.String)
    period_by_text = {text: period_of(text) for text in written.drop_nulls().unique()}
    # A table of years may date each by its first or last day.
    if wants_years and all(re.match(r"\d{4}-(01-01|12-31)", text) for text in period_by_text):
        period_by_text = {text: text[:4] for text in period_by_text}
    periods = written.replace_strict(period_by_text, default=None, return_dtype=pl.String)
    message = "is no period. Write it like 2021-07, 2021-Q3 or 2021."
    sheet.refuse(written.is_not_null() & periods.is_null(), column, message, quote=True)
    return periods


def _check_levels(table: pl.DataFrame, sheet: Sheet) -> None:
    """Refuse an index that is empty, that contradicts itself, or that is not positive."""
    if table.is_empty():
        raise InputError(Problem("has no index levels. Rates of change will not do.", sheet.place))
    distinct = table.unique([*_SERIES, "period", "index"], keep="first", maintain_order=True)

    def refuse_first(is_bad: pl.Expr, message: str) -> None:
        lines = distinct.filter(is_bad)["line"]
        if len(lines):
            raise InputError(Problem(message, f"{sheet.place}, {sheet.unit} {lines[0]}"))

    refuse_first(
        pl.struct(*_SERIES, "period").is_duplicated(),
        "has several values for one code and period. Pick the index's rows with the key only.",
    )
    refuse_first(
        pl.col("index") <= 0, "has an index that is not positive. Give levels, and not rates."
    )


def _levels_in(levels: pl.DataFrame, period: str, place: str) -> pl.DataFrame:
    """Return each series' index in a period, or else its mean over all its months or quarters."""
    year, _, quarter = period.partition("-Q")
    months = range(3 * int(quarter) - 2, 3 * int(quarter) + 1) if quarter else range(1, 13)
    spans = [
        [period],
        [f"{year}-{month:02}" for month in months],
        [f"{period}-Q{number}" for number in range(1, 5)],
    ]
    levels = levels.unique([*_SERIES, "period"], keep="first").sort("period", "line")
    means = [
        levels.filter(pl.col("period").is_in(span))
        .group_by(_SERIES, maintain_order=True)
        .agg(pl.col("index").cum_sum().last() / len(span), count=pl.len())
        .filter(count=len(span))
        for span in spans
    ]
    found = pl.concat(means).unique(_SERIES, keep="first", maintain_order=True).drop("count")
    if found.is_empty():
        message = (
            f"has no index for the whole of {period}. It runs from {levels['period'][0]} to"
            f" {levels['period'][-1]}: correct from and to."
        )
        raise InputError(Problem(message, place))
    return found
