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
    """Return a pandas frame, with numbers where a whole column has them and no leading zero."""
    header, *rows = cells(text)
    frame = {}
    for name, column in zip(header, zip(*rows, strict=True), strict=True):
        if all(is_number(cell) or not cell.strip() for cell in column):
            frame[name] = [float(cell.strip() or "nan") for cell in column]
        else:
            frame[name] = list(column)
    return pd.DataFrame(frame)


def european(cell):
    """Return a number with a decimal comma and, if it has decimals, a point for thousands."""
    if not is_number(cell):
        return cell
    if "." not in cell:
        return cell.strip()
    return f"{float(cell):,}".translate(str.maketrans(",.", ".,"))


def with_decimal_commas(text):
    return "".join(";".join(map(european, row)) + "\n" for row in cells(text)).encode()


def with_header_in_other_case(text):
    header, body = text.split("\n", 1)
    return f"{header.swapcase()}\n{body}".encode()


def workbook(*sheets):
    """Return an xlsx file with these lists of rows as Sheet1, Sheet2 and so on."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Sheet{number}")
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def excel_rows(text):
    """Return the rows as Excel would take them, with numbers as numbers and None for blanks."""
    return [
        [float(cell) if is_number(cell) else cell or None for cell in row] for row in cells(text)
    ]


def zipped(**files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def written(write, frame, **options):
    """Return the bytes that `write(frame, path)` saves."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file")
        write(frame, str(path), **options)
        return path.read_bytes()


def old_stata(frame, path):
    frame.to_stata(path, write_index=False, version=114)


def parquet(frame, path):
    pl.DataFrame(frame.to_dict("list")).write_parquet(path)


def _mixed(text):
    """Return a workbook in which every other row is text with decimal commas, as after a paste."""
    rows = excel_rows(text)
    rows[1::2] = [[european(cell) for cell in row] for row in cells(text)[1::2]]
    return workbook(rows)


WAYS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip": lambda text: zipped(**{"a/data.csv": text, "README.txt": "x", "__MACOSX/._d": "x"}),
    "tabs": lambda text: text.replace(",", "\t").encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "decimal commas": with_decimal_commas,
    "titles and blanks": lambda text: ("A survey\n\n" + text.replace("\n", "\n\n")).encode(),
    "padding": lambda text: text.replace(",", " , ").encode(),
    "other case": with_header_in_other_case,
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
