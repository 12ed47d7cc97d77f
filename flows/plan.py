"""A study, its files, and the stages that check them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from whopays.catalog import InputError, Problem
from whopays.flows.graph import Stage
from whopays.storage.files import InputFile
from whopays.storage.study.study_file import StudyFile


@dataclass(frozen=True)
class Plan:
    """Each stage comes after those that it needs."""

    study_file: StudyFile
    checks: list[Stage]
    files: dict[tuple[str | None, str], InputFile]  # by country and role
    problems: list[Problem]  # of the study, and of files that were not found

    @contextmanager
    def finding(self) -> Iterator[None]:
        """A file that is not found ends the block, and its problems join the plan's."""
        try:
            yield
        except InputError as error:
            self.problems.extend(error.problems)
