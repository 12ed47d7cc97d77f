"""Studies from Python values, with data frames in place of files."""

import copy
import datetime
import sys
from decimal import Decimal
from pathlib import Path
from types import MappingProxyType

import numpy as np
import pandas as pd
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from whopays.catalog import InputError, Notes
from whopays.storage import files
from whopays.storage.economy.price_index import read_price_index
from whopays.storage.economy.series import read_series
from whopays.storage.study.study_file import read_study, study_from_values
from whopays.storage.surveys import read_survey
from whopays.transforms.harmonise import harmonise

HOUSEHOLDS = {
    "household_id": [1, 2, 3],
    "weight": [100.0, 150.5, 80.0],
    "income": [20_000.25, 31_000.0, 12_500.0],
    "persons": [2, 3, 1],
    "region": ["north", "south", None],
    "x0111": [900.0, None, 450.125],
    "x0451": [700.0, 820.0, 0.0],
}
MEMBERS = {"household_id": [1, 1, 2, 2, 2, 3], "age": [40, 9, 50, 48, 20, 71]}
PURCHASES = {
    "household_id": [1, 1, 2, 3],
    "coicop": ["0111", "0451", "0451", "0111"],
    "amount": [900.0, 700.0, 820.0, 450.5],
}
PLACE = "the frame at countries.XA.budget_survey"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("WHOPAYS_DATA", raising=False)


def study_of(survey="budget.csv", country=None, **keys):
    settings = {"budget_survey": survey} | (country or {})
    return study_from_values({"countries": {"XA": settings}} | keys)


def harmonised(survey):
    """Return the budget survey's harmonised tables, with its notes."""
    study_file = study_of(survey)
    assert study_file.problems == []
    source = study_file.study.countries["XA"].budget_survey
    notes = Notes("ingest", "XA", "budget")
    found = study_file.survey_files("XA", "budget")
    survey = read_survey(found, source, "budget", notes)
    tables = vars(harmonise(survey, source, None, None, "budget", notes))
    present = {name: table for name, table in tables.items() if table is not None}
    return present | {"notes": notes.table()}


def saved(columns, name="budget.csv"):
    pl.DataFrame(columns).write_csv(name)
    return name


def assert_same(left, right):
    assert left.keys() == right.keys()
    for name in left:
        assert_frame_equal(left[name], right[name], check_exact=True)


def messages(study_file):
    return [str(problem) for problem in study_file.problems]


FRAMES = {
    "polars": pl.DataFrame,
    "lazy": pl.LazyFrame,
    "polars categories": lambda columns: pl.DataFrame(columns).cast({"region": pl.Categorical}),
    "pandas": pd.DataFrame,
    "nullable": lambda columns: pd.DataFrame(columns).convert_dtypes(),
    "objects": lambda columns: pd.DataFrame(columns, dtype=object),
    "categories": lambda columns: pd.DataFrame(columns).astype("category"),
    "float32": lambda columns: pd.DataFrame(columns).astype({"weight": "float32"}),
    "float ids": lambda columns: pd.DataFrame(columns).astype({"household_id": float}),
    "index": lambda columns: pd.DataFrame(columns).set_index("household_id"),
    "index and column": lambda columns: pd.DataFrame(columns).set_index("household_id", drop=False),
    "two levels": lambda columns: pd.DataFrame(columns).set_index(["household_id", "weight"]),
    "row numbers": lambda columns: pd.DataFrame(columns, index=[7, 7, 2]),
}


@pytest.mark.parametrize("kind", FRAMES)
def test_a_frame_gives_the_tables_and_notes_of_its_csv(kind, tmp_path, monkeypatch):
    frame = FRAMES[kind](HOUSEHOLDS)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    from_frame = harmonised(frame)
    assert list(tmp_path.iterdir()) == []
    assert "blank_spending" in from_frame["notes"]["topic"]
    assert_same(from_frame, harmonised(saved(HOUSEHOLDS)))


