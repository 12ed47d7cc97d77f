"""Sweeps, solutions and frontiers, against closed forms and against runs of their points."""

import json

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

from whopays.flows import InputError, check_study
from whopays.flows.stages import search as search_stage
from whopays.transforms.search.frontier import explore, undominated

from economies import GOODS, column, households, write_economy
from studies import budget_survey, counts, run, run_in_memory, write_countries, write_study

SCENARIOS = {
    "no_food": {"vat": {"01": 0}},
    "dividend": {
        "carbon_price": 100,
        "costs": {"change": "+1%"},
        "recycling": {"scheme": "per_capita", "amount": 0},
    },
    "treasury": {"carbon_price": 50, "recycling": {"scheme": "per_capita", "pool": "government"}},
    "cut": {"vat": {"01": "9%"}, "recycling": {"scheme": "vat_cut", "goods": "11"}},
}
SEARCHES = {
    "sweep": {
        "grid": {
            "scenario": "treasury",
            "vary": {
                "carbon_price": [0, 80],
                "excises.07.2.2": {"from": "-10%", "to": "+20%", "steps": 4},
                "behaviour": ["constant_quantities", "les"],
            },
        },
        "cuts": {"scenario": "cut", "vary": {"vat.01": ["6%", "8%"]}},
    },
    "solve": {
        "pay": {
            "scenario": "no_food",
            "vary": {"vat.11": {"from": "20%", "to": "60%"}},
            "target": "net_revenue",
        },
        "protect": {
            "scenario": "dividend",
            "vary": {"recycling.amount": {"from": 0, "to": 5000}},
            "target": {"figure": "no_worse_off", "deciles": "1 to 3", "value": "90%"},
        },
    },
    "optimise": {
        "green": {
            "scenario": "treasury",
            "vary": {
                "carbon_price": {"from": 0, "to": 200},
                "recycling.share": {"from": 0, "to": 1},
            },
            "maximise": "net_revenue",
            "minimise": ["gini", "emissions"],
            "evaluations": 40,
        }
    },
}
SAVED = {"grid": 12, "cuts": 2, "pay": 1, "protect": 1, "green": 3}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run_in_memory(write_economy(tmp_path_factory.mktemp("searches"), SCENARIOS, **SEARCHES))


@pytest.fixture(scope="module")
def rerun(results, tmp_path_factory):
    """Run one point of each search as a scenario, from the definition that `save` would write."""
    scenarios = {
        name: json.loads(results.search_points.filter(search=name, point=point)["definition"][0])
        for name, point in SAVED.items()
    }
    return run_in_memory(write_economy(tmp_path_factory.mktemp("rerun"), scenarios))


def solution(results, name):
    (value,) = json.loads(results.search_points.filter(search=name)["settings"].item()).values()
    return value


@pytest.mark.parametrize("name", SAVED)
@pytest.mark.slow
def test_a_saved_point_gives_the_same_numbers_when_run(results, rerun, name):
    point = results.search_results.filter(search=name, point=SAVED[name])
    tables = {
        "indicators": rerun.indicators.select("scenario", variable="indicator", in_run="value"),
        "totals": rerun.totals.drop("country").unpivot(index="scenario", value_name="in_run"),
        "deciles": rerun.deciles.drop("country").unpivot(
            index=["scenario", "decile"], value_name="in_run"
        ),
    }
    for source, table in tables.items():
        key = ["variable", "decile"] if source == "deciles" else ["variable"]
        both = point.filter(source=source).join(table.filter(scenario=name), key)
        assert len(both) >= 10
        assert_allclose(both["value"], both["in_run"], rtol=1e-9, atol=1e-6)


@pytest.mark.slow
def test_the_rate_that_pays_for_zero_rating_food(results):
    spent = (
        households()["weight"].to_numpy() @ households().select(f"x{g}" for g in GOODS).to_numpy()
    )
    assert solution(results, "pay") == pytest.approx(
        0.2 + 0.05 * spent[:2].sum() / 1.05 / (spent[5] / 1.2), rel=1e-9
    )


