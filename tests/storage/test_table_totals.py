"""A total beside its parts counts once, whatever it is called, and nothing else is left out."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose

from whopays.catalog import Notes
from whopays.catalog.reference import nace
from whopays.catalog.study.economy import BridgeFile
from whopays.catalog.tables.series import checked_series
from whopays.catalog.tables.totals import totals_among
from whopays.flows import InputError, read_economy
from whopays.storage.economy.bridges import read_bridge
from whopays.storage.files import InputFile

from studies import run_in_memory

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

REGIONS = ["AT", "DE", "CN"]
SECTORS = ["farms", "mills", "shops", "power"]


def world():
    random = np.random.default_rng(3)
    industries = [f"{region}_{sector}" for region in REGIONS for sector in SECTORS]
    final = [f"{region}_{use}" for region in REGIONS for use in ("P3_S14", "P3_S13", "P52", "P53")]
    values = np.hstack([random.uniform(1, 50, (12, 12)), random.uniform(50, 300, (12, 12))])
    return pd.DataFrame(values, industries, industries + final)


def with_sums(table, sums, in_rows=True):
    """Add a column for each name that adds up these columns and, if asked, a row likewise."""
    table = table.copy()
    for name, parts in sums.items():
        table[name] = table[parts].sum(axis=1)
        if in_rows and set(parts) <= set(table.index):
            table.loc[name] = table.loc[parts].sum()
    return table.round(1)


def in_each_region(name, parts, regions=REGIONS):
    return {f"{region}_{name}": [f"{region}_{part}" for part in parts] for region in regions}


CODES = [*SECTORS, "P3_S14", "P3_S13", "P52", "P53"]
SUMS = {
    "all sectors": in_each_region("Yhteensä", SECTORS),
    "some sectors": in_each_region("x", ["farms", "shops"]),
    "nested": in_each_region("x", SECTORS[:2]) | in_each_region("y", SECTORS),
    "in one region": in_each_region("x", SECTORS, ["DE"]),
    "regions": {f"EU_{code}": [f"AT_{code}", f"DE_{code}"] for code in CODES},
    "inventories": in_each_region("P5M", ["P52", "P53"]),
    "consumption": in_each_region("P3", ["P3_S14", "P3_S13"]),
    "final demand": in_each_region("Endnachfrage", CODES[4:]),
    "households everywhere": {"WORLD_P3_S14": [f"{region}_P3_S14" for region in REGIONS]},
    "of no region": {"Σύνολο": list(world().index)},
    "called as output is": {"TOTAL": list(world().index)},
    "of totals too": in_each_region("x", SECTORS)
    | {"Total": [*world().columns, *in_each_region("x", SECTORS)]},
    "everything": {"Produktionswert": list(world().columns)},
}


@pytest.mark.parametrize("kind", SUMS)
def test_a_total_changes_nothing(kind):
    expected = read_economy(world().round(1), format="icio")
    cube = read_economy(with_sums(world(), SUMS[kind]), format="icio")
    assert_allclose(cube.intermediate, expected.intermediate)
    assert_allclose(cube.output, expected.output, atol=0.35)


def test_any_sum_of_lines_is_found_and_no_other_line():
    random = np.random.default_rng(0)
    for _ in range(60):
        count = random.integers(3, 25)
        lines = random.lognormal(3, 1, (count, 2 * count + 4)) * random.lognormal(0, 1, (count, 1))
        labels = [f"line {line}" for line in range(count + 1)]
        assert totals_among(lines, labels[:-1]) == {}
        parts = sorted(random.choice(count, random.integers(2, count + 1), replace=False))
        assert totals_among(np.vstack([lines, lines[parts].sum(axis=0)]), labels) == {count: parts}


def test_sectors_in_proportion_are_no_total():
    names = ["ES_A01", "ES_C19", "ES_D35"]
    values = np.outer([1, 2, 3], [1, 2, 3, 14])
    table = pd.DataFrame(values, names, [*names, "ES_HFCE"])
    assert_allclose(read_economy(table, format="icio").output, [[20, 40, 60]])


def test_an_aggregate_beside_only_some_of_its_parts_gets_a_warning():
    names = ["ES_C", "ES_C19"]
    table = pd.DataFrame([[9, 4, 70], [2, 1, 9]], names, [*names, "ES_HFCE"])
    with pytest.warns(UserWarning, match="C19 of C"):
        read_economy(table, format="icio")


@pytest.mark.slow
def test_the_sector_of_totals_gives_the_right_prices(shared):
    results = run_in_memory(shared / "faults/total-as-sector/study.yaml")
    prices = dict(results.prices["coicop", "price_change"].rows())
    assert prices["01"] == pytest.approx(0.032704, abs=5e-7)
    assert prices["0451"] == pytest.approx(0.128538, abs=5e-7)


@pytest.mark.parametrize("use", ["use.csv", "use_as_eurostat.csv"])
def test_inventories_are_not_added_to_their_parts(use, shared):
    folder = shared / "faults/eurostat-use-table"
    cube = read_economy(
        folder / "supply.csv", format="supply-use", use=folder / use, country="CZ", currency="EUR"
    )
    assert cube.final_demand.sel(final_use="inventories").sum().item() == 8
    assert cube.primary_inputs.sel(destination="CZ").sum().item() == 1600


def test_totals_in_supply_and_use():
    supply = pd.DataFrame([[90, 10, 25], [5, 200, 0]], ["grain", "bread"], ["farms", "mills", "P7"])
    use = pd.DataFrame([[10, 100, 15], [3, 7, 195]], supply.index, ["farms", "mills", "Households"])
    settings = {"format": "supply-use", "country": "ES", "currency": "EUR"}
    expected = read_economy(supply, use=use, **settings)
    for table, name in ((supply, "Aufkommen"), (use, "Verwendung")):
        table[name] = table.sum(axis=1)
        table["Branchen"] = table["farms"] + table["mills"]
        table.loc["Güter"] = table.sum()
    assert_allclose(read_economy(supply, use=use, **settings).intermediate, expected.intermediate)


@pytest.mark.parametrize(
    "more",
    [
        [("AT", "Yhteensä", 101)],
        [("AT", "Zwischensumme", 71), ("AT", "Yhteensä", 101)],
        [("AT", "Yhteensä", 101), ("AT", "HH", 9)],
    ],
)
def test_totals_in_accounts(more):
    rows = [("AT", "farms", 11), ("AT", "mills", 19), ("AT", "shops", 28), ("AT", "power", 43)]
    accounts = pl.DataFrame(rows + more, ["country", "sector", "emissions"], orient="row")
    assert read_economy(world(), format="icio", emissions=accounts).emissions.sum() == 101


def test_a_country_beside_all_its_parts_in_accounts():
    amounts = {"AT1": [1, 7, 3, 9], "AT2": [5, 1, 8, 4], "AT": [6, 8, 11, 13]}
    accounts = pl.DataFrame(amounts | {"sector": SECTORS}).unpivot(
        index="sector", variable_name="country", value_name="emissions"
    )
    assert read_economy(world(), format="icio", emissions=accounts).emissions.sum() == 38


def bridge_shares(text):
    file = InputFile.in_memory(text.encode(), "bridge")
    return read_bridge(file, BridgeFile(path=""), None, Notes("bridge"))["share"].to_list()


def test_totals_in_a_bridge():
    assert bridge_shares("sector,01,02\nA01,1,2\nC10,3,2\nYhteensä,4,4\n") == [0.25, 0.75, 0.5, 0.5]
    assert bridge_shares("sector,01\nC10,1\nC11,3\nC,4\nD,4\n") == [0.125, 0.375, 0.5]
    halves = "coicop,sector,share\n01,A01,0.25\n01,C10,0.25\n01,other,0.5\n"
    assert bridge_shares(halves) == [0.25, 0.25, 0.5]


def test_a_code_beside_its_parts_adds_no_amount_to_a_bridge():
    file = InputFile.in_memory(b"sector,01,011,012\nA01,3,1,2\nC10,7,3,4\n", "bridge")
    assert read_bridge(file, BridgeFile(path=""), None, Notes("bridge"))["amount"].sum() == 10


def test_a_subtotal_in_a_series_is_refused():
    random = np.random.default_rng(1)
    spent = dict(zip(["bread", "meat", "fuel"], random.uniform(50, 99, (3, 8)), strict=True))
    spent |= {"food": spent["bread"] + spent["meat"], "period": range(2001, 2009)}
    series = pl.DataFrame(spent).unpivot(
        index="period", variable_name="good", value_name="expenditure"
    )
    with pytest.raises(InputError, match="has food, which is the sum of bread and meat"):
        checked_series(series.with_columns(price=1), "series", Notes("series"))


def test_the_oecds_editions_of_2016_and_2025(shared):
    cube = read_economy(shared / "faults/icio-2016/ICIO2016_2003.csv", format="icio")
    assert cube.final_demand.sel(final_use=["npish", "inventories"]).sum().item() == 2
    assert nace.activity(cube.nace.item()) == nace.activity("C19")
    cube = read_economy(shared / "faults/icio-2025-edition/2022_SML.csv", format="icio")
    assert nace.activity(cube.nace.sel(sector="C301").item()) == {301}
    assert nace.activity(cube.nace.sel(sector="C302T309").item()) == set(range(302, 310))


def test_a_column_headed_only_total_output(shared):
    cube = read_economy(shared / "faults/wiod-total-output/wiot09_row_sep12.xlsx", format="wiod")
    assert cube.output.values.tolist() == [[10, 10]]
