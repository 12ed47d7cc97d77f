"""A survey of its own kind, and what only some kinds of file can hold."""

import gzip

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from whopays.catalog import InputError, Notes
from whopays.storage.study.study_file import study_from_values
from whopays.storage.surveys import read_survey
from whopays.storage.tabular import archives

from miniatures import TABLE
from saving import excel_rows, old_stata, typed, workbook, written, zipped
from studies import counts, ingest

CLEAN = TABLE["survey.csv"]
NATIONAL = """\
home,n,lninc,size,place,school,beer,wine,rice,gifts
01,1,0,2,09001,3,10,5,-9,7
01,2,1,1,15002,12,0,2,30,0
"""
MAPPING = {
    "columns": {"persons": "size"},
    "missing": {"rice": "-9"},
    "derive": {
        "household_id": "join(home, n)",
        "weight": "1",
        "income": "1000 * exp(lninc) - (beer + wine) / 2",
        "region": "left(place, 2)",
    },
    "recode": {"region": {"9": "capital", "else": "rest"}, "school": {"0 to 6": "0.5", "12": None}},
    "items": {"beer": "021", "wine": "02.1", "rice": "01111", "gifts": "none"},
}
HOUSEHOLDS = "household_id,weight,income,persons\na,1,1000,1\n"


@pytest.fixture
def read(tmp_path):
    def read(content, other=b"", **settings):
        for name, text in (("survey", content), ("other", other)):
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return ingest(tmp_path / "survey", **settings)

    return read


def purchases(tables):
    return tables["expenditures"].select("coicop", "amount").rows()


def test_a_mapping_is_all_that_it_takes(read):
    tables = read(NATIONAL, **MAPPING)
    assert tables["households"].select(
        "household_id", "weight", "income", "region", "school"
    ).rows() == [
        ("01-1", 1, 992.5, "capital", 0.5),
        ("01-2", 1, pytest.approx(1000 * np.e - 1), "rest", None),
    ]
    assert purchases(tables) == [("021", 15), ("01111", 30), ("021", 2)]
    noted = counts(tables["notes"])
    assert (noted["missing_codes"], noted["blank_spending"], noted["item_left_out"]) == (1, 1, 1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            {"items": {"bear": "021"}},
            "no column bear, which the study names under items. Did you mean beer",
        ),
        ({"missing": {"rize": "-9"}}, "no column rize, which the study names under missing"),
        ({"derive": MAPPING["derive"] | {"income": "1 / beer"}}, "line 3: income is not finite"),
        ({"derive": MAPPING["derive"] | {"income": "lnic"}}, "Did you mean lninc"),
        ({"missing": ["1"]}, "line 3: size is missing"),
    ],
)
def test_faults_of_a_mapping(read, change, words):
    with pytest.raises(InputError, match=words):
        read(NATIONAL, **MAPPING | change)


def test_a_long_file_with_its_own_items(read):
    long = "household_id,item,amount\na,A01,5\na,a02,7\na,003,1\n"
    settings = {"expenditures": "other", "columns": {"coicop": "item"}}
    items = {"A01": "0111", "A02": "0111"}
    assert purchases(read(HOUSEHOLDS, long, items=items | {"3": None}, **settings)) == [
        ("0111", 12)
    ]
    with pytest.raises(InputError, match="line 4: item is not under items"):
        read(HOUSEHOLDS, long, items=items, **settings)


def test_codes_that_lost_their_zeros_are_restored_where_the_classification_proves_it(read):
    long = workbook(excel_rows("household_id,coicop,amount\na,1111,1\na,4510,2\na,11111,3\n"))
    tables = read(HOUSEHOLDS, long, expenditures="other", classification="ecoicop")
    assert purchases(tables) == [("01111", 1), ("04510", 2), ("11111", 3)]
    with pytest.raises(InputError, match="Name the survey's classification"):
        read(HOUSEHOLDS, long, expenditures="other")


