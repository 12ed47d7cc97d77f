"""Every provider's layout gives the cube of the same invented world."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pymrio
import pytest
import xarray as xr
import zarr
from numpy.testing import assert_allclose

from whopays.catalog import Notes
from whopays.catalog.reference import nace
from whopays.catalog.study.economy import BridgeFile, EconomySettings, EmissionAccounts
from whopays.catalog.study.series import SeriesSource
from whopays.flows import InputError, read_economy, save_economy
from whopays.storage.economy.accounts import read_accounts
from whopays.storage.economy.bridges import read_bridge
from whopays.storage.economy.series import read_series
from whopays.storage.economy.supply_use import read_supply_use
from whopays.storage.economy.tables import read_table
from whopays.storage.files import InputFile

import economies
from economies import FINAL, REGIONS, SECTORS, InventedWorld, R, S, figaro, text
from saving import WAYS, zipped

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

WORLD = InventedWorld.invent()
LAYOUTS = {
    "figaro matrix": ("figaro", figaro),
    "figaro flat": ("figaro", economies.flat),
    "figaro flat, zipped": (
        "figaro",
        lambda w: zipped(**{"flat_24ed_2020.csv": economies.flat(w)}),
    ),
    "eurostat": ("figaro", economies.eurostat),
    "icio": ("icio", economies.icio),
    "icio 2016": ("icio", lambda w: economies.icio(w, lambda region, use: f"{use}_{region}")),
    "wiod 2013": ("wiod", lambda w: economies.wiod_workbook(w, 2013)),
    "wiod 2016": ("wiod", lambda w: economies.wiod_workbook(w, 2016)),
    "wiod from R": ("wiod", economies.wiod_export),
    "wiod from R, with row names": (
        "wiod",
        lambda w: "".join(
            f'"{n or ""}",{line}\n' for n, line in enumerate(economies.wiod_export(w).splitlines())
        ),
    ),
    "icio with subtotals": (
        "icio",
        lambda w: (
            economies.icio(w)
            .replace("\n", ",9,0\n")
            .replace("OUT,9,0\n", "OUT,ESP_TOTAL,DISC\n", 1)
        ),
    ),
    "exiobase": ("exiobase", economies.exiobase),
    "exiobase A": ("exiobase", lambda w: economies.exiobase(w, "A")),
    "exiobase A alone": ("exiobase", lambda w: economies.exiobase(w, "A", has_output=False)),
}


def read(folder, content, format="figaro", **settings):
    is_archive = isinstance(content, bytes) and content.startswith(b"PK") and b"xl/" not in content
    path = folder / ("table.zip" if is_archive else "table.dat")
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_economy(path, format=format, **settings)


def assert_is_world(cube, world=WORLD):
    assert_allclose(cube.intermediate.values.reshape(R * S, -1), world.flows, rtol=1e-8)
    assert_allclose(cube.final_demand.sel(final_use=FINAL).values.reshape(R * S, -1), world.final)
    assert_allclose(cube.output.values.ravel(), world.output, rtol=1e-8)


def noted(cube, words):
    return [note for note in cube.attrs["notes"] if words in note]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(layout, tmp_path):
    format, write = LAYOUTS[layout]
    cube = read(tmp_path, write(WORLD), format, year=2020)
    assert_is_world(cube)
    assert cube.origin.values.tolist() == [*REGIONS[:3], "WA" if format == "exiobase" else "ROW"]
    assert layout == "wiod 2013" or cube.sector.values.tolist() == SECTORS
    assert_allclose(cube.primary_inputs.sum("primary_input").values.ravel(), WORLD.added, rtol=1e-8)
    assert cube.attrs["currency"] == ("USD" if format in ("wiod", "icio") else "EUR")


@pytest.mark.parametrize(
    "way", [way for way in WAYS if not way.startswith(("stata", "spss", "sas"))]
)
def test_however_a_matrix_is_saved(way, tmp_path):
    assert_is_world(read(tmp_path, WAYS[way](figaro(WORLD))))


def test_the_order_of_columns_and_quotes_change_nothing(tmp_path):
    rows = [line.split(",") for line in figaro(WORLD).splitlines()]
    quoted = [[f'"{cell}"' for cell in (row[0], *row[:0:-1])] for row in rows]
    assert_is_world(read(tmp_path, text(quoted)))


def test_exiobase_gives_its_greenhouse_gases_in_tonnes_of_co2(tmp_path):
    emissions = read(tmp_path, economies.exiobase(WORLD), "exiobase").emissions
    assert emissions.gas.values.tolist() == ["co2", "ch4"]
    assert_allclose(emissions.values.reshape(2, -1), np.outer([0.72, 0.28], WORLD.emissions))


def test_pymrio_in_memory_and_as_it_saves(tmp_path):
    system = pymrio.load_test()
    stressors = {"co2": ["emission_type1 - air"]}
    cube = read_economy(system, stressors=stressors)
    system.calc_all().save_all(tmp_path / "saved")
    saved = read_economy(tmp_path / "saved", format="exiobase", stressors=stressors)
    for found in (cube, saved):
        assert_allclose(found.intermediate.values.reshape(48, 48), system.Z)
        assert_allclose(found.output.values.ravel(), system.x.values.ravel())
        assert_allclose(found.emissions.values.ravel(), system.emissions.F.iloc[0] / 1000)
    assert cube.attrs["currency"] == "USD"


def test_households_emissions_are_unknown_without_their_frame_and_a_blank_is_zero():
    system = pymrio.load_test()
    stressors = {"co2": ["emission_type1 - air"]}
    final = system.emissions.F_Y = system.emissions.F_Y.astype(float)
    final.iloc[0, 0] = np.nan
    kg = final.iloc[0].xs("Final consumption expenditure by households", level=1)
    cube = read_economy(system, stressors=stressors)
    assert_allclose(cube.household_emissions.values[0], kg.fillna(0) / 1000)
    system.emissions.F_Y = None
    assert read_economy(system, stressors=stressors).household_emissions.isnull().all()


@pytest.mark.parametrize("kind", ["ixi", "pxp"])
def test_every_exiobase_sector_has_a_nace_code(kind):
    names = pymrio.get_classification(f"exio3_{kind}").sectors["ExioName"].tolist()
    activities = nace.activities(names)
    assert len(activities) == len(names)
    assert {name for name, groups in activities.items() if groups == {351}} == {
        n for n in names if "lectricity" in n
    }


def test_processing_zones_join_their_country(tmp_path):
    cube = read(tmp_path, figaro(WORLD, ("ES", "CN", "CN1", "ROW")))
    assert cube.origin.values.tolist() == ["ES", "CN", "ROW"]
    assert_allclose(cube.output.sel(origin="CN"), WORLD.output.reshape(R, S)[1:3].sum(axis=0))


def test_units_and_aggregation(tmp_path):
    groups = {"regions": {"South": ["ESP", "EL"]}, "sectors": {"energy": ["C19", "D"]}}
    cube = read(tmp_path, figaro(WORLD), unit="billion", **groups)
    assert cube.sector.values.tolist() == ["A01", "C10T12", "energy", "G47"]
    block = WORLD.flows.reshape(R, S, R, S)[:2, 2:4, :2, 2:4].sum()
    cell = {"origin": "SOUTH", "destination": "SOUTH", "sector": "energy", "use": "energy"}
    assert cube.intermediate.sel(cell).item() == pytest.approx(1000 * block)
    assert cube.output.sum().item() == pytest.approx(1000 * WORLD.output.sum())


def test_years_and_zarr(tmp_path):
    (tmp_path / "tables").mkdir()
    for year in (2010, 2011):
        (tmp_path / f"tables/matrix_24ed_{year}.csv").write_text(figaro(InventedWorld.invent(year)))
    cube = read_economy(tmp_path / "tables", format="figaro")
    assert cube.intermediate.dims == ("year", "origin", "sector", "destination", "use")
    save_economy(cube, path := tmp_path / "cube.zip")
    stock = xr.open_zarr(zarr.storage.ZipStore(path), consolidated=False)
    assert stock.intermediate.chunks[0] == (1, 1)
    assert_is_world(stock.sel(year=2010), InventedWorld.invent(2010))
    assert_is_world(read_economy(path, format="zarr", year=2011), InventedWorld.invent(2011))
    with pytest.raises(InputError, match="holds 2010 and 2011"):
        read_economy(path, format="zarr", year=2012)


def test_a_cube_is_read_by_its_labels(tmp_path):
    cube = read(tmp_path, figaro(WORLD))
    path = tmp_path / "cube.zip"
    save_economy(cube.sortby("destination", ascending=False).transpose(), path)
    assert_is_world(read_economy(path, format="zarr"))
    with pytest.raises(InputError, match="unit is thousand, but the table says million"):
        read_economy(path, format="zarr", unit="thousand")
    with pytest.raises(InputError, match="other labels in origin than in destination"):
        save_economy(cube.sel(origin=["ES"]), path)


def test_a_file_states_its_unit_and_year(tmp_path):
    lines = economies.flat(WORLD).splitlines()
    content = "\n".join(
        [f"{lines[0]},unit,TIME_PERIOD", *(f"{line},THS_USD,2015" for line in lines[1:])]
    )
    cube = read(tmp_path, content)
    assert_allclose(cube.output.values.ravel(), WORLD.output / 1000)
    assert (cube.attrs["currency"], cube.attrs["year"]) == ("USD", 2015)
    (tmp_path / "wiot_2011.csv").write_text(figaro(WORLD))
    assert noted(
        read_economy(tmp_path / "wiot_2011.csv", format="wiod", year=2005), "file says 2011"
    )


def test_oddities_are_noted_and_all_output_goes_somewhere(tmp_path):
    table = pd.read_csv(io.StringIO(economies.icio(WORLD)), index_col=0)
    table.loc["ESP_C19", "OUT"] += 7
    table.loc["GRC_A01"] = table["GRC_A01"] = 0
    table.loc["ROU_D35", "ESP_A01"] = np.nan
    cube = read(tmp_path, table.to_csv(), "icio")
    for words in (
        "no output",
        "differ from their stated",
        "Falls in inventories",
        "leaves empty",
        "totals",
    ):
        assert noted(cube, words), words
    uses = cube.intermediate.sum(["destination", "use"]) + cube.final_demand.sum(
        ["destination", "final_use"]
    )
    assert_allclose(uses, cube.output, atol=1e-9)
    assert cube.output.sel(origin="ES", sector="C19").item() == pytest.approx(WORLD.output[2] + 7)


def _flows_transposed(write):
    lines = write(WORLD).splitlines()
    swapped = InventedWorld(WORLD.flows.T, WORLD.final, WORLD.emissions)
    for n, row in enumerate(swapped.flows, 1):
        cells = lines[n].split(",")
        lines[n] = ",".join([cells[0], *map(str, row), *cells[1 + R * S :]])
    return "\n".join(lines)


CLEAN = figaro(WORLD)
FAULTS = {
    "is transposed": text(zip(*(line.split(",") for line in CLEAN.splitlines()), strict=True)),
    "flows between industries transposed": _flows_transposed(figaro),
    "only when rows and columns swap": _flows_transposed(economies.icio),
    "columns with no row": "\n".join(CLEAN.splitlines()[:12]),
    r"line 25: has \d+ values": CLEAN[:-30],
    "line 2: The cell under ES_A01 is not a number": CLEAN.replace("\nES_A01,", "\nES_A01,x"),
    "two rows ES_A01": CLEAN + CLEAN.splitlines()[1],
    "as a supply or use table": (
        CLEAN.replace("\nES_", "\nES_CPA_")
        .replace("\nGR_", "\nGR_CPA_")
        .replace("\nRO_", "\nRO_CPA_")
        .replace("\nFIGW1_", "\nFIGW1_CPA_")
    ),
    "no column of households": CLEAN.replace("P3_S14", "P3_S15"),
    "two for the same flow": economies.flat(WORLD) + economies.flat(WORLD).splitlines()[1],
    "holds 2019 and 2020": economies.eurostat(WORLD),
    "buy much and sell nothing": "\n".join(economies.flat(WORLD).splitlines()[:540]),
    "is no matrix": "Nothing here\n",
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_bad_table_is_refused_with_the_cause(message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, FAULTS[message])


SUPPLY = """product,farms,mills,shops,Total output,Imports,Trade margins,D21X31
grain,90,10,0,100,25,0,0
bread,0,200,0,200,0,50,25
trade,0,0,50,50,0,-50,0
"""
USE = """product,farms,mills,shops,Households,Exports,Total use
grain,10,100,0,0,15,125
bread,0,0,11,264,0,275
trade,0,0,0,0,0,0
Value added,80,110,39,,,
"""


def test_supply_and_use_by_hand(tmp_path):
    """Farms make 90% of the grain, and a fifth is imported. Mills get 8/11 of bread's price."""
    (tmp_path / "use.csv").write_text(USE)
    cube = read(
        tmp_path, SUPPLY, "supply-use", use=tmp_path / "use.csv", country="ES", currency="EUR"
    )
    at_home = cube.intermediate.sel(destination="ES")
    assert_allclose(at_home.sel(origin="ES"), [[7.2, 72, 0], [0.8, 8, 8], [0, 0, 2]])
    assert_allclose(at_home.sel(origin="ROW", use="mills"), [18, 2, 0])
    assert_allclose(
        cube.final_demand.sel(origin="ES", destination="ES", final_use="households"), [0, 192, 48]
    )
    assert_allclose(
        at_home.sum(["origin", "sector"])
        + cube.primary_inputs.sel(destination="ES").sum("primary_input"),
        [90, 210, 50],
    )
    assert_allclose(cube.final_demand.sel(final_use="discrepancy"), 0, atol=1e-9)
    (tmp_path / "use.csv").write_text(USE.replace("264", "164"))
    with pytest.raises(InputError, match=r"differs from use .* bread"):
        read(tmp_path, SUPPLY, "supply-use", use=tmp_path / "use.csv", country="ES", currency="EUR")


