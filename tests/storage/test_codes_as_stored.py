"""A study's codes reach the cells that they mean, however the file stores or packs them."""

import bz2
import lzma

import polars as pl
import pytest

from whopays import InputError

from miniatures import write
from studies import ingest

TEXT = "household_id,weight,income,persons,reg,x01\n1,1,2000,1,NA,1200\n2,1,3000,1,Khomas,2400\n"
SILC = {
    "silc_d.csv": "DB010,DB020,DB030,DB090\n2009,ES,1,100\n",
    "silc_h.csv": "HB010,HB020,HB030,HY020,OWN\n2009,ES,1,8000,15000\n",
    "silc_p.csv": "PB010,PB020,PB030,PY080G\n2009,ES,101,7000\n",
    "silc_r.csv": "RB010,RB020,RB030,RB080,RB090\n2009,ES,101,1940,1\n",
}


@pytest.mark.parametrize(
    ("precision", "incomes"), [(pl.Float32, [2000]), (pl.Float64, [2000, 100_000_000])]
)
def test_a_code_is_found_where_single_precision_has_rounded_it(tmp_path, precision, incomes):
    table = pl.DataFrame({"household_id": [1, 2, 3], "weight": 1, "persons": 1, "x01": 1200})
    table = table.with_columns(net=pl.Series([2000, 99_999_999, 100_000_000], dtype=precision))
    table.write_parquet(tmp_path / "budget.parquet")
    tables = ingest(
        tmp_path / "budget.parquet",
        columns={"income": "net"},
        missing={"income": ["99999999"]},
        missing_income="drop",
    )
    assert tables["households"]["income"].to_list() == incomes


@pytest.mark.parametrize(
    ("settings", "region"),
    [
        ({"not_missing": {"region": ["NA"]}}, "NA"),
        ({"not_missing": {"reg": ["NA"]}}, "NA"),
        ({"recode": {"region": {"NA": "North"}}}, "North"),
    ],
)
def test_na_is_a_value_where_the_study_names_it(tmp_path, settings, region):
    (tmp_path / "budget.csv").write_text(TEXT)
    tables = ingest(tmp_path / "budget.csv", columns={"region": "reg"}, **settings)
    assert tables["households"]["region"].to_list() == [region, "Khomas"]


@pytest.mark.parametrize(("name", "module"), [("bzip2", bz2), ("xz", lzma)])
def test_other_packings(tmp_path, name, module):
    path = tmp_path / "budget.csv"
    packed = module.compress(TEXT.encode())
    path.write_bytes(packed)
    assert ingest(path)["households"]["income"].to_list() == [2000, 3000]
    for damaged in (packed[:-20], packed[:20] + bytes(len(packed))):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match=f"damaged or incomplete {name} file"):
            ingest(path)


def read_silc(folder, **settings):
    write(folder, SILC)
    return ingest(folder / "silc_h.csv", "income", "ES", format="eu-silc", **settings)


@pytest.mark.parametrize(
    "settings",
    [
        {"derive": {"HY020": "HY020 + sum(PY080G)"}},
        {"derive": {"private": "sum(PY080G)", "HY020": "HY020 + private"}},
        {"columns": {"HY020": "OWN"}, "recode": {"PY080G": {"else": "0"}}},
    ],
)
def test_pensions_that_the_study_adds_count_once(tmp_path, settings):
    assert read_silc(tmp_path, **settings)["households"]["income"].to_list() == [15_000]


def test_pensions_are_added_to_an_income_of_the_study_with_a_warning(tmp_path):
    notes = read_silc(tmp_path, columns={"HY020": "OWN"})["notes"]
    (message,) = notes.filter(topic="private_pensions", level="warning")["message"]
    assert "recode: {PY080G: {else: 0}}" in message
