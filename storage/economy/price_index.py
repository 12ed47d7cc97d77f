"""A consumer price index, as `geo`, `coicop` and its `change` between two periods.

Eurostat's layouts are known by their columns: SDMX-CSV, its wide TSV, and the R packages' tables.
"""

import re

import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference.codes import ALL, TOTAL, parse_code
from whopays.catalog.study.shocks import Inflation
from whopays.catalog.study.values import period_of
from whopays.storage.files import InputFile
from whopays.storage.surveys.mapping import matching_rows, open_sheet
from whopays.storage.tabular.archives import unpacked
from whopays.storage.tabular.sheet import Sheet

_COLUMNS = {
    "coicop": ("coicop", "coicop18"),
    "geo": ("geo", "country"),
    "period": ("period", "time_period", "time"),
    "index": ("index", "obs_value", "values", "value"),
}
_SERIES = ("geo", "unit", "coicop")
_GAP = re.compile(rb"[,;\t] ?: ?[,;\t\r\n]")  # Eurostat's mark for a missing value
_TSV = re.compile(rb"(\xef\xbb\xbf)?[a-z0-9_,]+\\(time|TIME_PERIOD) ?\t")


def read_price_index(file: InputFile, settings: Inflation, notes: Notes) -> pl.DataFrame:
    """`change` is null where a series lacks a period. Its layout may show a `classification`."""
    content = unpacked(file.read(), file.place)
    if _TSV.match(content):
        # Its first cell holds several columns, and a flag follows a value after a space.
        text = re.sub(rb"\\(time|TIME_PERIOD)| [A-Za-z@]*(?=[\t\r\n]|$)", b"", content)
        plain = text.replace(b":", b"").replace(b"\t", b",")
        file = InputFile(file.path, file.place, file.size, file.sha256, copy=lambda: plain)
    is_new = (
        b"coicop18" in content[:2000].replace(b"\0", b"").lower()
        and "coicop" not in settings.columns
    )
    missing = {ALL: (":", *settings.missing.get(ALL, ()))} if _GAP.search(content) else {}
    mapped = settings.model_copy(update={"missing": settings.missing | missing})
    sheet = open_sheet(file, mapped, "coicop18" if is_new else "coicop", notes)
    is_new |= "coicop18" in sheet and "coicop" not in sheet
    for column, values in settings.only.items():
        kept = matching_rows(sheet, column, values)
        refuse(sheet.problems)
        if not kept.any():
            message = f"has no row whose {column} is {listed(values)}. Correct the key only."
            raise InputError(Problem(message, file.place))
        sheet = sheet.filtered(kept)
    levels = _levels(sheet, settings, notes)
    ends = [_at(levels, period, file.place) for period in (settings.start, settings.to)]
    changes = levels.select(_SERIES).unique(maintain_order=True)
    for end in ends:
        changes = changes.join(end, on=_SERIES, how="left", nulls_equal=True, maintain_order="left")
    if (changes.filter(coicop=TOTAL)["index"] == 1000).any():
        raise InputError(
            Problem("holds weights per thousand, and no index. Take the index's file.", file.place)
        )
    # Eurostat has each series on several bases, of which the newest is the most exact.
    changes = changes.with_columns(change=pl.col("index_right") / pl.col("index") - 1)
    best = changes.sort(
        pl.col("change").is_not_null(),
        pl.col("change").count().over("geo", "unit"),
        "unit",
        descending=True,
        maintain_order=True,
    )
    return best.unique(["geo", "coicop"], keep="first", maintain_order=True).select(
        "geo",
        "coicop",
        "change",
        classification=pl.lit("coicop2018" if is_new else None, pl.String),
    )