def test_codes_of_another_edition_are_refused(read):
    text = "household_id,weight,income,persons,x04511,x02211,x04111\na,1,1000,1,1,1,1\n"
    with pytest.raises(InputError, match="They all fit hbs2003"):
        read(text, classification="ecoicop")


def test_an_aggregate_is_split_only_where_there_is_no_detail(read):
    text = "household_id,weight,income,persons,x045,x0451\na,1,1000,1,500,0\nb,1,1000,1,400,400\n"
    tables = read(text, split={"045": {"0451": "60%", "0452": "40%"}, "0452": {"04521": 1}})
    assert purchases(tables) == [("0451", 300), ("04521", 200), ("0451", 400)]
    assert tables["notes"].filter(level="warning").is_empty()


def test_a_code_page(read):
    tables = read(CLEAN.replace("North", "Łódź").encode("cp1250"), encoding="windows-1250")
    assert (tables["households"]["region"][0], counts(tables["notes"])) == ("Łódź", {})


def test_statas_floats_and_labels(read):
    frame = typed(CLEAN).astype(
        {"x01121": np.float32, "region": "category", "household_id": "category"}
    )
    members = pd.DataFrame(
        {"household_id": ["007", "007", "08"], "age": [40, 3, 70], "sex": [1, 1, 2]}
    )
    labels = {"sex": {1: "Female", 2: "Male"}}
    other = written(pyreadstat.write_dta, members, variable_value_labels=labels)
    tables = read(written(old_stata, frame), other, members="other")
    assert purchases(tables) == purchases(read(CLEAN))
    assert tables["households"].select("household_id", "region", "adult_men").rows() == [
        ("007", "North", 0),
        ("08", "South", 1),
    ]


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1"])
def test_a_cell_without_a_value_is_no_blank(read, cell):
    rows = excel_rows(CLEAN)
    rows[2][6] = cell
    with pytest.raises(InputError, match="row 3: x01121 is not a number"):
        read(workbook(rows))


def test_several_sheets_or_files_need_a_name(read, tmp_path):
    book = workbook(excel_rows(CLEAN), excel_rows(CLEAN.replace("480", "481")))
    with pytest.raises(InputError, match=r"Sheet1 and Sheet2. Name one with the key sheet"):
        read(book)
    assert purchases(read(book, sheet="sheet2"))[-1] == ("04511", 481)
    (tmp_path / "all.zip").write_bytes(
        zipped(**{"a.csv": CLEAN, "b.csv": CLEAN.replace("480", "481")})
    )

    def read_as_a_study_would(path):
        study_file = study_from_values({"countries": {"XA": {"budget_survey": path}}}, tmp_path)
        source = study_file.study.countries["XA"].budget_survey
        files = study_file.survey_files("XA", "budget")
        return read_survey(files, source, "budget", Notes("ingest", "XA"))

    with pytest.raises(InputError, match=r"Name one, as in .*all.zip/a.csv"):
        read_as_a_study_would("all.zip")
    assert read_as_a_study_would("all.zip/b.csv").spending["04511"][-1] == 481


@pytest.mark.parametrize(
    "write", [pyreadstat.write_dta, pyreadstat.write_sav, pyreadstat.write_sas7bdat]
)
def test_a_file_that_was_cut_short(read, write):
    content = written(write, pd.concat([typed(CLEAN)] * 500))
    with pytest.raises(InputError, match="damaged or incomplete"):
        read(content[: len(content) // 2])


def test_limits(read, monkeypatch):
    with pytest.raises(InputError, match="over 20,000 columns"):
        read("household_id," + ",".join(f"c{i}" for i in range(20_000)) + "\n1\n")
    monkeypatch.setattr(archives, "MAX_BYTES", 100_000)
    for content in (b"0" * 200_000, gzip.compress(b"0" * 200_000), zipped(a="0" * 200_000)):
        with pytest.raises(InputError, match="holds over"):
            read(content)