def frame_of(csv):
    return pl.read_csv(csv.encode(), infer_schema_length=None)


def in_memory(frame):
    """Return a frame as a study passes it on: Parquet bytes, with a path that leads nowhere."""
    buffer = io.BytesIO()
    frame.write_parquet(buffer)
    content = buffer.getvalue()
    return InputFile(Path("the frame"), "the frame", len(content), "", copy=lambda: content)


def read_frame(frame, format="figaro"):
    settings = EconomySettings(format=format, path="")
    return read_table({"table": in_memory(frame)}, settings, Notes("economy"))


@pytest.mark.parametrize("layout", ["figaro matrix", "figaro flat", "icio", "wiod from R"])
def test_a_frame_gives_the_same_cube_and_notes_as_its_csv(layout, tmp_path):
    format, write = LAYOUTS[layout]
    settings = EconomySettings(format=format, path="")
    (tmp_path / "table.csv").write_text(write(WORLD))
    csv_notes = Notes("economy")
    from_csv = read_table({"table": InputFile.at(tmp_path / "table.csv")}, settings, csv_notes)
    frame_notes = Notes("economy")
    from_frame = read_table({"table": in_memory(frame_of(write(WORLD)))}, settings, frame_notes)
    xr.testing.assert_identical(from_frame, from_csv)
    assert frame_notes.rows == csv_notes.rows
    assert_allclose(from_frame.intermediate.values.reshape(R * S, -1), WORLD.flows, rtol=1e-8)


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame.cast(pl.String),
        lambda frame: frame.select(pl.exclude("rowLabels"), "rowLabels"),
        lambda frame: frame.cast({"rowLabels": pl.Categorical, "ES_A01": pl.Float32}),
    ],
    ids=["numbers as text", "labels last, as pandas saves an index", "other types"],
)
def test_a_frames_types_change_nothing(change):
    cube = read_frame(change(frame_of(CLEAN)))
    assert_allclose(cube.intermediate.values.reshape(R * S, -1), WORLD.flows, rtol=1e-8)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (
            frame_of(CLEAN.replace("\nGR_C19,", "\nGR_C19,x")),
            "the frame, row GR_C19: The cell under ES_A01 is not a number",
        ),
        (frame_of(CLEAN).with_columns(ES_C19=np.inf), "under ES_C19 is not a number"),
        (frame_of(CLEAN).with_columns(ES_C19=True), "under ES_C19 is not a number"),
        (frame_of(CLEAN).drop("rowLabels"), "is no matrix"),
        (frame_of(CLEAN).select("rowLabels"), "is no matrix"),
        (frame_of(CLEAN).clear(), "is no matrix"),
    ],
)
def test_a_bad_frame_is_refused_with_the_cause(frame, message):
    with pytest.raises(InputError, match=message):
        read_frame(frame)


