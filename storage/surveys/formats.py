"""What a survey format is, the registry of the installed ones, and reading a survey by its own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.extensions import SURVEY_FORMAT_GROUP, Registry
from whopays.catalog.reference.codes import parse_code
from whopays.catalog.study.sources import Role, SurveyFormatRules, SurveySource
from whopays.catalog.tables.surveys import Survey
from whopays.storage.files import InputFile
from whopays.storage.surveys.locating import named_files


@dataclass(frozen=True, kw_only=True)
class SurveyFormat(SurveyFormatRules):
    """A layout of survey files. Its name in a study is that of its entry point.

    Attributes
    ----------
    read
        `read(files, source, role, notes)` returns the `Survey`, and raises all the problems of its
        files at once. `files` has what `locate` found, `source` has the study's keys, and `role`
        is "budget" or "income".
    locate
        `locate(named, role)` returns the paths of all of the survey's files, by what they hold,
        with "households" first. `named` has those that the study names: "households", and perhaps
        "members" and "expenditures". By default there are no others.
    """

    read: Callable[[Mapping[str, InputFile], SurveySource, Role, Notes], Survey]
    locate: Callable[[Mapping[str, Path], Role], dict[str, Path]] = named_files


SURVEY_FORMATS: Registry[SurveyFormat] = Registry(SURVEY_FORMAT_GROUP, SurveyFormat)


def read_survey(
    files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes
) -> Survey:
    """Read a survey of any format into our names and codes. `notes` must name its country."""
    survey = SURVEY_FORMATS[source.format].read(files, source, role, notes)
    fault = _fault_of_households(survey)
    if fault is None and role == "budget":
        fault = _fault_of_spending(survey)
    if fault is not None:
        message = (
            f"was read by the format {source.format}, which gave {fault}. Correct the file, or"
            " tell the format's author."
        )
        raise InputError(Problem(message, next(iter(files.values())).place))
    return survey


def _fault_of_households(survey: Survey) -> str | None:
    """Return what is wrong with the households that a reader gave, which may be anybody's code."""
    households = survey.households
    needed = ["household_id", "weight", "income"]
    if survey.members is None:
        needed.append("persons")
    for name in needed:
        if name not in households.columns:
            return f"no column {name}"
        if name != "income" and households[name].has_nulls():
            return f"a household with no {name}"
    ids = households["household_id"]
    if ids.dtype != pl.String or ids.n_unique() < len(ids):
        return "ids that are not text, or that repeat"
    return None


def _fault_of_spending(survey: Survey) -> str | None:
    """Return what is wrong with the spending that a reader gave for a budget survey."""
    if survey.spending is None:
        return "no spending"
    for code, amounts in survey.spending.items():
        if parse_code(str(code)) != code:
            return f'spending on {code!r}, which is no plain code such as "01121"'
        if len(amounts) != len(survey.households) or not np.isfinite(amounts).all():
            return f"spending on {code} that is not one number for each household"
    return None
