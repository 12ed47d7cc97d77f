"""EU-SILC's private pensions, and the ways in which countries' files differ."""

import polars as pl
import pytest

from whopays.catalog import InputError

from studies import counts, ingest


def read(folder, year=2009, h=None, p=None, r=None, parts="hdrp", **settings):
    """Read two pensioners who live alone. The first has 7,000 from a private plan."""
    tables = {
        "h": {"HB010": year, "HB030": [1, 2], "HY020": [8000, 18000]} | (h or {}),
        "d": {"DB030": [1, 2], "DB090": [100, 100]},
        "r": {"RB030": [101, 201], "RX020": [70, 70]} | (r or {}),
        "p": {"PB030": [101, 201], "PY080G": [7000, 0]} | (p or {}),
    }
    for letter in parts:
        columns = {name: values for name, values in tables[letter].items() if values is not None}
        pl.DataFrame(columns).write_csv(folder / f"silc_{letter}.csv")
    return ingest(folder / "silc_h.csv", "income", "ES", **{"format": "eu-silc"} | settings)


def incomes(tables):
    return tables["households"]["income"].to_list()


@pytest.mark.parametrize(("year", "first"), [(2005, 15000), (2010, 15000), (2011, 8000)])
def test_the_year_decides_whether_private_pensions_are_added(tmp_path, year, first):
    assert incomes(read(tmp_path, year)) == [first, 18000]


def test_the_note_has_the_pensions_and_their_share(tmp_path):
    note = read(tmp_path)["notes"].filter(topic="private_pensions")
    assert note.select("count", "amount", "share").row(0) == (1, 700_000, 7 / 33)


@pytest.mark.parametrize("year", [2009, 2015, None])
@pytest.mark.parametrize("stated", [8000, 15000])
def test_the_components_overrule_the_year(tmp_path, year, stated):
    h = {"HY020": [stated, 18000], "HY120G": 0, "HY130G": 0, "HY140G": [1000, 0]}
    assert incomes(read(tmp_path, year, h, p={"PY100G": [9000, 18000]})) == [15000, 18000]


def test_net_pensions_stand_in_for_gross_ones(tmp_path):
    assert incomes(read(tmp_path, p={"PY080G": [None, None], "PY080N": [7000, 0]}))[0] == 15000


def test_pensions_are_added_without_the_registers(tmp_path):
    p = {"PX030": [1, 2], "PX020": 70, "PB040": 100}
    assert incomes(read(tmp_path, h={"HX040": 1, "HX050": 1}, p=p, parts="hp"))[0] == 15000


def test_ines_own_income_holds_the_pensions(tmp_path):
    tables = read(tmp_path, h={"vhRentaa": [15000, 18000]}, columns={"HY020": "vhRentaa"})
    assert incomes(tables) == [15000, 18000]


def test_doubts_about_the_pensions_are_warned_of(tmp_path):
    for tables in (read(tmp_path, p={"PY080G": None}), read(tmp_path, None)):
        assert "private_pensions" in counts(tables["notes"].filter(level="warning"))


def test_the_studys_year_stands_in_for_the_files(tmp_path):
    read(tmp_path, None)
    assert incomes(ingest(tmp_path, "income", format="eu-silc", year=2009))[0] == 15000


@pytest.mark.slow
def test_spain_in_2008_has_the_indicators_of_ine(shared):
    folder = shared / "data/surveys/es-ecv-2008"
    households = ingest(folder, "income", "ES", format="eu-silc")["households"]
    scale = 0.5 + 0.5 * pl.col("persons") - 0.2 * pl.col("children")
    persons = households.select(pl.col("income") / scale, pl.col("weight") * pl.col("persons"))
    income, weight = persons.sort("income").to_numpy().T
    ranks = (weight.cumsum() - weight / 2) / weight.sum()
    gini = 2 * (weight * income) @ ranks / (weight @ income) - 1
    line = 0.6 * income[(weight.cumsum() > weight.sum() / 2).argmax()]
    assert gini == pytest.approx(0.3242, abs=5e-5)
    assert line == pytest.approx(8379.4, abs=0.05)
    assert weight[income < line].sum() / weight.sum() == pytest.approx(0.1983, abs=5e-5)


def test_euros_are_warned_of_until_there_is_an_exchange_rate(tmp_path):
    assert counts(read(tmp_path, h={"HX010": 1.9558})["notes"])["income_in_euros"] == 2
    for rate in (1, 1.9558):
        tables = read(tmp_path, h={"HX010": 1.9558}, exchange_rate=rate)
        assert "income_in_euros" not in counts(tables["notes"])


def test_a_top_coded_size_is_counted_from_the_register(tmp_path):
    r = {"RB030": [*range(101, 109), 201], "RX020": 30}
    households = read(tmp_path, h={"HX040": [6, 1]}, r=r)["households"]
    assert households["persons"].to_list() == [8, 1]


def test_children_follow_from_the_scale_where_ages_are_grouped(tmp_path):
    ids = list(range(1, 51))
    tables = {
        "h": {"HB030": ids, "HY020": 9000, "HX040": 2, "HX050": 1.5},
        "d": {"DB030": ids, "DB090": 1},
        "r": {"RB030": [100 * id_ + n for id_ in ids for n in (1, 2)], "RX020": [40, 10] * 50},
        "p": {"PB030": [100 * id_ + 1 for id_ in ids]},
    }
    for letter, columns in tables.items():
        pl.DataFrame(columns).write_csv(tmp_path / f"silc_{letter}.csv")
    # The members of the group 10 to 14 weigh 0.5, so they are 14.
    assert ingest(tmp_path, "income", format="eu-silc")["households"]["children"].sum() == 0


def test_the_register_supplies_ages_and_activities_that_are_nowhere_else(tmp_path):
    r = {"RX020": [None, 50], "RX010": [71, 51], "RB211": [3, 1]}
    households = read(tmp_path, 2022, r=r)["households"]
    assert households.select("aged_60_plus", "retired", "employed").rows() == [(1, 1, 0), (0, 0, 1)]


def test_numbers_of_age_bands_are_not_taken_for_ages(tmp_path):
    files = {"h": {"HX040": 1, "HX050": 1}, "p": {"PX030": [1, 2], "PX020": [3, 12], "PB040": 1}}
    with pytest.raises(InputError, match="age bands"):
        read(tmp_path, parts="hp", **files)
    tables = read(tmp_path, parts="hp", recode={"PX020": {"3": "27", "12": "72"}}, **files)
    assert tables["households"]["aged_60_plus"].to_list() == [0, 1]
