"""Small studies for the tests, and ways to run them."""

from pathlib import Path

import numpy as np
import polars as pl
import yaml
from click.testing import CliRunner

from whopays.catalog import Notes
from whopays.catalog.study import SurveySource
from whopays.cli import main
from whopays.flows import run_study, stages
from whopays.storage.files import InputFile
from whopays.storage.surveys import FORMATS
from whopays.transforms.synthetic import InventedCountry, invent_budgets, invent_households

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
COUNTRY = InventedCountry(households=1e6, median_income=20_000, inequality=0.5)
TAXES = {
    "vat": {"all": "21%", "01": "6%"},
    "excises": {
        "02201": {"price": 300, "specific": 60, "ad_valorem": "40%"},
        "0722": {"price": 1.5, "specific": 0.6, "unit": "litre"},
    },
}
BEHAVIOURS = ("constant_income_shares", "constant_expenditure_shares", "constant_quantities")


def whopays(*arguments):
    """Run the command in this process. A traceback fails the test."""
    return CliRunner().invoke(
        main, [str(argument) for argument in arguments], catch_exceptions=False
    )


def budget_survey(size=300, seed=0):
    return invent_budgets(COUNTRY, size, np.random.default_rng(seed))


def income_survey(size=200, seed=100):
    return invent_households(COUNTRY, size, np.random.default_rng(seed))


def write_study(folder, budget, income=None, country=None, **study):
    """One country, XA, with `TAXES` unless `country` has its own."""
    folder.mkdir(parents=True, exist_ok=True)
    settings = {"budget_survey": {"path": "budget.csv"}, "taxes": TAXES}
    budget.write_csv(folder / "budget.csv")
    if income is not None:
        income.write_csv(folder / "income.csv")
        settings["income_survey"] = {"path": "income.csv"}
    text = yaml.safe_dump(
        {"countries": {"XA": settings | (country or {})}} | study, sort_keys=False
    )
    (folder / "study.yaml").write_text(text, encoding="utf-8")
    return folder / "study.yaml"


def run(folder, budget, income=None, country=None, **study):
    return run_study(write_study(folder, budget, income, country, **study))


def ingest(path, role="budget", country="XA", **settings):
    """A survey's harmonised tables, with its `notes`. Paths are beside the household file."""
    source = SurveySource.model_validate({"path": str(path)} | settings)
    named = {"households": path} | {
        part: path.parent / file.path
        for part in ("members", "expenditures")
        if (file := getattr(source, part))
    }
    files = {
        part: InputFile.at(found)
        for part, found in FORMATS[source.format].locate(named, role).items()
    }
    notes = Notes("ingest", country)
    return stages.ingest(notes, country, role, source, files) | {"notes": notes.table()}


def counts(notes):
    """Each topic's count, summed."""
    table = notes.table() if isinstance(notes, Notes) else notes
    return dict(table.group_by("topic").agg(pl.col("count").sum()).iter_rows())
