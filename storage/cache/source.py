"""Hashes of source code, since a version number does not change with every edit."""

import hashlib
from functools import cache
from importlib.metadata import EntryPoint
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

from whopays.catalog.extensions import entry_points_in, package_of

_SOURCES = (".py", ".yaml", ".sql", ".html", ".css", ".js")


def source_hash(*places: str) -> str:
    """Hash our own source in some folders or files, such as "reports" or "storage/files.py"."""
    return hashlib.sha256(b"".join(map(_hash_of_place, places))).hexdigest()


def extension_versions(*groups: str) -> dict[str, str]:
    """Return the version of each other package that has an entry point in one of these groups."""
    return {
        package_of(entry_point): entry_point.dist.version if entry_point.dist else ""
        for entry_point in _from_other_packages(groups)
    }


def extension_hash(*groups: str) -> str:
    """Hash those packages' versions, and their entries' modules, which may be under development."""
    digest = hashlib.sha256(repr(extension_versions(*groups)).encode())
    for entry_point in _from_other_packages(groups):
        digest.update(f"{entry_point.name} = {entry_point.value}".encode())
        digest.update(_source_of(entry_point.module))
    return digest.hexdigest()


def _from_other_packages(groups: tuple[str, ...]) -> list[EntryPoint]:
    return [
        entry_point
        for group in groups
        for entry_point in entry_points_in(group).values()
        if package_of(entry_point) != "whopays"
    ]


@cache
def _source_of(module: str) -> bytes:
    """Return a module's source. One that cannot be found is reported when it is first used."""
    try:
        spec = find_spec(module)
        return _plain_bytes(Path(spec.origin)) if spec and spec.origin else b""
    except Exception:  # finding it imports its package, whose code can fail in any way
        return b""


@cache
def _hash_of_place(place: str) -> bytes:
    package, _, inside = place.partition("/")
    root = Path(str(files(f"whopays.{package}")), inside)
    if root.is_file():
        return hashlib.sha256(_plain_bytes(root)).digest()
    if not root.is_dir():
        raise FileNotFoundError(f"whopays has no source at {place}")
    digest = hashlib.sha256()
    paths = [
        path.relative_to(root).as_posix() for path in root.rglob("*") if path.suffix in _SOURCES
    ]
    for path in sorted(paths):
        digest.update(path.encode())
        digest.update(_plain_bytes(root / path))
    return digest.digest()


def _plain_bytes(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n")
