"""Eurostat's tables give the same numbers in each of its layouts, and in any mix of units."""

import gzip
import io
import json

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

from whopays.catalog import Notes
from whopays.catalog.study.series import SeriesSource
from whopays.catalog.study.sources import File
from whopays.flows import InputError, read_economy
from whopays.storage.economy.eurostat import read_eurostat
from whopays.storage.economy.series import read_series
from whopays.storage.files import InputFile

from studies import run_in_memory

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

JSON_STAT = {
    "id": ["unit", "geo", "time"],
    "size": [1, 2, 2],
    "value": {"0": 1.234, "2": 3, "3": 4},
    "status": {"1": "c", "2": "p"},
    "dimension": {
        "unit": {"category": {"label": {"T": "Tonne"}}},
        "geo": {"category": {"index": {"FR": 1, "ES": 0}}},
        "time": {"category": {"index": ["2020", "2021"]}},
    },
}
CELLS = [("ES", 2020, "1.234"), ("ES", 2021, ""), ("FR", 2020, "3"), ("FR", 2021, "4")]
TSV = "unit,geo\\TIME_PERIOD\t2020 \t2021 \nT,ES\t1.234 \t: c\nT,FR\t3 p\t4 \n"


def long(header, line):
    return "\n".join([header, *(line.format(*cell) for cell in CELLS)])


LAYOUTS = {
    "tsv": TSV,
    "tsv, packed": gzip.compress(TSV.encode()),
    "tsv, as UTF-16": TSV.encode("utf-16"),
    "tsv, saved as CSV": '"unit,geo\\time",2020,2021\n"T,ES",1.234 ,: c\n"T,FR",3 p,4\n',
    "tsv, with semicolons": "unit,geo\\time;2020;2021\nT,ES;1,2340;: c\nT,FR;3 p;4\n",
    "tsv, with areas across": "unit,time\\geo\tES\tFR\nT,2020\t1.234\t3 p\nT,2021\t:\t4\n",
    "python": ",unit,geo\\TIME_PERIOD,2020,2021\n0,T,ES,1.234,\n1,T,FR,3,4\n",
    "python, through R": "unit,geo.TIME_PERIOD,X2020,X2021\nT,ES,1.234,NA\nT,FR,3,4\n",
    "R": long('"","unit","geo","time","values"', '"1","T","{}",{}-01-01,{}'),
    "sdmx 1": long("DATAFLOW,LAST UPDATE,unit,geo,TIME_PERIOD,OBS_VALUE", "x,y,T,{},{},{}"),
    "sdmx 1, both": long("unit,geo: Area,TIME_PERIOD,OBS_VALUE", "T:Tonne,{}: Land,{},{}"),
    "sdmx 2, names": long(
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,unit,Unit of measure,geo,Geopolitical entity,"
        "TIME_PERIOD,Time,OBS_VALUE,Observation value",
        "dataflow,x,y,T,Tonne,{},Land,{},,{},",
    ),
    "sdmx, under a title": "Tonnes\n\n" + long("unit,geo,TIME_PERIOD,OBS_VALUE", "T,{},{},{}"),
    "json-stat": json.dumps(JSON_STAT),
}


def as_file(content):
    if isinstance(content, pl.DataFrame):
        buffer = io.BytesIO()
        content.write_parquet(buffer)
        content = buffer.getvalue()
    return InputFile.in_memory(content if isinstance(content, bytes) else content.encode(), "file")


def observations(content):
    return read_eurostat(as_file(content), File(path=""), Notes("economy"))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_observations(layout):
    cells = observations(LAYOUTS[layout]).cells
    assert set(cells.columns) == {"unit", "geo", "time_period", "obs_value", "obs_flag"}
    assert sorted(cells.select("unit", "geo", "time_period", "obs_value").rows()) == [
        ("T", geo, str(year), float(value) if value else None) for geo, year, value in CELLS
    ]


def test_a_fault_names_its_line_and_other_files_are_left_alone():
    with pytest.raises(InputError, match=r"line 3: .* is not a number"):
        observations(TSV.replace("3 p", "3..5"))
    with pytest.raises(InputError, match="no whole JSON-stat"):
        observations(json.dumps(JSON_STAT)[:-9])
    assert observations("country,sector,emissions\nES,A,1\n") is None


