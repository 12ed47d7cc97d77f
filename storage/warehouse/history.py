"""An output folder's past runs: one small record each, in `runs`, that leads to its artifacts."""

import re
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import did_you_mean
from whopays.storage.cache.artifacts import (
    MARKER,
    STORE_VERSION,
    DamagedArtifactError,
    Store,
    refuse_newer,
)
from whopays.storage.cache.sealed import seal, stated_version, unseal
from whopays.storage.files import replacing, sha256_of, shown
from whopays.storage.warehouse.database import WAREHOUSE, Warehouse, open_parts, open_warehouse

ARTIFACTS = "artifacts"
RUN_ID = r"\d{8}-\d{6}-[0-9a-f]{6}"
# A row for each table of each stage, in the order in which they are published.
CONTENTS = pl.Schema(dict.fromkeys(("key", "country", "table", "sha256"), pl.String))


@dataclass(frozen=True)
class Run:
    run_id: str
    number: int  # its place in the folder's history, which clocks that disagree cannot change
    started: str
    seconds: float
    name: str
    synthetic: bool
    countries: int
    scenarios: int
    stages: int
    computed: int  # the stages that were not reused
    same_as: str | None  # the run whose results stayed in place, because nothing had changed
    fingerprint: str  # of its inputs, its settings and the code
    store: str | None  # None for the folder's own, so that the folder can be moved
    contents: str  # the hash of its table of `CONTENTS`
    inputs: list[str]  # the hashes of the user's files
    database: str  # the hashes of the files that it published
    report: str

    def sealed(self) -> bytes:
        return seal({"format_version": STORE_VERSION} | asdict(self))

    @classmethod
    def unsealed(cls, content: bytes, place: str) -> Self | None:
        refuse_newer(stated_version(content), place)
        if (record := unseal(content)) is None:
            return None
        del record["format_version"]
        return cls(**record)


@dataclass(frozen=True)
class History:
    out: Path
    runs: list[Run]  # oldest first
    unpublished: list[Run]  # stopped just before their database was put in place
    damaged: list[Path]

    @classmethod
    def of(cls, out: Path) -> Self:
        """Renaming the database is what publishes a run, so that decides about a pending one."""
        history = cls(out, [], [], [])
        for path in sorted((out / "runs").glob("*.*")):
            if re.fullmatch(rf"{RUN_ID}\.(json|pending)", path.name):
                with suppress(FileNotFoundError):  # another process has just moved it
                    if (run := Run.unsealed(path.read_bytes(), shown(path))) is None:
                        history.damaged.append(path)
                    elif path.suffix == ".json" or run.database == history._in_place:
                        history.runs.append(run)
                    else:
                        history.unpublished.append(run)
        history.runs.sort(key=lambda run: run.number)
        return history

    @property
    def next_number(self) -> int:
        return self.runs[-1].number + 1 if self.runs else 1

    @property
    def publishers(self) -> list[Run]:
        """The runs that have results of their own."""
        return [run for run in self.runs if run.same_as is None]

    @property
    def published(self) -> Run | None:
        """The run whose database is in place, unchanged."""
        return next((run for run in self.publishers if run.database == self._in_place), None)

    @cached_property
    def _in_place(self) -> str | None:
        with suppress(FileNotFoundError, IsADirectoryError):
            return sha256_of(self.out / WAREHOUSE)
        return None

    def find(self, name: str) -> Run:
        """The run with the results of an id, or of its start or end, or latest or previous."""
        if name in ("latest", "previous"):
            found = self.publishers[-1:] if name == "latest" else self.publishers[-2:-1]
        else:
            found = [r for r in self.runs if r.run_id.startswith(name) or r.run_id.endswith(name)]
        if len(found) == 1 and name:
            return self.find(found[0].same_as) if found[0].same_as else found[0]
        message = f"has {len(found)} runs that match {name!r}." if found else f"has no run {name}."
        hint = "" if found else did_you_mean(name, (run.run_id for run in self.runs))
        raise InputError(Problem(f"{message}{hint} `whopays runs` lists them.", shown(self.out)))

    def announce(self, run: Run) -> None:
        """Record a run that is about to publish."""
        with replacing(self._pending(run)) as partial:
            partial.write_bytes(run.sealed())

    def settle(self, run: Run) -> None:
        """Record that an announced run has published, if that is not yet on record."""
        with suppress(FileNotFoundError):
            self._pending(run).replace(self.out / record_name(run))

    def forget(self, run: Run) -> None:
        for path in (self._pending(run), self.out / record_name(run)):
            path.unlink(missing_ok=True)

    def _pending(self, run: Run) -> Path:
        return (self.out / record_name(run)).with_suffix(".pending")

    def location(self, run: Run) -> str | Path:
        return run.store or self.out / ARTIFACTS

    @contextmanager
    def reading(self, run: Run) -> Iterator[tuple[Store, pl.DataFrame]]:
        """The run's store and contents, with a message for whatever is lost."""
        try:
            store = Store.open(self.location(run))
            yield store, store.get(run.contents)
        except DamagedArtifactError as error:
            message = (
                f"Run {run.run_id} cannot be read: {error}. Restore the store, or run that study"
                " again."
            )
            raise InputError(Problem(message)) from None


def require_results(out: Path) -> None:
    if not (
        (out / WAREHOUSE).exists() or (out / "runs").is_dir() or (out / ARTIFACTS / MARKER).exists()
    ):
        message = "holds no results. Run a study first, or name its results' folder with --out."
        raise InputError(Problem(message, shown(out)))


def has_edit_log(out: Path) -> bool:
    """DuckDB keeps a writer's changes in a log beside the database, until it closes."""
    log = out / f"{WAREHOUSE}.wal"
    return log.is_file() and log.stat().st_size > 0


def record_name(run: Run) -> str:
    return f"runs/{run.run_id}.json"


def parts_of(contents: pl.DataFrame, files: Mapping[str, Path]) -> dict[str, list[Path]]:
    """Each table's files, in order."""
    parts = defaultdict(list)
    for table, sha256 in contents.select("table", "sha256").iter_rows():
        if sha256 in files:
            parts[table].append(files[sha256])
    return parts


@contextmanager
def open_results(out: Path, name: str | None = None) -> Iterator[Warehouse]:
    """The published database or, given a run's name, that run's tables as it made them."""
    if name is None:
        with open_warehouse(out / WAREHOUSE) as warehouse:
            yield warehouse
        return
    require_results(out)
    history = History.of(out)
    run = history.find(name)
    with ExitStack() as stack:
        try:
            published = stack.enter_context(open_warehouse(out / WAREHOUSE))
        except InputError:
            published = None
        if (
            published
            and published.run_id() == run.run_id
            and run == history.published
            and not has_edit_log(out)
        ):
            yield published
            return
    with (
        history.reading(run) as (store, contents),
        tempfile.TemporaryDirectory(prefix="whopays-") as scratch,
        open_parts(parts_of(contents, store.fetch(contents, Path(scratch)))) as warehouse,
    ):
        yield warehouse
