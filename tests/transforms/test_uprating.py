"""Uprating by a price index in a file, and the year, period and currency of a reform's incomes."""

import numpy as np
import polars as pl
import pytest

from whopays.flows import InputError

from studies import run_in_memory

INCOMES = np.linspace(10_000, 50_000, 20)
BUDGET = pl.DataFrame(
    {"household_id": [f"h{number:02}" for number in range(20)], "income": INCOMES}
)
BUDGET = BUDGET.with_columns(weight=1, persons=1, x0111=600, x0451=400, x11=100)
INDEX = pl.DataFrame(
    {"coicop": ["00", "01", "0451"], "2020": [100, 100, 80], "2023": [118.9, 130, 100]}
)
UPRATE = {"to": 2023, "incomes": {2020: 100, 2022: 110, 2023: 118.9}, "prices": INDEX}


def run(uprate, scenarios=None, **survey):
    budget = {"path": BUDGET, "year": 2020, "classification": "ecoicop"} | survey
    spain = {"budget_survey": budget, "taxes": {"vat": "10%"}, "uprate": uprate}
    return run_in_memory({"countries": {"ES": spain}, "scenarios": scenarios or {}})


def warnings(results, topic):
    notes = results.notes.filter(level="warning", topic=topic)
    return dict(notes.select("scenario", "message").iter_rows())


def test_each_good_grows_with_its_own_series():
    mapped = INDEX.select(pl.exclude("coicop"), code="G" + pl.col("coicop"), kind=pl.lit("level"))
    prices = {
        "path": mapped,
        "columns": {"coicop": "code"},
        "only": {"kind": "level"},
        "prefix": "G",
    }
    results = run({"to": 2023, "prices": prices})
    spent = results.expenditures.filter(household_id="h00")["amount"]
    assert spent.to_list() == pytest.approx([780, 500, 118.9])
    assert results.households["income"].to_list() == pytest.approx(1.189 * INCOMES)
    assert not warnings(results, "foreign_index")


@pytest.mark.parametrize(
    "prices", [None, {"path": INDEX.with_columns(geo=pl.lit("EA")), "geo": "EA"}]
)
def test_a_foreign_index_is_warned_of(prices):
    assert warnings(run({"to": 2023, "prices": prices}), "foreign_index")


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        (INDEX.with_columns(geo=pl.lit("EE")), "uprate.prices has no index for ES"),
        (INDEX.drop("2023"), "has no index for 2023"),
        (INDEX[1:], "no index of all items"),
        (INDEX.with_columns(pl.col("2023").replace(130, 8.4)), "has a jump"),
        ({"all": {2020: 100, 2023: 119}, "01": {2020: 100, 2023: 8.4}}, "falls from 100 to 8.4"),
        (
            {"path": INDEX, "prefx": "G"},
            "uprate.prices.prefx is not a known key. Did you mean prefix",
        ),
        ("nowhere.csv", "nowhere.csv"),
    ],
)
def test_a_bad_index(prices, message):
    with pytest.raises(InputError, match=message):
        run({"to": 2023, "prices": prices})


@pytest.mark.slow
def test_spains_electricity_rose_by_12_per_cent(shared):
    prices = {
        "path": shared / "data/economy/spain_cpi/ipc_clasif.csv.gz",
        "columns": {"coicop": "grupo", "period": "periodo", "index": "valor"},
        "only": {"dato": "indice"},
        "prefix": "G",
    }
    results = run({"to": 2023, "prices": prices})
    assert results.goods.filter(coicop="0451")["uprating_factor"].item() == pytest.approx(
        1.12, abs=0.005
    )
    assert "only 3 of the months of 2023" in warnings(results, "partial_year")[None]


def reform(factor, **keys):
    incomes = BUDGET.select("household_id", income=pl.Series(factor * INCOMES))
    return {"incomes": {"path": incomes} | keys}


@pytest.mark.slow
def test_a_slip_is_warned_of_and_its_advice_mends_it():
    """The survey is in a currency that is worth two of the results'."""
    slips = {
        "uprated": (1.189, "add year: 2023", {"year": 2023}),
        "converted": (2, "add exchange_rate: 1", {"exchange_rate": 1}),
        "fed back": (2.378, "year: 2023 and exchange_rate: 1", {"year": 2023, "exchange_rate": 1}),
        "monthly": (1 / 12, "add period: month", {"period": "month"}),
        "crowns": (7.46, "about 7.5 times", {"exchange_rate": 2 / 7.46}),
    }
    scenarios = {name: reform(factor) for name, (factor, _, _) in slips.items()}
    scenarios["with a reform"] = reform(1.189 * np.linspace(1.03, 0.98, 20))
    scenarios["real"] = reform(np.linspace(1.25, 0.98, 20))
    scenarios["flat"] = reform(1.05)
    mended = {f"{name} mended": reform(factor, **keys) for name, (factor, _, keys) in slips.items()}
    mended["of 2022"] = reform(1.1, year=2022)
    results = run(UPRATE, scenarios | mended, exchange_rate=2)

    warned = warnings(results, "common_factor")
    assert set(warned) == {*slips, "with a reform"}
    for name, (_, advice, _) in slips.items():
        assert advice in warned[name]
    changes = results.household_results.filter(pl.col("scenario").is_in(list(mended)))
    np.testing.assert_allclose(changes["income_change"], 0, atol=1e-8)


def test_another_year_without_uprating_is_warned_of():
    assert warnings(run(None, {"later": reform(1.02, year=2023)}), "reform_of_other_year")
