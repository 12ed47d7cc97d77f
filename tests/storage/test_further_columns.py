"""Columns that a study keeps, renames or derives beside those that a format reads."""

import polars as pl
import pytest

from whopays.catalog import InputError, Notes
from whopays.catalog.study.sources import SurveySource
from whopays.extensions import Survey, SurveyFormat, open_sheets, raise_problems
from whopays.storage.files import InputFile
from whopays.storage.surveys import formats, read_survey

from miniatures import EPF, EUROMOD_OUTPUT, HBS_2010, SILC, write
from studies import counts, ingest

SILC_KEYS = {"role": "income", "country": "CH", "format": "eu-silc"}
TABLE = {
    "h.csv": "household_id,weight,income,x01\n7,1,900,500\n007,1,900,500\n",
    "m.csv": "household_id,age,pay,town\n7,70,10,Ely\n007,40,,Rye\n7,66,5,Ely\n",
}


def columns(tables, *names):
    return tables["households"].select(names).rows()


@pytest.mark.parametrize(
    ("files", "keys", "kept", "formula", "rows"),
    [
        (TABLE, {"members": "m.csv"}, "town", "sum(age >= 65)", [("Rye", 0), ("Ely", 2)]),
        (SILC, SILC_KEYS, "DB040", "sum(PY010G + PY050G)", [("CH01", 34_000), ("CH02", 0)]),
        (SILC, SILC_KEYS, "HH021", "HY020 / sum(RB080 < 2000)", [(1, 15_000.25), (3, -200)]),
        (EPF, {"country": "ES", "format": "ine-epf"}, "OCUPA", "sum(EDAD)", [(6, 49), (6, 85)]),
        (
            HBS_2010,
            {"country": "BE", "format": "eurostat-hbs"},
            "HC23",
            "sum(1)",
            [("Z6", 3), ("8", 1)],
        ),
        (EUROMOD_OUTPUT, {"format": "euromod"}, "dwt", "sum(tva01112)", [(120.5, 6), (80, 8)]),
    ],
)
def test_every_format_keeps_and_derives(tmp_path, files, keys, kept, formula, rows):
    tables = ingest(write(tmp_path, files), keep=kept, derive={"new": formula}, **keys)
    assert columns(tables, kept.lower(), "new") == rows


def test_a_derived_covariate_replaces_the_formats_but_an_income_does_not(tmp_path):
    derive = {"region": "DB040", "income": "HY020 + 1", "HY020": "2 * HY020"}
    tables = ingest(write(tmp_path, SILC), derive=derive, columns={"size": "HX040"}, **SILC_KEYS)
    assert columns(tables, "region", "income", "size") == [("CH01", 60_001, 3), ("CH02", -400, 1)]
    assert "hy020" not in tables["households"].columns
    assert "reads, hy020" in tables["notes"].filter(topic="column_not_used")["message"][0]


def test_a_column_of_persons_must_be_summed(tmp_path):
    path = write(tmp_path, TABLE)
    with pytest.raises(InputError, match=r"derive: \{total_pay: sum\(pay\)\}"):
        ingest(path, members="m.csv", keep="pay")
    tables = ingest(path, members="m.csv", derive={"total_pay": "sum(pay)"})
    assert columns(tables, "total_pay") == [(0,), (15,)]
    assert tables["notes"].filter(topic="blank_in_sum")["level"].to_list() == ["warning"]
    with pytest.raises(InputError, match=r"under keep. Did you mean town"):
        ingest(path, members="m.csv", keep="twon")


def test_ids_that_repeat_in_another_country_are_not_mixed_up(tmp_path):
    files = {
        name: text + text.split("\n", 1)[1].replace("BE,", "AT,").replace("Z6", "Z1")
        for name, text in HBS_2010.items()
    }
    tables = ingest(
        write(tmp_path, files),
        country="BE",
        format="eurostat-hbs",
        keep="HC23",
        derive={"size": "sum(1)"},
        leave_out="row() == 2",
    )
    assert columns(tables, "hc23", "size") == [("Z6", 3)]
    assert counts(tables["notes"])["left_out_with_household"] == 1


def test_another_packages_format_needs_no_lines(tmp_path, monkeypatch):
    def read(files, source, role, notes):
        sheet = open_sheets(files, source, {"households": "id"}, notes)["households"]
        households = pl.DataFrame({"household_id": sheet.ids("id")}).with_columns(
            weight=1.0, persons=1.0, income=sheet.numbers("pay", required=True)
        )
        raise_problems(sheet)
        return Survey(households.reverse())

    payslips = SurveyFormat(title="payslips", description="", read=read)
    monkeypatch.setattr(formats, "SURVEY_FORMATS", {"table": payslips})
    path = write(tmp_path, {"p.csv": "id,pay,town\n1,900,Ely\n2,,Rye\n3,50,Diss\n"})
    source = SurveySource(path="", keep="town", derive={"low": "pay < 100"}, leave_out="blank(pay)")
    survey = read_survey({"households": InputFile.at(path)}, source, "income", Notes("", "XA"))
    assert survey.households.select("town", "low").rows() == [("Diss", 1), ("Ely", 0)]


@pytest.mark.slow
def test_a_file_of_persons_serves_as_households_and_as_members(shared):
    """The figures are those that the R package laeken gives for its file."""
    path = shared / "data/surveys/at-eusilc-2006-synthetic/eusilc.csv.gz"
    keys = {
        "columns": {"household_id": "db030", "weight": "db090"},
        "derive": {"income": "eqIncome * eqSS", "infants": "sum(age == -1)"},
        "leave_out": "repeated(household_id)",
    }
    with pytest.raises(InputError, match="Name a file of persons under members"):
        ingest(path, "income", **keys)
    tables = ingest(path, "income", members=path.name, **keys)
    households = tables["households"]
    assert (len(households), households["infants"].sum()) == (6000, 64)
    assert (households["weight"] * households["persons"]).sum() == pytest.approx(8_182_222, abs=1)
    assert tables["notes"].filter(topic="rows_left_out")["amount"][0] == 0