def _levels(sheet: Sheet, settings: Inflation, notes: Notes) -> pl.DataFrame:
    names = {ours: sheet.first_filled(*theirs) for ours, theirs in _COLUMNS.items()}
    given = sheet.text(names["coicop"] or "coicop", required=True)
    refuse(sheet.problems)
    codes = {label: _code(label, settings.prefix) for label in given.unique().sort()}
    others = [label for label, code in codes.items() if code is None]
    if len(others) == len(codes):
        message = (
            f"has no COICOP codes, but {listed(others, 4)}. Download it with codes, or give what"
            " precedes them as prefix."
        )
        raise InputError(Problem(message, sheet.place))
    if any(code and (len(code) == 1 or code[0] > "1") for code in codes.values()):
        message = "has codes that have lost their leading zero. Save the column as text."
        raise InputError(Problem(message, sheet.place))
    message = (
        f"Series of {sheet.place.rpartition('/')[2]} that are no COICOP code, such as"
        f" {listed(others[:3])}."
    )
    notes.info("index_aggregates", len(others), f"{message} They were left out.")

    def short(column: str | None) -> pl.Expr | pl.Series:
        """Eurostat's browser can write `ES:Spain`."""
        if column is None or column not in sheet:
            return pl.lit(None, pl.String)
        return (
            sheet.text(column, required=column != "unit").str.replace(":.*", "").str.to_uppercase()
        )

    labels = pl.DataFrame({"coicop": given.replace_strict(codes, return_dtype=pl.String)})
    labels = labels.with_columns(geo=short(names["geo"]), unit=short("unit"), line=sheet.lines)
    periods = {name: own for name in sheet.cells.columns if (own := period_of(name))}
    if names["period"] is None and periods:
        table = pl.concat(
            labels.with_columns(period=pl.lit(own), index=sheet.numbers(name))
            for name, own in periods.items()
        )
    else:
        table = labels.with_columns(
            period=_periods(
                sheet, names["period"] or "period", len(settings.start + settings.to) == 8
            ),
            index=sheet.numbers(names["index"] or "index"),
        )
    refuse(sheet.problems)
    is_rate = pl.col("unit").str.contains("^(RCH|PC|RT|MOR|ANR)|RATE|PERCENT").fill_null(False)
    table = table.drop_nulls(["coicop", "index"]).filter(~is_rate)
    _check(table, sheet)
    return table


def _code(label: str, prefix: str) -> str | None:
    text = label.partition(":")[0].strip().upper()
    if text in ("ALL", "TOTAL", "GENERAL"):
        return TOTAL
    return parse_code(text.removeprefix(prefix.upper()))


def _periods(sheet: Sheet, column: str, wants_years: bool) -> pl.Series:
    given = sheet.text(column, required=True).cast(pl.String)
    plain = {text: period_of(text) for text in given.drop_nulls().unique()}
    # A table of years may date each by its first or last day.
    if all(re.match(r"\d{4}-(01-01|12-31)", text) for text in plain) and wants_years:
        plain = {text: text[:4] for text in plain}
    periods = given.replace_strict(plain, default=None, return_dtype=pl.String)
    message = "is no period. Write it like 2021-07, 2021-Q3 or 2021."
    sheet.refuse(given.is_not_null() & periods.is_null(), column, message, quote=True)
    return periods


def _check(table: pl.DataFrame, sheet: Sheet) -> None:
    if table.is_empty():
        raise InputError(Problem("has no index levels. Rates of change will not do.", sheet.place))
    table = table.unique([*_SERIES, "period", "index"], keep="first", maintain_order=True)
    for bad, fault in (
        (
            pl.struct(*_SERIES, "period").is_duplicated(),
            "has several values for one code and period. Pick the index's rows with the key only.",
        ),
        (pl.col("index") <= 0, "has an index that is not positive. Give levels, and not rates."),
    ):
        if len(rows := table.filter(bad)):
            raise InputError(Problem(fault, f"{sheet.place}, {sheet.unit} {rows['line'][0]}"))


def _at(levels: pl.DataFrame, period: str, place: str) -> pl.DataFrame:
    """Each series in the period or, failing that, its mean over all of the months or quarters."""
    year, _, quarter = period.partition("-Q")
    months = range(3 * int(quarter) - 2, 3 * int(quarter) + 1) if quarter else range(1, 13)
    spans = [[period], [f"{year}-{m:02}" for m in months], [f"{period}-Q{q}" for q in range(1, 5)]]
    levels = levels.unique([*_SERIES, "period"], keep="first").sort("period", "line")
    means = [
        levels.filter(pl.col("period").is_in(span))
        .group_by(_SERIES, maintain_order=True)
        .agg((pl.col("index").cum_sum().last() / len(span)), count=pl.len())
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
