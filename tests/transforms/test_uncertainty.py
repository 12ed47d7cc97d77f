"""Standard errors in a study, against a survey statistics library and closed forms."""

import warnings

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import hadamard

from whopays.flows import InputError, check_study
from whopays.flows.stages import uncertainty

from economies import consumption_series, households
from studies import (
    REFORM,
    assert_same_tables,
    budget_survey,
    counts,
    income_survey,
    run,
    run_in_memory,
    write_study,
)

with warnings.catch_warnings(action="ignore"):
    from samplics import PopParam, ReplicateEstimator, RepMethod, TaylorEstimator

SCENARIOS = {
    "up": {"vat": "25%"},
    "back": {"vat": "25%", "recycling": {"scheme": "per_capita", "budget_neutral": True}},
}
SURVEY = (
    budget_survey(640)
    .sort("income")
    .with_columns(
        stratum=np.arange(640) % 4,
        psu=np.arange(640) // 40,  # a unit's number repeats across strata
    )
)


def error(results, variable, part="standard_error", scenario="up", measure="level", decile=None):
    rows = results.intervals.filter(
        pl.col("decile").eq_missing(decile), scenario=scenario, variable=variable, measure=measure
    )
    return rows[part][0]


def paid(results, survey, scenario):
    rows = survey.join(
        results.household_results.filter(scenario=scenario), "household_id", maintain_order="left"
    )
    return rows["vat"].to_numpy()


@pytest.fixture(scope="module")
def clustered(tmp_path_factory):
    return run(tmp_path_factory.mktemp("clustered"), SURVEY, scenarios=SCENARIOS, uncertainty=400)


@pytest.mark.slow
def test_sampling_errors_are_those_of_samplics(clustered):
    before, after = (paid(clustered, SURVEY, name) for name in ("baseline", "up"))
    design = {name: SURVEY[name].to_numpy() for name in ("stratum", "psu")}
    for measure, values in (("level", after), ("change", after - before)):
        peer = TaylorEstimator(PopParam.total)
        naive = TaylorEstimator(PopParam.total)
        peer.estimate(values, SURVEY["weight"].to_numpy(), **design)
        naive.estimate(values, SURVEY["weight"].to_numpy())
        # 400 replicates leave a standard error uncertain by 1 / sqrt(800), and this is thrice that.
        assert error(clustered, "vat", measure=measure) == pytest.approx(peer.stderror, rel=0.106)
        assert peer.stderror > 1.5 * naive.stderror


@pytest.mark.slow
def test_the_estimates_are_the_runs_own(clustered):
    levels = clustered.intervals.filter(measure="level")
    for source, key in (("totals", ["scenario"]), ("deciles", ["scenario", "decile"])):
        long = clustered[source].drop("country").unpivot(index=key, value_name="in_run")
        both = levels.filter(source=source).join(long, [*key, "variable"])
        assert len(both) > 20
        assert_allclose(both["value"], both["in_run"], rtol=1e-12, atol=1e-9)
    indicators = clustered.indicators.filter(indicator="gini")
    assert (
        indicators["standard_error"].to_list()
        == levels.filter(variable="gini")["standard_error"].to_list()
    )
    assert (indicators["lower"] < indicators["value"]).all()


@pytest.mark.slow
def test_a_neutral_recycling_is_sized_again_and_so_leaves_no_error(clustered):
    assert error(clustered, "net_revenue", scenario="back", measure="change") == 0
    assert error(clustered, "transfer", scenario="back", measure="change") > 0
    assert error(clustered, "gini", "imputation_error") is None


