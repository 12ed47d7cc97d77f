"""The studies that `whopays demo` and `whopays init` write, with their synthetic surveys."""

from importlib.resources import files
from pathlib import Path

import numpy as np
import polars as pl

from whopays.storage.files import write_new
from whopays.transforms.synthetic import InventedCountry, invent_budgets, invent_households

_SCHEMA = "study.schema.json"
_COUNTRIES = {
    "XA": InventedCountry(households=4.9e6, median_income=26_000, inequality=0.40),
    "XB": InventedCountry(households=11.5e6, median_income=19_000, inequality=0.48),
    "XC": InventedCountry(households=3.6e6, median_income=11_000, inequality=0.58),
}


def write_demo(folder: Path) -> Path:
    """Write three countries and four reforms, and return the study's path."""
    surveys = {}
    for seed, (code, country) in enumerate(_COUNTRIES.items()):
        invented = _invent(country, donors=3000, recipients=5000, seed=seed)
        for name, content in _as_files(*invented).items():
            surveys[f"data/{code}-{name}"] = content
    return _write(folder, "demo.yaml", surveys)


def write_starter(folder: Path) -> Path:
    """Write a commented study of one country, with the schema for editors, and return its path."""
    surveys = _as_files(*sample_frames())
    return _write(folder, "starter.yaml", surveys | {_SCHEMA: _packaged(_SCHEMA)})


def sample_frames() -> tuple[pl.DataFrame, pl.DataFrame]:
    """Return the budget survey and the income survey of the study that `whopays init` writes."""
    return _invent(_COUNTRIES["XA"], donors=1000, recipients=1000, seed=0)


def _invent(
    country: InventedCountry, donors: int, recipients: int, seed: int
) -> tuple[pl.DataFrame, pl.DataFrame]:
    rng = np.random.default_rng(seed)
    return invent_budgets(country, donors, rng), invent_households(country, recipients, rng)


def _as_files(budget: pl.DataFrame, incomes: pl.DataFrame) -> dict[str, bytes]:
    return {"budget.csv": budget.write_csv().encode(), "income.csv": incomes.write_csv().encode()}


def _packaged(name: str) -> bytes:
    return files("whopays.catalog.study").joinpath("templates", name).read_bytes()


def _write(folder: Path, template: str, beside: dict[str, bytes]) -> Path:
    write_new(folder, {"study.yaml": _packaged(template)} | beside)
    return folder / "study.yaml"