def test_members_and_purchases_may_be_frames_with_mapped_columns():
    households = {name: HOUSEHOLDS[name] for name in ("household_id", "income")}
    households["FACTOR"] = HOUSEHOLDS["weight"]
    tables = {"path": households, "members": MEMBERS, "expenditures": PURCHASES}
    mapping = {"columns": {"weight": "FACTOR"}}
    frames = {key: pd.DataFrame(columns) for key, columns in tables.items()}
    paths = {key: saved(columns, f"{key}.csv") for key, columns in tables.items()}
    assert_same(harmonised(frames | mapping), harmonised(paths | mapping))


@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("weight", [1.0, -2.0, 1.0]),
        ("income", [1000.0, None, 2000.0]),
        ("income", [1000.5, "much", 2000]),
        ("household_id", [1, 2, 2]),
        (1121, [1.0, 2.0, 3.0]),
        ("Weight", [1.0, 2.0, 3.0]),
    ],
)
def test_a_frame_has_the_faults_of_its_csv(column, values):
    frame = pd.DataFrame(HOUSEHOLDS | {column: values})
    frame.to_csv("budget.csv", index=False)
    with pytest.raises(InputError) as of_file:
        harmonised("budget.csv")
    with pytest.raises(InputError) as of_frame:
        harmonised(frame)
    # The file's line 3 is the frame's row 1.
    expected = str(of_file.value).replace("budget.csv", PLACE)
    expected = expected.replace("line 3", "row 1").replace("line 4", "row 2")
    assert str(of_frame.value) == expected


def test_a_float_among_decimal_commas_is_never_read_as_thousands():
    frame = pd.DataFrame(HOUSEHOLDS | {"x0451": ["700,5", "820,25", 1.234]})
    with pytest.raises(InputError, match="row 2: x0451 is not a number"):
        harmonised(frame)


def test_long_ids_keep_every_digit():
    ids = [2**62 + 1, 2**62 + 2, 2**70]
    tables = harmonised(pd.DataFrame(HOUSEHOLDS | {"household_id": ids}))
    assert set(tables["households"]["household_id"]) == set(map(str, ids))


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (pd.DataFrame([[1, 2]], columns=["weight", "weight"]), "two columns named weight"),
        (pd.DataFrame({"a": [1]}, index=pd.Index([2], name="a")), "two columns named a"),
        (pd.DataFrame({("ES", "C19"): [1]}), "several levels"),
        (pd.DataFrame(), "is empty"),
        (pl.DataFrame(HOUSEHOLDS).clear(), "no rows"),
    ],
)
def test_frames_that_are_no_table(frame, words):
    with pytest.raises(InputError, match=f"{PLACE}: .*{words}"):
        harmonised(frame)


def test_a_frame_is_copied_and_known_by_its_content():
    frame = pd.DataFrame(HOUSEHOLDS)
    first = study_of(frame)
    same = study_of(frame.copy())
    frame.loc[0, "income"] = 1.0
    edited = study_of(frame)
    file = first.refreshed().survey_files("XA", "budget")["households"]
    assert file.is_in_memory
    assert pl.read_parquet(file.read())["income"][0] == 20_000.25
    assert file == same.survey_files("XA", "budget")["households"]
    assert first.study == same.study != edited.study


def test_a_series_and_a_price_index_may_be_frames_with_dates():
    series = pd.DataFrame(
        {
            "period": pd.period_range("2020Q1", periods=2, freq="Q").repeat(2),
            "good": ["food", "fuel"] * 2,
            "expenditure": [5.0, 3.0, 6.0, 4.0],
            "price": [1.0, 1.0, 1.1, 1.2],
        }
    )
    index = pd.DataFrame(
        {"period": pd.to_datetime(["2021-01", "2022-01"]), "coicop": "01", "index": [100, 110]}
    )
    inflation = {"path": index, "from": datetime.date(2021, 1, 1), "to": pd.Period("2022-01")}
    study_file = study_of(
        country={"consumption_series": series}, scenarios={"dear": {"inflation": inflation}}
    )
    assert study_file.problems == []
    source = study_file.study.countries["XA"].consumption_series
    read = read_series(study_file.file(source), source, Notes("series"))
    assert read["period"].unique().sort().to_list() == ["2020-Q1", "2020-Q2"]
    source = study_file.study.scenarios["dear"].shocks["inflation"]
    read = read_price_index(study_file.file(source), source, Notes("index"))
    assert read["change"].to_list() == pytest.approx([0.1])


