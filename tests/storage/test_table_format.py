"""However an ordinary file was saved, it gives the clean file's tables."""

import gzip
import io

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from whopays.catalog import InputError

from studies import counts, ingest

CLEAN = """\
household_id,weight,income,persons,children,region,x01121,x04511
007,10.5,24000.25,2,1,Aragón,1200.5,0
08,1250,1500,1,0,Madrid,360,480
"""
SPANISH = CLEAN.replace(",", ";").replace(".", ",")
FRAME = pl.read_csv(io.StringIO(CLEAN), schema_overrides={"household_id": pl.String})


def parquet(frame):
    buffer = io.BytesIO()
    frame.write_parquet(buffer)
    return buffer.getvalue()


SAVED = {
    "gzip": gzip.compress(CLEAN.encode()),
    "Eurostat's codes": CLEAN.replace("x01121", "CP01121").encode(),
    "parquet": parquet(FRAME),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "decimal commas": SPANISH.encode(),
    "thousands with decimal commas": (
        SPANISH.replace("24000", "24.000").replace("1250", "1.250").encode()
    ),
    "thousands with spaces": SPANISH.replace("24000", "24\u00a0000").encode(),
    "thousands with decimal points": (
        CLEAN.replace("24000.25", '"24,000.25"').replace("1250", '"1,250"').encode()
    ),
    "titles": ('sep=,\nBudget survey, "final"\n\n' + CLEAN).encode(),
    "blank rows": CLEAN.replace("\n", "\n\n,,,,,,,\n").encode(),
    "padding": CLEAN.replace(",", " , ").encode(),
    "padded quotes": CLEAN.replace(",Madrid", ', "Madrid"').encode(),
    "empty columns": CLEAN.replace("\n", ",,\n").encode(),
    "quotes": FRAME.write_csv(quote_style="always").encode(),
    "capitals and dots": CLEAN.replace("weight", "WEIGHT").replace("x01121", "X01.1.2.1").encode(),
    "words in the header": CLEAN.replace("household_id", "Household Id").encode(),
    "no last line end": CLEAN.rstrip().encode(),
}


@pytest.fixture
def read(tmp_path):
    def read(content, role="budget", files=None, **settings):
        for name, text in {"survey": content, **(files or {})}.items():
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return ingest(tmp_path / "survey", role, **settings)

    return read


def assert_same(found, expected):
    for name in ("households", "expenditures", "goods"):
        assert_frame_equal(found[name], expected[name], check_exact=True)


def test_the_clean_file(read):
    tables = read(CLEAN)
    assert tables["households"].drop("country", "survey").rows() == [
        ("007", 10.5, 24000.25, 2, 1, "Aragón"),
        ("08", 1250, 1500, 1, 0, "Madrid"),
    ]
    assert tables["expenditures"].drop("country", "survey").rows() == [
        ("007", "01121", 1200.5),
        ("08", "01121", 360),
        ("08", "04511", 480),
    ]
    assert tables["notes"].is_empty()


@pytest.mark.parametrize("way", SAVED)
def test_saved_another_way(read, way):
    assert_same(read(SAVED[way]), read(CLEAN))


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "1e3",
            "+5",
            "5.",
            ".5",
            "-0",
            "007",
            " 5",
            "5 ",
            '"5"',
            '""',
            " ",
            "NA",
            ".",
            '"1,200.5"',
        ),
        *("nan", "inf", "1e999", "5 EUR", "5e", "1_0", "0x10", "1.2.3", "--5", "true", "5f"),
    ],
)
def test_amounts_read_as_numbers_at_once_are_those_read_as_text(read, cell):
    def outcome(**settings):
        try:
            tables = read(CLEAN.replace("1200.5", cell), **settings)
        except InputError as error:
            return str(error)
        return tables["expenditures"].rows(), counts(tables["notes"])

    assert outcome() == outcome(columns={"weight": "weight"})  # a mapping has all read as text


def test_spending_stays_with_its_household_whatever_the_files_orders(read):
    rng = np.random.default_rng(0)

    def rows(header, line):
        return header + "".join(line.format(n) for n in rng.permutation(3000) + 1)

    households = rows("household_id,weight,income\n", "h{0},1,{0}000\n") + "none,1,\n"
    files = {
        "members": rows("household_id,age\nnone,30\n", "h{0},40\n"),
        "spending": rows("household_id,coicop,amount\nnone,01,7\n", "h{0},01,{0}\n"),
    }
    settings = {"members": "members", "expenditures": "spending", "missing_income": "drop"}
    tables = read(households, files=files, **settings)
    both = tables["expenditures"].join(tables["households"], "household_id")
    assert len(both) == 3000 and (both["income"] == 1000 * both["amount"]).all()


