"""Households small enough to work out by hand."""

import polars as pl
import pytest

from whopays.catalog import InputError

from studies import BEHAVIOURS, budget_survey, counts, run, run_in_memory, write_study

UNTAXED = {"taxes": {"vat": "0%"}}


def households(*rows):
    """Each row is income, persons, and spending on 01 and on 02."""
    table = pl.DataFrame(list(rows), schema=["income", "persons", "x01", "x02"], orient="row")
    return table.with_columns(household_id=pl.int_range(pl.len()), weight=1)


def results_of(results, scenario="reform"):
    return results.household_results.filter(scenario=scenario).to_dicts()


def test_a_household_without_spending_saves_its_transfer(tmp_path):
    scenarios = {
        name: {"vat": "25%", "behaviour": name, "recycling": "per_household"} for name in BEHAVIOURS
    }
    results = run(
        tmp_path,
        households((1000, 1, 0, 0), (1000, 1, 400, 0)),
        country=UNTAXED,
        scenarios=scenarios,
    )
    for name, transfer in zip(BEHAVIOURS, (40, 40, 50), strict=True):
        idle = results_of(results, name)[0]
        assert (idle["expenditure"], idle["welfare"]) == (0, None)
        assert (idle["transfer"], idle["gain"], idle["saving"]) == pytest.approx(
            (transfer, transfer, 1000 + transfer)
        )
    assert counts(results.notes)["no_spending"] == 1


def test_a_negative_transfer_empties_a_budget_and_then_draws_on_saving(tmp_path):
    survey = households((1000, 1, 0, 10), (10_000, 1, 1000, 0))
    reform = {"vat": "0%", "recycling": "per_household", "behaviour": "constant_expenditure_shares"}
    neutral = reform | {
        "recycling": {"scheme": "per_household", "budget_neutral": True},
        "vat": {"01": "0%"},
    }
    results = run(
        tmp_path,
        survey,
        country={"taxes": {"vat": "25%"}},
        scenarios={"reform": reform, "neutral": neutral},
    )
    small = results_of(results)[0]
    assert (small["transfer"], small["gain"], small["saving"]) == pytest.approx((-101, -101, 899))
    assert (small["expenditure"], small["vat"], small["welfare"]) == (0, 0, 0)
    assert results.totals["net_revenue"].to_list() == pytest.approx([202, 202, 202])
    assert counts(results.notes)["budget_exhausted"] == 2


def test_refunds_that_cancel_spending_give_a_first_order_gain(tmp_path):
    survey = households((50, 1, 1000, -999.99), (50, 1, 1000, -3000))
    results = run(tmp_path, survey, country=UNTAXED, scenarios={"reform": {"vat": {"01": "1%"}}})
    for household in results_of(results):
        assert household["gain"] == pytest.approx(-10, rel=0.01)
        assert (household["behaviour"], household["welfare"]) == ("constant_spending", None)
    assert counts(results.notes)["spending_cancels"] == 2


@pytest.mark.parametrize("scheme", ["own_extra_tax", "per_capita", "per_household"])
def test_share_target_and_neutrality(tmp_path, scheme):
    poor = {"scheme": scheme, "target": {"deciles": [1, 2]}}
    options = {
        "none": None,
        "half": {"scheme": scheme, "share": "50%"},
        "poor": poor,
        "neutral": poor | {"budget_neutral": True},
    }
    scenarios = {
        name: {"vat": "25%", "recycling": recycling} for name, recycling in options.items()
    }
    results = run(tmp_path, budget_survey(), scenarios=scenarios)
    totals = {row["scenario"]: row for row in results.totals.to_dicts()}
    pool = totals["none"]["net_revenue"] - totals["baseline"]["net_revenue"]
    assert totals["half"]["transfer"] == pytest.approx(pool / 2)
    assert totals["neutral"]["net_revenue"] == pytest.approx(
        totals["baseline"]["net_revenue"], rel=1e-12
    )
    assert scheme == "own_extra_tax" or totals["poor"]["transfer"] == pytest.approx(pool)
    paid = results.household_results.filter(
        pl.col("scenario").is_in(["poor", "neutral"]), pl.col("transfer") != 0
    )
    assert set(paid["decile"]) == {1, 2}


def test_recycling_that_cannot_be_met_is_refused(tmp_path):
    survey = households((1000, 1, 0, 100), (9000, 1, 100, 0))
    for deciles, words in (([1], "cannot be met"), ([3], "empty")):
        recycling = {
            "scheme": "own_extra_tax",
            "target": {"deciles": deciles},
            "budget_neutral": True,
        }
        with pytest.raises(InputError, match=f"study.yaml, line .*{words}"):
            run(
                tmp_path,
                survey,
                country=UNTAXED,
                scenarios={"reform": {"vat": {"01": "9%"}, "recycling": recycling}},
            )


def test_a_new_excise_brings_its_own_price(tmp_path):
    reform = {
        "excises": {"02": {"price": 2, "specific": 0.5, "unit": "litre"}},
        "behaviour": "constant_quantities",
    }
    results = run(
        tmp_path,
        households((1000, 1, 10, 100)),
        country={"taxes": {"vat": "25%"}},
        scenarios={"reform": reform},
    )
    drink = results.household_goods.filter(scenario="reform", coicop="02").row(0, named=True)
    assert (drink["quantity"], drink["excise_specific"], drink["expenditure"]) == pytest.approx(
        (50, 25, 131.25)
    )


def test_the_iteration_gives_the_closed_forms_prices_where_it_converges(tmp_path):
    reform = {"vat": "10%", "excises": {"0722": {"specific": 0.5}}, "pass_through": 0.7}
    survey = budget_survey(20).drop("x02201")
    prices = run(
        tmp_path, survey, scenarios={"a": reform, "b": reform | {"solver": "iteration"}}
    ).prices
    assert prices.filter(scenario="b")["consumer_price"].to_list() == pytest.approx(
        prices.filter(scenario="a")["consumer_price"].to_list(), rel=1e-12
    )


@pytest.mark.parametrize(
    ("rank_by", "poorest"), [("income", "0"), ("expenditure", "1"), ("real_income", "2")]
)
def test_rank_by(tmp_path, rank_by, poorest):
    survey = households((1000, 1, 900, 0), (2000, 1, 100, 0), (1010, 1, 0, 1010))
    results = run(
        tmp_path, survey, country={"taxes": {"vat": {"01": "0%", "02": "25%"}}}, rank_by=rank_by
    )
    assert results.household_results.filter(decile=1)["household_id"].to_list() == [poorest]


def test_a_code_that_one_country_lacks_is_a_warning_there(tmp_path):
    study = write_study(
        tmp_path,
        households((1000, 1, 10, 100)),
        country=UNTAXED,
        scenarios={"reform": {"vat": {"02": "9%"}}},
    )
    households((1000, 1, 10, 100)).drop("x02").write_csv(tmp_path / "other.csv")
    study.write_text(
        study.read_text().replace("countries:", "countries:\n  NO: {budget_survey: other.csv}")
    )
    notes = run_in_memory(study).notes
    assert notes.filter(topic="idle_change").select("country", "scenario", "level").rows() == [
        ("NO", "reform", "warning")
    ]
    assert notes.filter(topic="no_vat_rate")["country"].to_list() == ["NO"]
