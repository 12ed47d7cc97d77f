"""A code is an identity: it merges with no other, and NA may be one."""

import pandas as pd
import polars as pl
import pyreadstat
import pytest

import whopays as wp

from studies import counts, ingest, run_in_memory

HOUSEHOLDS = {"household_id": [1, 2, 3], "weight": 1.0, "income": 2e4, "persons": 1.0, "x01": 9e3}


@pytest.fixture
def read(tmp_path):
    def read(columns, **settings):
        pd.DataFrame(HOUSEHOLDS | columns).to_csv(tmp_path / "budget.csv", index=False)
        return ingest(tmp_path / "budget.csv", **settings)

    return read


@pytest.mark.slow
def test_districts_that_share_a_label_stay_apart(shared):
    results = run_in_memory(shared / "faults" / "labels-merge-regions" / "study.yaml")
    vat = results.household_results.filter(scenario="baseline")
    vat = vat.join(results.households, on="household_id").group_by("district").agg(pl.mean("vat"))
    expected = {"Centre (1)": 200, "North": 1000, "Centre (3)": 2000}
    assert dict(vat.rows()) == pytest.approx(expected)


def test_ids_and_strata_that_share_a_label_stay_apart(tmp_path):
    path = tmp_path / "budget.sav"
    labels = {1: "Smith", 2: "smith", 3: "Jones"}
    table = pd.DataFrame(HOUSEHOLDS | {"stratum": [1, 2, 3]})
    by_column = {"household_id": labels, "stratum": labels}
    pyreadstat.write_sav(table, path, variable_value_labels=by_column)
    households = ingest(path)["households"]
    for column in by_column:
        assert households[column].to_list() == ["Jones", "Smith (1)", "smith (2)"]
    recoded = ingest(path, recode={"stratum": {"Smith": "a", "else": "b"}})["households"]
    assert recoded["stratum"].to_list() == ["b", "a", "a"]


def test_members_codes_may_share_a_meaning(tmp_path, read):
    members = pd.DataFrame({"household_id": [1, 2, 3], "age": 40, "activity": [1, 2, 3]})
    labels = {"activity": {1: "employed", 2: "employed", 3: "retired"}}
    pyreadstat.write_dta(members, tmp_path / "members.dta", variable_value_labels=labels)
    assert read({}, members="members.dta")["households"]["employed"].to_list() == [1, 1, 0]


@pytest.mark.parametrize(
    "codes",
    [
        ["1.1", "1.10", "1.2"],
        ["20240000000000001", "20240000000000002", "20240000000000003"],
        ["BE", "NA", "ZA"],
        ["None", "null", "nan"],
    ],
)
def test_codes_stay_as_they_are(read, codes):
    assert read({"psu": codes})["households"]["psu"].to_list() == codes


def test_items_that_differ_in_a_zero(tmp_path):
    pd.DataFrame(HOUSEHOLDS).drop(columns="x01").to_csv(tmp_path / "h.csv", index=False)
    (tmp_path / "long.csv").write_text("household_id,coicop,amount\n1,011,10\n1,11,20\n")
    tables = ingest(tmp_path / "h.csv", expenditures="long.csv", items={"011": "01", "11": "11"})
    assert tables["expenditures"].select("coicop", "amount").rows() == [("01", 10), ("11", 20)]


def test_codes_that_the_match_would_merge_are_warned_of(read):
    assert "similar_codes" in counts(read({"zone": ["a", "A", "b"]})["notes"])
    assert "similar_codes" not in counts(read({"zone": ["1", "1.0", "b"]})["notes"])


def test_an_accent_has_one_form(read):
    zones = read({"zone": ["\u00c5land", "A\u030aland", "b"]})["households"]["zone"]
    assert zones.n_unique() == 2


@pytest.mark.parametrize(
    ("column", "values", "settings", "is_kept"),
    [
        ("birth_country", ["NA", "NA", "NA"], {}, True),
        ("household_id", ["h1", "NA", "h3"], {}, True),
        ("region", ["north", "NA", "south"], {"not_missing": {"Region": "NA"}}, True),
        ("region", ["north", "NA", "south"], {}, False),
        ("birth_country", ["1", "NA", "2"], {}, False),
        ("sex", ["M", "NA", "F"], {}, False),
    ],
)
def test_na(read, column, values, settings, is_kept):
    read_back = read({column: values}, **settings)["households"][column]
    assert read_back.has_nulls() != is_kept


@pytest.mark.slow
def test_namibias_emissions(shared):
    results = run_in_memory(shared / "faults" / "namibia-emissions" / "study.yaml")
    costs = dict(results.totals.select("scenario", "carbon_cost").rows())
    prices = results.sector_prices.filter(country="NA", sector="D35")
    changes = dict(prices.select("scenario", "price_change").rows())
    assert changes["club"] > changes["at_home"]
    assert costs["club"] > 0


@pytest.mark.parametrize("table", [HOUSEHOLDS, [{"household_id": 1, "weight": 1}]])
def test_a_table_that_is_no_frame(table):
    with pytest.raises(wp.InputError, match="budget_survey is a table, but no data frame"):
        wp.Study(countries={"XA": {"budget_survey": table, "taxes": {"vat": "20%"}}})
