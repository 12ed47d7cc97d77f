"""Calibration gives consistent elasticities back, mends rounded ones, and refuses the rest."""

import numpy as np
import pytest
import yaml

from whopays.catalog import InputError, Notes
from whopays.transforms.demand.elasticities import Elasticities, calibrate
from whopays.transforms.demand.system import baseline_elasticities

from studies import ROOT

GOODS = ["food", "fuel", "rest", "travel"]
SHARES, INCOME = np.array([0.3, 0.1, 0.4, 0.2]), np.array([0.6, 0.5, 1.2, 1.45])
# Frisch's (1959) elasticities of additive preferences, with a money flexibility of -2.
UNCOMPENSATED = np.diag(INCOME / -2) - np.outer(INCOME, SHARES * (1 + INCOME / -2))
COMPENSATED = UNCOMPENSATED + np.outer(INCOME, SHARES)
CYCLE = np.roll(np.eye(4), 1, axis=1)


def named(values):
    return {g: named(v) if np.ndim(v) else v for g, v in zip(GOODS, values, strict=True)}


def run(**keys):
    keys = {"income": INCOME} | keys
    keys = {key: value if isinstance(value, dict) else named(value) for key, value in keys.items()}
    estimates = calibrate(GOODS, SHARES, Elasticities(**keys))
    notes = Notes("demand")
    estimates.write_notes(notes)
    return estimates, notes.table()


@pytest.mark.parametrize("own_only", [False, True])
@pytest.mark.parametrize("kind", ["uncompensated", "compensated"])
def test_additive_preferences_come_back(kind, own_only):
    matrix = {"uncompensated": UNCOMPENSATED, "compensated": COMPENSATED}[kind]
    found, notes = run(**{kind: np.diag(matrix) if own_only else matrix})
    expected = np.concatenate([INCOME, UNCOMPENSATED.ravel(), COMPENSATED.ravel()])
    assert found.elasticities["value"].to_numpy() == pytest.approx(expected)
    assert "elasticities_repaired" not in notes["topic"]
    beta = (INCOME - 1) * SHARES  # FIDELIO's (28) and (29)
    gamma = (COMPENSATED + np.eye(4) - np.outer(INCOME, SHARES)) * SHARES[:, None]
    expected = np.concatenate([SHARES, beta, (gamma + np.outer(beta, SHARES)).ravel()])
    assert found.parameters["value"].to_numpy() == pytest.approx(expected)


def test_cobb_douglas_keeps_its_stated_shares():
    found, _ = run(shares=["25%"] * 4, income=np.ones(4), uncompensated=-np.ones(4))
    assert found.preferences.shares(np.array([[1, 2, 3, 4.0]]), np.array([5.0])) == pytest.approx(
        0.25
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"uncompensated": UNCOMPENSATED.round(2), "income": INCOME * 1.02},
        {"compensated": 0.05 * (np.eye(4) - SHARES)},
        {"compensated": [0.03, -0.3, -0.2, -0.3]},
        {"compensated": [-0.1, -0.1, -0.2, -0.1]},
    ],
)
def test_small_faults_are_mended_and_noted(keys):
    found, notes = run(**keys)
    used = baseline_elasticities(found.preferences)
    slutsky = SHARES[:, None] * used["compensated"]
    assert SHARES @ used["income"] == pytest.approx(1)
    assert SHARES @ used["uncompensated"] == pytest.approx(-SHARES)
    assert slutsky == pytest.approx(slutsky.T)
    assert np.linalg.eigvalsh(slutsky).max() < 1e-12
    assert "elasticities_repaired" in notes.filter(level="warning")["topic"]
    assert found.statistics.filter(statistic="largest_repair")["value"].item() < 0.06


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"income": INCOME * 1.3, "compensated": COMPENSATED}, "income breaks Engel"),
        ({"compensated": UNCOMPENSATED}, "breaks homogeneity"),
        ({"compensated": UNCOMPENSATED}, "breaks Cournot"),
        ({"compensated": COMPENSATED + 0.05 * (CYCLE - CYCLE.T) / SHARES[:, None]}, "symmetry"),
        ({"compensated": -COMPENSATED}, "breaks negativity"),
        ({"uncompensated": [0.4, -0.3, -0.8, -0.8]}, "uncompensated.food breaks negativity"),
        ({"compensated": [-0.1, -0.1, -0.9, -0.1]}, "rest responds more than all other"),
        ({"compensated": {"fod": -0.3}}, "Did you mean food"),
        ({"compensated": named(COMPENSATED) | {"fuel": -0.2}}, "compensated.fuel lacks food"),
        ({"compensated": COMPENSATED, "shares": SHARES * 0.9}, "add up to 90.00%"),
        ({"compensated": COMPENSATED, "shares": [0.5, 0, 0.3, 0.2]}, "no budget share for fuel"),
    ],
)
def test_gross_faults_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        run(**keys)


def test_the_manuals_example_needs_no_repair():
    page = (ROOT / "docs/methods/aids.md").read_text(encoding="utf-8")
    keys = yaml.safe_load(page.split("```yaml")[2].split("```")[0])["demand"]["elasticities"]
    found = calibrate(list(keys["income"]), np.zeros(3), Elasticities(**keys))
    assert found.statistics.filter(statistic="largest_repair")["value"].item() < 1e-9
