"""Named bytes in a folder, or in any file system that fsspec knows, such as S3."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import fsspec

from whopays.catalog import InputError, Problem
from whopays.storage.files import replacing, sha256_of

_URL = re.compile(r"(?P<protocol>[a-z][a-z0-9+]+)://(?P<path>.*)", re.IGNORECASE)


@dataclass(frozen=True)
class Objects:
    """A reader sees an object whole or not at all. Every fault is an `OSError`."""

    location: str  # an absolute path, or a URL

    @classmethod
    def at(cls, location: str | Path) -> Self:
        url = _URL.fullmatch(str(location))
        if url is None or url["protocol"] == "file":
            return cls(str(Path(url["path"] if url else location).expanduser().absolute()))
        if re.match(r"[^/]*:.*@", url["path"]):
            message = "The store's URL holds a password, which logs would show. Set it elsewhere."
            raise InputError(Problem(message))
        try:
            fsspec.get_filesystem_class(url["protocol"])
        except ImportError as error:
            raise InputError(Problem(f"needs another library. {error}.", url[0])) from None
        except ValueError:
            message = "is no kind of store that fsspec knows. Name a folder, or s3://bucket/prefix."
            raise InputError(Problem(message, url[0])) from None
        return cls(url[0].rstrip("/"))

    def local_path(self, name: str) -> Path | None:
        return None if _URL.fullmatch(self.location) else Path(self.location, name)

    def read(self, name: str) -> bytes:
        with self._reaching(name) as (system, path):
            return bytes(system.cat_file(path))

    def write(self, name: str, content: bytes, flushed: bool = True) -> None:
        if local := self.local_path(name):
            local.parent.mkdir(parents=True, exist_ok=True)
            with replacing(local, flushed) as partial:
                partial.write_bytes(content)
        else:
            with self._reaching(name) as (system, path):
                system.pipe_file(path, content)

    def sha256(self, name: str) -> str:
        local = self.local_path(name)
        return sha256_of(local) if local else hashlib.sha256(self.read(name)).hexdigest()

    def exists(self, name: str) -> bool:
        with self._reaching(name) as (system, path):
            return bool(system.exists(path))

    def sizes(self, folder: str) -> dict[str, int]:
        """The bytes of each object in the folder, by its name."""
        with suppress(FileNotFoundError), self._reaching(folder) as (system, path):
            return {
                f"{folder}/{entry['name'].rpartition('/')[2]}": entry["size"]
                for entry in system.ls(path, detail=True)
                if entry["type"] == "file"
            }
        return {}

    def modified(self, name: str) -> float:
        with self._reaching(name) as (system, path):
            return float(system.modified(path).timestamp())

    def remove(self, name: str) -> None:
        with suppress(FileNotFoundError), self._reaching(name) as (system, path):
            system.rm_file(path)

    @contextmanager
    def _reaching(self, name: str) -> Iterator[tuple[Any, str]]:
        try:
            if local := self.local_path(name):
                yield fsspec.filesystem("file"), str(local)
            else:
                # A cached listing would hide what other workers have written since.
                yield fsspec.url_to_fs(f"{self.location}/{name}", use_listings_cache=False)
        except OSError:
            raise
        except Exception as error:  # each client library has errors of its own
            raise OSError(f"{self.location}: {error}") from None
