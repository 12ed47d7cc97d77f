"""The folder of exports, which remembers what whopays wrote so that it replaces nothing else."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed, refuse
from whopays.storage.files import replacing, sha256_of, shown
from whopays.storage.warehouse.output import Say, edited_name, install, locked, scratch_folder

EXPORTS = "exports"
RECORD = ".whopays-exports.json"


@dataclass(frozen=True)
class Export:
    """A file that is yet to be written."""

    name: str
    write: Callable[[Path], None]
    is_microdata: bool = False


def distinct(names: Iterable[str], most: int, taken: Iterable[str] = ()) -> list[str]:
    """At most `most` long as Windows counts, and numbered where only their case would differ."""
    seen, result = {name.casefold() for name in taken}, []
    for name in names:
        own, number = _cut(name, most), 1
        while own.casefold() in seen:
            number += 1
            own = f"{_cut(name, most - len(str(number)) - 1)}_{number}"
        seen.add(own.casefold())
        result.append(own)
    return result


def _cut(name: str, most: int) -> str:
    return name.encode("utf-16-le")[: 2 * most].decode("utf-16-le", errors="ignore")


def in_file_names(names: Iterable[str]) -> list[str]:
    """Users' names as parts of file names. A prefix must keep them from being CON or NUL."""
    return distinct((re.sub(r"[^\w+-]+", "_", name).strip("_") or "_" for name in names), 48)


def write_exports(folder: Path, exports: Sequence[Export], run: str, say: Say) -> list[Path]:
    """No file is put in place until all are written."""
    with locked(folder, say), scratch_folder(folder) as scratch:
        record = _read_record(folder)
        paths = [folder / export.name for export in exports]
        message = "was not written by whopays, and is left as it is. Move it, or change --to."
        refuse(
            [
                Problem(message, shown(path))
                for path in paths
                if path.exists() and not (path.is_file() and path.name in record)
            ]
        )
        for export in exports:
            export.write(scratch / export.name)
        try:
            for export, path in zip(exports, paths, strict=True):
                if path.exists() and sha256_of(path) != record.get(path.name, {}).get("sha256"):
                    _set_aside(path, say)
                sha256 = sha256_of(scratch / export.name)
                install({scratch / export.name: path})
                record[path.name] = {"sha256": sha256, "run": run, "microdata": export.is_microdata}
        finally:
            record = {name: own for name, own in record.items() if (folder / name).exists()}
            with replacing(folder / RECORD) as partial:
                partial.write_text(json.dumps(record, indent=1), encoding="utf-8")
    if stale := [name for name, own in record.items() if own["run"] != run]:
        say(f"Warning: {shown(folder)} still holds files of another run: {listed(stale)}.")
    if private := [name for name, own in record.items() if own["microdata"]]:
        say(
            f"Warning: {shown(folder)} holds microdata, to which no disclosure rule applies:"
            f" {listed(private)}. Guard them like the surveys."
        )
    return paths


def _read_record(folder: Path) -> dict[str, dict[str, Any]]:
    path = folder / RECORD
    try:
        entries = json.loads(path.read_bytes()).items() if path.exists() else ()
        return {name: {k: own[k] for k in ("sha256", "run", "microdata")} for name, own in entries}
    except (ValueError, TypeError, KeyError, AttributeError):
        message = "is damaged, so whopays cannot tell which files are its own. Change --to."
        raise InputError(Problem(message, shown(path))) from None


def _set_aside(path: Path, say: Say) -> None:
    kept = edited_name(path)
    install({path: kept})
    say(f"Warning: {shown(path)} was edited after its export. That version is now {kept.name}.")
