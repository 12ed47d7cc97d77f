"""How often the 95% intervals hold the truth, over many surveys of one synthetic population.

The income survey draws neighbourhoods, whose incomes are alike. A budget survey is matched to it.
"""

import multiprocessing
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
import yaml

from whopays.flows import checks, computation
from whopays.flows.executors.job import Job, run_on_threads
from whopays.storage.cache.artifacts import Store
from whopays.storage.study.study_file import read_study
from whopays.transforms.synthetic import InventedCountry, invent_budgets

SURVEYS, REPLICATES = 400, 20
UNITS, UNIT_SIZE, DRAWN = 20_000, 10, 100
KEY = ["source", "decile", "variable", "measure"]
STUDY = {"scenarios": {"s": {"vat": {"01": "21%"}, "recycling": "per_capita"}}}
GROUPS = {
    "VAT revenue": pl.col("variable") == "vat",
    "Gini": pl.col("variable") == "gini",
    "Poverty rate": pl.col("variable") == "poverty_rate",
    "Deciles' gain": (pl.col("variable") == "gain_share") & (pl.col("measure") == "change"),
    "Deciles' tax": pl.col("variable") == "tax_share",
}


@dataclass(frozen=True)
class Coverage:
    figure: str
    share: float

    @property
    def holds(self):
        return 0.92 <= self.share <= 0.98

    def __str__(self):
        verdict = "met" if self.holds else "MISSED"
        return f"{self.figure:<44} {self.share:8.1%} covered (target 92% to 98%: {verdict})"


def population():
    rng = np.random.default_rng(0)
    people = invent_budgets(InventedCountry(1, 20_000, 0.5), UNITS * UNIT_SIZE, rng)
    people = people.with_columns(
        weight=1.0, place=people["income"] * rng.lognormal(0, 1.2, len(people))
    )
    return people.sort("place").drop("place").with_columns(psu=np.arange(len(people)) // UNIT_SIZE)


def intervals(surveys, seed=0):
    """As a run gives them, but with nothing published."""
    with tempfile.TemporaryDirectory() as name, Store.in_memory() as store:
        country = {"taxes": {"vat": {"all": "21%", "01": "6%"}}}
        for role, survey in surveys.items():
            survey.write_csv(Path(name) / f"{role}.csv")
            country[f"{role}_survey"] = f"{role}.csv"
        study = STUDY | {"countries": {"XA": country}, "uncertainty": REPLICATES, "seed": seed}
        (Path(name) / "study.yaml").write_text(yaml.safe_dump(study))
        plan, say = checks.plan_checks(read_study(Path(name))), lambda line: None

        def runner(*arguments):
            return run_on_threads(Job(store), *arguments)

        done = computation.run_work(plan, computation.run_checks(plan, runner, say), runner, say)
        return store.get(done[-1][1].tables["intervals"].sha256).filter(scenario="s")


def surveyed(seeds):
    people, tables = population(), []
    for seed in map(int, seeds):
        rng = np.random.default_rng([1, seed])
        income = people.filter(pl.col("psu").is_in(rng.choice(UNITS, DRAWN, replace=False)))
        budget = people.sample(len(income), seed=seed).drop("psu")
        surveys = {"budget": budget, "income": income.drop(r"^x\d+$")}
        tables.append(
            intervals({k: v.with_columns(weight=UNITS / DRAWN) for k, v in surveys.items()}, seed)
        )
    return pl.concat(tables)


def compare():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        found = pl.concat(pool.map(surveyed, np.array_split(np.arange(SURVEYS), 2)))
    truth = intervals({"budget": population()}).select(*KEY, truth="value")
    found = found.join(truth, KEY, nulls_equal=True)
    for name, rows in GROUPS.items():
        for (measure,), own in found.filter(rows).group_by("measure", maintain_order=True):
            covered = own["truth"].is_between(own["lower"], own["upper"]).mean()
            yield Coverage(f"{name}, {measure}", covered)
