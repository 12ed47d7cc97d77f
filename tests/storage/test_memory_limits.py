"""A small file cannot fill the memory."""

import gzip
import tracemalloc

import polars as pl
import pytest
import xlsxwriter

from whopays import InputError
from whopays.storage.tabular import archives, typed_files

from studies import ingest

HEADER = b"household_id,weight,income,persons,x01\n"


def test_millions_of_blank_lines(shared):
    assert len(ingest(shared / "faults" / "blank-lines-gz" / "budget.csv")["households"]) == 30


@pytest.mark.parametrize("blank", [b"\n", b",,,,\r\n"])
def test_blank_lines_anywhere_keep_the_numbers_of_lines(tmp_path, blank):
    gap = blank * 100_000
    (tmp_path / "b.csv").write_bytes(gap + HEADER + b"1,1,9,1,\n" + gap + b"2,1,9,0,\n" + gap)
    with pytest.raises(InputError, match="line 200003: persons is below 1"):
        ingest(tmp_path / "b.csv")


def test_a_gzip_is_measured_before_it_is_kept(monkeypatch):
    monkeypatch.setattr(archives, "_CHUNK", 2**12)
    monkeypatch.setattr(archives, "MAX_BYTES", 2**23)
    content = b"1,2\n" * 2**21
    assert archives.unpacked(gzip.compress(content, 1), "b.gz") == content
    too_large = gzip.compress(content + b"1", 1)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="holds over"):
            archives.unpacked(too_large, "b.gz")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < len(content) / 8


def test_a_tightly_packed_parquet_file(tmp_path, monkeypatch):
    monkeypatch.setattr(typed_files, "MAX_BYTES", 2**20)
    pl.select(household_id=pl.repeat(1, 10**6)).write_parquet(tmp_path / "b.parquet")
    with pytest.raises(InputError, match="1,000,000 rows, and holds over"):
        ingest(tmp_path / "b.parquet")


def test_a_stray_cell_is_named(shared):
    with pytest.raises(InputError, match="stray cell, GS1048576"):
        ingest(shared / "faults" / "xlsx-stray-cell" / "budget.xlsx")


def test_a_far_cell_with_only_a_format_does_no_harm(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "b.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER.decode().strip().split(","))
        sheet.write_row(1, 0, [1, 1, 9000, 1, 5000])
        sheet.write_blank(50_000, 200, None, book.add_format({"bold": True}))
    assert len(ingest(tmp_path / "b.xlsx")["households"]) == 1
