"""Users' files, found and hashed; and our own, replaced in one step."""

import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from whopays.catalog import InputError, Problem
from whopays.catalog.problems import did_you_mean

PARTIAL = ".whopays-partial"  # ends the name of a file that is still being written


@dataclass(frozen=True)
class InputFile:
    """A file and the hash of its content when the run began."""

    path: Path
    size: int
    sha256: str

    @classmethod
    def at(cls, path: Path) -> "InputFile":
        try:
            with path.open("rb") as file:
                return cls(
                    path, path.stat().st_size, hashlib.file_digest(file, "sha256").hexdigest()
                )
        except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
            message = f"cannot be read ({error.strerror}). Name a file that you may open."
            raise InputError(Problem(message, shown(path))) from None

    def read(self) -> bytes:
        content = self.path.read_bytes()
        if hashlib.sha256(content).hexdigest() != self.sha256:
            message = "changed while the run was reading it. Run again once it is saved."
            raise InputError(Problem(message, shown(self.path)))
        return content


def shown(path: Path) -> str:
    """The path as a user would type it from the working folder."""
    absolute = path.resolve()
    return str(
        absolute.relative_to(Path.cwd()) if absolute.is_relative_to(Path.cwd()) else absolute
    )


@dataclass(frozen=True)
class Folders:
    """Where a study's paths lead: beside the study or, failing that, into the data folder."""

    study: Path
    data: Path | None

    def find(self, name: str) -> Path:
        """Raises a problem whose key the caller fills in."""
        folders = [self.study] if self.data is None else [self.study, self.data]
        spellings = dict.fromkeys([name, PureWindowsPath(name).as_posix()])
        candidates = [folder / os.path.expanduser(path) for folder in folders for path in spellings]  # noqa: PTH111
        for path in candidates:
            if os.path.exists(path):  # noqa: PTH110 - unlike Path.exists, it never raises
                return path.absolute()
        nearby = [p.name for c in candidates if os.path.isdir(c.parent) for p in c.parent.glob("*")]  # noqa: PTH112
        searched = " or in ".join(str(folder.resolve()) for folder in folders)
        hint = did_you_mean(candidates[0].name, nearby) or (
            " Correct the path."
            if self.data
            else " Correct the path, or name its folder with --data."
        )
        raise InputError(Problem(f"is {name}, which is not in {searched}.{hint}"))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a name to write to, and rename it to `path` only if all went well.

    A reader sees the old file or the new one, whole, whenever the writer stops.
    """
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:12]}{PARTIAL}")
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        message = f"cannot be used as a folder ({error.strerror}). Name another."
        raise InputError(Problem(message, str(path))) from None


def write_new(folder: Path, contents: dict[str, bytes]) -> None:
    """Write the files, unless that would replace one with other content."""
    paths = {folder / name: content for name, content in contents.items()}
    for path, content in paths.items():
        if path.exists() and not (path.is_file() and path.read_bytes() == content):
            message = "already exists, and was left as it is. Move it, or name another folder."
            raise InputError(Problem(message, shown(path)))
    for path, content in paths.items():
        make_folder(path.parent)
        with replacing(path) as partial:
            partial.write_bytes(content)