def test_a_damaged_parquet_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="damaged or incomplete Parquet"):
        read(tmp_path, WAYS["parquet"](CLEAN)[:-40])


def test_supply_and_use_may_be_frames():
    settings = EconomySettings(format="supply-use", path="", use="u", country="ES", currency="EUR")
    files = {"table": in_memory(frame_of(SUPPLY)), "use": in_memory(frame_of(USE))}
    tables = read_supply_use(files, settings, Notes("economy"))
    assert tables.make.values.tolist() == [[90, 10, 0], [0, 200, 0], [0, 0, 50]]
    assert tables.final.values.tolist() == [[0, 15], [264, 0], [0, 0]]
    assert tables.imports.values.tolist() == [25, 0, 0]


def test_accounts_and_a_bridge_may_be_frames():
    notes = Notes("economy")
    file = in_memory(frame_of(WORLD.accounts()))
    accounts = read_accounts(file, EmissionAccounts(path=""), None, None, notes)
    assert_allclose(accounts["tonnes"], WORLD.emissions)
    file = in_memory(pl.DataFrame({"coicop": "01", "sector": ["A01", "C19"], "amount": [1, 3]}))
    assert read_bridge(file, BridgeFile(path=""), None, notes)["share"].to_list() == [0.25, 0.75]


