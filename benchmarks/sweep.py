"""This times a run with a sweep of 1,000 scenarios, beside a run with just one of them."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import yaml
from large_study import write_study
from timing import Comparison, best_of

from whopays.flows import run_study

HOUSEHOLDS = 10_000
STEPS = 10  # of each of the three values that vary
# This is the sweep's last point.
SCENARIO = {
    "vat": {"all": "25%"},
    "excises": {"0722": {"specific": 1.2}},
    "recycling": "per_capita",
}


def compare():
    """Yield both times, and check that the sweep's last point has the single scenario's gains."""
    with tempfile.TemporaryDirectory() as name:
        without_sweep, with_sweep = _write_studies(Path(name) / "study")
        _publish(without_sweep)  # imports and compiles, which would flatter the sweep
        swept, single = best_of(2, lambda: _publish(with_sweep), lambda: _publish(without_sweep))

        gains = swept.result.cube("grid")["decile_gain"].to_numpy().reshape(STEPS**3, 10)
        expected = single.result.deciles.filter(scenario="one")["gain"]
        np.testing.assert_allclose(gains[-1], expected, rtol=1e-9)
    work = f"A run with a sweep of {STEPS**3:,} scenarios"
    yield Comparison(work, "a run with one", swept.seconds, single.seconds, target=1 / 10)


def _write_studies(folder):
    """Write a study of one country and one scenario, and the same with a sweep around it."""
    without_sweep = write_study(folder, countries=1, households=HOUSEHOLDS)
    study = yaml.safe_load(without_sweep.read_text()) | {"scenarios": {"one": SCENARIO}}
    without_sweep.write_text(yaml.safe_dump(study))

    vary = {
        "vat.all": {"from": "16%", "to": "25%", "steps": STEPS},
        "excises.0722.specific": {"from": 0.3, "to": 1.2, "steps": STEPS},
        "recycling.share": {"from": "10%", "to": "100%", "steps": STEPS},
    }
    study["sweep"] = {"grid": {"scenario": "one", "vary": vary}}
    with_sweep = without_sweep.with_stem("sweep")
    with_sweep.write_text(yaml.safe_dump(study, sort_keys=False))
    return without_sweep, with_sweep


def _publish(study):
    """Run a study into an empty folder, so that no stage is reused."""
    out = study.with_name(f"{study.stem}-results")
    shutil.rmtree(out, ignore_errors=True)
    return run_study(study, out)
