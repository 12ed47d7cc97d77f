"""A consumption series reads the same however it was saved, and only as a full panel."""

import polars as pl
import pytest

from whopays.catalog import InputError, Notes
from whopays.catalog.study.series import SeriesSource
from whopays.catalog.tables.series import checked_series
from whopays.storage.economy.series import read_series
from whopays.storage.files import InputFile

from saving import WAYS

ROWS = [
    (str(year), good, 10.5 * (t + 1) + g, 100.25 + t * g, 5.5 + t)
    for t, year in enumerate((2019, 2020, 2021))
    for g, good in enumerate(("food", "fuel"))
]
HEADER = "period,good,expenditure,price,population"
PLAIN = "".join(f"{line}\n" for line in [HEADER, *(",".join(map(str, r)) for r in ROWS[::-1])])


def read(path, **keys):
    source = SeriesSource.model_validate({"path": "series"} | keys)
    return read_series(InputFile.at(path), source, Notes("series"))


def saved(folder, content):
    (folder / "series").write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / "series"


@pytest.mark.parametrize("way", WAYS)
def test_every_way_of_saving(way, tmp_path):
    table = read(saved(tmp_path, WAYS[way](PLAIN)))
    assert (table.columns, table.rows()) == (HEADER.split(","), ROWS)


def test_only_the_chosen_periods_are_checked(tmp_path):
    path = saved(tmp_path, PLAIN.replace("period", "year").replace("10.5", ""))
    assert read(path, columns={"period": "year"}, **{"from": 2020}).rows() == ROWS[2:]
    with pytest.raises(InputError, match="runs from 2019 to 2021"):
        read(path, columns={"period": "year"}, to=2022)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2021", "2022", "jumps from 2020 to 2022"),
        ("2021", "2021-Q1", "mixes periods"),
        ("2021", "last", "line 2: period is no period"),
        ("2020,fuel", "2020,food", "several rows for food in 2020"),
        ("2020,fuel", "2020,oil", "no row for oil in 2019, fuel in 2020"),
        ("10.5", "0", "line 7: expenditure is not positive"),
        ("10.5", "", "line 7: expenditure is missing"),
        ("price", "prices", "no column price"),
        ("102.25,7.5", "102.25,8", "one positive population"),
    ],
)
def test_faults_are_named(old, new, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(saved(tmp_path, PLAIN.replace(old, new)))


@pytest.mark.parametrize(
    "periods", [[9, 10, 11], ["2019-Q4", "2020-Q1", "2020-Q2"], ["2019-10", "2020-01", "2020-04"]]
)
def test_a_plain_frame_is_sorted_in_time(periods):
    notes = Notes("series")
    frame = pl.DataFrame({"period": periods[::-1], "source": "x"})
    frame = frame.with_columns(good=1, expenditure=2, price=3)
    assert checked_series(frame, "frame", notes).rows() == [(str(p), "1", 2, 3) for p in periods]
    assert "source" in notes.table()["message"].item()
    with pytest.raises(InputError, match="no positive price"):
        checked_series(frame.with_columns(price=float("nan")), "frame", notes)


@pytest.fixture
def bea(shared):
    path = shared / "data/economy/us_pce/Section2All_xls.xlsx"
    return lambda goods, **keys: read(path, format="bea", goods=goods, **keys)


@pytest.mark.slow
def test_the_published_values(bea):
    total = bea({"all": 1})
    assert total[[0, -2, -1]].rows() == [
        ("1929", "all", 77_382, 9.296, 121_878),
        ("2019", "all", 14_428_676, 109.922, 328_527),
        ("2020", "all", 14_047_565, 111.225, 330_152),
    ]
    assert bea({"food": "3"}, to=2019).row(-1)[:4] == ("2019", "food", 1_030_911, 104.442)


@pytest.mark.slow
def test_joined_lines_follow_the_published_fisher_index(bea):
    parts, whole = (bea({"fuels": lines}, **{"from": 1959}) for lines in ([27, 28, 29], 26))
    assert parts["expenditure"].to_numpy() == pytest.approx(whole["expenditure"].to_numpy(), abs=2)
    assert parts["price"].to_numpy() == pytest.approx(whole["price"].to_numpy(), rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("goods", "message"),
    [
        ({"housing": 18, "energy": 26}, r"line 26 \(energy\) within line 18"),
        ({"a": 130, "b": 999}, "(?s)subtracts line 130.*has no line 999"),
        ({"alcohol": 5}, "no positive spending on line 5 in 1929"),
    ],
)
def test_lines_that_cannot_be_goods(bea, goods, message):
    with pytest.raises(InputError, match=message):
        bea(goods)
