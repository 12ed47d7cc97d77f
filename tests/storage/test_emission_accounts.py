"""Emission accounts reach the table's sectors whole, and once."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from whopays.flows import InputError, read_economy, save_economy

from economies import InventedWorld, R, S, figaro
from saving import WAYS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

WORLD = InventedWorld.invent()
OUTPUT = WORLD.output.reshape(R, S)


def read(folder, accounts, table=None, economy=None, **settings):
    (folder / "table.csv").write_text(table or figaro(WORLD))
    if accounts:
        (folder / "co2").write_bytes(accounts if isinstance(accounts, bytes) else accounts.encode())
        economy = (economy or {}) | {"emissions": {"path": folder / "co2"} | settings}
    return read_economy(folder / "table.csv", format="figaro", **(economy or {}))


@pytest.mark.parametrize("way", WAYS)
def test_however_they_are_saved(way, tmp_path):
    assert_allclose(
        read(tmp_path, WAYS[way](WORLD.accounts())).emissions.values.ravel(), WORLD.emissions
    )


def test_totals_and_households_are_not_added_to_industries(tmp_path):
    rows = (
        "ES,C,30\nES,C10-C12,10\nES,C13-C18,5\nES,C19,15\nES,C20-C33,0\nES,TOTAL,37\nES,FC_HH,7\n"
    )
    (tmp_path / "map.csv").write_text("from,to\nC13-C18,none\nC20-C33,none\nC,none\n")
    cube = read(
        tmp_path, f"country,sector,emissions\n{rows}", unit="kt", concordance=tmp_path / "map.csv"
    )
    assert cube.emissions.sel(origin="ES").values.tolist() == [[0, 10_000, 15_000, 0, 0]]
    assert cube.household_emissions.sel(origin="ES").item() == 7000
    cube = read(
        tmp_path,
        "country,sector,emissions\nES,A,3\nES,A01-02,1\nES,A03,2\n",
        figaro(WORLD, sectors=["A01_02", "A03", "C", "D", "G"]),
    )
    assert cube.emissions.sum().item() == 3


def test_what_spans_sectors_or_regions_is_divided_by_output(tmp_path):
    cube = read(tmp_path, "country,sector,emissions\nESP,C,100\nES30,C,20\nCHE,D35,5\nRoW,D35,55\n")
    assert_allclose(cube.emissions.values[0, 0, 1:3], 120 * OUTPUT[0, 1:3] / OUTPUT[0, 1:3].sum())
    assert_allclose(cube.emissions.values[0, 1:, 3], 60 * OUTPUT[1:, 3] / OUTPUT[1:, 3].sum())


def test_wiods_c17_is_not_naces(tmp_path):
    numbered = figaro(WORLD, sectors=["c1", "c7", "c8", "c17", "c35"])
    cube = read(tmp_path, "country,sector,emissions\nES,C17,1\nES,C19,2\nES,D35,4\n", numbered)
    assert cube.emissions.values[0, 0].tolist() == [0, 1, 2, 4, 0]
    cube = read(tmp_path, "country,sector,emissions\nES,c17,1\n", numbered)
    assert cube.emissions.values[0, 0].tolist() == [0, 0, 0, 1, 0]


@pytest.mark.parametrize(("equivalents", "tonnes"), [(True, [1, 2]), (False, [1, 56])])
def test_gases(equivalents, tonnes, tmp_path):
    accounts = "country,sector,gas,year,emissions\n" + "".join(
        f"ES,A01,{row}\n"
        for row in ("CO2,2020,1", "CH4,2020,2", "CH4,2019,9", "GHG,2020,57", "NOX,2020,4")
    )
    cube = read(tmp_path, accounts, economy={"year": 2020}, equivalents=equivalents)
    assert cube.emissions.sum(["origin", "sector"]).values.tolist() == tonnes


def test_eurostats_gases_units_and_unions(tmp_path):
    rows = [
        "ES,CO2,THS_T,1",
        "ES,CO2_BIO,T,9",
        "ES,CH4,T,1",
        "ES,CH4_CO2E,T,28",
        "ROW,CO2,KG,0",
        "EU27_2020,CO2,T,99",
        "World,CO2,T,999",
    ]
    cube = read(
        tmp_path,
        "country,gas,unit,emissions,sector\n" + "".join(f"{row},A01\n" for row in rows),
        equivalents=False,
    )
    assert cube.emissions.sum(["origin", "sector"]).values == pytest.approx([1000, 28])


def test_accounts_find_their_regions_in_a_saved_group(tmp_path):
    save_economy(read(tmp_path, None, economy={"regions": {"EU": "EU"}}), tmp_path / "cube.zip")
    (tmp_path / "co2").write_text(WORLD.accounts())
    cube = read_economy(tmp_path / "cube.zip", format="zarr", emissions=tmp_path / "co2")
    assert cube.emissions.sel(origin="EU").sum().item() == WORLD.emissions[: 3 * S].sum()


@pytest.mark.parametrize("outliers", ["keep", "cap"])
def test_emissions_with_little_or_no_output(outliers, tmp_path):
    flows = WORLD.flows.copy()
    final = WORLD.final.copy()
    flows[:2] = flows[:, :2] = final[:2] = 0
    final[1, 0] = 0.01
    world = InventedWorld(flows, final, WORLD.emissions)
    cube = read(tmp_path, world.accounts(), figaro(world), {"outliers": outliers})
    typical = world.emissions[1::S].sum() / world.output[1::S].sum()
    expected = world.emissions[1] if outliers == "keep" else 20 * typical * 0.01
    assert_allclose(cube.emissions.values.ravel(), [0, expected, *world.emissions[2:]])
    assert sum("ES A01" in note or "ES C10T12" in note for note in cube.attrs["notes"]) == 3


def test_without_accounts_a_sector_emits_by_the_fuel_that_it_buys(tmp_path):
    bought = WORLD.flows[2::S].sum(axis=0) * (np.arange(R * S) % S != 2)
    assert_allclose(read(tmp_path, None).emissions.values.ravel(), 5.2 * 1000 * bought)
    stated = read(tmp_path, None, economy={"fuel_inputs": {"C19": 2}})
    assert_allclose(stated.emissions.values.ravel(), 2 * 1000 * bought)
    assert "emissions" not in read(tmp_path, None, economy={"currency": "USD"})


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("country,sector,emissions\nES,steel,1", "lead to none of the table's: steel"),
        ("country,sector,emissions\nES,A01,1\nESP,A01,2", "line 2: sector has two lines"),
        ("country,sector,emissions\nES,A01,", "emissions is missing"),
        ("country,sector,emissions\nSpain,A01,1", "is for SPAIN"),
        ("country,sector,emissions\nES,B_E,1\nES,C19,2", "both B_E and C19"),
        ("country,sector,gas,emissions\nES,A01,CH4,1", "Add equivalents"),
        ("country,sector,year,emissions\nES,A01,2010,1\nES,A01,2011,1", "holds 2010 and 2011"),
    ],
)
def test_bad_accounts(rows, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, rows)