def test_formats_that_a_frame_cannot_serve():
    frame = pl.DataFrame(HOUSEHOLDS)
    series = {"path": frame, "format": "bea", "goods": {"food": 3}}
    country = {"income_survey": {"path": frame, "format": "eu-silc"}, "consumption_series": series}
    study_file = study_of(frame, country)
    with pytest.raises(InputError, match="is a data frame, but the format eu-silc has several"):
        study_file.survey_files("XA", "income")
    source = study_file.study.countries["XA"].consumption_series
    with pytest.raises(
        InputError, match="consumption_series: is no workbook, which the format bea"
    ):
        read_series(study_file.file(source), source, Notes("series"))


@pytest.mark.parametrize("key", ["taxes", "name"])
def test_a_frame_where_no_table_belongs(key):
    (message,) = messages(study_of(country={key: pl.DataFrame(HOUSEHOLDS)}))
    assert message.startswith(f"countries.XA.{key} is a data frame")


YAML = """\
seed: 7
synthetic: true
countries:
  XA:
    budget_survey: {path: budget.csv, missing: {income: -9}, recode: {tenure: {1: rent, 2: free}}}
    taxes: taxes.yaml
    uprate: {to: 2024, prices: {2020: 100, 2024: 118.5}}
scenarios:
  2030:
    vat: {"01": 10%, "02": 0.21}
    excises: {"0722": {scale: +10%}, "0451": {scale: -5%}}
    costs: [{change: +2%}, {change: +0%}]
    recycling: {scheme: per_capita, budget_neutral: true, target: {deciles: [1, 2, 3]}}
  looped:
    feedback: {model: twins, income: +1%, steps: 4}
  filed: reform.yaml
sweep:
  fuel:
    vary: {excises.0722.scale: [+0.1, +0.2], vat.01: {from: 0, to: 0.2, steps: 3}}
"""
VALUES = {
    "seed": np.int64(7),
    "synthetic": np.True_,
    "description": None,
    "countries": {
        "XA": {
            "budget_survey": {
                "path": Path("budget.csv"),
                "missing": {"income": -9},
                "recode": {"tenure": {1: "rent", 2: "free"}},
            },
            "taxes": Path("taxes.yaml"),
            "uprate": {"to": 2024, "prices": {2020: 100, 2024: Decimal("118.5")}},
        }
    },
    "scenarios": {
        2030: {
            "vat": {"01": np.float32(0.1), "02": 0.21},
            "excises": {"0722": {"scale": 0.1}, "0451": {"scale": -0.05}},
            "costs": ({"change": 0.02}, {"change": 0}),
            "recycling": {
                "scheme": "per_capita",
                "budget_neutral": True,
                "target": {"deciles": range(1, 4)},
            },
        },
        "looped": {"feedback": {"model": "twins", "income": 0.01, "steps": 4}},
        "filed": "reform.yaml",
    },
    "sweep": {
        "fuel": {
            "vary": {"excises.0722.scale": [0.1, 0.2], "vat.01": {"from": 0, "to": 0.2, "steps": 3}}
        }
    },
}


@pytest.fixture
def study_on_disk():
    Path("taxes.yaml").write_text("vat: {all: 21%}")
    Path("reform.yaml").write_text("vat: 25%")
    Path("study.yaml").write_text(YAML)
    saved(HOUSEHOLDS)
    return read_study(Path("study.yaml"))


def test_python_values_mean_what_the_yaml_means(study_on_disk, tmp_path):
    before = copy.deepcopy(VALUES)
    study_file = study_from_values(MappingProxyType(VALUES))
    assert study_file.problems == study_on_disk.problems == []
    assert study_file.study == study_on_disk.study
    assert study_file.notes == study_on_disk.notes
    assert before == VALUES
    assert study_file.path is None
    assert study_on_disk.path == tmp_path / "study.yaml"


