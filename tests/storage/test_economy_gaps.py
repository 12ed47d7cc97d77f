"""What a table lacks is named, and a sum that arises by chance takes nothing away."""

import warnings

import polars as pl
import pytest

from whopays.catalog import Notes
from whopays.catalog.study.economy import BridgeFile
from whopays.flows import InputError, read_economy
from whopays.storage.economy.bridges import read_bridge
from whopays.storage.files import InputFile

NATIONAL = {
    "CPA_A01": {"CPA_A01": 10, "CPA_A02": 5, "CPA_D": 5, "TOTAL": 20, "P3_S14": 980},
    "CPA_A02": {"CPA_A01": 2, "CPA_A02": 1, "CPA_D": 1, "TOTAL": 4, "P3_S14": 996},
    "CPA_D": {"CPA_A01": 8, "CPA_A02": 4, "CPA_D": 24, "TOTAL": 36, "P3_S14": 964},
    "TOTAL": {"CPA_A01": 20, "CPA_A02": 10, "CPA_D": 30, "TOTAL": 60, "P3_S14": 2940},
}
SECTORS = ("CPA_A01", "CPA_A02", "CPA_D")
# D's row and its column are each the sum of the other two.
TEACHING = ",ES_A,ES_C19,ES_D,ES_P3_S14\nES_A,10,0,10,80\nES_C19,0,20,20,160\nES_D,10,20,30,240\n"


def read(folder, table, **settings):
    """Return the cube of a table's text, and all its warnings as one text."""
    (folder / "table.csv").write_text(table)
    with warnings.catch_warnings(record=True, action="always") as caught:
        cube = read_economy(folder / "table.csv", **{"format": "figaro"} | settings)
    return cube, " ".join(str(warning.message) for warning in caught)


def download(rows):
    lines = [
        f"MIO_EUR,DOM,{column},{row},CZ,2015,{amount}\n"
        for row, cells in rows.items()
        for column, amount in cells.items()
    ]
    return "unit,stk_flow,induse,prod_na,geo,TIME_PERIOD,OBS_VALUE\n" + "".join(lines)


def accounts(folder, lines):
    (folder / "co2.csv").write_text("country,sector,emissions\n" + "\n".join(lines))
    return str(folder / "co2.csv")


def test_a_garbled_row_is_named_with_what_it_costs(tmp_path):
    rows = {
        "CPA_A01": {"CPA_A01": 100, "CPA_D": 0.5, "P3_S14": 800},
        "CAP_D": {"CPA_A01": 100},
        "TOTAL": {"CPA_A01": 200, "CPA_D": 0.5, "P3_S14": 800},
    }
    _, warned = read(tmp_path, download(rows))
    assert "amounts were left out: CAP_D" in warned
    assert "10.0% of the row TOTAL" in warned
    assert "lack their row or their column, and so pass on no cost: CPA_D" in warned


def test_a_sector_that_is_withheld_whole_is_missed(tmp_path):
    lines = download(NATIONAL).splitlines()
    _, warned = read(tmp_path, "\n".join(line for line in lines if "CPA_A02" not in line))
    assert "of the row TOTAL" in warned


def test_parts_that_give_way_to_their_aggregate_are_named(tmp_path):
    rows = {
        "CPA_A": {"CPA_A": 18, "CPA_D": 6, "P3_S14": 1976},
        "CPA_A01": {"CPA_D": 5, "P3_S14": 980},
        "CPA_D": {"CPA_A": 12, "CPA_A01": 8, "CPA_D": 24, "P3_S14": 964},
    }
    cube, warned = read(tmp_path, download(rows))
    assert cube["output"].values.tolist() == [[2000, 1000]]
    assert "do not add up to it: CPA_A01" in warned


@pytest.mark.parametrize(
    "parts",
    [{"D11": 400, "B2A3G": 300}, {"D1": 600, "P51C": 100}, {"D1": 600, "B2A3N": 200}],
)
def test_value_added_is_whole_beside_only_some_of_its_parts(tmp_path, parts):
    added = {
        code: dict.fromkeys(SECTORS, amount) for code, amount in (parts | {"B1G": 900}).items()
    }
    cube, _ = read(tmp_path, download(NATIONAL | added))
    for name, amount in (("compensation", 600), ("surplus", 300)):
        assert (cube["primary_inputs"].sel(primary_input=name) == amount).all()