def test_an_ambiguous_mark_needs_the_key_that_settles_it(read):
    text = "household_id;weight;income;persons;x01\na;1;24.000;1;300\n"
    with pytest.raises(InputError, match=r'line 2: income .*decimal: ","'):
        read(text)
    assert [read(text, decimal=mark)["households"]["income"][0] for mark in ",."] == [24000, 24]


def test_a_column_is_judged_on_all_of_its_rows(read):
    text = "household_id,weight,income,persons,x01\n" + "".join(
        f"{i},1,1000,1,5\n" for i in range(5000)
    )
    assert read(text + "z,1,1000.5,1,5\n")["households"]["income"][-1] == 1000.5
    with pytest.raises(InputError, match="line 5002: income is not a number"):
        read(text + "z,1,1000 EUR,1,5\n")


def test_lines_are_counted_past_titles_blanks_and_line_breaks(read):
    text = "A title\n" + CLEAN.replace("Aragón", '"Ara\ngón"').replace("\n08,1250", "\n\n08,-1")
    with pytest.raises(InputError, match="line 6: weight is negative"):
        read(text)


def test_blank_spending_is_no_purchase_and_is_counted(read):
    tables = read(CLEAN.replace("1200.5,0", "1200.5,"))
    assert_same(tables, read(CLEAN))
    assert counts(tables["notes"]) == {"blank_spending": 1}


@pytest.mark.parametrize(("period", "times"), [("quarter", 4), ("month", 12), ("week", 52)])
def test_periods_become_years(read, period, times):
    tables = read(CLEAN, period=period)
    assert (tables["households"]["income"][1], tables["expenditures"]["amount"][1]) == (
        1500 * times,
        360 * times,
    )
    tables = read(CLEAN, period={"spending": period})
    assert (tables["households"]["income"][1], tables["expenditures"]["amount"][1]) == (
        1500,
        360 * times,
    )


def test_long_spending_members_and_the_files_own_names(read):
    files = {
        "spending": (
            "HH,item,amount\n08,04.5.1.1,480\n007,CP01121,1200\n08,01121,360\n007,01121,0.5\n"
        ),
        "members": "HH,age,sex\n007,40,F\n007,3,m\n08,70,Male\n",
    }
    tables = read(
        "HH,weight,Net,income,region\n007,10.5,24000.25,1,Aragón\n08,1250,1500,1,Madrid\n",
        files=files,
        columns={"household_id": "HH", "income": "net", "coicop": "item"},
        members="members",
        expenditures={"path": "spending"},
    )
    expected = read(CLEAN)
    assert tables["households"]["adult_men"].to_list() == [0, 1]
    assert_same(
        tables | {"households": tables["households"].select(expected["households"].columns)},
        expected,
    )
    assert counts(tables["notes"]) == {"repeated_purchase": 1}


@pytest.mark.parametrize(
    ("part", "text", "words"),
    [
        (
            "members",
            "household_id,age\n007,40\n08,30\n8,3\n",
            "line 4: household_id is of no household",
        ),
        ("members", "household_id,age\n007,40\n", "line 3: household_id has no row in"),
        ("members", "household_id,age\n007,40\n08,999\n", "line 3: age does not give an age"),
        ("members", "household_id,age,sex\n007,40,1\n08,30,0\n", "line 3: sex has an unknown code"),
        (
            "expenditures",
            "household_id,coicop,amount\n007,beef,1\n",
            "line 2: coicop is not a COICOP code",
        ),
        (
            "expenditures",
            "household_id,coicop,amount\n007,1121,1\n08,4511,1\n08,11111,1\n",
            "lost its leading zeros",
        ),
        ("expenditures", "household_id,coicop,amount\n007,042,1\n", "no spending but imputed rent"),
        ("expenditures", "household_id,amount\n007,1\n", "has no column coicop"),
        ("expenditures", gzip.compress(CLEAN.encode())[:40], "incomplete gzip"),
        ("expenditures", parquet(FRAME)[:90], "incomplete Parquet"),
        ("expenditures", b"PK\x03\x04", "damaged or incomplete zip"),
        ("expenditures", bytes(range(256)), "not a text file"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_faults_of_the_other_files(read, part, text, words):
    households = CLEAN if part == "members" else FRAME.drop("x01121", "x04511").write_csv()
    with pytest.raises(InputError, match=words):
        read(households, files={part: text}, **{part: part})
