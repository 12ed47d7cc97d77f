"""Demand systems as entries of a registry: ours, and those that another package adds."""

import json
import subprocess
import sys

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

from whopays.catalog import InputError, Notes
from whopays.catalog.study.demand import DEMAND_SYSTEMS, Demand, systems_among, systems_fitted_on
from whopays.catalog.study.validation import validate_study
from whopays.flows import estimate_demand
from whopays.transforms.demand.entries import SeriesDemandSystem
from whopays.transforms.demand.estimation import fit_on_survey
from whopays.transforms.demand.response import Systems
from whopays.transforms.demand.sample import usable_sample
from whopays.transforms.demand.system import Estimates
from whopays.transforms.uncertainty.parameters import systems_sampler

from economies import consumption_series, households
from studies import forget_entry_points
from whopays_example.ces import CES, CesPreferences, CesSettings

OURS = ["les", "taylor", "elasticities", "aids", "cbs", "rotterdam"]
SPENDING = ["x01111", "x04510", "x11111"]
COUNTRIES = {"XA": {"budget_survey": {"path": "budget.csv"}, "taxes": {"vat": {"all": "20%"}}}}

SERIES_CES = SeriesDemandSystem(
    title="the CES system of a series",
    description="This takes the shares of the series' last period.",
    settings=CesSettings,
    estimate=lambda series, settings: Estimates(
        series.goods, CesPreferences(series.shares[-1], settings.substitution)
    ),
    preferences=CesPreferences,
)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """Install a package that adds the systems `ces` and `series_ces`."""
    folder = tmp_path / "ces_demand-1.0.dist-info"
    folder.mkdir()
    (folder / "METADATA").write_text("Metadata-Version: 2.1\nName: ces-demand\nVersion: 1.0\n")
    (folder / "entry_points.txt").write_text(
        "[whopays.demand_systems]\n"
        "ces = whopays_example.ces:CES\n"
        "series_ces = whopays_example.ces:SERIES_CES\n"
    )
    monkeypatch.setattr("whopays_example.ces.SERIES_CES", SERIES_CES, raising=False)
    monkeypatch.syspath_prepend(tmp_path)
    forget_entry_points()
    yield
    forget_entry_points()


def problems_of(**keys):
    _, problems = validate_study({"countries": COUNTRIES} | keys)
    return [str(problem) for problem in problems]


def test_our_systems_have_their_order_and_their_data():
    assert systems_among(DEMAND_SYSTEMS) == OURS
    assert systems_fitted_on("series", OURS) == ["aids", "cbs", "rotterdam"]
    assert systems_fitted_on("summaries", OURS) == ["taylor"]
    assert [name for name in OURS if DEMAND_SYSTEMS[name].rests_on_households] == ["les", "taylor"]


def test_a_behaviour_may_have_any_letter_case_and_a_system_needs_only_its_name():
    study, _ = validate_study(
        {
            "countries": COUNTRIES,
            "behaviour": "Constant Quantities",
            "demand": {"Taylor": {"pooled": True}, "les": None},
            "scenarios": {"reform": {"behaviour": "AIDS"}},
        }
    )
    assert study.behaviour == "constant_quantities"
    assert study.followed == ["aids"]
    assert study.systems == ["les", "taylor", "aids"]
    dumped = json.loads(study.demand.model_dump_json(exclude_defaults=True))
    assert dumped == {"les": {}, "taylor": {"pooled": True}}


def test_misspelt_names_get_a_hint():
    assert problems_of(behaviour="tailor") == [
        "behaviour is tailor, but must be one of: constant_income_shares,"
        f" constant_expenditure_shares, constant_quantities, {', '.join(OURS)}."
        " Did you mean taylor?"
    ]
    assert problems_of(demand={"aid": {}}) == ["demand.aid is not a known key. Did you mean aids?"]
    assert problems_of(demand={"les": {"frish": -2}}) == [
        "demand.les.frish is not a known key. Did you mean frisch?"
    ]


def test_a_system_without_defaults_needs_its_key():
    with pytest.raises(InputError, match="demand needs elasticities, since a scenario follows"):
        Demand().settings_of("elasticities")


@pytest.mark.slow
def test_a_study_that_names_no_system_imports_none():
    keys = {"countries": COUNTRIES, "behaviour": "constant_quantities"}
    script = (
        "import sys; from whopays.catalog.study.validation import validate_study;"
        f"study, _ = validate_study({keys});"
        "assert study.systems == [];"
        "assert 'whopays.transforms.demand' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.usefixtures("installed")
def test_another_packages_system_is_a_key_and_a_behaviour():
    assert problems_of(behaviour="CES", demand={"ces": {"substitution": 2}}) == []
    assert problems_of(demand={"ces": {"substitution": 0}}) == [
        "demand.ces.substitution should be greater than 0."
    ]
    assert DEMAND_SYSTEMS["ces"] is CES


@pytest.mark.usefixtures("installed")
@pytest.mark.parametrize("name", ["ces", "series_ces"])
def test_another_packages_system_is_estimated_on_a_frame(name):
    if name == "ces":
        model = estimate_demand(households(), name, goods=SPENDING, substitution=0.4)
    else:
        model = estimate_demand(consumption_series(), name, substitution=0.4)
    shares = model.demand()["share"].to_numpy()
    compensated = model["elasticities"].filter(kind="compensated")["value"].to_numpy()
    assert_allclose(compensated.reshape(3, 3), 0.4 * (shares - np.eye(3)))
    is_never_drawn = model["notes"]["message"].str.contains("as known").any()
    assert is_never_drawn == (name == "series_ces")


@pytest.mark.usefixtures("installed")
def test_another_packages_system_is_restored_followed_and_drawn():
    frame = households()
    spent = frame.select(SPENDING).to_numpy()
    sample = usable_sample(frame, SPENDING, spent, "modified_oecd", "XA", None)
    demand = Demand.model_validate({"ces": {"substitution": 0.4}})
    fitted = fit_on_survey("ces", sample, demand, Notes("estimate"))
    systems = Systems.restore(pl.DataFrame({"good": SPENDING}), {"ces": fitted.model})

    prices = np.array([1.02, 1.1, 1.0])
    choices = systems.by_name["ces"].choose(
        sample.households, sample.spent, np.tile(prices, (len(spent), 1)), np.zeros(len(spent))
    )
    total = spent.sum(axis=1)
    exact_index = (spent / total[:, None] @ prices**0.6) ** (1 / 0.6)
    assert_allclose(choices.compensating, total * (exact_index - 1), rtol=1e-3)

    draw = systems_sampler(systems, demand, sample, {}, None)
    rng = np.random.default_rng(0)
    drawn = np.array([draw(rng).by_name["ces"].preferences_at(None).baseline for _ in range(200)])
    # This is the linearised standard error of a ratio of weighted sums.
    weights = frame["weight"].to_numpy()
    shares = weights @ spent / (weights @ total)
    influence = weights[:, None] * (spent - np.outer(total, shares)) / (weights @ total)
    assert_allclose(drawn.std(axis=0), np.sqrt((influence**2).sum(axis=0)), rtol=0.15)
