"""Hashes of source code, since a version number does not change with every edit."""

import hashlib
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

from whopays.catalog.extensions import entry_points_in, is_ours, package_of

_SOURCES = (".py", ".yaml", ".sql", ".html", ".css", ".js")


def source_hash(*places: str) -> str:
    """Hash our own source in some folders or files, such as "reports" or "storage/files.py"."""
    return hashlib.sha256(b"".join(map(_hash_of_place, places))).hexdigest()


def extension_versions(*groups: str) -> dict[str, str]:
    """Return the version of each other package that has an entry point in one of these groups."""
    return {
        package_of(entry_point): entry_point.dist.version if entry_point.dist else ""
        for group in groups
        for entry_point in entry_points_in(group).values()
        if not is_ours(entry_point)
    }


def extension_hash(*groups: str) -> str:
    """Return a hash that changes when an entry of these groups is added, upgraded or edited.

    It imports no entry, so that a broken one stops only the studies that use it. The source of our
    own entries is left to `source_hash`.
    """
    digest = hashlib.sha256(repr(extension_versions(*groups)).encode())
    for group in groups:
        for name, entry_point in entry_points_in(group).items():
            digest.update(f"{name} = {entry_point.value}\n".encode())
            if not is_ours(entry_point):
                digest.update(_hash_of_package(entry_point.module.partition(".")[0]))
    return digest.hexdigest()


@cache
def _hash_of_package(name: str) -> bytes:
    """Hash a top-level module, or every file of a top-level package.

    An entry's results may rest on any module, template or table of parameters beside it, and its
    author edits them all under one version.
    """
    try:
        spec = find_spec(name)
    except (ImportError, ValueError):
        spec = None
    if spec is None:  # this is reported when the entry is first used
        return b""
    if spec.submodule_search_locations is None:
        module_file = Path(spec.origin or "")
        return _hash_of_file(module_file) if module_file.is_file() else b""
    folders = [Path(folder) for folder in spec.submodule_search_locations]
    return b"".join(_hash_of_folder(folder, _is_authored) for folder in folders)


def _is_authored(path: Path) -> bool:
    """Return whether a file is the package's, and no cache or hidden file that a tool left."""
    return not any(part == "__pycache__" or part.startswith(".") for part in path.parts)


@cache
def _hash_of_place(place: str) -> bytes:
    package, _, inside = place.partition("/")
    root = Path(str(files(f"whopays.{package}")), inside)
    if root.is_file():
        return _hash_of_file(root)
    if not root.is_dir():
        raise FileNotFoundError(f"whopays has no source at {place}")
    return _hash_of_folder(root, lambda path: path.suffix in _SOURCES)


def _hash_of_folder(folder: Path, is_wanted: Callable[[Path], bool]) -> bytes:
    """Hash the names and contents of some files. `is_wanted` gets their paths from the folder."""
    paths = [path.relative_to(folder) for path in folder.rglob("*")]
    digest = hashlib.sha256()
    for path in sorted(filter(is_wanted, paths), key=Path.as_posix):
        if (folder / path).is_file():
            digest.update(path.as_posix().encode())
            digest.update(_hash_of_file(folder / path))
    return digest.digest()


def _hash_of_file(path: Path) -> bytes:
    """Hash a file with plain line ends, so that a checkout on Windows gives the same hash."""
    return hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest()
