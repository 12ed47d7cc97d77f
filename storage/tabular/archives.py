"""Files packed with zip, gzip, bzip2 or xz. A zip counts as a folder: `surveys.zip/h.csv`."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed

MAX_BYTES = 2 * 2**30  # of one file, unpacked
# A gzip in a zip is ordinary, but an archive that holds itself is not.
MAX_LAYERS = 3
_CHUNK = 2**22  # bytes that are unpacked at once
_MOST_CHUNKS_ON_TRUST = 16  # that are kept before a gzip's size is known

ZIP_SIGNATURE = b"PK\x03\x04"
_LINE_ENDS = re.compile(rb"[\r\n]+")
# For each way to pack a single file, the bytes that it starts with and what opens it.
_PACKINGS: dict[str, tuple[bytes, Callable[[IO[bytes]], io.BufferedIOBase]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9]1AY&SY", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
# Excel and OpenDocument workbooks are zip archives too, which these members give away.
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "mimetype"}
_NOT_DATA = (".pdf", ".doc", ".docx", ".md", ".html", ".do", ".sps", ".sas", ".r", ".xml", ".json")
# The starts of the names that macOS and Excel leave beside a file.
_LEFTOVERS = (".", "__MACOSX", "~$")


class ArchivePath(NamedTuple):
    """A path that leads to a zip archive or into one."""

    archive: Path
    member: str  # empty for the archive itself


def refuse_size(size: int, place: str) -> None:
    """Refuse a file that is too large to read into memory."""
    if size > MAX_BYTES:
        message = (
            f"holds over {MAX_BYTES / 2**30:g} GiB. Save one country, or only the columns that the "
            "study needs, or use Parquet."
        )
        raise InputError(Problem(message, place))


def split_archive(path: Path) -> ArchivePath | None:
    """Return the zip archive that a path leads to or into, with the rest of the path."""
    for archive in (path, *path.parents):
        if archive.suffix.casefold() == ".zip" and os.path.isfile(archive):  # noqa: PTH113
            return ArchivePath(archive, "/".join(path.relative_to(archive).parts))
    return None


def contents_of(path: Path) -> list[Path] | None:
    """Return the files in a folder, or in an archive at any depth, or None if it is neither."""
    zipped = split_archive(path)
    if zipped is None:
        return sorted(path.iterdir()) if os.path.isdir(path) else None  # noqa: PTH112
    with _opened(zipped.archive, str(zipped.archive)) as archive:
        names = _members(archive)
    if not zipped.member:
        return [zipped.archive / name for name in names]
    inside = [zipped.archive / name for name in names if name.startswith(f"{zipped.member}/")]
    return inside or None


def exists(path: Path) -> bool:
    """Return whether a path leads to a file or a folder, on the disk or inside an archive."""
    zipped = split_archive(path)
    if zipped is None or not zipped.member:
        return os.path.exists(path)  # noqa: PTH110 - unlike Path.exists, it never raises
    members = contents_of(zipped.archive) or ()
    return any(member == path or path in member.parents for member in members)


def read_member(archive: Path, name: str, place: str) -> bytes:
    """Return the content of one file of a zip archive."""
    with _opened(archive, place) as opened:
        return _unzipped(opened, name, place)


def unpacked(content: bytes, place: str) -> bytes:
    """Return a packed file's content, or an archive's only data file. A workbook stays whole."""
    for _ in range(MAX_LAYERS):
        if packing := _packing_of(content):
            content = _decompressed(content, packing, place)
        elif content.startswith(ZIP_SIGNATURE):
            with _opened(io.BytesIO(content), place) as archive:
                if _WORKBOOK_MEMBERS & set(archive.namelist()):
                    refuse_size(sum(member.file_size for member in archive.infolist()), place)
                    return content
                content = _unzipped(archive, _only_data_file(archive, place), place)
    return content


def _unzipped(archive: zipfile.ZipFile, name: str, place: str) -> bytes:
    refuse_size(archive.getinfo(name).file_size, place)
    return _read_within_limit(lambda: archive.open(name), place)


def _packing_of(content: bytes) -> str | None:
    return next((name for name, (start, _) in _PACKINGS.items() if re.match(start, content)), None)


def _decompressed(content: bytes, packing: str, place: str) -> bytes:
    _, open_packed = _PACKINGS[packing]
    try:
        return _read_within_limit(lambda: open_packed(io.BytesIO(content)), place)
    except (EOFError, OSError, zlib.error, lzma.LZMAError):
        message = f"is a damaged or incomplete {packing} file. Download or compress it again."
        raise InputError(Problem(message, place)) from None


def _read_within_limit(open_file: Callable[[], IO[bytes] | io.BufferedIOBase], place: str) -> bytes:
    """Unpack a file, and refuse one that is too large before it has filled the memory.

    A gzip does not tell its size beforehand. So a large file is unpacked twice: first only to
    measure it, and then to keep it, without any long run of blank lines at its end.
    """
    chunks: list[bytes] = []
    chunks_read = 0
    chunks_needed = 0
    with open_file() as file:
        while chunk := file.read(_CHUNK):
            refuse_size(file.tell(), place)
            chunks_read += 1
            if chunks_read <= _MOST_CHUNKS_ON_TRUST:
                chunks.append(chunk)
            if not _LINE_ENDS.fullmatch(chunk):
                chunks_needed = chunks_read + 1  # the next may have the last line's end
    if min(chunks_needed, chunks_read) <= len(chunks):
        return b"".join(chunks[: max(chunks_needed, 1)])

    chunks.clear()
    content = io.BytesIO()
    with open_file() as file:
        for _ in range(chunks_needed):
            content.write(file.read(_CHUNK))
    return content.getvalue()


def _members(archive: zipfile.ZipFile) -> list[str]:
    """Return the sorted names of an archive's files, without folders and leftovers."""
    names = []
    for member in archive.infolist():
        parts = PurePosixPath(member.filename).parts
        is_leftover = any(part.startswith(_LEFTOVERS) for part in parts)
        if not (member.is_dir() or is_leftover):
            names.append(member.filename)
    return sorted(names)


def _only_data_file(archive: zipfile.ZipFile, place: str) -> str:
    """Return the name of the one file in an archive that is no document or script."""
    names = [
        name
        for name in _members(archive)
        if not name.casefold().endswith(_NOT_DATA) and "readme" not in name.casefold()
    ]
    if not names:
        raise InputError(Problem("holds no data file.", place))
    if len(names) > 1:
        message = f"holds {listed(names)}. Name one, as in {place}/{names[0]}."
        raise InputError(Problem(message, place))
    return names[0]


@contextmanager
def _opened(source: Path | io.BytesIO, place: str) -> Iterator[zipfile.ZipFile]:
    """Open a zip archive, and put any failure to read it in the user's words."""
    try:
        with zipfile.ZipFile(source) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError):
        message = "is a damaged or incomplete zip archive or Excel workbook. Save it again."
        raise InputError(Problem(message, place)) from None
    except (RuntimeError, NotImplementedError):
        message = "is encrypted, or packed in a rare way. Unpack it, and name the file itself."
        raise InputError(Problem(message, place)) from None
