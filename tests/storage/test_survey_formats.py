"""The registry of survey formats: ours, and one that another package adds."""

import sys
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from whopays.catalog import InputError, Notes
from whopays.catalog.study.sources import IncomeSource, SurveySource, survey_format_names
from whopays.storage.files import InputFile
from whopays.storage.study.study_file import study_from_values
from whopays.storage.surveys import read_reform_incomes, read_survey

from miniatures import EPF, EUROMOD_OUTPUT, write
from saving import typed
from studies import forget_entry_points

DIARY = '''\
import polars as pl

from whopays.storage import surveys


class Options(surveys.Section):
    weeks: int = 2
    """The diary covers so many weeks."""


def read(files, source, role, notes):
    sheet = surveys.open_sheet(files["households"], source, "hh", notes)
    households = pl.DataFrame(
        {
            "household_id": sheet.ids("hh"),
            "weight": surveys.checks.weights(sheet, "wt"),
            "income": surveys.checks.incomes(sheet, "net", source),
            "persons": surveys.checks.sizes(sheet, "size"),
        }
    )
    spending = surveys.wide_amounts(sheet, {"food": "01", "fuel": "0722"}, notes)
    surveys.raise_problems(sheet)
    return surveys.Survey(households, spending=spending, amounts_per_year=52 / source.options.weeks)


FORMAT = surveys.SurveyFormat(
    title="the diary", description="Each row is a household's diary.", options=Options, read=read
)
'''
DIARIES = pl.DataFrame(
    {"hh": [1, 2], "wt": 5, "net": [9000, 20_000], "size": [1, 3], "food": [50, 90], "fuel": 10}
)


@pytest.fixture
def diary(tmp_path, monkeypatch):
    """Put a package with the format `diary` on the path, as pip would."""
    (tmp_path / "diary_format.py").write_text(DIARY)
    metadata = tmp_path / "diary-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: diary\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text(
        "[whopays.survey_formats]\ndiary = diary_format:FORMAT\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    forget_entry_points()
    yield
    sys.modules.pop("diary_format", None)
    forget_entry_points()


def study_of(**survey):
    return study_from_values({"countries": {"XA": {"budget_survey": {"path": DIARIES} | survey}}})


def read(**keys):
    study_file = study_of(**keys)
    assert study_file.problems == []
    source = study_file.study.countries["XA"].budget_survey
    files = study_file.survey_files("XA", "budget")
    return read_survey(files, source, "budget", Notes("ingest", "XA"))


def test_another_package_adds_a_format(diary):
    survey = read(format="Diary", options={"weeks": 4})
    assert survey.households.rows() == [("1", 5, 9000, 1), ("2", 5, 20_000, 3)]
    assert survey.spending["01"].tolist() == [50, 90]
    assert survey.amounts_per_year == 13
    assert read(format="diary").amounts_per_year == 26
    assert survey_format_names()[-1] == "diary"
    with pytest.raises(InputError, match="row 0: wt is negative"):
        read(format="diary", path=DIARIES.with_columns(wt=-1))


def test_options_are_among_the_settings_that_a_cache_key_sees(diary):
    source = SurveySource(path="a.csv", format="diary", options={"weeks": 4})
    assert source.model_dump(mode="json")["options"] == {"weeks": 4}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {"format": "eusilc"},
            "format is eusilc, but must be one of: table, eurostat-hbs, eu-silc, euromod, ine-epf,"
            " diary. Did you mean eu-silc?",
        ),
        ({"format": ["table"]}, "format must be one of: table"),
        ({"format": "diary", "period": "week"}, "has period, which the format diary fixes"),
        ({"format": "ine-epf", "items": {"a": "01"}}, "has items, which the format ine-epf fixes"),
        ({"format": "diary", "options": {"week": 1}}, "not a known key. Did you mean weeks?"),
        ({"format": "diary", "options": {"weeks": "two"}}, "options.weeks is two, but must be a"),
        (
            {"format": "diary", "options": 2},
            "must be keys and values. The format diary takes weeks",
        ),
        ({"options": {"weeks": 2}}, "options is given, but the format table takes none"),
    ],
)
def test_keys_that_do_not_fit_the_format(diary, keys, words):
    with pytest.raises(InputError) as error:
        raise InputError(*study_of(**keys).problems)
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"households": pl.DataFrame({"household_id": ["1", "2"]})}, "no column weight"),
        ({"spending": None}, "no spending"),
        ({"spending": {"1.1": np.ones(2)}}, "no plain code"),
        ({"spending": {"01": np.ones(3)}}, "not one number for each household"),
        ({"spending": {"01": np.array([1, np.nan])}}, "not one number for each household"),
    ],
)
def test_a_careless_reader_is_caught(diary, change, words):
    survey = read(format="diary")
    module = sys.modules["diary_format"]
    module.FORMAT = replace(module.FORMAT, read=lambda *arguments: replace(survey, **change))
    forget_entry_points()
    with pytest.raises(InputError, match=f"the format diary, which gave .*{words}"):
        read(format="diary")


@pytest.mark.parametrize(
    ("name", "records_spending", "is_in_euros", "is_national"),
    [
        ("Table", True, False, False),
        ("Eurostat HBS", True, True, False),
        ("EU_SILC", False, False, False),
        ("EUROMOD", True, False, True),
        ("ine-epf", True, False, False),
    ],
)
def test_what_the_schema_knows_of_our_formats(name, records_spending, is_in_euros, is_national):
    source = SurveySource(path="a.csv", format=name)
    assert source.records_spending == records_spending
    assert source.is_always_in_euros == is_in_euros
    assert source.is_in_national_currency == is_national


def test_a_format_of_several_files_takes_a_frame_for_each():
    households, members, purchases = map(typed, EPF.values())
    survey = read(format="ine-epf", path=households, members=members, expenditures=purchases)
    assert survey.spending["04511"].tolist() == [0, 400]
    with pytest.raises(InputError, match="or give them under members and expenditures"):
        read(format="ine-epf", path=households)


def test_a_reforms_incomes_come_with_their_year(tmp_path):
    ids = pl.Series(["2", "1"])
    file = InputFile.at(write(tmp_path, EUROMOD_OUTPUT))
    reform = read_reform_incomes(file, IncomeSource(path="", format="euromod"), ids, Notes("a"))
    assert reform.incomes.to_list() == [12 * 1300, 12 * 2600.5]
    assert reform.year == 2024

    file = InputFile.in_memory(b"household_id,income\n1,10\n2,20\n", "be_2024.csv")
    reform = read_reform_incomes(file, IncomeSource(path="", period="quarter"), ids, Notes("a"))
    assert reform.incomes.to_list() == [80, 40]
    assert reform.year is None