def test_a_real_json_stat_file_matches_its_csv(shared):
    found = [
        observations((shared / f"data/europe/eu_hbs_spending/hbs_exp_t133.{kind}").read_bytes())
        for kind in ("json", "csv")
    ]
    assert set(found[0].cells.rows()) == set(found[1].cells.rows())


# A country with two products. Each row is a seller, with its sales to the columns.
COLUMNS = ["CPA_C10-12", "CPA_D", "P3_S14", "P3", "P52", "P5M", "P6_B0", "P6_U2", "P6"]
DOMESTIC = {
    "CPA_C10-12": [10, 0, 60, 60, 5, 5, 20, 9, 25],
    "CPA_D": [20, 20, 50, 50, 0, 0, 0, 0, 10],
}
IMPORTED = {"CPA_C10-12": [5, 0, 20, 20, 0, 0, 0, 0, 0], "CPA_D": [5, 20, 0, 0, 0, 0, 0, 0, 0]}


def lines_of(rows, columns, **dimensions):
    lines = [
        {"prd_ava": row, "prd_use": column, "OBS_VALUE": float(value)}
        for row, values in rows.items()
        for column, value in zip(columns, values, strict=False)
    ]
    dimensions = {"unit": "MIO_EUR", "geo": "CZ", "TIME_PERIOD": "2015"} | dimensions
    return pl.DataFrame(lines).with_columns(pl.lit(v).alias(k) for k, v in dimensions.items())


def national(*flows):
    both = {row: np.add(DOMESTIC[row], IMPORTED[row]) for row in DOMESTIC}
    added = {"P1": [100, 100], "B1G": [60, 60], "D1": [40, 30], "D11": [30, 20]}
    tables = {"DOM": DOMESTIC | added | {"IMP": [10, 20]}, "IMP": IMPORTED, "TOTAL": both | added}
    return pl.concat(lines_of(tables[flow], COLUMNS, stk_flow=flow) for flow in flows)


@pytest.mark.parametrize("flows", ["DOM IMP TOTAL", "DOM IMP", "DOM TOTAL", "IMP TOTAL"])
def test_any_two_flows_give_the_third(flows):
    cube = read_economy(national(*flows.split()), format="figaro")
    at_home = cube.sel(destination="CZ")
    assert_allclose(at_home.intermediate, [[[10, 0], [20, 20]], [[5, 0], [5, 20]]])
    assert_allclose(at_home.final_demand.sel(final_use="households"), [[60, 50], [20, 0]])
    assert_allclose(at_home.primary_inputs.sum("primary_input"), [60, 60])
    assert_allclose(cube.final_demand.sel(final_use="discrepancy"), 0, atol=1e-9)
    assert (cube.attrs["year"], cube.attrs["currency"]) == (2015, "EUR")


def test_the_total_flow_alone_gives_every_user_the_same_imported_share():
    with pytest.warns(UserWarning, match="same share"):
        cube = read_economy(national("TOTAL"), format="figaro")
    imported = cube.intermediate.sel(origin="ROW", destination="CZ")
    assert_allclose(imported, 25 / 125 * np.array([[15, 0], [25, 40]]))


def test_the_study_picks_the_country_year_and_currency():
    table = national("DOM", "IMP")
    value = pl.col("OBS_VALUE")
    table = pl.concat([table, table.with_columns(value * 27, unit=pl.lit("MIO_NAC"))])
    table = pl.concat([table, table.with_columns(value * 2, TIME_PERIOD=pl.lit("2020"))])
    table = pl.concat([table, table.with_columns(value * 3, geo=pl.lit("EL"))])

    def output(**settings):
        return read_economy(table, format="figaro", **settings).output.values[0, 0]

    with pytest.raises(InputError, match=r"holds CZ and EL\. Give the economy one as country"):
        output()
    with pytest.raises(InputError, match=r"holds 2015 and 2020\. Give the economy one .* as year"):
        output(country="CZ")
    with pytest.raises(InputError, match="currency is USD, but the table says EUR"):
        output(country="CZ", year=2015, currency="USD")
    assert output(country="GR", year=2020) == 600
    assert output(country="CZ", year=2015, currency="CZK") == 2700


