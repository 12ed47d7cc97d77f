"""Replicate weights in the forms that providers give them."""

import numpy as np
import polars as pl
import pytest
from scipy.linalg import hadamard

from whopays.catalog import InputError, Notes
from whopays.catalog.study.uncertainty import ReplicateWeights
from whopays.transforms.uncertainty.design import check_replicate_weights, replicate_weight_columns
from whopays.transforms.uncertainty.replicate_weights import as_whole_weights

from miniatures import SILC, write
from studies import ingest, run_in_memory

RNG = np.random.default_rng(0)
SIZE = 300
# The weights average 1, so that multipliers have the same total as whole weights.
WEIGHTS = RNG.lognormal(0, 0.4, SIZE)
WEIGHTS /= WEIGHTS.mean()
VALUES = RNG.lognormal(7, 1, SIZE)
# There are 15 strata of two units each.
UNITS = np.arange(SIZE) % 30
IS_IN = (hadamard(16)[UNITS // 2 + 1] * np.where(UNITS % 2, 1, -1)[:, None] > 0).astype(float)
HALVES = 2 * IS_IN * WEIGHTS[:, None]
FAY = (0.5 + IS_IN) * WEIGHTS[:, None]
JACKKNIFE = (UNITS[:, None] != np.arange(30)) * WEIGHTS[:, None]
BRR = {"method": "brr"}


def standard_error(replicates, settings, notes=None):
    """Return that of the total of `VALUES`."""
    notes = notes or Notes("test", "XA", "budget")
    settings = ReplicateWeights(prefix="w", **settings)
    names = [f"w{number + 1}" for number in range(replicates.shape[1])]
    households = pl.DataFrame(replicates, names, orient="row").fill_nan(None)
    households = households.with_columns(weight=WEIGHTS, w0=WEIGHTS)
    columns = replicate_weight_columns(households, settings)
    households = as_whole_weights(households, columns, settings, notes)
    totals = VALUES @ households[check_replicate_weights(households, settings, notes)].to_numpy()
    return np.sqrt((totals - VALUES @ WEIGHTS) ** 2 @ settings.factors(len(totals)))


def blank_zeros(replicates):
    return np.where(replicates == 0, np.nan, replicates)


@pytest.mark.parametrize(
    ("replicates", "settings"),
    [
        (HALVES, BRR),
        (blank_zeros(HALVES), BRR),
        (2 * IS_IN, BRR | {"multipliers": True}),
        (IS_IN, BRR | {"multipliers": True}),
        (blank_zeros(IS_IN), {"method": "fay", "rho": 0.3, "multipliers": True}),
        (FAY, {"method": "fay", "rho": 0.5}),
        (FAY, BRR | {"factor": ["0.25"]}),
    ],
)
def test_each_form_gives_the_error_of_paired_units(replicates, settings):
    """For a total, balanced half-samples give the sum of the pairs' squared differences."""
    unit_totals = np.bincount(UNITS, VALUES * WEIGHTS)
    expected = np.linalg.norm(unit_totals[::2] - unit_totals[1::2])
    assert standard_error(replicates, settings) == pytest.approx(expected)


def test_a_jackknife_with_blanks():
    unit_totals = np.bincount(UNITS, VALUES * WEIGHTS)
    error = standard_error(blank_zeros(JACKKNIFE * 30 / 29), {"method": "jackknife"})
    assert error == pytest.approx(np.sqrt(30 * unit_totals.var(ddof=1)))


@pytest.mark.parametrize(
    ("replicates", "settings", "words"),
    [
        (2 * IS_IN, BRR, "add multipliers: true"),
        (IS_IN, BRR, "add multipliers: true"),
        (HALVES, BRR | {"multipliers": True}, "remove multipliers"),
        (HALVES / 2, BRR, "add up to 0.5 times"),
        (JACKKNIFE, {"method": "jackknife"}, "add up to 0.967 times"),
        (np.vstack([HALVES[:1] * np.nan, HALVES[1:]]), BRR, r"if_blank: \{w\*: 0\}"),
        (np.where(np.eye(SIZE, 16), np.nan, FAY), {"method": "fay", "rho": 0.5}, "is missing"),
    ],
)
def test_a_form_that_would_give_a_wrong_error_is_refused(replicates, settings, words):
    with pytest.raises(InputError, match=words):
        standard_error(replicates, settings)


@pytest.mark.parametrize(
    ("replicates", "settings", "words"),
    [
        (FAY, BRR | {"factor": ["0.0625"]}, "about 0.5 times"),
        (FAY, BRR, "about 0.5 times"),
        (HALVES, {"method": "fay", "rho": 0.5}, "about 2 times"),
        (JACKKNIFE * 30 / 29, {"method": "bootstrap"}, "about 0.19 times"),  # the root of 1 / 29
    ],
)
def test_a_method_or_factor_that_does_not_fit_is_warned_of(replicates, settings, words):
    notes = Notes("test", "XA", "budget")
    standard_error(replicates, settings, notes)
    assert words in notes.table().filter(topic="replicate_factor", level="warning")["message"][0]


@pytest.mark.parametrize("count", [20, 200])
def test_no_bootstrap_is_refused_by_chance(count):
    rng = np.random.default_rng(count)
    for _ in range(5):
        draws = rng.multinomial(29, np.full(30, 1 / 30), count).T
        standard_error(draws[UNITS] * 30 / 29 * WEIGHTS[:, None], {"method": "bootstrap"})


def test_an_official_format_keeps_its_replicate_weights(tmp_path):
    register = "DB030,DB090,RW1,RW2\n12,70,2,\n1,30,,2\n"
    tables = ingest(
        write(tmp_path, SILC | {"UDB_cCH21D.csv": register}),
        "income",
        "CH",
        format="eu-silc",
        replicate_weights={"prefix": "RW", "method": "brr", "multipliers": True},
    )
    assert tables["households"].select("rw1", "rw2").rows() == [(0, 60), (140, 0)]


@pytest.mark.slow
def test_blank_half_sample_weights_are_zero(shared):
    results = run_in_memory(shared / "faults/blank-replicate-weights/study.yaml")
    vat = results.intervals.filter(scenario="baseline", variable="vat", measure="level")
    assert results.totals.filter(scenario="baseline")["vat"][0] == pytest.approx(220_000)
    assert vat["standard_error"][0] == pytest.approx(44_721, abs=0.5)
