"""Users' files, found and hashed; and our own, replaced in one step."""

import hashlib
import os
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import did_you_mean
from whopays.storage.tabular.archives import (
    contents_of,
    exists,
    read_member,
    refuse_size,
    split_archive,
)

PARTIAL_NAME = r"\..+\.[0-9a-f]{12}\.whopays-partial"  # of what is still being written


@dataclass(frozen=True)
class InputFile:
    """A file and the hash of its content when the run began."""

    path: Path
    place: str  # its name in messages
    size: int
    sha256: str
    copy: Callable[[], bytes] | None = None  # reads it on a machine that lacks the path

    @classmethod
    def at(cls, path: Path) -> "InputFile":
        try:
            if (inside := split_archive(path)) and inside[1]:
                content = read_member(*inside, shown(path))
                return cls(path, shown(path), len(content), hashlib.sha256(content).hexdigest())
            refuse_size(size := path.stat().st_size, shown(path))
            return cls(path, shown(path), size, sha256_of(path))
        except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
            message = f"cannot be read ({error.strerror}). Name a file that you may open."
            raise InputError(Problem(message, shown(path))) from None

    def read(self) -> bytes:
        if self.copy:
            return self.copy()
        inside = split_archive(self.path)
        content = (
            read_member(*inside, self.place) if inside and inside[1] else self.path.read_bytes()
        )
        if hashlib.sha256(content).hexdigest() != self.sha256:
            message = "changed while the run was reading it. Run again once it is saved."
            raise InputError(Problem(message, self.place))
        return content


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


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
            if exists(path):
                return path.absolute()
        nearby = [path.name for own in candidates for path in contents_of(own.parent) or ()]
        searched = " or in ".join(str(folder.resolve()) for folder in folders)
        hint = did_you_mean(candidates[0].name, nearby) or (
            " Correct the path."
            if self.data
            else " Correct the path, or name its folder with --data."
        )
        raise InputError(Problem(f"is {name}, which is not in {searched}.{hint}"))


@contextmanager
def replacing(path: Path, flushed: bool = True) -> Iterator[Path]:
    """Yield a name to write to, and rename it to `path` only if all went well.

    A reader sees the old file or the new one, whole, whenever the writer stops. A new file that
    is not `flushed` may be damaged by a power cut, until somebody calls `flush`.
    """
    partial = partial_name(path)
    try:
        yield partial
        if flushed or path.exists():
            flush(partial)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def partial_name(path: Path) -> Path:
    return path.with_name(f".{path.name}.{uuid.uuid4().hex[:12]}.whopays-partial")


def flush(path: Path) -> None:
    """Put the file on the disk, so that a power cut cannot leave its new name without it."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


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
