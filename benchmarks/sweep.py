"""A sweep of 1,000 scenarios on one country, beside a full run with one of them."""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import yaml
from large_study import write_study
from timing import Comparison, best_of

from whopays.flows import run_study

VARY = {
    "vat.all": {"from": "16%", "to": "25%", "steps": 10},
    "excises.0722.specific": {"from": 0.3, "to": 1.2, "steps": 10},
    "recycling.share": {"from": "10%", "to": "100%", "steps": 10},
}
LAST = {"vat": {"all": "25%"}, "excises": {"0722": {"specific": 1.2}}, "recycling": "per_capita"}


def compare():
    with tempfile.TemporaryDirectory() as name:
        one = write_study(Path(name) / "study", 1, 10_000)
        study, many = (
            yaml.safe_load(one.read_text()) | {"scenarios": {"one": LAST}},
            one.with_stem("many"),
        )
        one.write_text(yaml.safe_dump(study))
        sweep = {"sweep": {"grid": {"scenario": "one", "vary": VARY}}}
        many.write_text(yaml.safe_dump(study | sweep, sort_keys=False))

        def run(path):
            shutil.rmtree(out := Path(name) / path.stem / "results", ignore_errors=True)
            return run_study(path, out)

        run(one)  # imports and compiles, which would flatter the sweep
        (ours, theirs), (swept, single) = best_of(2, lambda: run(many), lambda: run(one))
        gains = swept.cube("grid")["decile_gain"].values.reshape(1000, 10)
        np.testing.assert_allclose(gains[-1], single.deciles.filter(scenario="one")["gain"], 1e-9)
        yield Comparison(
            "A run with a sweep of 1,000 scenarios", "a run with one", ours, theirs, 0.1
        )
