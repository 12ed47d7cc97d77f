"""A study held in memory, which answers for any setting of the sliders with aggregates alone."""

import re
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.study.economy import currency_code
from whopays.catalog.study.searches import Explore
from whopays.catalog.study.variations import Setting, definition
from whopays.catalog.tables.schemas import TAX_KINDS
from whopays.flows.answer_checks import sample_of
from whopays.flows.answer_stages import space_of
from whopays.flows.checks import plan_checks
from whopays.flows.computation import run_checks, run_stages
from whopays.flows.execution import Job, run_on_threads
from whopays.flows.graph import Stage
from whopays.flows.outcomes import Finished
from whopays.flows.work import plan_exploration
from whopays.kernels import serial_blas
from whopays.reports.disclosure import disclosed
from whopays.storage.cache.artifacts import Store
from whopays.storage.study.scenario_file import write_scenario
from whopays.storage.study.study_file import StudyFile, read_study
from whopays.storage.warehouse.output import Say
from whopays.transforms.distribution.figures import Figures
from whopays.transforms.search.sliders import CARBON, Slider, exploration, settings_of, sliders
from whopays.transforms.search.space import Space

NAME = "this setting"
_REVENUE = (*TAX_KINDS, "carbon_cost", "transfer", "net_revenue", "emissions")
_DEVICES = r"(?i)con|prn|aux|nul|com\d|lpt\d"  # which Windows takes for no file


@dataclass(frozen=True)
class _Opened:
    space: Space
    sliders: dict[str, Slider]
    baseline: Figures


@dataclass(frozen=True)
class Session:
    study_file: StudyFile
    search: Explore
    stages: Mapping[str, Stage]  # by country: a search that is never run as a stage
    finished: Mapping[str, Finished]
    store: Store
    _opened: dict[str, _Opened] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def about(self) -> dict[str, Any]:
        study = self.study_file.study
        return {
            "name": study.name,
            "synthetic": study.synthetic,
            "scenario": self.search.scenario,
            "behaviour": study.all_scenarios[self.search.scenario].behaviour,
            "disclosure": study.disclosure.model_dump(),
            "countries": [
                {"code": code, "name": own.name or code, "currency": own.currency}
                for code, own in study.surveyed.items()
            ],
        }

    def controls(self, country: str) -> dict[str, Any]:
        """Its sliders, and the warnings of its data and taxes."""
        offered = [own._asdict() for own in self._open(country).sliders.values()]
        notes = pl.concat(
            self.store.get(own.tables["notes"].sha256) for own in self.finished.values()
        )
        own = notes.filter(pl.col("scenario").is_null(), country=country, level="warning")
        return {
            "sliders": offered,
            "warnings": own["message"].unique(maintain_order=True).to_list(),
        }

    def answer(self, country: str, values: object) -> dict[str, Any]:
        opened, said = self._open(country), Notes("unrecorded", country)
        point = self._settings(opened, values)
        if CARBON in opened.sliders:
            point.setdefault(CARBON, opened.sliders[CARBON].start)
        with serial_blas():
            (figures,) = opened.space.evaluate([point], said)
        simulator, before = opened.space.simulator, opened.baseline
        sample = np.minimum(
            simulator.distribution.sample, len(simulator.country.budget["households"])
        )
        income = np.where(figures.deciles["income"] > 0, figures.deciles["income"], np.nan)
        deciles = {
            "decile": range(1, 11),
            "sample": sample,
            "gain": figures.deciles["gain"],
            "gain_share": figures.deciles["gain"] / income,
        }
        whole: dict[str, Any] = {
            name: figures.totals[name] - before.totals[name]
            for name in _REVENUE
            if name in figures.totals
        }
        whole |= {
            n: figures.indicators[n] - before.indicators[n]
            for n in ("gini", "poverty_rate", "winners", "losers")
        }
        whole["sample"] = min(
            len(simulator.distribution.rows), len(simulator.country.budget["households"])
        )
        rules = self.study_file.study.disclosure
        by_decile, changes = (
            disclosed(pl.DataFrame(own).fill_nan(None), rules).drop("sample").to_dicts()
            for own in (deciles, whole)
        )
        warnings = said.table().filter(pl.col("scenario").str.starts_with(NAME), level="warning")
        return {
            "deciles": by_decile,
            "changes": changes[0],
            "warnings": warnings["message"].unique(maintain_order=True).to_list(),
        }

    def save(self, country: str, values: object, name: object) -> Path:
        """Beside the study."""
        if (
            not isinstance(name, str)
            or not re.fullmatch(r"\w[\w-]{0,59}", name)
            or re.fullmatch(_DEVICES, name)
        ):
            raise InputError(Problem("Give the scenario a name of letters, digits, - and _."))
        self.answer(country, values)  # so that only a setting that runs is saved
        opened, path = self._open(country), self.study_file.folders.study / f"{name}.yaml"
        about = {"description": f"Set in the explorer, for {country}."}
        write_scenario(path, about | definition(opened.space.start, self._settings(opened, values)))
        return path

    def _settings(self, opened: _Opened, values: object) -> dict[str, Setting]:
        def is_offered(key: str, value: object) -> bool:
            own = opened.sliders.get(key)
            return (
                own is not None and isinstance(value, int | float) and own.low <= value <= own.high
            )

        if not isinstance(values, dict) or not all(is_offered(*item) for item in values.items()):
            raise InputError(Problem("That is no setting of the sliders. Load the page again."))
        moved = {k: float(v) for k, v in values.items() if v != opened.sliders[k].start}
        return settings_of(opened.space.law, opened.space.start, moved)

    def _open(self, country: str) -> _Opened:
        if (stage := self.stages.get(country)) is None:
            raise InputError(Problem("The study has no such country."))
        with self._lock, serial_blas():
            if country not in self._opened:
                sources = {
                    name: self.store.load(
                        {t: self.finished[need.stage].tables[t] for t in need.tables}
                    )
                    for name, need in stage.needs.items()
                }
                setup, scenarios = stage.settings["setup"], stage.settings["scenarios"]
                space = space_of(country, setup, NAME, self.search, scenarios, sources)
                offered = {own.key: own for own in sliders(space.law, space.start, self.search)}
                self._opened[country] = _Opened(space, offered, space.baseline)
            return self._opened[country]


@contextmanager
def open_session(path: Path, data: Path | None, scenario: str, say: Say) -> Iterator[Session]:
    """Its microdata are on no disk but the user's own files."""
    plan = plan_checks(read_study(path, data))
    study = plan.study_file.study
    with Store.in_memory() as store:
        runner = partial(run_on_threads, Job(store))
        done = run_checks(plan, runner, say)
        try:
            sample_of(study, Explore(scenario=scenario))
        except ValueError as error:
            raise InputError(Problem(f"The explorer {error}")) from None
        solved = [own.tables["purchases"].sha256 for stage, own in done if stage.name == "solve"]
        has_emissions = any("emissions_domestic" in store.get(own).columns for own in solved)
        currencies = {
            own.currency and currency_code(own.currency) for own in study.surveyed.values()
        }
        search = exploration(
            scenario, study.all_scenarios[scenario], has_emissions, len(currencies)
        )
        stages = list(plan_exploration(study, NAME, search))
        done += run_stages(
            plan, [s for s in stages if s.name in ("impute", "anchor")], done, runner, say
        )
        searches = {own.country: own for own in stages if own.name == "search" and own.country}
        session = Session(plan.study_file, search, searches, {s.id: own for s, own in done}, store)
        session.answer(next(iter(searches)), {})  # so that the first page is quick
        yield session
