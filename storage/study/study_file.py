"""A study file, with the tax files that it names and the surveys that it leads to."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from whopays.catalog import InputError, Key, Notes, Problem, StudySettings
from whopays.catalog.errors import refuse
from whopays.catalog.reference.codes import parse_code
from whopays.catalog.study.sources import Role, SavedFile
from whopays.catalog.study.taxes import SYSTEM_NAME
from whopays.catalog.study.validation import validate_study
from whopays.catalog.tables.surveys import column_name
from whopays.storage.files import Folders, InputFile, shown
from whopays.storage.study.scenario_file import SUFFIXES
from whopays.storage.study.yaml_tree import Tree, parse_yaml
from whopays.storage.surveys import FORMATS

DATA_VARIABLE = "WHOPAYS_DATA"


@dataclass(frozen=True)
class StudyFile:
    """With `problems`, `study` is only the part that was understood: check it, never run it."""

    study: StudySettings
    problems: list[Problem]
    is_whole: bool  # whether `study` has every country
    files: dict[tuple[str | None, str], InputFile]  # by country and role
    folders: Folders
    places: Mapping[Key, str]
    notes: Notes

    def survey_files(self, country: str, role: Role) -> dict[str, InputFile]:
        """Find and hash a survey's files."""
        source = self.study.countries[country].surveys[role]
        key = ("countries", country, f"{role}_survey")
        given = {
            "households": source,
            "members": source.members,
            "expenditures": source.expenditures,
        }
        named = {}
        problems: list[Problem] = []
        for part, file in given.items():
            try:
                if file is not None:
                    named[part] = self.folders.find(file.path)
            except InputError as error:
                problems += error.under(*key, "path" if file is source else part).problems
        refuse(problems)
        try:
            return {
                part: InputFile.at(path)
                for part, path in FORMATS[source.format].locate(named, role).items()
            }
        except InputError as error:
            raise error.under(*key, "path") from None

    def file(self, source: SavedFile, *key: str) -> InputFile:
        """Find and hash the file that the study names under `key`."""
        try:
            return InputFile.at(self.folders.find(source.path))
        except InputError as error:
            raise error.under(*key) from None

    def has_problems_in(self, name: str) -> bool:
        return any(column_name(str(own.key[0])) == name for own in self.problems if own.key)

    def placed(self, problems: Iterable[Problem]) -> list[Problem]:
        """Give each problem that names a key the file and line of that key."""
        return _placed(problems, self.places)


def read_study(path: Path, data: Path | None = None) -> StudyFile:
    """`path` may be a folder that holds study.yaml."""
    path = path / "study.yaml" if path.is_dir() else path
    data = data or (Path(folder) if (folder := os.environ.get(DATA_VARIABLE)) else None)
    if data is not None and not data.is_dir():
        raise InputError(Problem(f"is not a folder. Correct --data or {DATA_VARIABLE}.", str(data)))
    folders = Folders(path.absolute().parent, data and data.absolute())
    file = InputFile.at(path)
    tree = parse_yaml(file.read(), shown(path))
    if not isinstance(tree.value, dict):
        message = "is not a study, which has keys such as countries. `whopays init` writes one."
        raise InputError(Problem(message, shown(path)))
    files: dict[tuple[str | None, str], InputFile] = {(None, "study"): file}
    files |= _include_files(tree, folders)
    study, problems = validate_study(tree.value)
    places = {_plain(key): place for key, place in tree.places.items()}
    problems = _placed([*tree.problems, *problems], places)
    if study is None:
        raise InputError(*problems)
    is_whole = len(study.countries) == len(_entry(tree.value, "countries")[1] or ())
    notes = Notes("study")
    message = (
        "Study and tax files that are not Unicode. They were read as Windows-1252: save them as"
        " UTF-8."
    )
    notes.warn("code_page", tree.guessed, message)
    message = "Countries whose data are synthetic. The results describe no real population."
    notes.warn("synthetic", study.synthetic * len(study.countries), message)
    return StudyFile(study, problems, is_whole, files, folders, places, notes)


def _entry(mapping: object, name: str) -> tuple[str, Any]:
    """A key as it was typed, in any letter case, and its value."""
    entries = mapping.items() if isinstance(mapping, dict) else ()
    return next(((key, value) for key, value in entries if column_name(key) == name), (name, None))


def _include_files(tree: Tree, folders: Folders) -> dict[tuple[str | None, str], InputFile]:
    """Put the content of each YAML file that a country or a scenario names in place of its name."""
    files: dict[tuple[str | None, str], InputFile] = {}

    def include(parent: dict[str, Any], typed: str, key: Key, role: tuple[str | None, str]) -> None:
        path, parent[typed] = parent[typed], None
        try:
            file = files[role] = InputFile.at(folders.find(path))
            included = parse_yaml(file.read(), file.place, key)
        except InputError as error:
            tree.problems += error.under(*key).problems
            return
        parent[typed] = included.value
        tree.guessed += included.guessed
        tree.places |= included.places
        tree.problems += included.problems

    countries, scenarios = (_entry(tree.value, name)[1] for name in ("countries", "scenarios"))
    for name, country in countries.items() if isinstance(countries, dict) else ():
        for part in ("taxes", "uprate", "national_accounts"):
            typed, path = _entry(country, part)
            if isinstance(path, str) and not (path.isdigit() or SYSTEM_NAME.fullmatch(path)):
                include(
                    country,
                    typed,
                    ("countries", name, part),
                    (name.upper(), part.replace("_", " ")),
                )
    for name, path in scenarios.items() if isinstance(scenarios, dict) else ():
        if isinstance(path, str) and path.casefold().endswith(SUFFIXES):
            include(scenarios, name, ("scenarios", name), (None, f"scenario {name}"))
    return files


def _plain(key: Key) -> Key:
    """One spelling of a key, whether it is the file's or the validated study's."""
    return tuple(
        (i >= 3 and parse_code(part)) or column_name(part) if isinstance(part, str) else part
        for i, part in enumerate(key)
    )


def _placed(problems: Iterable[Problem], places: Mapping[Key, str]) -> list[Problem]:
    def place(key: Key) -> str:
        return places.get(key) or place(key[:-1])

    return [
        problem if problem.place else replace(problem, place=place(_plain(problem.key)))
        for problem in problems
    ]
