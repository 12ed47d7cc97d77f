"""A study in Python: from keyword arguments, from a mapping, or from its file."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Self, TypeAlias

import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed, refuse
from whopays.storage.study.study_file import StudyFile, read_study, study_from_values

PathName: TypeAlias = str | PathLike[str]


class Study:
    """Some countries' surveys and taxes, and the reforms to try on them.

    A study takes the keys of the study file. A pandas or Polars frame can stand wherever the path
    of a table can, and gets the same checks. The frame is copied, so later edits to it change
    nothing. Keys are checked at once, and files when the study is run.

    Parameters
    ----------
    data
        A folder in which to look for files that are not in the working folder. The default is the
        environment variable `WHOPAYS_DATA`.
    **keys
        The keys of the study file, such as `countries`, `scenarios` and `behaviour`. Write COICOP
        codes as text, so that they keep their leading zeros.

    Raises
    ------
    InputError
        If a key is unknown or its value is wrong. It lists every such problem.

    Examples
    --------
    >>> import whopays
    >>> budget, incomes = whopays.sample_surveys()
    >>> whopays.Study(
    ...     name="No VAT on food",
    ...     countries={"XA": {"budget_survey": budget, "taxes": {"vat": "21%"}}},
    ...     scenarios={"food": {"vat": {"01": "zero"}}},
    ... )
    <Study 'No VAT on food': XA, with the scenarios baseline and food>
    """

    def __init__(self, *, data: PathName | None = None, **keys: Any) -> None:
        self._file = study_from_values(keys, optional_path(data))
        refuse(self._file.problems)

    @classmethod
    def from_file(cls, path: PathName, data: PathName | None = None) -> Self:
        """Read a study file. It is read again, with the files that it names, each time it is run.

        Parameters
        ----------
        path
            The YAML file, or a folder that holds `study.yaml`.
        data
            A folder in which to look for files that are not beside the study. The default is the
            environment variable `WHOPAYS_DATA`.

        Examples
        --------
        >>> import pathlib
        >>> import whopays
        >>> text = "countries: {ES: {budget_survey: budget.csv, taxes: ES-2024}}"
        >>> _ = pathlib.Path("study.yaml").write_text(text)
        >>> whopays.Study.from_file("study.yaml")
        <Study 'Untitled study': ES, with the scenario baseline>
        """
        study = cls.__new__(cls)
        study._file = read_study(Path(path), optional_path(data))
        refuse(study._file.problems)
        return study

    def __repr__(self) -> str:
        settings = self._file.study
        scenarios = list(settings.all_scenarios)
        noun = "scenarios" if len(scenarios) > 1 else "scenario"
        countries = listed(settings.countries) or "no country"
        return f"<Study {settings.name!r}: {countries}, with the {noun} {listed(scenarios)}>"


AnyStudy: TypeAlias = Study | Mapping[str, Any] | PathName


def study_file_of(study: AnyStudy, data: PathName | None) -> StudyFile:
    """Return a study in any of its forms, with none of its files read yet."""
    if isinstance(study, Study):
        if data is not None:
            message = "belongs to the Study. Give it there, as in whopays.Study(data=..., ...)."
            raise InputError(Problem(message, key=("data",)))
        return study._file.refreshed()
    if isinstance(study, Mapping):
        return study_from_values(study, optional_path(data))
    if isinstance(study, str | PathLike):
        return read_study(Path(study), optional_path(data))
    message = f"is a {type(study).__name__}. Give a Study, a mapping of its keys, or a file's path."
    raise InputError(Problem(message, key=("study",)))


def optional_path(path: PathName | None) -> Path | None:
    return None if path is None else Path(path)


def sample_surveys() -> tuple[pl.DataFrame, pl.DataFrame]:
    """Return a synthetic budget survey and a synthetic income survey, to try whopays on.

    Their households are invented, and describe no real country. Give a study that uses them
    `synthetic=True`, so that its results say so wherever they show.

    Returns
    -------
    Two Polars frames of 1,000 households each. Both have `household_id`, `weight`, `income`,
    `persons`, `children` and some covariates. The first also has spending, in columns such as
    `x01121`.

    Examples
    --------
    >>> import whopays
    >>> budget, incomes = whopays.sample_surveys()
    >>> budget.height, "x01121" in budget.columns, "x01121" in incomes.columns
    (1000, True, False)
    """
    from whopays.flows.samples import sample_frames

    return sample_frames()
