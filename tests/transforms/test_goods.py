"""National codes, lost zeros, and items that are no purchase."""

import polars as pl
import pytest

from whopays.catalog import InputError
from whopays.catalog.reference.classifications import NAMES, classification

from studies import counts, ingest, run

HOUSEHOLD = {"household_id": "1", "weight": 100.0, "income": 9000.0, "persons": 1}


def household(spending):
    return pl.DataFrame(HOUSEHOLD | {f"x{code}": float(spent) for code, spent in spending.items()})


def read(folder, codes, is_long=False, **settings):
    """Read a household that spends 1,000 on each code."""
    if not is_long:
        household(dict.fromkeys(codes, 1000)).write_csv(folder / "h.csv")
        return ingest(folder / "h.csv", **settings)
    household({}).write_csv(folder / "h.csv")
    pl.DataFrame({"household_id": "1", "coicop": codes, "amount": 1000}).write_csv(folder / "e.csv")
    return ingest(folder / "h.csv", expenditures="e.csv", **settings)


def goods(tables):
    return tables["goods"]["coicop"].to_list()


def prices(folder, spending, edition, taxes, scenario, **study):
    survey = {"path": "budget.csv"} | ({"classification": edition} if edition else {})
    country = {"budget_survey": survey, "taxes": taxes}
    results = run(folder, household(spending), None, country, scenarios={"new": scenario}, **study)
    return results.prices.filter(scenario="new").sort("coicop"), results.notes


@pytest.mark.parametrize("is_long", [False, True])
@pytest.mark.parametrize("edition", NAMES)
def test_national_codes_are_read_with_a_warning(tmp_path, edition, is_long):
    codes = ["01111", "03128", "04133", "04528", "07228", "11118"]
    tables = read(tmp_path, codes, is_long, classification=edition)
    assert goods(tables) == codes
    note = tables["notes"].filter(topic="unknown_code", level="warning")
    unknown = sum(code not in classification(edition) for code in codes)
    assert note.select("count", "amount").row(0) == (unknown, unknown * 100_000)


def test_a_national_code_bears_the_taxes_of_its_parent(tmp_path):
    national = {"01117": 1, "01160": 1, "04133": 1, "12421": 1}
    parents = {"0111": 1, "0116": 1, "041": 1, "124": 1}
    rates = [
        prices(tmp_path, spending, "hbs2003", "ES-2010", {})[0]["vat_rate"].to_list()
        for spending in (national, parents)
    ]
    assert rates[0] == pytest.approx(rates[1])


def test_another_edition_is_refused_and_the_advice_works(tmp_path):
    codes = [code for code in classification("ecoicop").links if not code.startswith("042")]
    with pytest.raises(InputError, match="Write classification: ecoicop"):
        read(tmp_path, codes, classification="hbs2003")
    assert goods(read(tmp_path, codes, classification="ecoicop")) == codes


def test_a_code_with_no_parent_is_refused_and_the_advice_works(tmp_path):
    codes = ["01111", "4510", "99999"]
    with pytest.raises(InputError, match=r"4510 and 99999.*a place for 04510.*items"):
        read(tmp_path, codes, classification="ecoicop")
    items = {"x4510": "04510", "x99999": "none"}
    assert goods(read(tmp_path, codes, classification="ecoicop", items=items)) == ["01111", "04510"]


@pytest.mark.parametrize("is_long", [False, True])
@pytest.mark.parametrize("edition", NAMES)
def test_national_codes_get_their_zeros_back(tmp_path, edition, is_long):
    codes = ["0", "1112", "1117", "4511", "11111"]
    tables = read(tmp_path, codes, is_long, classification=edition)
    assert goods(tables) == ["01112", "01117", "04511", "11111"]


@pytest.mark.parametrize("edition", [None, "hbs2003"])
def test_a_classification_is_advised_only_where_it_helps(tmp_path, edition):
    settings = {"classification": edition} if edition else {}
    with pytest.raises(InputError, match="Put them back") as refusal:
        read(tmp_path, ["1", "451", "7221", "11111"], is_long=True, **settings)
    assert "classification" not in str(refusal.value).partition("seems")[2]
    restored = ["01", "0451", "07221", "11111"]
    assert goods(read(tmp_path, restored, is_long=True, **settings)) == restored


@pytest.mark.parametrize(
    ("edition", "taxes", "study"),
    [
        ("ine-epf", "ES-2023", {}),
        ("ine-epf", "ES-2023", {"classification": "ine-epf"}),
        ("ine-epf", {"vat": "10%"}, {}),
        ("hbs2003", "ES-2010", {}),
        (None, {"vat": {"all": "10%", "12": "10%"}}, {}),
    ],
)
def test_no_broad_code_reaches_money_given_away(tmp_path, edition, taxes, study):
    scenario = {
        "vat": {"all": "25%"},
        "producer_prices": {"12": "+5%"},
        "consumer_prices": {"all": "+8%"},
    }
    spending = {"01111": 3000, "12321": 1000, "12810": 1000, "12911": 1000}
    table, notes = prices(tmp_path, spending, edition, taxes, scenario, **study)
    assert table["vat_rate"].to_list() == [0.25, 0.25, 0, 0]
    assert (table["price_change"] == 0).to_list() == [False, False, True, True]
    assert counts(notes)["no_purchase"] == 2
    assert "no_vat_rate" not in counts(notes)


def test_its_own_code_reaches_money_given_away(tmp_path):
    spending = {"01111": 3000, "12820": 1000}
    table, _ = prices(tmp_path, spending, "ine-epf", "ES-2023", {"vat": {"128": "1%"}})
    assert table["vat_rate"][1] == 0.01


def test_a_surveys_own_number_128_is_a_good(tmp_path):
    table, _ = prices(tmp_path, {"101": 3000, "128": 1000}, None, {}, {"vat": "10%"})
    assert table["vat_rate"].to_list() == [0.1, 0.1]


def test_taxes_and_saving_are_no_spending(tmp_path):
    codes = ["01111", "04511", "13511", "14111"]
    tables = read(tmp_path, codes, classification="hbs2003")
    assert goods(tables) == codes[:2]
    assert tables["notes"].filter(topic="beyond_consumption")["share"].to_list() == [0.5]
    assert counts(read(tmp_path, codes)["notes"])["beyond_consumption"] == 2


def test_imputed_rent_that_is_split_off_is_left_out(tmp_path):
    tables = read(tmp_path, ["01", "04"], split={"04": {"042": "60%", "045": "40%"}})
    assert tables["expenditures"].select("coicop", "amount").rows() == [("01", 1000), ("045", 400)]
