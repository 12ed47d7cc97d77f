"""The hash of our own source, since a version number does not change with every edit."""

import hashlib
from functools import cache
from importlib.resources import files
from pathlib import Path

_SOURCES = (".py", ".yaml", ".sql", ".html", ".css", ".js")


def source_hash(*packages: str) -> str:
    return hashlib.sha256(b"".join(map(_package_hash, packages))).hexdigest()


@cache
def _package_hash(package: str) -> bytes:
    digest, root = hashlib.sha256(), Path(str(files(f"whopays.{package}")))
    for path in sorted(path for path in root.rglob("*") if path.suffix in _SOURCES):
        digest.update(path.relative_to(root).as_posix().encode())
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.digest()