@pytest.mark.parametrize(
    ("scenario", "start"),
    [
        ({"vat": {"01": 21}}, "vat.01 is 21, which would be 2100%"),
        ({"vat": {"01": float("nan")}}, "vat.01 is 'nan', which is not a number"),
        ({"vat": {1: 0.1}}, "vat has the number 1 as a code"),
        ({"excises": {722: "+10%"}}, "excises has the number 722 as a code"),
        ({"consumer_prices": {1.1: 0.1}}, "consumer_prices has the number 1.1 as a code"),
        ({"recycling": {"scheme": "vat_cut", "goods": 11}}, "recycling.goods has the number 11"),
        ({"costs": {"change": "10%"}}, "costs.change is 10%. Write the change with its sign"),
        ({"costs": {"change": 10}}, "costs.change is +10, which would be 1000%"),
        ({"vat": print}, "vat is of the type builtin_function_or_method"),
        ({"vat": pd.Series({"01": 0.1})}, "vat is a pandas Series"),
        ({"vat": {("01", "02"): 0.1}}, "vat has ('01', '02') as a key"),
        ({"vat": {"01": 0.1, " 01": 0.2}}, "vat.01 is given twice"),
    ],
)
def test_problems_name_their_key_and_no_file(scenario, start, study_on_disk):
    scenarios = {"reform": scenario}
    for study_file in (study_of(scenarios=scenarios), study_on_disk.with_scenarios(scenarios)):
        (message,) = messages(study_file)
        assert message.startswith(f"scenarios.reform.{start}")


@pytest.mark.parametrize(
    "keys",
    [
        {"demand": {"groups": {"food": [1], "rest": "all"}}},
        {"country": {"taxes": {"vat": {111: "zero"}}}},
        {"country": {"uprate": {"to": 2024, "prices": {1: {2020: 100}}}}},
        {"survey": {"path": "budget.csv", "items": {"bread": 111}}},
        {"sweep": {"cut": {"vary": {"recycling.goods": [1, "02"]}}}},
    ],
)
def test_no_number_is_a_code(keys):
    assert "a number loses its leading zeros" in messages(study_of(**keys))[0]


def test_values_that_hold_themselves_are_refused():
    values = {}
    values["countries"] = values
    with pytest.raises(InputError, match="hold itself"):
        study_from_values(values)


def test_paths_start_at_the_working_folder_and_then_at_the_data(tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    saved(HOUSEHOLDS, "data/budget.csv")
    monkeypatch.setenv("WHOPAYS_DATA", "data")
    assert study_of().survey_files("XA", "budget")["households"].path.parent.name == "data"
    saved(HOUSEHOLDS)
    assert study_of().survey_files("XA", "budget")["households"].path.parent == tmp_path


def test_new_scenarios_touch_no_file_that_was_found(study_on_disk, tmp_path, monkeypatch):
    survey = study_on_disk.survey_files("XA", "budget")
    for path in tmp_path.iterdir():
        path.unlink()
    monkeypatch.delattr(files, "exists")
    derived = study_on_disk.with_scenarios({"food": {"vat": {"01": 0}}})
    assert derived.problems == []
    assert list(derived.study.scenarios) == ["food"]
    assert derived.study.searches == {}
    assert derived.study.countries == study_on_disk.study.countries
    assert derived.survey_files("XA", "budget") == survey
    assert list(study_on_disk.study.scenarios) == ["2030", "looped", "filed"]


def test_a_new_frame_under_the_same_key_is_not_mistaken_for_the_old():
    study_file = study_of(pl.DataFrame(HOUSEHOLDS))
    for income in (100.0, 200.0):
        incomes = pl.DataFrame({"household_id": [1], "income": [income]})
        study_file = study_file.with_scenarios({"joint": {"incomes": incomes}})
        file = study_file.file(study_file.study.scenarios["joint"].incomes["XA"])
        assert pl.read_parquet(file.read())["income"].to_list() == [income]


def test_a_refreshed_study_reads_its_files_again(study_on_disk):
    studies = [study_on_disk.with_scenarios({"food": {}}), study_from_values(VALUES)]
    hashes = [study.survey_files("XA", "budget")["households"].sha256 for study in studies]
    Path("taxes.yaml").write_text("vat: {all: 23%}")
    saved(HOUSEHOLDS | {"persons": [1, 1, 1]})
    for study_file, old_hash in zip(studies, hashes, strict=True):
        refreshed = study_file.refreshed()
        assert refreshed.study.countries["XA"].taxes.vat == {"all": 0.23}
        assert refreshed.study.scenarios == study_file.study.scenarios
        assert refreshed.survey_files("XA", "budget")["households"].sha256 != old_hash
