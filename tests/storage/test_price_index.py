"""Each layout of a price index gives the same changes."""

import pytest

from whopays.catalog import InputError, Notes
from whopays.storage.economy.price_index import read_price_index
from whopays.storage.files import InputFile
from whopays.transforms.shocks.inflation import Inflation

from saving import WAYS

LEVELS = {"00": (100, 110.5), "011": (80, 100), "04510": (125, 100)}
CHANGES = {"00": 0.105, "011": 0.25, "04510": -0.2}


def long(header, row):
    """Return the `LEVELS` with a line for each code and month. `row` is a line's template."""
    months = ("2021-01", "2023-01")
    cells = [
        (code, month, level)
        for code, levels in LEVELS.items()
        for month, level in zip(months, levels, strict=True)
    ]
    return header + "\n" + "".join(row.format(*cell) + "\n" for cell in cells)


PLAIN = long("coicop,period,index", "CP{},{},{}")
SDMX = "DATAFLOW,freq,unit,coicop,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG"
TSV = (
    "freq,unit,coicop,geo\\TIME_PERIOD\t2021-01 \t2022-01 \t2023-01 \n"
    "M,I15,CP00,ES\t100 \t: \t110.5 p\nM,I15,CP011,ES\t80 d\t90 \t100 \n"
    "M,I15,CP04510,ES\t125 \t: @C\t100 \nM,I15,CP012,ES\t: \t1 \t2 \nM,I15,NRG,ES\t1 \t1 \t2 \n"
)
LAYOUTS = {
    "sdmx": (
        long(SDMX, "ESTAT:X(1.0),M,I15,CP{0},ES,{1},{2},\nESTAT:X(1.0),M,RCH_A,CP{0},ES,{1},-3,p")
        + "X,M,I96,CP00,ES,2021-01,1,\nX,M,I96,CP00,ES,2023-01,2,\n",
        {},
    ),
    "sdmx with labels": (long(SDMX, "X,M:Monthly,I15:Index,CP{}:Words,ES:Spain,{},{},"), {}),
    "tsv": (TSV, {}),
    "old tsv": (TSV.replace("TIME_PERIOD", "time").replace("-01", "M01"), {}),
    "dates": (long("geo,coicop,time,values", "ES,CP{},{}-01,{}") + "ES,CP00,2022-06-01,1\n", {}),
    "mapped": (
        long("periodo,grupo,dato,valor", "{1}-28,G{0},indice,{2}\n{1}-28,G{0},anual,3").replace(
            "G00", "general"
        ),
        {
            "columns": {"coicop": "grupo", "period": "periodo", "index": "valor"},
            "only": {"dato": "indice"},
            "prefix": "G",
        },
    ),
}


def read(folder, content, **settings):
    (folder / "index").write_bytes(content if isinstance(content, bytes) else content.encode())
    source = Inflation.model_validate(
        {"path": "index", "from": "2021-01", "to": "2023-01"} | settings
    )
    table = read_price_index(InputFile.at(folder / "index"), source, Notes("index"))
    return dict(table.select("coicop", "change").drop_nulls().iter_rows())


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(layout, tmp_path):
    content, settings = LAYOUTS[layout]
    assert read(tmp_path, content, **settings) == pytest.approx(CHANGES)


@pytest.mark.parametrize("way", WAYS)
def test_however_it_is_saved(way, tmp_path):
    assert read(tmp_path, WAYS[way](PLAIN)) == pytest.approx(CHANGES)


def test_a_year_or_a_quarter_is_the_mean_of_all_its_months(tmp_path):
    rows = [
        f"{code},{2021 + m // 12}-{m % 12 + 1},{100 + m}"
        for m in range(24)
        for code in ("00", "01")
    ]
    content = "\n".join(["coicop,period,index", *rows[:-1]])
    assert read(tmp_path, content, **{"from": "2021", "to": "2022"}) == pytest.approx(
        {"00": 12 / 105.5}
    )
    quarters = read(tmp_path, content, **{"from": "2021-Q1", "to": "2022Q1"})
    assert quarters == pytest.approx({"00": 12 / 101, "01": 12 / 101})


@pytest.mark.parametrize(
    ("content", "settings", "message"),
    [
        (PLAIN, {"to": "2023"}, "no index for the whole of 2023. It runs from 2021-01 to 2023-01"),
        (PLAIN + "CP00,2021-01,3\n", {}, "several values for one code and period"),
        (PLAIN.replace("80", "-0.3"), {}, "Give levels"),
        (PLAIN.replace("CP0", "").replace("CP", ""), {}, "leading zero"),
        (PLAIN.replace("CP", "G"), {}, "prefix"),
        (PLAIN.replace("2023-01", "Jan 23"), {}, "line 3: period is no period"),
        (PLAIN.replace(",100", ",1000"), {}, "holds weights"),
        (PLAIN, {"only": {"unit": "I15"}}, "no column unit"),
    ],
)
def test_a_bad_index(content, settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, **settings)