@pytest.mark.slow
def test_the_rebate_that_protects_nine_in_ten_is_their_quantile_of_losses(results):
    poor = results.household_results.filter(pl.col("decile") <= 3, scenario="dividend")
    needed = ((-poor["gain"] - 0.005) / poor["persons"]).to_numpy()
    quantile = np.quantile(
        needed, 0.9, weights=poor["weight"] * poor["persons"], method="inverted_cdf"
    )
    assert solution(results, "protect") == pytest.approx(quantile, rel=1e-8)
    (reached,) = json.loads(
        results.search_points.filter(search="protect")["reached"].item()
    ).values()
    assert reached >= 0.9


@pytest.mark.slow
def test_a_sweep_is_a_labelled_cube_and_writes_no_household(results, rerun):
    cube = results.cube("grid")
    assert cube["decile_gain"].dims == (
        "country",
        "carbon_price.per_tonne",
        "excises.0722.scale",
        "behaviour",
        "decile",
    )
    assert cube["excises.0722.scale"].values.tolist() == [-0.1, 0, 0.1, 0.2]
    point = cube.sel(
        {"country": "ES", "carbon_price.per_tonne": 80, "excises.0722.scale": 0, "behaviour": "les"}
    )
    assert_allclose(point["decile_gain"], column(rerun.deciles, "gain", scenario="grid"))
    assert_allclose(point["net_revenue"], column(rerun.totals, "net_revenue", scenario="grid"))
    for table in ("household_results", "prices", "sector_prices", "carbon_terms"):
        assert set(results[table]["scenario"]) <= {"baseline", *SCENARIOS}
    with pytest.raises(InputError, match=r"no sweep gird\. Did you mean grid"):
        results.cube("gird")


@pytest.mark.slow
def test_a_frontiers_points_do_not_beat_each_other(results):
    reached = [
        list(json.loads(text).values())
        for text in results.search_points.filter(search="green")["reached"]
    ]
    costs = np.array(reached) * [-1, 1, 1]
    assert len(costs) > 3
    assert ((costs[:, None] <= costs).all(axis=2).sum(axis=0) == 1).all()
    assert (np.diff(costs[:, 0]) >= 0).all()


def test_the_search_finds_a_known_frontier():
    """Between two bowls it is the line from the bottom of one to that of the other."""
    bottoms = np.array([[0.2, 0.3, 0.5], [0.8, 0.6, 0.5]])
    _, costs = explore(lambda x: np.linalg.norm(x[:, None] - bottoms, axis=2), 3, 1000, 0)
    length = np.linalg.norm(bottoms[1] - bottoms[0])
    assert np.quantile(costs.sum(axis=1) / length, 0.9) < 1.02
    assert np.diff([0, *np.sort(costs[:, 0]), length]).max() < 0.05 * length
    assert undominated(np.array([[1.0, 2], [1, 2], [2, 1], [2, 2]])).tolist() == [
        True,
        False,
        True,
        False,
    ]


@pytest.mark.slow
def test_each_country_is_swept_in_blocks_with_its_warnings(tmp_path, monkeypatch):
    monkeypatch.setattr(search_stage, "POINTS_PER_STAGE", 2)
    results = run_in_memory(
        write_countries(tmp_path, sweep={"s": {"vary": {"vat": ["-5%", "25%", "30%"]}}})
    )
    assert len(results.stages.filter(stage="search")) == 4
    assert results.search_points["point"].to_list() == [1, 2, 3] * 2
    assert_allclose(
        results.cube("s")["vat"].isel({"vat.all": 0})
        / results.cube("s")["expenditure"].isel({"vat.all": 0}),
        -0.05 / 0.95,
    )
    assert counts(results.notes)["subsidy"] == 2


RANGE = {"vat": {"from": "10%", "to": "20%"}}


