"""Inflation is measured on the basket at the prices of its first period, so that periods chain."""

import numpy as np
import polars as pl
import pytest

from whopays.flows import InputError

from studies import budget_survey, publish, run_in_memory

TWO_GOODS = pl.DataFrame(
    {"household_id": "a", "weight": 1, "income": 2000, "persons": 1, "x01": 600, "x045": 400}
)
LEVELS = {"00": [100, 120, 160], "01": [100, 100, 110], "045": [100, 150, 225]}
# At the prices of 2021 the basket costs 600 + 600, and at those of 2022 it costs 660 + 900.
IN_2022 = 1560 / 1200 - 1


def index_of(levels=LEVELS, periods=("2020", "2021", "2022"), **labels):
    rows = [
        (code, period, float(level))
        for code, series in levels.items()
        for period, level in zip(periods, series, strict=True)
        if level is not None
    ]
    table = pl.DataFrame(rows, ["coicop", "period", "index"], orient="row")
    return table.with_columns(**{name: pl.lit(label) for name, label in labels.items()})


def country(year=2020, budget=TWO_GOODS, **keys):
    survey = {"path": budget, "year": year, "classification": "ecoicop"}
    return {"budget_survey": survey, "taxes": {"vat": "10%"}} | keys


def inflate(index, countries=None, spans=None, **keys):
    scenarios = {
        name: {"inflation": {"path": index, "from": start, "to": end} | keys}
        for name, (start, end) in (spans or {"b": (2021, 2022)}).items()
    }
    countries = countries or {"ES": country()}
    return run_in_memory(
        {"countries": countries, "scenarios": scenarios, "behaviour": "constant_quantities"}
    )


def rate(results, **where):
    return results.inflation_rates.filter(scenario="b", grouping="all", **where)["inflation"].item()


def warned(results):
    return set(results.notes.filter(level="warning")["topic"])


def assert_chained(results):
    rates = results.inflation_rates
    a, b, ab = (1 + rates.filter(scenario=name)["inflation"] for name in ("a", "b", "ab"))
    assert len(ab) > 10
    np.testing.assert_allclose(a * b, ab, rtol=1e-12)


def test_the_basket_is_at_the_prices_of_the_first_period():
    results = inflate(index_of())
    assert rate(results) == pytest.approx(IN_2022)
    parts = results.inflation_contributions.filter(scenario="b", grouping="all")
    assert parts["budget_share"].to_list() == pytest.approx([0.5, 0.5])
    assert parts["contribution"].to_list() == pytest.approx([0.05, 0.25])
    # The gain is on the baseline's basket, 26% of it, and a warning says so.
    assert results.household_results.filter(scenario="b")["gain"].item() == pytest.approx(-260)
    note = results.notes.filter(topic="baseline_basket", scenario="b")
    assert "lower by 13%" in note["message"].item()


def test_uprating_to_the_first_period_makes_the_loss_agree():
    results = inflate(index_of(), {"ES": country(uprate={"to": 2021, "prices": index_of()})})
    assert rate(results) == pytest.approx(IN_2022)
    assert results.household_results.filter(scenario="b")["gain"].item() == pytest.approx(-360)
    assert "baseline_basket" not in warned(results)


def test_uprating_by_another_index_moves_no_rate():
    assert rate(inflate(index_of(), {"ES": country(uprate=2024)})) == pytest.approx(IN_2022)


def test_each_country_has_its_own_year_and_index():
    index = pl.concat([index_of(geo="ES"), index_of(LEVELS | {"01": [50, 100, 100]}, geo="FR")])
    results = inflate(index, {"ES": country(), "FR": country(2022)})
    assert rate(results, country="ES") == pytest.approx(IN_2022)
    assert rate(results, country="FR") == pytest.approx(1000 / (600 + 400 / 1.5) - 1)
    assert "foreign_index" not in warned(results)


@pytest.mark.parametrize(("year", "expected"), [(None, 0.26), (2015, IN_2022)])
def test_a_year_that_is_unknown_or_not_in_the_index(year, expected):
    results = inflate(index_of(), {"ES": country(year)})
    assert rate(results) == pytest.approx(expected)
    assert "basket_year" in warned(results)


@pytest.mark.slow
@pytest.mark.parametrize("edition", [None, "coicop2018"])
def test_months_chain_for_every_group(edition):
    """One good spans several series, and some series start after the survey's year."""
    periods = [f"{year}-{month:02}" for year in range(2019, 2023) for month in range(1, 13)]
    codes = ["00", "01", "0111", "0112", "04", "0451", "07", "07221", "07222", "11"]
    steps = np.random.default_rng(0).normal(0.01, 0.015, (len(codes), len(periods)))
    levels = dict(zip(codes, (100 * np.exp(steps.cumsum(axis=1))).tolist(), strict=True))
    for code in ("0112", "07222"):
        levels[code][:12] = [None] * 12
    budget = budget_survey(60).select(pl.exclude("^x0722.*$"), x0722=pl.col("income") / 20)
    spain = country(2019, budget, taxes={"vat": "10%", "classification": edition})
    first, middle, last = "2020-03", "2021-Q3", "2022-11"
    spans = {"a": (first, middle), "b": (middle, last), "ab": (first, last)}
    assert_chained(inflate(index_of(levels, periods), {"ES": spain}, spans))


@pytest.mark.slow
def test_spains_years_chain(shared):
    results = run_in_memory(shared / "faults/inflation-base-year/study.yaml", shared / "data")
    assert_chained(results)
    assert rate(results) == pytest.approx(1.1104 / 1.0300 - 1, abs=1e-4)
    assert not warned(results) & {"index_jump", "odd_index", "foreign_index", "basket_year"}


@pytest.mark.slow
def test_the_report_gives_the_same_rate_and_names_the_other_basket(tmp_path):
    index_of().write_csv(tmp_path / "index.csv")
    budget = pl.concat([TWO_GOODS] * 60).with_columns(household_id=pl.int_range(60))
    scenarios = {"b": {"inflation": {"path": "index.csv", "from": 2021, "to": 2022}}}
    publish(tmp_path, budget, country=country(budget="budget.csv"), scenarios=scenarios)
    report = (tmp_path / "results/report.html").read_text(encoding="utf-8")
    assert "baskets changes by +30.0%" in report
    assert "Inflation is on the basket at the prices of 2021. Losses" in report


def test_a_foreign_index_is_warned_of():
    assert "foreign_index" in warned(inflate(index_of(geo="EA"), geo="EA"))
    assert "foreign_index" in warned(inflate(index_of(), {"ES": country(), "FR": country()}))


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("hicp-python-eurostat", "has no index for ES. It has EE"),
        (
            "index-rate-cell",
            r"index.csv, line 9: has a jump: 01 goes from 107.01 in 2022-01 to 8.4",
        ),
    ],
)
def test_a_faulty_index_is_refused(shared, fault, message):
    with pytest.raises(InputError, match=message):
        run_in_memory(shared / "faults" / fault / "study.yaml")


def test_a_true_jump_can_be_trusted():
    index = index_of(LEVELS | {"045": [100, 150, 1500]})
    with pytest.raises(InputError, match="add trust_levels: true"):
        inflate(index)
    assert rate(inflate(index, trust_levels=True)) == pytest.approx(6660 / 1200 - 1)