def test_given_replicate_weights_give_exactly_what_samplics_does(tmp_path):
    halves = (
        hadamard(16)[np.arange(640) % 8 + 1] * np.where(np.arange(640) // 8 % 2, 1, -1)[:, None]
    )
    weights = SURVEY["weight"].to_numpy()[:, None] * (1 + 0.7 * halves)
    survey = SURVEY.hstack(pl.DataFrame(weights, [f"W{n + 1}" for n in range(16)]))
    source = {
        "path": "budget.csv",
        "replicate_weights": {"prefix": "W", "method": "fay", "rho": 0.3},
    }
    results = run(
        tmp_path, survey, country={"budget_survey": source}, scenarios=SCENARIOS, uncertainty={}
    )
    peer = ReplicateEstimator(RepMethod.brr, PopParam.total, fay_coef=0.3)
    peer.estimate(
        paid(results, survey, "up"), survey["weight"].to_numpy(), weights, conservative=True
    )
    assert error(results, "vat") == pytest.approx(peer.stderror, rel=1e-9)


@pytest.mark.parametrize("method", ["predictive_mean", "engel"])
@pytest.mark.slow
def test_the_parts_add_up_in_any_blocks(method, tmp_path, monkeypatch):
    study = write_study(
        tmp_path,
        budget_survey(),
        income_survey(),
        {"matching": {"method": method}},
        scenarios={"up": REFORM | {"behaviour": "les"}},
        uncertainty=20,
    )
    results = run_in_memory(study)
    sources = ("sampling", "imputation", "demand")
    parts = [error(results, "vat", f"{source}_error") for source in sources]
    assert min(parts) > 0
    assert np.linalg.norm(parts) == pytest.approx(error(results, "vat"))
    assert error(results, "gini", "imputation_error", "baseline") == 0  # no income is imputed
    assert error(results, "vat", "demand_error", "baseline") == 0
    if method != "engel":
        monkeypatch.setattr(uncertainty, "REPLICATES_PER_STAGE", 7)
        in_blocks = run_in_memory(study)
        assert len(in_blocks.stages.filter(stage="replicate")) == 3 * len(sources)
        assert_same_tables(in_blocks, results)


@pytest.mark.slow
def test_demand_parameters_are_drawn_with_their_own_errors(tmp_path):
    """A small rise in one price moves its VAT by the elasticity, and so by that one's error."""
    consumption_series().write_csv(tmp_path / "series.csv")
    systems = ("taylor", "aids", "cbs")
    results = run(
        tmp_path,
        households(),
        country={"consumption_series": "series.csv", "taxes": {"vat": {"all": 0, "01": "10%"}}},
        demand={"groups": {"food": ["01"], "energy": ["045", "0722"]}},
        scenarios={name: {"consumer_prices": {"01": "+1%"}, "behaviour": name} for name in systems},
        uncertainty=50,
    )
    for system in systems:
        elasticity = results.elasticities.filter(
            system=system, kind="uncompensated", good="food", other="food"
        )
        moved = error(results, "vat", "demand_error", system) / error(
            results, "vat", "value", system
        )
        # Households' shares are not the series', so only the order of magnitude carries over.
        assert 0.5 < moved / 0.01 / elasticity["standard_error"][0] < 2


def test_replicates_that_cannot_run_are_counted(tmp_path):
    survey = budget_survey().with_columns(tribe=np.arange(300) == 0)
    target = {"scheme": "per_capita", "target": {"where": {"tribe": "true"}}}
    results = run(
        tmp_path, survey, scenarios={"up": REFORM | {"recycling": target}}, uncertainty=20
    )
    assert counts(results.notes)["replicate_failed"] > 2
    assert error(results, "gini") is None
    assert error(results, "gini", scenario="baseline") > 0


@pytest.mark.parametrize(
    ("columns", "given", "message"),
    [
        ({"psu": 1, "stratum": 1}, None, "has one sampling unit"),
        ({}, {}, "needs columns such as w1 and w2"),
        ({"w1": 1, "w2": 1}, {}, "If they are multipliers"),
        ({"w1": -1, "w2": 1}, {}, "has w1, in which some weight is"),
        ({"w1": 1, "w2": 1}, {"factor": [1, 2, 3]}, "one for each of the 2 columns"),
        ({}, {"method": "fay"}, "needs both method: fay and rho"),
    ],
)
def test_bad_designs(columns, given, message, tmp_path):
    weights = None if given is None else {"prefix": "w", "method": "brr"} | given
    country = {"budget_survey": {"path": "budget.csv", "replicate_weights": weights}}
    with pytest.raises(InputError, match=message):
        check_study(
            write_study(tmp_path, SURVEY.with_columns(**columns), country=country, uncertainty={})
        )


@pytest.mark.slow
def test_a_tax_cut_is_sized_again_in_each_replicate(tmp_path):
    scenarios = {"up": {"vat": {"01": "12%"}, "recycling": "vat_cut"}}
    results = run(tmp_path, households(100), scenarios=scenarios, uncertainty=20)
    assert error(results, "net_revenue", measure="change") == 0
    assert error(results, "gain", measure="change", decile=1) > 0
