"""What stages make: immutable Parquet files, named by the hash of their content.

`tables/<hash>.parquet` holds a table, and `stages/<key>.json` says which tables a stage with that
key made. The record is written last, so a stage that was cut short leaves none.
"""

import hashlib
import io
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from whopays.catalog import Tables
from whopays.storage.files import make_folder, replacing


@dataclass(frozen=True)
class Store:
    root: Path

    def save(self, key: str, tables: Tables) -> dict[str, str]:
        """Store a stage's tables, and return their hashes."""
        hashes = {}
        for name, table in tables.items():
            buffer = io.BytesIO()
            table.rechunk().write_parquet(buffer, compression="lz4", statistics=False)
            hashes[name] = hashlib.sha256(buffer.getbuffer()).hexdigest()
            self._write(self.path_of(hashes[name]), buffer.getbuffer())
        self._write(self._record(key), json.dumps(hashes).encode())
        return hashes

    def find(self, key: str) -> dict[str, str] | None:
        """The hashes of a finished stage's tables, if all of them are there and intact."""
        try:
            hashes: dict[str, str] = json.loads(self._record(key).read_bytes())
            for digest in hashes.values():
                with self.path_of(digest).open("rb") as file:
                    if hashlib.file_digest(file, "sha256").hexdigest() != digest:
                        return None
        except (FileNotFoundError, ValueError):
            return None
        return hashes

    def load(self, hashes: Mapping[str, str]) -> Tables:
        return {
            name: pl.read_parquet(self.path_of(digest).read_bytes())
            for name, digest in hashes.items()
        }

    def path_of(self, digest: str) -> Path:
        return self.root / "tables" / f"{digest}.parquet"

    def _record(self, key: str) -> Path:
        return self.root / "stages" / f"{key}.json"

    def _write(self, path: Path, content: bytes | memoryview) -> None:
        make_folder(path.parent)
        with replacing(path) as partial:
            partial.write_bytes(content)