@pytest.mark.parametrize(
    ("kind", "search", "message"),
    [
        ("sweep", {"vary": {"vta.01": [0]}}, "Did you mean vat"),
        ("sweep", {"vary": {"vat": {"from": 0, "to": 10}}}, "Write 10% or 0.1"),
        ("sweep", {"vary": {"vat": {"from": "9%", "to": "1%"}}}, "Give the lower value as from"),
        ("sweep", {"vary": {"vat": ["5%", 0.05]}}, "has a value twice"),
        ("sweep", {"vary": {"vat.01": [0], "vat.CP01": [0]}}, "which are the same"),
        ("sweep", {"vary": {"vat.99": [0]}}, "99"),
        ("sweep", {"vary": {"recycling.share": [1]}}, "recycling.scheme is missing"),
        ("sweep", {"vary": {"excises.0722.specifc": [1]}}, "is no key of a scenario"),
        ("sweep", {"vary": {"carbon_price": [1]}}, "needs an input-output table"),
        ("sweep", {"vary": RANGE, "scenario": "absent"}, "which is no scenario"),
        ("solve", {"vary": RANGE, "target": "gnii"}, "Did you mean gini"),
        ("solve", {"vary": RANGE, "target": {"figure": "gini", "deciles": 1}}, "deciles"),
        (
            "solve",
            {"vary": RANGE, "target": {"figure": "gini", "change": "-1%"}},
            "give relative_change",
        ),
        ("solve", {"vary": RANGE, "target": "income"}, "is no figure"),
        ("solve", {"vary": RANGE, "target": {"figure": "winners", "value": 90}}, "Write 0.9"),
        ("sweep", {"vary": {"carbon_price": [1], "carbon_price.1": [2]}}, "which are the same"),
        ("optimise", {"vary": RANGE}, "needs figures to maximise or minimise"),
    ],
)
def test_check_finds_bad_searches(kind, search, message, tmp_path):
    with pytest.raises(InputError, match=rf"study.yaml, line \d+: .*{message}"):
        check_study(write_study(tmp_path, budget_survey(), **{kind: {"s": search}}))


@pytest.mark.parametrize(
    ("search", "message"),
    [
        (
            {"vary": RANGE, "target": {"figure": "vat", "relative_change": "+90%"}},
            "is out of reach in XA",
        ),
        (
            {"vary": RANGE, "target": {"figure": "emissions", "value": 1}},
            "needs emissions, which XA lacks",
        ),
        (
            {"vary": {"excises.02201.ad_valorem": {"from": "40%", "to": "95%"}}, "target": "vat"},
            "cannot run s .* leaves the seller",
        ),
    ],
)
def test_a_search_that_cannot_end_says_why(search, message, tmp_path):
    with pytest.raises(InputError, match=rf"solve\.s.* {message}"):
        run(tmp_path, budget_survey(), solve={"s": search})


def test_a_figure_that_never_moves_has_no_solution_and_no_frontier(tmp_path):
    vary = {"vat.11": RANGE["vat"]}
    searches = {
        "solve": {"a": {"vary": vary, "target": "transfer"}},
        "optimise": {"b": {"vary": vary, "maximise": {"figure": "transfer"}, "evaluations": 20}},
    }
    with pytest.raises(
        InputError, match=r"(?s)solve\.a finds the same transfer.*optimise\.b finds the same"
    ):
        run(tmp_path, budget_survey(), **searches)


@pytest.mark.slow
def test_words_and_codes_are_swept_and_an_overridden_key_is_warned_of(tmp_path):
    start = {"vat": {"0111": "7%"}, "recycling": {"scheme": "vat_cut", "goods": "11"}}
    sweeps = {
        "codes": {"scenario": "s", "vary": {"recycling.goods": ["03", "11"], "vat.011": [0, 0.2]}},
        "words": {"scenario": "t", "vary": {"recycling": ["none", "per_capita"]}},
    }
    survey = households().drop("x01121")
    results = run(tmp_path, survey, scenarios={"s": start, "t": {"vat": "30%"}}, sweep=sweeps)
    assert results.cube("codes")["recycling.goods"].values.tolist() == ["03", "11"]
    assert (results.cube("words")["transfer"].values > 0).tolist() == [[False, True]]
    assert ": vat.011." in results.notes.filter(topic="idle_key")["message"].item()


def test_a_sweep_does_not_take_the_blame_for_a_missing_fuel_price(tmp_path):
    """No euro price can stand in for the diesel's, where the survey's money is another."""
    study = write_economy(
        tmp_path,
        {},
        economy={"currency": "USD"},
        country={"taxes": {"vat": "20%"}},
        sweep={"s": {"vary": {"carbon_price": [0, 10]}}},
    )
    with pytest.raises(InputError, match=r"countries\.ES\.fuel_prices needs the price of diesel"):
        run_in_memory(study)
