"""The output folder: one writer at a time, and no file of anybody else's replaced."""

import hashlib
import re
import shutil
import time
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from whopays.catalog import InputError, Problem
from whopays.storage.files import (
    PARTIAL_NAME,
    flush,
    make_folder,
    partial_name,
    replacing,
    shown,
)
from whopays.storage.warehouse.database import WAREHOUSE, LockedError, open_warehouse
from whopays.storage.warehouse.history import History, has_edit_log

REPORT = "report.html"
LOCK = ".whopays.lock"
WINDOWS_PATIENCE = 30  # seconds for a reader to close a file, which Windows cannot replace before

_SIGNATURE = re.compile(rb"(.*)<!-- whopays ([0-9a-f]{64}) -->\n", re.DOTALL)
_GENERATOR = b'<meta name="generator" content="whopays">'

Say = Callable[[str], None]


@contextmanager
def locked(out: Path, say: Say) -> Iterator[bool]:
    """Wait for the folder, and yield whether that took time. A process that dies lets go."""
    make_folder(out)
    lock, waited = FileLock(out / LOCK), False
    try:
        lock.acquire(blocking=False)
    except Timeout:
        say(f"Waiting for another whopays to finish with {shown(out)}")
        lock.acquire()
        waited = True
    except PermissionError:
        raise InputError(Problem("cannot be written to. Name another.", shown(out))) from None
    try:
        for path in (*out.iterdir(), *(out / "runs").glob(".*")):
            if re.fullmatch(PARTIAL_NAME, path.name):
                shutil.rmtree(path) if path.is_dir() else path.unlink()
        yield waited
    finally:
        lock.release()


@contextmanager
def scratch_folder(out: Path) -> Iterator[Path]:
    """On the disk of the results, so that a file built there can be renamed into place."""
    folder = partial_name(out / "publishing")
    folder.mkdir()
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def signed(report: str) -> bytes:
    """The report with its own hash, which later shows whether anybody has edited it."""
    content = report.encode()
    return content + f"<!-- whopays {hashlib.sha256(content).hexdigest()} -->\n".encode()


def is_report_edited(path: Path) -> bool:
    """Raises if the file is not a report of ours at all."""
    if not path.exists():
        return False
    content = path.read_bytes() if path.is_file() else b"a folder"
    found = _SIGNATURE.fullmatch(content)
    if not content or (found and hashlib.sha256(found[1]).hexdigest() == found[2].decode()):
        return False
    if _GENERATOR not in content:
        message = "was not written by whopays, and is left as it is. Move it, or change --out."
        raise InputError(Problem(message, shown(path)))
    return True


def is_database_edited(history: History) -> bool:
    """Whether the history could not give it back. Raises if it is not ours, or is newer."""
    path = history.out / WAREHOUSE
    if not path.exists() or (path.is_file() and path.stat().st_size == 0):
        return False
    if history.published:
        return has_edit_log(history.out)
    try:
        with open_warehouse(path):
            return True
    except LockedError:
        if history.runs:
            return True
        raise


def warn_of_writer(out: Path, say: Say) -> None:
    try:
        with open_warehouse(out / WAREHOUSE):
            pass
    except LockedError:
        say(
            f"Warning: another program has {shown(out / WAREHOUSE)} open for writing. What it "
            "writes from now on goes to the old database, and is lost. Have it reconnect."
        )
    except InputError:
        pass


def edited_name(path: Path) -> Path:
    return path.with_stem(f"{path.stem}-edited-{time.strftime('%Y%m%d')}-{uuid.uuid4().hex[:6]}")


def keep_copy(path: Path, say: Say) -> None:
    """Save somebody's edits to a file of ours, before it is replaced."""
    copy = edited_name(path)
    with replacing(copy) as partial:
        shutil.copyfile(path, partial)
    if (log := path.with_name(f"{path.name}.wal")).exists():
        log.replace(copy.with_name(f"{copy.name}.wal"))
    say(f"Warning: {shown(path)} is not as a recorded run left it. A copy is in {copy.name}.")


def install(files: Mapping[Path, Path]) -> None:
    """Rename finished files into place. Whoever has an old one open goes on reading that."""
    for built in files:
        flush(built)
    for built, path in files.items():
        _rename(built, path)


def _rename(built: Path, path: Path) -> None:
    deadline = time.monotonic() + WINDOWS_PATIENCE
    while True:
        try:
            built.replace(path)
            return
        except PermissionError as error:
            if not hasattr(error, "winerror"):
                raise
            if time.monotonic() > deadline:
                message = f"{shown(path)} is open in another program. Close it, and run again"
                raise OSError(message) from None
            time.sleep(0.5)


def write_report(path: Path, report: str, say: Say) -> None:
    if is_report_edited(path):
        keep_copy(path, say)
    with replacing(path) as partial:
        partial.write_bytes(signed(report))