@pytest.mark.parametrize(
    ("parts", "sectors"),
    [({"CPA_C10": 0.75, "CPA_C11_12": 0.25}, 3), ({"CPA_C10": 0.75}, 2)],
    ids=["all parts", "one is withheld"],
)
def test_an_aggregate_beside_its_parts_counts_once(parts, sectors):
    table = national("DOM", "IMP")
    for side in ("prd_ava", "prd_use"):
        whole = table.filter(pl.col(side) == "CPA_C10-12")
        for code, share in parts.items():
            part = whole.with_columns(pl.col("OBS_VALUE") * share, pl.lit(code).alias(side))
            table = pl.concat([table, part])
    cube = read_economy(table, format="figaro")
    assert cube.sizes["sector"] == sectors
    assert cube.intermediate.sel(destination="CZ").sum().item() == pytest.approx(80)


@pytest.mark.slow
def test_the_small_national_table(shared):
    results = run_in_memory(shared / "faults/eurostat-national-table/study.yaml")
    assert_allclose(results.sector_prices.sort("sector")["price_change"], [1 / 9, 0.5])


@pytest.mark.slow
def test_the_czech_table_against_plain_numpy(shared, tmp_path):
    path = shared / "data/economy/eurostat_national_iot/naio_10_cp1700_CZ_2015.csv.gz"
    (tmp_path / "budget.csv").write_text(
        "household_id,weight,income,persons,x0111,x0451,x0411,x0562\n1,1000,20000,1,900,600,50,9\n"
    )
    study = {
        "countries": {"CZ": {"budget_survey": "budget.csv", "taxes": {"vat": "0%"}}},
        "economy": {"format": "figaro", "path": str(path)},
        "scenarios": {"power": {"costs": {"sectors": ["D"], "change": "+40%"}}},
    }
    (tmp_path / "study.yaml").write_text(json.dumps(study))
    results = run_in_memory(tmp_path / "study.yaml")

    lines = pl.read_csv(path).filter(unit="MIO_EUR", stk_flow="DOM")
    cell = {(row, use): value for row, use, value in lines["prod_na", "induse", "OBS_VALUE"].rows()}
    codes = sorted({row for row, _ in cell if row.startswith("CPA_")})
    inputs = [[cell.get((row, use), 0) / cell["P1", use] for use in codes] for row in codes]
    push = 0.4 * (np.array(codes) == "CPA_D")
    expected = np.linalg.solve(np.eye(len(codes)) - np.transpose(inputs), push)
    prices = dict(results.sector_prices.filter(country="CZ")["sector", "price_change"].rows())
    assert_allclose([prices[code] for code in codes], expected, atol=1e-12)
    output = dict(results.sectors.filter(country="CZ")["sector", "output"].rows())
    assert sum(output.values()) == pytest.approx(389_832.40e6, rel=1e-6)
    assert set(output) == {*codes, "CPA_T", "CPA_U"}
    assert output["CPA_D"] == pytest.approx(12_923.24e6)


def test_supply_and_use_as_they_are_downloaded():
    supply = {"CPA_A": [1000, 0, 1000, 30, 70, 20], "CPA_C19": [0, 1000, 1000, 0, 0, 0]}
    supply["CPA_TOTAL"] = np.add(*supply.values())
    supply = lines_of(supply, ["A", "C19", "TOTAL", "P7_B0", "P7_D0", "P7_U2"])
    use = {"CPA_A": [100, 100, 796, 3, 4, 100], "CPA_C19": [100, 100, 696, 3, 4, 100]}
    use |= {"D1": [800, 800], "D11": [600, 600], "P2_ADJ": [200, 200]}
    use = lines_of(use, ["A", "C19", "P3_S14", "P52", "P5M", "P6"], stk_flow="TOTAL")
    cube = read_economy(
        supply.rename({"prd_ava": "prd_amo", "prd_use": "ind_impv"}),
        use=use.rename({"prd_use": "ind_use"}),
        format="supply-use",
        country="CZ",
        currency="EUR",
    )
    assert cube.final_demand.sel(final_use="inventories").sum().item() == pytest.approx(8)
    assert cube.final_demand.sel(origin="ROW", final_use="households").sum() == pytest.approx(
        796 / 11
    )
    assert cube.attrs["year"] == 2015


