"""The folder of exports, which remembers what whopays wrote so that it replaces nothing else."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed, refuse
from whopays.storage.files import explaining_a_full_disk, replacing, sha256_of, shown
from whopays.storage.warehouse.output import Say, edited_name, install, locked, scratch_folder

EXPORTS = "exports"  # the default folder, inside the output folder
RECORD = ".whopays-exports.json"


@dataclass(frozen=True)
class ExportFile:
    """This is a file that is yet to be written. `write` writes it to the path that it is given."""

    name: str
    write: Callable[[Path], None]
    is_microdata: bool = False


@dataclass(frozen=True)
class _RecordedFile:
    """This is what the folder's record says of a file. Its fields' names are the stored format."""

    sha256: str
    run: str
    microdata: bool


def write_exports(folder: Path, files: Sequence[ExportFile], run_id: str, say: Say) -> list[Path]:
    """Write the files into the folder, and return their paths.

    No file is put in place until all are written. An earlier export is replaced, but one that
    somebody has edited is kept under another name.
    """
    paths = [folder / file.name for file in files]
    with locked(folder, say), scratch_folder(folder) as scratch:
        record = _read_record(folder)
        _refuse_foreign_files(paths, record)
        for file in files:
            with explaining_a_full_disk(folder / file.name):
                file.write(scratch / file.name)
        try:
            for file, path in zip(files, paths, strict=True):
                if _is_edited(path, record):
                    _set_aside(path, say)
                sha256 = sha256_of(scratch / file.name)
                install({scratch / file.name: path})
                record[file.name] = _RecordedFile(sha256, run_id, file.is_microdata)
        finally:
            # Also after a failure, the record must list the files that are in place by then.
            record = {name: entry for name, entry in record.items() if (folder / name).exists()}
            _write_record(folder, record)
    _warn_of_contents(folder, record, run_id, say)
    return paths


def _read_record(folder: Path) -> dict[str, _RecordedFile]:
    path = folder / RECORD
    if not path.exists():
        return {}
    try:
        return {
            name: _RecordedFile(entry["sha256"], entry["run"], entry["microdata"])
            for name, entry in json.loads(path.read_bytes()).items()
        }
    except (ValueError, TypeError, KeyError, AttributeError):
        message = "is damaged, so whopays cannot tell which files are its own. Change --to."
        raise InputError(Problem(message, shown(path))) from None


def _write_record(folder: Path, record: Mapping[str, _RecordedFile]) -> None:
    entries = {name: asdict(entry) for name, entry in record.items()}
    with replacing(folder / RECORD) as partial:
        partial.write_text(json.dumps(entries, indent=1), encoding="utf-8")


def _refuse_foreign_files(paths: Sequence[Path], record: Mapping[str, _RecordedFile]) -> None:
    """Refuse to export if anything that we did not write is in the way."""
    message = "was not written by whopays, and is left as it is. Move it, or change --to."
    problems = []
    for path in paths:
        is_ours = path.is_file() and path.name in record
        if path.exists() and not is_ours:
            problems.append(Problem(message, shown(path)))
    refuse(problems)


def _is_edited(path: Path, record: Mapping[str, _RecordedFile]) -> bool:
    """Return whether there is a file at the path that is not as we wrote it."""
    if not path.exists():
        return False
    return path.name not in record or sha256_of(path) != record[path.name].sha256


def _set_aside(path: Path, say: Say) -> None:
    kept = edited_name(path)
    install({path: kept})
    say(f"Warning: {shown(path)} was edited after its export. That version is now {kept.name}.")


def _warn_of_contents(
    folder: Path, record: Mapping[str, _RecordedFile], run_id: str, say: Say
) -> None:
    """Warn of what somebody who passes on the whole folder should know."""
    stale = [name for name, entry in record.items() if entry.run != run_id]
    if stale:
        say(f"Warning: {shown(folder)} still holds files of another run: {listed(stale)}.")
    microdata = [name for name, entry in record.items() if entry.microdata]
    if microdata:
        say(
            f"Warning: {shown(folder)} holds microdata, to which no disclosure rule applies:"
            f" {listed(microdata)}. Guard them like the surveys."
        )
