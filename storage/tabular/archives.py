"""Files inside zip and gzip archives. A zip archive counts as a folder: `surveys.zip/h.csv`."""

import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed

MAX_BYTES = 2 * 2**30  # of one file, unpacked

_ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}
_NOT_DATA = (".pdf", ".doc", ".docx", ".md", ".html", ".do", ".sps", ".sas", ".r", ".xml", ".json")


def refuse_size(size: int, place: str) -> None:
    if size > MAX_BYTES:
        message = (
            f"holds over {MAX_BYTES / 2**30:g} GiB. Save one country, or only the columns that the "
            "study needs, or use Parquet."
        )
        raise InputError(Problem(message, place))


def split_archive(path: Path) -> tuple[Path, str] | None:
    """The zip archive that a path leads to or into, and the rest of the path."""
    for archive in (path, *path.parents):
        if archive.suffix.casefold() == ".zip" and os.path.isfile(archive):  # noqa: PTH113
            return archive, "/".join(path.relative_to(archive).parts)
    return None


def contents_of(path: Path) -> list[Path] | None:
    """The files in a folder, or in an archive at any depth. None if it is neither."""
    if (found := split_archive(path)) is None:
        return sorted(path.iterdir()) if os.path.isdir(path) else None  # noqa: PTH112
    with _opened(found[0], str(found[0])) as archive:
        prefix = f"{found[1]}/" if found[1] else ""
        inside = [found[0] / name for name in _members(archive) if name.startswith(prefix)]
    return inside if inside or not prefix else None


def exists(path: Path) -> bool:
    if (found := split_archive(path)) is None or not found[1]:
        return os.path.exists(path)  # noqa: PTH110 - unlike Path.exists, it never raises
    return any(own == path or path in own.parents for own in contents_of(found[0]) or ())


def read_member(archive: Path, name: str, place: str) -> bytes:
    with _opened(archive, place) as opened:
        refuse_size(opened.getinfo(name).file_size, place)
        return opened.read(name)


def unpacked(content: bytes, place: str) -> bytes:
    """A gzip's content, or that of an archive's only data file. A workbook stays as it is."""
    for _ in range(3):  # a gzip in a zip is ordinary; an archive that holds itself is not
        if content.startswith(_GZIP):
            content = _gunzipped(content, place)
        elif content.startswith(_ZIP):
            with _opened(io.BytesIO(content), place) as archive:
                if _WORKBOOK_PARTS & set(archive.namelist()):
                    refuse_size(sum(part.file_size for part in archive.infolist()), place)
                    return content
                name = _only_data_file(archive, place)
                refuse_size(archive.getinfo(name).file_size, place)
                content = archive.read(name)
    return content


def _gunzipped(content: bytes, place: str) -> bytes:
    chunks: list[bytes] = []
    try:
        with gzip.open(io.BytesIO(content)) as file:
            while chunk := file.read(2**24):
                chunks.append(chunk)
                refuse_size(file.tell(), place)
    except (EOFError, gzip.BadGzipFile, zlib.error):
        message = "is a damaged or incomplete gzip file. Download or compress it again."
        raise InputError(Problem(message, place)) from None
    return b"".join(chunks)


def _members(archive: zipfile.ZipFile) -> list[str]:
    """Without folders, and without what macOS and Excel leave beside a file."""
    return sorted(
        part.filename
        for part in archive.infolist()
        if not part.is_dir()
        and not any(
            own.startswith((".", "__MACOSX", "~$")) for own in PurePosixPath(part.filename).parts
        )
    )


def _only_data_file(archive: zipfile.ZipFile, place: str) -> str:
    names = [
        name
        for name in _members(archive)
        if not name.casefold().endswith(_NOT_DATA) and "readme" not in name.casefold()
    ]
    if len(names) != 1:
        message = f"holds {listed(names)}. Name one, as in {place}/{names[0]}." if names else ""
        raise InputError(Problem(message or "holds no data file.", place))
    return names[0]


@contextmanager
def _opened(source: Path | io.BytesIO, place: str) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(source) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError):
        message = "is a damaged or incomplete zip archive or Excel workbook. Save it again."
        raise InputError(Problem(message, place)) from None
    except (RuntimeError, NotImplementedError):
        message = "is encrypted, or packed in a rare way. Unpack it, and name the file itself."
        raise InputError(Problem(message, place)) from None
