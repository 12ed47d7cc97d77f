"""One country of a study, held in memory for reform after reform."""

from collections.abc import Mapping
from typing import Any

from whopays._results import Results
from whopays._run import give_warnings
from whopays._study import AnyStudy, PathName, study_file_of
from whopays.catalog import InputError, Problem, StudySettings
from whopays.catalog.errors import listed, refuse
from whopays.flows.in_memory import MemoryRunner
from whopays.flows.pipeline import plan_checks


class Model:
    """One country in memory: its matched households, taxes, demand systems and economy.

    Making a model reads and matches the surveys, once. Each `simulate` then gives the numbers that
    a run of the study would give for that country. The study's own scenarios and searches are left
    out, and no file is written. Each warning is given once, as a Python warning, and stays in the
    table `notes` of every result.

    Parameters
    ----------
    study
        A `Study`, a mapping with a study's keys, or the path of a study file.
    country
        The country's code. It may be left out if the study has only one.
    data
        A folder in which to look for the study's files. A `Study` has its own.

    Raises
    ------
    InputError
        If the study or its files cannot be used. It lists every problem that was found.

    Examples
    --------
    >>> import whopays
    >>> budget, incomes = whopays.sample_surveys()
    >>> country = {"budget_survey": budget, "income_survey": incomes, "taxes": {"vat": "21%"}}
    >>> whopays.Model(whopays.Study(name="VAT", countries={"XA": country}), "XA")
    <Model of XA, from the study 'VAT'>
    """

    def __init__(
        self, study: AnyStudy, country: str | None = None, *, data: PathName | None = None
    ) -> None:
        study_file = study_file_of(study, data)
        refuse(study_file.problems)
        self._country = _chosen_country(study_file.study, country)
        self._study_file = study_file.with_scenarios({})
        self._runner = MemoryRunner()
        pipeline = plan_checks(self._study_file, self._country)
        finished = self._runner.prepare(pipeline)
        self._warnings_given = set(give_warnings(self._runner.notes(pipeline, finished)))

    def simulate(self, scenarios: Mapping[str, Any]) -> Results:
        """Simulate some reforms, and return their tables together with the baseline's.

        Parameters
        ----------
        scenarios
            Each reform's settings under its name, as under `scenarios` in a study. A demand system
            is estimated, and the economy is solved, when a scenario first needs that. A file that
            a scenario names is read as it is at each call.

        Raises
        ------
        InputError
            If a scenario is wrong. The model stays as it was.

        Examples
        --------
        >>> import whopays
        >>> budget, incomes = whopays.sample_surveys()
        >>> country = {"budget_survey": budget, "taxes": {"vat": "20%"}}
        >>> model = whopays.Model({"countries": {"XA": country}})
        >>> for rate in ("25%", "50%"):
        ...     results = model.simulate({"higher": {"vat": rate}})
        ...     print(round(results.prices.filter(scenario="higher")["price_change"].mean(), 3))
        0.042
        0.25
        """
        if not isinstance(scenarios, Mapping):
            message = 'must give each reform a name, as in {"food": {"vat": {"01": "zero"}}}.'
            raise InputError(Problem(message, key=("scenarios",)))
        study_file = self._study_file.with_scenarios(scenarios)
        refuse(study_file.problems)
        tables = self._runner.run(plan_checks(study_file, self._country), self._country)
        results = Results._in_memory(tables.parts, tables.run_id)
        self._warnings_given.update(give_warnings(results.notes, self._warnings_given))
        return results

    def __repr__(self) -> str:
        return f"<Model of {self._country}, from the study {self._study_file.study.name!r}>"


def _chosen_country(study: StudySettings, country: str | None) -> str:
    codes = list(study.surveyed)
    if not codes:
        raise InputError(Problem("A model needs households. Give a country a budget_survey."))
    if country is None and len(codes) == 1:
        return codes[0]
    code = str(country).strip().upper()
    if code not in codes:
        fault = "is missing" if country is None else f"is {country}"
        message = f"{fault}. Name one of the study's countries with a survey: {listed(codes, 30)}."
        raise InputError(Problem(message, key=("country",)))
    return code
