"""A consumer price index, as a row for each area `geo` and code `coicop`.

`eurostat` reads Eurostat's layouts. Any other table has a row or a column for each period.
"""

import re
import unicodedata
from typing import Protocol

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference.codes import ALL, TOTAL, parse_code
from whopays.catalog.reference.periods import period_of
from whopays.catalog.study.price_index import PriceIndexFile
from whopays.storage.economy.eurostat import TIME, VALUE, read_eurostat, with_mapping
from whopays.storage.economy.index_areas import area_column, areas
from whopays.storage.economy.index_history import SERIES, with_history
from whopays.storage.files import InputFile
from whopays.storage.surveys.mapping import matching_rows, open_sheet
from whopays.storage.tabular.archives import unpacked
from whopays.storage.tabular.sheet import Sheet

# The names that each column may have.
_COLUMNS = {
    "coicop": ("coicop", "coicop18"),
    "unit": ("unit", "base", "base_period", "base_per"),
    "period": ("period", "time_period", "time"),
    "index": ("index", "obs_value", "values", "value"),
}
_MISSING_MARK = re.compile(rb"[,;\t] ?: ?[,;\t\r\n]")  # the colon that offices write for no value
_RATE_UNITS = "^(RCH|PC|RT|MOR|ANR)|RATE|PERCENT|%"


class PriceIndexSource(Protocol):
    """What the reader needs of a study's `inflation`, which is a `PriceIndexFile` with periods."""

    @property
    def start(self) -> str:
        """The first period: a month, a quarter or a year."""

    @property
    def to(self) -> str:
        """The period to compare with it."""

    def model_copy(self) -> PriceIndexFile:
        """Return the settings as the `PriceIndexFile` that they are."""


def read_price_index(file: InputFile, source: PriceIndexSource, notes: Notes) -> pl.DataFrame:
    """Return each series' levels `at_start` and `at_end`, and its relative `change` between them.

    `change` is null where a series lacks one of the two periods. The other columns are those of
    `read_index_series`, but each `geo` and `coicop` is there on one base only.
    """
    wants_years = len(source.start) == len(source.to) == len("2021")
    series, levels = _read_levels(file, source.model_copy(), wants_years, notes)
    for name, period in (("at_start", source.start), ("at_end", source.to)):
        in_period = _levels_in(levels, period, file.place).rename({"index": name})
        series = series.join(
            in_period, on=SERIES, how="left", nulls_equal=True, maintain_order="left"
        )
    return _on_best_base(series.with_columns(change=pl.col("at_end") / pl.col("at_start") - 1))


def read_index_series(file: InputFile, source: PriceIndexFile, notes: Notes) -> pl.DataFrame:
    """Return a row for each `geo`, `coicop` and base `unit`, with its `years` and its `jumps`.

    `geo` is null if the file names no area, and `classification` unless its layout shows one.
    """
    series, _ = _read_levels(file, source, wants_years=True, notes=notes)
    return series