def test_a_format_that_needs_a_workbook_says_so():
    file = in_memory(frame_of(WORLD.accounts()))
    notes = Notes("economy")
    for format in ("wiod", "ine"):
        with pytest.raises(
            InputError, match=f"the frame: is no workbook, which the format {format}"
        ):
            read_accounts(file, EmissionAccounts(path="", format=format), 2011, None, notes)
    with pytest.raises(InputError, match="is no workbook, which the format ons needs"):
        read_bridge(file, BridgeFile(path="", format="ons"), 2011, notes)
    with pytest.raises(InputError, match="is no workbook, which the format bea needs"):
        read_series(file, SeriesSource(path="", format="bea", goods={"all": ["1"]}), notes)
    settings = EconomySettings(format="supply-use", path="", country="ES", currency="EUR")
    with pytest.raises(InputError, match="is not a workbook of Spain's statistical office"):
        read_supply_use({"table": file}, settings, notes)


def test_read_economy_takes_frames_in_place_of_paths():
    table = pd.read_csv(io.StringIO(CLEAN), index_col=0)
    cube = read_economy(table, format="figaro", emissions=frame_of(WORLD.accounts()))
    assert_is_world(cube)
    assert_allclose(cube.emissions.values.ravel(), WORLD.emissions)
    with pytest.raises(InputError, match="the frame at economy: is no matrix"):
        read_economy(table.reset_index(drop=True), format="figaro")
    for format in ("exiobase", "zarr"):
        with pytest.raises(InputError, match="the frame at economy: is no "):
            read_economy(table, format=format)