TABLE = pl.DataFrame(
    {"row": ["ES_C19", "ES_C20", "ES_C21", "ES_D35"], "ES_P3_S14": [96.0, 96, 296, 96]}
).with_columns(ES_C19=1, ES_C20=1, ES_C21=1, ES_D35=1)


def emitted(lines, **settings):
    header = "airpol,nace_r2,unit,geo,TIME_PERIOD,OBS_VALUE\n"
    accounts = {"path": pl.read_csv((header + "\n".join(lines)).encode())} | settings
    cube = read_economy(TABLE, format="figaro", year=2022, emissions=accounts)
    return cube.emissions.sum("gas").values[0].tolist()


@pytest.mark.parametrize(
    "settings",
    [{}, {"unit": "kt"}, {"columns": {"sector": "nace_r2", "emissions": "OBS_VALUE"}}],
)
def test_air_accounts_with_several_units_gases_and_years(settings):
    lines = [
        f"{gas},{sector},{unit},ES,{year},{tonnes * size * (year - 2021)}"
        for gas, tonnes in {"CO2": 1000, "CH4": 10, "CH4_CO2E": 280, "GHG": 1280, "NOX": 5}.items()
        for sector in ("C19", "D", "HH", "TOTAL_HH")
        for unit, size in {"T": 1, "THS_T": 1e-3, "KG_HAB": 0.02}.items()
        for year in (2022, 2023)
    ]
    assert emitted(lines, **settings) == pytest.approx([1280, 0, 0, 1280])


def test_what_an_aggregate_leaves_goes_to_its_withheld_parts():
    lines = ["CO2,C,T,ES,2022,50", "CO2,C19,T,ES,2022,10", "CO2,C20,T,ES,2022,"]
    assert emitted(lines) == pytest.approx([10, 10, 30, 0])


def test_accounts_that_are_no_amounts_or_that_disagree_are_refused():
    with pytest.raises(InputError, match="only in KG_HAB"):
        emitted(["CO2,D,KG_HAB,ES,2022,5"])
    with pytest.raises(InputError, match="two lines"):
        emitted(["CO2,D,T,ES,2022,5", "CO2,D,THS_T,ES,2022,70"])


@pytest.mark.slow
def test_real_air_accounts_with_labels_alone(shared):
    sectors = [f"ES_{section}" for section in "ABCDEFGHIJKLMNOPQRSTU"]
    table = pl.DataFrame({"row": sectors}).with_columns(**dict.fromkeys([*sectors, "ES_HFCE"], 1))
    path = shared / "data/europe/eu_air_emissions/env_ac_ainah_r2_1_Data.csv.gz"
    tonnes = read_economy(table, format="figaro", year=2017, emissions=path).emissions
    assert tonnes.sum().item() == pytest.approx(269_651_669.52)
    assert tonnes.sel(sector="D").item() == pytest.approx(66_686_104.21)


def test_a_consumption_series_takes_its_country_and_the_broadest_goods():
    lines = ["unit,coicop,geo\\TIME_PERIOD\t2019\t2020\t2021"]
    for geo, scale in (("ES", 1), ("FR", 2)):
        for code, spent in {"TOTAL": 50, "CP01": 20, "CP011": 15, "CP02": 30}.items():
            lines.append(f"CP_MEUR,{code},{geo}\t{spent * scale}\t{spent * scale * 1.5} p\t:")
            lines.append(f"CLV15_MEUR,{code},{geo}\t{spent * scale}\t{spent * scale}\t:")
    file = as_file("\n".join(lines))
    series = read_series(file, SeriesSource(path=""), Notes("series", "FR"))
    assert series.rows() == [
        ("2019", "01", 40, 1),
        ("2019", "02", 60, 1),
        ("2020", "01", 60, 1.5),
        ("2020", "02", 90, 1.5),
    ]