def _read_levels(
    file: InputFile, source: PriceIndexFile, wants_years: bool, notes: Notes
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Return the series, and then each one's `index` in each `period`."""
    sheet, is_coicop_2018 = _open_index(file, source, wants_years, notes)
    for column, values in source.only.items():
        is_kept = matching_rows(sheet, column, values)
        refuse(sheet.problems)
        if not is_kept.any():
            message = f"has no row whose {column} is {listed(values)}. Correct the key only."
            raise InputError(Problem(message, file.place))
        sheet = sheet.filtered(is_kept)
    levels = _index_levels(sheet, source.prefix, wants_years, notes)

    name = file.place.rpartition("/")[2]
    series = levels.select(SERIES).unique(maintain_order=True)
    series = with_history(series, levels, f"{name}, {sheet.unit}")
    classification = pl.lit("coicop2018" if is_coicop_2018 else None, pl.String)
    return series.with_columns(classification=classification, file=pl.lit(name)), levels


def _open_index(
    file: InputFile, settings: PriceIndexFile, wants_years: bool, notes: Notes
) -> tuple[Sheet, bool]:
    """Open the file, and return with it whether its codes are in Eurostat's column `coicop18`."""
    is_in_header = False
    sheet = read_eurostat(file, settings, notes)
    if sheet is not None and not _is_dated_otherwise(sheet, wants_years):
        sheet = with_mapping(sheet, settings, notes)
    else:
        content = unpacked(file.read(), file.place)
        if _MISSING_MARK.search(content):
            missing = settings.missing | {ALL: (":", *settings.missing.get(ALL, ()))}
            settings = settings.model_copy(update={"missing": missing})
        top = content[:2000].replace(b"\0", b"").lower()
        is_in_header = b"coicop18" in top and "coicop" not in settings.columns
        sheet = open_sheet(file, settings, "coicop18" if is_in_header else "coicop", notes)
    return sheet, is_in_header or ("coicop18" in sheet and "coicop" not in sheet)


def _is_dated_otherwise(sheet: Sheet, wants_years: bool) -> bool:
    """Return whether a user's own table merely has the columns of Eurostat's R package.

    Its dates may then be the last days of years, or the Januaries that the study compares.
    """
    if "freq" in sheet or TIME not in sheet:
        return False
    pattern = r"^\d{4}-12$" if wants_years else r"^\d{4}$"
    has_plain_values = sheet.spellings[VALUE].casefold() in ("value", "values")
    return has_plain_values and sheet.text(TIME).str.contains(pattern).all()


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


def _index_levels(sheet: Sheet, prefix: str, wants_years: bool, notes: Notes) -> pl.DataFrame:
    """Return each series' `index` in each `period`, with its `line`. Rates are left out.

    The file has either a row or a column for each period.
    """
    columns = {role: sheet.first_filled(*names) for role, names in _COLUMNS.items()}
    codes = _codes(sheet, columns["coicop"] or "coicop", prefix, notes)
    geo = area_column(sheet, taken=set(filter(None, columns.values())))
    unit = columns["unit"]
    no_label = pl.lit(None, pl.String)
    labels = pl.DataFrame({"coicop": codes}).with_columns(
        geo=areas(sheet, geo) if geo else no_label,
        unit=sheet.text(unit).str.replace(":.*", "").str.to_uppercase() if unit else no_label,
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
        table = labels.with_columns(
            period=_periods(sheet, columns["period"] or "period", wants_years),
            index=sheet.numbers(columns["index"] or "index"),
        )
    refuse(sheet.problems)
    is_rate = pl.col("unit").str.contains(_RATE_UNITS).fill_null(False)
    table = table.drop_nulls(["coicop", "index"]).filter(~is_rate)
    _check_levels(table, sheet)
    return table.unique([*SERIES, "period"], keep="first", maintain_order=True)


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
        message = "has codes that have lost their leading zero. Put it back, and save them as text."
        raise InputError(Problem(message, sheet.place))
    message = (
        f"Series of {sheet.place.rpartition('/')[2]} that are no COICOP code, such as"
        f" {listed(aggregates[:3])}. They were left out."
    )
    notes.info("index_aggregates", len(aggregates), message)
    return labels.replace_strict(codes, return_dtype=pl.String)


def _code(label: str, prefix: str) -> str | None:
    text = unicodedata.normalize("NFKC", label).partition(":")[0].strip(" .").upper()
    if text in ("ALL", "TOTAL", "GENERAL"):
        return TOTAL
    return parse_code(text.removeprefix(prefix.upper()))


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
    """Refuse an index that is empty, contradicts itself, is not positive, or holds weights."""
    if table.is_empty():
        raise InputError(Problem("has no index levels. Rates of change will not do.", sheet.place))
    distinct = table.unique([*SERIES, "period", "index"], keep="first", maintain_order=True)

    def refuse_first(is_bad: pl.Expr, message: str) -> None:
        lines = distinct.filter(is_bad)["line"]
        if len(lines):
            raise InputError(Problem(message, f"{sheet.place}, {sheet.unit} {lines[0]}"))

    refuse_first(
        pl.struct(*SERIES, "period").is_duplicated(),
        "has several values for one code and period. Pick the index's rows with the key only.",
    )
    refuse_first(
        pl.col("index") <= 0,
        "has an index that is not positive. Give levels, and not rates. Where a level is not known,"
        " leave its cell empty.",
    )
    all_items = table.filter(coicop=TOTAL)["index"]
    if len(all_items) and 2 * (all_items == 1000).sum() >= len(all_items):
        message = "holds weights per thousand, and no index. Take the index's file."
        raise InputError(Problem(message, sheet.place))


def _levels_in(levels: pl.DataFrame, period: str, place: str) -> pl.DataFrame:
    """Return each series' index in a period, or else its mean over all its months or quarters."""
    year, _, quarter = period.partition("-Q")
    months = range(3 * int(quarter) - 2, 3 * int(quarter) + 1) if quarter else range(1, 13)
    spans = [
        [period],
        [f"{year}-{month:02}" for month in months],
        [f"{period}-Q{number}" for number in range(1, 5)],
    ]
    levels = levels.sort("period", "line")
    means = [
        levels.filter(pl.col("period").is_in(span))
        .group_by(SERIES, maintain_order=True)
        .agg(pl.col("index").cum_sum().last() / len(span), count=pl.len())
        .filter(count=len(span))
        for span in spans
    ]
    found = pl.concat(means).unique(SERIES, keep="first", maintain_order=True).drop("count")
    if found.is_empty():
        message = (
            f"has no index for the whole of {period}. It runs from {levels['period'][0]} to"
            f" {levels['period'][-1]}: correct from and to."
        )
        raise InputError(Problem(message, place))
    return found
