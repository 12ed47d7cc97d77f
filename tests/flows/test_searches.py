"""Sweeps, solutions and frontiers, against closed forms and against runs of their points."""

import json

import numpy as np
import polars as pl
import pytest
import yaml
from numpy.testing import assert_allclose

from whopays.flows import InputError, answer_graph, check_study, run_study
from whopays.transforms.search.frontier import explore, undominated

from economies import GOODS, column, households, write_economy
from studies import budget_survey, counts, run, whopays, write_countries, write_study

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
SAVED = {"grid": 12, "cuts": 2, "pay": None, "protect": None, "green": 3}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return write_economy(tmp_path_factory.mktemp("searches"), SCENARIOS, **SEARCHES)


@pytest.fixture(scope="module")
def results(study):
    return run_study(study)


@pytest.fixture(scope="module")
def rerun(study, results):
    """With a point of each search saved, and added as a scenario."""
    for name, point in SAVED.items():
        options = ["--point", point] if point else []
        saved = whopays(
            "save",
            name,
            study.with_name(f"{name}.yaml"),
            "--out",
            results.database.parent,
            *options,
        )
        assert saved.exit_code == 0, saved.output
    settings = {k: v for k, v in yaml.safe_load(study.read_text()).items() if k not in SEARCHES}
    again = study.with_name("again.yaml")
    again.write_text(yaml.safe_dump(settings | {"scenarios": {n: f"{n}.yaml" for n in SAVED}}))
    return run_study(again, study.parent / "again")


def solution(results, name):
    (value,) = json.loads(results.search_points.filter(search=name)["settings"].item()).values()
    return value


@pytest.mark.parametrize("name", SAVED)
def test_a_saved_point_gives_the_same_numbers_when_run(results, rerun, name):
    point = results.search_results.filter(search=name, point=SAVED[name] or 1)
    tables = {
        "indicators": rerun.indicators.select("scenario", variable="indicator", own="value"),
        "totals": rerun.totals.drop("country").unpivot(index="scenario", value_name="own"),
        "deciles": rerun.deciles.drop("country").unpivot(
            index=["scenario", "decile"], value_name="own"
        ),
    }
    for source, table in tables.items():
        key = ["variable", *["decile"] * (source == "deciles")]
        both = point.filter(source=source).join(table.filter(scenario=name), key)
        assert len(both) >= 10
        assert_allclose(both["value"], both["own"], rtol=1e-9, atol=1e-6)


def test_the_rate_that_pays_for_zero_rating_food(results):
    spent = (
        households()["weight"].to_numpy() @ households().select(f"x{g}" for g in GOODS).to_numpy()
    )
    assert solution(results, "pay") == pytest.approx(
        0.2 + 0.05 * spent[:2].sum() / 1.05 / (spent[5] / 1.2), rel=1e-9
    )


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


def test_a_frontiers_points_do_not_beat_each_other(results):
    reached = [
        list(json.loads(own).values())
        for own in results.search_points.filter(search="green")["reached"]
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


def test_each_country_is_swept_in_blocks_with_its_warnings(tmp_path, monkeypatch):
    monkeypatch.setattr(answer_graph, "POINTS_PER_BLOCK", 2)
    results = run_study(
        write_countries(tmp_path, sweep={"s": {"vary": {"vat": ["-5%", "25%", "30%"]}}})
    )
    assert results.search_points["point"].to_list() == [1, 2, 3] * 2
    assert_allclose(
        results.cube("s")["vat"].isel({"vat.all": 0})
        / results.cube("s")["expenditure"].isel({"vat.all": 0}),
        -0.05 / 0.95,
    )
    assert counts(results.notes)["subsidy"] == 2
    for options, message in (
        (["--point", 1], "with --country"),
        (["--country", "xb", "--point", 4], "1 to 3"),
    ):
        refused = whopays("save", "s", tmp_path / "s.yaml", "--out", tmp_path / "results", *options)
        assert refused.exit_code == 2
        assert message in refused.output
    refused = whopays(
        "save",
        "s",
        tmp_path / "study.yaml",
        "--out",
        tmp_path / "results",
        "--country",
        "XA",
        "--point",
        1,
    )
    assert "exists, and is left as it is" in refused.output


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


def test_every_table_of_a_search_is_exported_under_the_disclosure_rules(tmp_path):
    target = {"figure": "gain", "deciles": 1, "value": -10}
    solve = {"s": {"vary": {"vat.01": {"from": 0, "to": "30%"}}, "target": target}}
    results = run(tmp_path, budget_survey(120), solve=solve, groupings="employed", uncertainty=20)
    files = {path.stem: path for path in results.export("csv")}
    assert pl.read_csv(files["search_points"])["reached"].to_list() == [None]
    figures = pl.read_csv(files["search_results"], infer_schema_length=None).filter(variable="gain")
    assert figures["value"].is_null().equals(figures["decile"].is_not_null(), check_names=False)
    groups = pl.read_csv(files["group_results"], infer_schema=False).filter(grouping="employed")
    assert groups.filter(flag="suppressed")["level"].unique().to_list() == ["a rare value"]
