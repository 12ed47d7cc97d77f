"""Readers of household surveys. A format is one module, listed in `FORMATS`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Protocol

from whopays.catalog import Notes
from whopays.catalog.study.sources import Role, SurveySource
from whopays.catalog.tables.surveys import Survey
from whopays.storage.files import InputFile
from whopays.storage.surveys import eu_silc, euromod, eurostat_hbs, ine_epf, table


class SurveyFormat(Protocol):
    def locate(self, named: Mapping[str, Path], role: Role) -> dict[str, Path]:
        """All of the survey's files by what they hold, from those that the study names."""

    def read(
        self, files: Mapping[str, InputFile], source: SurveySource, role: Role, notes: Notes
    ) -> Survey:
        """The survey in our names. Raises every problem of its files at once."""


FORMATS: dict[str, SurveyFormat] = {
    "table": table,
    "eurostat-hbs": eurostat_hbs,
    "eu-silc": eu_silc,
    "euromod": euromod,
    "ine-epf": ine_epf,
}

__all__ = ["FORMATS", "SurveyFormat"]
