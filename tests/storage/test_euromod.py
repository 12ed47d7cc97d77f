"""EUROMOD's rounded outputs, its company car, and each country's own codes."""

import numpy as np
import polars as pl
import pytest
import yaml

from whopays.catalog import InputError
from whopays.catalog.reference.classifications import classification

from studies import counts, ingest, run_in_memory

GOODS = [code for code in classification("hbs2003").links if not code.startswith("042")]


def persons(size=2, **columns):
    ids = np.arange(1, size + 1)
    usual = {"idhh": ids, "idperson": 100 * ids, "dwt": 10.0, "dag": 40, "ils_dispy": 2000.0}
    return pl.DataFrame(usual | columns)


def read(folder, table, country="ES", role="income", **settings):
    table.write_csv(folder / "output.txt", separator="\t")
    return ingest(folder / "output.txt", role, country, format="euromod", **settings)


def warnings(tables):
    return counts(tables["notes"].filter(level="warning"))


def with_shares(goods=GOODS, decimals=6, size=20):
    shares = 0.8 * np.random.default_rng(0).dirichlet(np.full(len(goods), 0.5), size)
    columns = {
        f"xs{good}": column for good, column in zip(goods, shares.T.round(decimals), strict=True)
    }
    return persons(size, **columns)


@pytest.mark.parametrize("width", [pl.Float64, pl.Float32])
def test_rounded_shares_are_refused_and_the_advice_works(tmp_path, width):
    output = with_shares(decimals=2).cast({pl.Float64: width}).cast({width: pl.Float64})
    with pytest.raises(InputError, match=r"rounded to 0\.01.*under the survey's expenditures"):
        read(tmp_path, output, role="budget")
    exact = with_shares()
    as_input = exact.drop("ils_dispy").with_columns(yds=1.0).reverse()
    as_input.write_csv(tmp_path / "input.txt", separator="\t")
    tables = read(tmp_path, output, role="budget", expenditures="input.txt")
    bread = tables["expenditures"].filter(coicop="01112").sort(pl.col("household_id").cast(int))
    assert bread["amount"].to_list() == pytest.approx(list(12 * 2000 * exact["xs01112"]))
    assert not warnings(tables)


def test_only_the_rounding_that_matters_is_warned_of(tmp_path):
    assert not warnings(read(tmp_path, with_shares(decimals=4), role="budget"))
    divisions = [f"{number:02}" for number in range(1, 13)]
    assert "rounded_shares" in warnings(read(tmp_path, with_shares(divisions, 2), role="budget"))
    assert not warnings(read(tmp_path, with_shares(decimals=2), role="income"))
    assert not warnings(read(tmp_path, persons(xs01112=0.01, xs07221=0.5), role="budget"))


def test_the_input_must_be_of_the_same_households(tmp_path):
    persons(1, xs01112=0.5).write_csv(tmp_path / "input.txt")
    with pytest.raises(InputError, match="has no row in"):
        read(tmp_path, persons(), role="budget", expenditures="input.txt")
    persons(xs01112=0.5, dwt=77.0).write_csv(tmp_path / "input.txt")
    tables = read(tmp_path, persons(), role="budget", expenditures="input.txt")
    assert warnings(tables) == {"other_input": 2}


def test_only_a_surveyed_income_holds_the_company_car(tmp_path):
    assert "company_car" not in read(tmp_path, persons(kfbcc=300.0))["households"].columns
    surveyed = persons(kfbcc=300.0).rename({"ils_dispy": "yds"})
    assert read(tmp_path, surveyed)["households"]["company_car"].to_list() == [3600, 3600]


@pytest.mark.parametrize("baseline", [{"ils_dispy": 2000.0}, {"yds": [2300.0, 2000.0]}])
def test_a_joint_reform_takes_no_company_car(tmp_path, baseline):
    table = persons(kfbcc=[300.0, 0.0], x01112=900.0)
    table.drop("ils_dispy").hstack(persons(**baseline).select(*baseline)).write_csv(tmp_path / "a")
    table.with_columns(ils_dispy=2010.0).write_csv(tmp_path / "b")
    study = {
        "countries": {"FR": {"budget_survey": {"format": "euromod", "path": "a"}}},
        "scenarios": {"cut": {"incomes": {"format": "euromod", "path": "b"}}},
    }
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    results = run_in_memory(tmp_path / "study.yaml").household_results.filter(scenario="cut")
    assert results["income_change"].to_list() == pytest.approx([120, 120])


def test_national_activities(tmp_path):
    table = persons(les=[10, 4])
    french = read(tmp_path, table, "FR")
    assert (french["households"]["employed"].to_list(), warnings(french)) == ([1, 0], {})
    assert warnings(read(tmp_path, table, "PL")) == {"euromod_activity": 1}
    mapped = read(tmp_path, table, "PL", recode={"les": {"10": "3"}})
    assert (mapped["households"]["employed"].to_list(), warnings(mapped)) == ([1, 0], {})


@pytest.mark.parametrize(
    ("country", "columns", "regions", "is_warned_of"),
    [
        ("IT", {"drgn1": [1, 2, 3, 4, 5]}, ["ITC", "ITH", "ITI", "ITF", "ITG"], False),
        ("ES", {"drgn2": [61, 30]}, ["ES6", "ES3"], False),
        ("ES", {"drgn1": [0, 0], "drgn2": [70, -1]}, ["ES7", None], False),
        ("GB", {"drgn1": [4, 13]}, ["UKE", "UKN"], False),
        ("DK", {"drgn1": [1, 1]}, ["DK0", "DK0"], False),
        ("DE", {"drgn1": [1, 16]}, ["DE1", "DEG"], True),
        ("GR", {"drgn1": [3, 0]}, ["EL3", None], True),
        ("XA", {"drgn1": [1, 4], "dct": 9}, ["ITC", "ITF"], False),
        ("IT", {"drgn2": [1, 20]}, None, True),
    ],
)
def test_regions(tmp_path, country, columns, regions, is_warned_of):
    size = len(next(iter(columns.values())))
    tables = read(tmp_path, persons(size, **columns), country)
    assert tables["households"].to_dict(as_series=False).get("region") == regions
    assert ("euromod_regions" in warnings(tables)) == is_warned_of
    assert ("other_country" in warnings(tables)) == ("dct" in columns)


@pytest.mark.parametrize(("country", "column"), [("IT", "drgn1"), ("IT", "drgn2"), ("PL", "drgn1")])
def test_regions_can_be_named(tmp_path, country, column):
    recode = {column: {"1": "North", "9": "South"}}
    tables = read(tmp_path, persons(**{column: [1, 9]}), country, recode=recode)
    assert (tables["households"]["region"].to_list(), warnings(tables)) == (["North", "South"], {})


def test_a_number_that_is_no_region_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 3: drgn1 has a number that is no region of IT"):
        read(tmp_path, persons(drgn1=[1, 9]), "IT")


def test_another_tenure_is_not_free(tmp_path):
    assert read(tmp_path, persons(amrtn=[6, 7]))["households"]["tenure"].to_list() == [
        "free",
        "other",
    ]