def test_final_uses_are_whole_beside_only_some_of_their_parts(tmp_path):
    use = tmp_path / "use.csv"
    use.write_text(
        ",A,C19,P3_S14,P3,P5,P51G\nCPA_A,100,100,600,750,50,40\nCPA_C19,100,100,500,700,100,70\n"
    )
    settings = {"format": "supply-use", "use": str(use), "country": "CZ", "currency": "EUR"}
    cube, _ = read(tmp_path, ",A,C19\nCPA_A,1000,0\nCPA_C19,0,1000\n", **settings)
    for name, amount in (("households", 1100), ("government", 350), ("inventories", 40)):
        assert cube["final_demand"].sel(final_use=name).sum() == pytest.approx(amount)


def test_a_sector_of_a_small_table_may_equal_two_others(tmp_path):
    cube, _ = read(tmp_path, TEACHING)
    assert cube["output"].values.tolist() == [[100, 200, 300]]


def test_a_sector_of_a_bridge_may_earn_half_of_every_price():
    text = "sector,01,045,07,11\nA01,40,10,0,35\nC19,10,10,60,0\nG47,50,20,60,35\n"
    file = InputFile.in_memory(text.encode(), "bridge.csv")
    bridge = read_bridge(file, BridgeFile(path="bridge.csv"), None, Notes("economy"))
    assert bridge.filter(sector="G47")["share"].to_list() == [0.5] * 4


def test_a_country_may_emit_as_much_as_two_others(tmp_path):
    tonnes = {"ES": [1, 2, 5, 0], "FR": [0, 1, 2, 9], "DE": [1, 3, 7, 9]}
    sectors = ("A", "B", "C", "D")
    labels = [f"{country}_{sector}" for country in tonnes for sector in sectors]
    header = ",".join(["", *labels, "ES_P3_S14", "FR_P3_S14", "DE_P3_S14"])
    table = "\n".join([header, *(label + ",1" * 12 + ",30" * 3 for label in labels)])
    lines = [
        f"{country},{sector},{amount}"
        for country, amounts in tonnes.items()
        for sector, amount in zip(sectors, amounts, strict=True)
    ]
    cube, _ = read(tmp_path, table, emissions=accounts(tmp_path, lines))
    assert cube["emissions"].sel(origin="DE").sum() == 20


def test_sections_t_and_u_need_no_sector_unless_they_emit_much(tmp_path):
    lines = ["ES,A,1000", "ES,C19,2500", "ES,D,6500", "ES,U,0"]
    cube, _ = read(tmp_path, TEACHING, emissions=accounts(tmp_path, [*lines, "ES,T,10"]))
    assert cube["emissions"].sum() == 10_000
    with pytest.raises(InputError, match="lead to none of the table's: T"):
        read(tmp_path, TEACHING, emissions=accounts(tmp_path, [*lines, "ES,T,700"]))


@pytest.mark.slow
def test_the_czech_table_lacks_nothing_until_a_cell_is_garbled(tmp_path, shared):
    cells = pl.read_csv(shared / "data/economy/eurostat_national_iot/naio_10_cp1700_CZ_2015.csv.gz")
    text = cells.filter(unit="MIO_EUR").write_csv()
    assert "table.csv" not in read(tmp_path, text)[1]
    _, warned = read(tmp_path, text.replace("CPA_C19,CPA_B,", "CPA_C19,CAP_B,"))
    assert "CAP_B" in warned
    assert "of the row TOTAL" in warned


@pytest.mark.slow
def test_spains_tables_take_eurostats_air_accounts(shared):
    with warnings.catch_warnings(action="ignore"):
        cube = read_economy(
            shared / "data/economy/spain_sut/cne_tod_15_en.xlsx",
            format="supply-use",
            country="ES",
            currency="EUR",
            year=2015,
            emissions=str(shared / "data/europe/eu_air_emissions/env_ac_ainah_r2_1_Data.csv.gz"),
        )
    assert cube["emissions"].sel(origin="ES").sum() == pytest.approx(275_260_192.76)  # its total


def test_namibia_keeps_its_emissions(tmp_path, shared):
    folder = shared / "faults/namibia-emissions"
    lines = (folder / "co2.csv").read_text().splitlines()
    tonnes = sum(float(line.split(",")[2]) for line in lines if line.startswith("NA,"))
    cube, _ = read(tmp_path, (folder / "table.csv").read_text(), emissions=str(folder / "co2.csv"))
    assert cube["emissions"].sel(origin="NA").sum() == pytest.approx(tonnes)
