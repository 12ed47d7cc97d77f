"""Running a whole study from Python, or only its matching."""

import warnings
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from whopays._results import Results
from whopays._study import AnyStudy, PathName, optional_path, study_file_of
from whopays.catalog import InputError, Problem
from whopays.catalog.notes import warning_lines
from whopays.flows.computation import say_nothing
from whopays.flows.executors.engine import Engine, Request
from whopays.flows.in_memory import MemoryRunner
from whopays.flows.pipeline import plan_checks
from whopays.flows.run import run as run_to_folder
from whopays.storage.study.study_file import StudyFile


def run(
    study: AnyStudy,
    out: PathName | None = None,
    *,
    data: PathName | None = None,
    store: PathName | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    worker_wait: float | None = None,
) -> Results:
    """Run a study, and return its tables. With no `out`, no file is written.

    Each warning in the table `notes` is also given as a Python warning.

    Parameters
    ----------
    study
        A `Study`, a mapping with a study's keys, or the path of a study file.
    out
        A folder in which to publish the database and the report, as `whopays run` does. A later run
        into that folder reuses every stage whose inputs have not changed.
    data
        A folder in which to look for the study's files. A `Study` has its own.
    store
        With `out`, a folder or a URL such as `s3://bucket/prefix` for the stages' tables. The
        default is a folder inside `out`.
    workers
        With `out`, the number of workers in a local Dask cluster. By default the stages run on this
        process's threads.
    scheduler
        With `out`, the address of a Dask cluster to run on.
    worker_wait
        With `scheduler`, how many seconds to wait while it has no worker. The default is 120.

    Raises
    ------
    InputError
        If the study or its files cannot be used. It lists every problem that was found.
    RunError
        If the run fails for another reason. Earlier results in `out` then stay as they were.

    Examples
    --------
    >>> import whopays
    >>> budget, incomes = whopays.sample_surveys()
    >>> study = whopays.Study(
    ...     countries={"XA": {"budget_survey": budget, "taxes": {"vat": "25%"}}},
    ...     scenarios={"no_vat": {"vat": "0%"}},
    ... )
    >>> totals = whopays.run(study).totals
    >>> (totals["vat"] / totals["expenditure"]).round(2).to_list()
    [0.2, 0.0]
    """
    study_file = study_file_of(study, data)
    if out is None:
        if store or workers or scheduler:
            message = "store, workers and scheduler need a folder for the results. Give out too."
            raise InputError(Problem(message))
        results = _run_in_memory(study_file)
    else:
        location = str(store) if store else None
        request = Request(study_file, Path(out), None, location, workers, scheduler, worker_wait)
        results = _publish(request)
    give_warnings(results.notes)
    return results


def match(
    budget: Any,
    income: Any,
    *,
    covariates: Sequence[str] | None = None,
    groupings: Sequence[str] = (),
    country: str = "XX",
    seed: int = 0,
    synthetic: bool = False,
    **settings: Any,
) -> Results:
    """Impute spending to an income survey by Mahalanobis predictive mean matching (PMM).

    Each warning in the table `notes` is also given as a Python warning.

    Parameters
    ----------
    budget
        The donors: a frame with one row for each household, and its spending in columns such as
        `x01121`. A path will do too, or a mapping with the keys of a study's `budget_survey`.
    income
        The recipients, in any of the same forms.
    covariates
        The columns of both surveys that predict spending, besides a cubic in log income. The
        default is those of Capéau et al. (2022) that both surveys have.
    groupings
        The columns of both surveys, such as `urbanisation`, whose groups must keep the differences
        in spending that they have in the budget survey.
    country
        The two-letter code that labels the rows. It also picks a country from a survey of several.
    seed
        Decides among donors that are equally near.
    synthetic
        Whether to label the results as synthetic wherever they show.
    **settings
        Any other key of a study's `matching`, such as `categories`, `classes` or `method`.

    Returns
    -------
    The `Results` of a baseline with no taxes. `matches` has each recipient's donor, and
    `household_goods` its imputed spending on each good. The tables whose names start with `match_`
    show how good the imputation is.

    Examples
    --------
    >>> import whopays
    >>> budget, incomes = whopays.sample_surveys()
    >>> matched = whopays.match(budget, incomes, covariates=["persons", "region"], synthetic=True)
    >>> matched.matches.height
    1000
    """
    no_taxes = {"vat": "0%", "assumptions": "Only the surveys were matched, so every tax is zero."}
    surveys = {
        "budget_survey": budget,
        "income_survey": income,
        "matching": {"covariates": covariates, **settings},
        "taxes": no_taxes,
    }
    study = {"seed": seed, "synthetic": synthetic, "countries": {country: surveys}}
    results = _run_in_memory(study_file_of(study | {"groupings": groupings}, None))
    give_warnings(results.notes)
    return results


def run_study(
    study: AnyStudy,
    out: PathName | None = None,
    *,
    data: PathName | None = None,
    store: PathName | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    worker_wait: float | None = None,
) -> Results:
    """Run a study as `whopays run` does, and return its tables.

    It differs from `whopays.run` in two ways: it always publishes, and it gives no Python warnings.

    Parameters
    ----------
    study
        The path of a study file, a `Study`, or a mapping with a study's keys.
    out
        The folder for the results. The default is `results` beside the study.
    data, store, workers, scheduler, worker_wait
        These are as for `whopays.run`.

    Examples
    --------
    >>> import whopays.flows
    >>> budget, incomes = whopays.sample_surveys()
    >>> study = {"countries": {"XA": {"budget_survey": budget, "taxes": {"vat": "21%"}}}}
    >>> whopays.flows.run_study(study, out="results").database.name
    'whopays.duckdb'
    """
    location = str(store) if store else None
    study_file = study_file_of(study, data)
    folder = optional_path(out)
    return _publish(Request(study_file, folder, None, location, workers, scheduler, worker_wait))


def check_study(study: AnyStudy, *, data: PathName | None = None) -> pl.DataFrame:
    """Validate a study and its files as `whopays check` does, and return the notes on them.

    It matches the surveys and works out the baseline, and so gives every warning about the files
    that a run would give.

    Parameters
    ----------
    study
        The path of a study file, a `Study`, or a mapping with a study's keys.
    data
        A folder in which to look for the study's files.

    Raises
    ------
    InputError
        If the study or its files cannot be used. It lists every problem that was found.

    Examples
    --------
    >>> import whopays.flows
    >>> budget, incomes = whopays.sample_surveys()
    >>> notes = whopays.flows.check_study({"countries": {"XA": {"budget_survey": budget}}})
    >>> "no_vat_rate" in notes["topic"]
    True
    """
    pipeline = plan_checks(study_file_of(study, data))
    runner = MemoryRunner()
    return runner.notes(pipeline, runner.examine(pipeline))


def give_warnings(notes: pl.DataFrame, already_given: Collection[str] = ()) -> list[str]:
    """Give the notes' warnings at the user's line that called a public function, and list them."""
    lines = warning_lines(notes, layout="{message} ({about})")
    for line in lines:
        if line not in already_given:
            warnings.warn(line, stacklevel=3)
    return lines


def _run_in_memory(study_file: StudyFile) -> Results:
    tables = MemoryRunner().run(plan_checks(study_file))
    return Results._in_memory(tables.parts, tables.run_id)


def _publish(request: Request) -> Results:
    folder, record = run_to_folder(Engine(request, say_nothing))
    assert record is not None
    return Results(folder, record.run_id)
