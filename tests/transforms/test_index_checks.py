"""A price index's countries are recognised, and levels that cannot be true are refused."""

import json

import polars as pl
import pytest

from whopays.catalog import InputError, Notes
from whopays.catalog.study.price_index import PriceIndexFile
from whopays.catalog.tables.series import checked_series
from whopays.storage.economy.price_index import read_index_series, read_price_index
from whopays.storage.files import InputFile
from whopays.transforms.harmonise.price_index import between_years, check_levels, series_of_country
from whopays.transforms.shocks.inflation import Inflation

from studies import counts

SETTINGS = Inflation.model_validate({"path": "index.csv", "from": "2021", "to": "2022"})


def checked(text):
    """Return Spain's change in each series, and the topics of the notes."""
    notes = Notes("index", "ES")
    index = read_price_index(InputFile.in_memory(text.encode(), "index.csv"), SETTINGS, notes)
    series = series_of_country(index, None, False, notes)
    check_levels(series.drop_nulls("change"), (2021, 2022), SETTINGS, notes)
    return dict(series.select("coicop", "change").iter_rows()), set(counts(notes))


@pytest.mark.parametrize(
    ("heading", "spain", "estonia"),
    [
        ("geo\\TIME_PERIOD", "ES", "EE"),
        ("REF_AREA", "ESP", "EST"),
        ("Geopolitical entity (reporting)", "Spain", "Estonia"),
        ("LOCATION", "ESP", "EST"),
        ("Land", "Spanien", "Estland"),
        ("país", "España", "Estonia"),
        ("x", "es", "ee"),
        ("geo", "ES.", "EE"),
    ],
)
def test_a_column_of_countries(heading, spain, estonia):
    foreign = f"coicop,{heading},2021,2022\nCP00,{estonia},100,119.4\n"
    with pytest.raises(InputError, match="has no index for ES"):
        checked(foreign)
    assert checked(f"{foreign}CP00,{spain},100,108.3\n") == ({"00": pytest.approx(0.083)}, set())


def test_other_codes_are_no_countries():
    assert checked("coicop,s_adj,label,2021,2022\n00,SA,All items,100,110\n")[1] == set()


def test_a_region_is_not_its_country():
    assert checked("coicop,geo,2021,2022\n00,ES30,100,110\n")[1] == {"foreign_index"}
    with pytest.raises(InputError, match="It has ES30 and ES51"):
        checked("coicop,geo,2021,2022\n00,ES30,100,110\n00,ES51,100,111\n")


def test_a_table_like_that_of_r_whose_years_end_in_december():
    text = "geo,coicop,time,value\nES,00,2021-12-31,100\nES,00,2022-12-31,108\n"
    assert checked(text)[0] == {"00": pytest.approx(0.08)}


def test_json_stat():
    dimensions = {
        "unit": ["I15"],
        "coicop": ["CP00"],
        "geo": ["EE", "ES"],
        "time": ["2021", "2022"],
    }
    dataset = {
        "id": list(dimensions),
        "size": [len(codes) for codes in dimensions.values()],
        "dimension": {name: {"category": {"index": codes}} for name, codes in dimensions.items()},
        "value": [100, 119.4, 100, 108.3],
    }
    assert checked(json.dumps(dataset))[0] == {"00": pytest.approx(0.083)}


def index(*rows):
    return "\n".join(["coicop,2021,2022", *rows, ""])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["00,100,108", "01,102,8.4"], "line 3: has a jump"),
        (["00,100,108", "01,3.1,111"], "has a jump"),
        (["00,100,108", "01,102.5,1116"], "has a jump"),
        (["00,100,108", "01,102.5,11.16"], "has a jump"),
        (["00,100,108", "01,250,999"], "has a jump"),
        (["00,100,108", "01,102,0"], "leave its cell empty"),
        (["00,100,108", "01,102,-99"], "not positive"),
        (["00,128,101", "01,140,102"], "a new base"),
        (["00,3.1,8.4", "01,1.8,11.6"], "look like rates"),
        (["00,0.031,0.084"], "look like rates"),
        (["00,100,108", "01,5.1,11.6"], "look like rates"),
    ],
)
def test_levels_that_cannot_be_true(rows, message):
    with pytest.raises(InputError, match=message):
        checked(index(*rows))


@pytest.mark.parametrize(
    ("rows", "topics"),
    [
        (["00,100,108", "0451,100,299", "0452,200,95"], set()),
        (["00,1,1.084", "0453,1,1.72"], set()),
        (["00,100,172", "01,100,185"], set()),
        (["00,100,108", "01,140,104"], {"index_jump"}),
        (["00,100,108", "02,100,104", "0111,118,100"], {"index_jump"}),
        (["00,107,100.2"], {"index_jump"}),
        (["00,8.4,8.0"], {"odd_index"}),
    ],
)
def test_levels_that_can_be_true(rows, topics):
    assert checked(index(*rows))[1] == topics


def test_a_fault_in_another_country_or_year_does_no_harm():
    text = "coicop,geo,2019,2021,2022\n00,ES,0.7,100,108\n00,EE,90,100,19.4\n"
    assert checked(text) == ({"00": pytest.approx(0.08)}, set())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "keys"),
    [
        ("hicp_euro_area/hicp_annual.csv.gz", {}),
        ("hicp_euro_area/hicp_monthly.csv.gz", {}),
        (
            "spain_cpi/ipc_clasif.csv.gz",
            {
                "columns": {"coicop": "grupo", "period": "periodo", "index": "valor"},
                "only": {"dato": "indice"},
                "prefix": "G",
            },
        ),
    ],
)
def test_no_real_index_has_a_jump(shared, path, keys):
    settings = PriceIndexFile.model_validate({"path": path} | keys)
    notes = Notes("index")
    series = read_index_series(InputFile.at(shared / "data/economy" / path), settings, notes)
    assert series["jumps"].count() == 0
    check_levels(
        between_years(series, 2021, 2022, notes).drop_nulls("change"), (2021, 2022), settings, notes
    )
    assert notes.table().filter(level="warning").is_empty()


def test_a_consumption_series_with_a_rate_among_its_prices():
    def series(*last_prices):
        return pl.DataFrame(
            {
                "period": [2021] * 3 + [2022] * 3,
                "good": ["food", "fuel", "rent"] * 2,
                "expenditure": [5.0, 3.0, 4.0, 6.0, 4.0, 4.0],
                "price": [100.0, 100.0, 100.0, *last_prices],
            }
        )

    notes = Notes("series")
    with pytest.raises(InputError, match="price of food that moves by -92% in 2022"):
        checked_series(series(8.4, 170, 102), "series", notes)
    checked_series(series(111, 170, 102), "series", notes)
    assert not counts(notes)
    checked_series(series(900, 1100, 700), "series", notes)
    assert counts(notes) == {"index_jump": 3}
