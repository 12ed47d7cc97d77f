"""The ways in which colleagues save a table. Each takes plain CSV, and gives a file's bytes."""

import gzip
import io
import re
import tempfile
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import polars as pl
import pyreadstat


def cells(text):
    return [line.split(",") for line in text.splitlines()]


def is_number(cell):
    return bool(re.fullmatch(r" *-?(0|[1-9]\d*)(\.\d+)?", cell))


def typed(text):
    """Numbers where a whole column has them, and no leading zero makes it text."""
    header, *rows = cells(text)
    frame = {}
    for name, column in zip(header, zip(*rows, strict=True), strict=True):
        numeric = all(is_number(cell) or not cell.strip() for cell in column)
        frame[name] = [float(c.strip() or "nan") for c in column] if numeric else list(column)
    return pd.DataFrame(frame)


def rewritten(text, separator, number):
    rows = (
        [number(cell.strip()) if is_number(cell) else cell for cell in row] for row in cells(text)
    )
    return "".join(separator.join(row) + "\n" for row in rows)


def european(cell):
    """Decimal commas, and a point for the thousands of whatever has decimals."""
    return f"{float(cell):,}".translate(str.maketrans(",.", ".,")) if "." in cell else cell


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Sheet{number}")
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def excel_rows(text):
    return [
        [float(cell) if is_number(cell) else cell or None for cell in row] for row in cells(text)
    ]


def zipped(**files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def written(write, frame, **options):
    with tempfile.TemporaryDirectory() as folder:
        write(frame, path := str(Path(folder, "file")), **options)
        return Path(path).read_bytes()


def old_stata(frame, path):
    frame.to_stata(path, write_index=False, version=114)


def parquet(frame, path):
    pl.DataFrame(frame.to_dict("list")).write_parquet(path)


def _mixed(text):
    """Every other row's numbers are text with decimal commas, as after a paste."""
    rows = zip(
        excel_rows(text),
        cells(rewritten(text, "\0", european).replace(",", "\1").replace("\0", ",")),
        strict=True,
    )
    return workbook(
        [
            [c.replace("\1", ",") for c in pair[1]] if i % 2 else pair[0]
            for i, pair in enumerate(rows)
        ]
    )


WAYS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip": lambda text: zipped(**{"a/data.csv": text, "README.txt": "x", "__MACOSX/._d": "x"}),
    "tabs": lambda text: text.replace(",", "\t").encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "decimal commas": lambda text: rewritten(text, ";", european).encode(),
    "titles and blanks": lambda text: ("A survey\n\n" + text.replace("\n", "\n\n")).encode(),
    "padding": lambda text: text.replace(",", " , ").encode(),
    "other case": lambda text: (
        text[: text.index("\n")].swapcase() + text[text.index("\n") :]
    ).encode(),
    "parquet": lambda text: written(parquet, typed(text)),
    "excel": lambda text: workbook(excel_rows(text)),
    "excel as text": lambda text: workbook(cells(text)),
    "excel mixed": _mixed,
    "excel with titles": lambda text: workbook(
        [["Notes"]], [["A survey"], [], *([None, *row] for row in excel_rows(text)), []]
    ),
    "excel in a zip": lambda text: zipped(**{"data.xlsx": workbook(excel_rows(text))}),
    "stata": lambda text: written(pyreadstat.write_dta, typed(text)),
    "stata 10, gzipped": lambda text: gzip.compress(written(old_stata, typed(text))),
    "spss": lambda text: written(pyreadstat.write_sav, typed(text)),
    "spss compressed": lambda text: written(pyreadstat.write_sav, typed(text), compress=True),
    "sas": lambda text: written(pyreadstat.write_sas7bdat, typed(text)),
    "sas transport": lambda text: written(pyreadstat.write_xport, typed(text)),
}
