"""The DuckDB file that holds a run's tables."""

import glob
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import duckdb
import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.tables import FORMAT_VERSION, declared_tables
from whopays.storage.files import shown

WAREHOUSE = "whopays.duckdb"

# From this version on, DuckDB will not apply the log of edits to an old file to its replacement.
_OLDEST_READER = "v1.4.0"
_SQL_TYPES = {
    "text": "VARCHAR",
    "float": "DOUBLE",
    "integer": "BIGINT",
    "boolean": "BOOLEAN",
    "timestamp": "TIMESTAMP",
}


def build_warehouse(path: Path, parts: Mapping[str, Sequence[Path]]) -> None:
    """Write a new database at `path`, with each table made of its Parquet files, in order."""
    with _connect(path) as connection:
        for name, table in declared_tables().items():
            if table.view:
                continue
            if parts.get(name):
                source = "read_parquet(?, union_by_name = true, hive_partitioning = false)"
                paths = [glob.escape(str(part)) for part in parts[name]]
                connection.execute(f"CREATE TABLE {name} AS FROM {source}", [paths])
            else:
                columns = (
                    f"{_name(column)} {_SQL_TYPES[about.type]}"
                    for column, about in table.columns.items()
                )
                connection.execute(f"CREATE TABLE {name} ({', '.join(columns)})")
        comments = []
        for name, table in declared_tables().items():
            if table.view:
                query = files("whopays.storage").joinpath(table.view).read_text(encoding="utf-8")
                connection.execute(f"CREATE VIEW {name} AS {query}")
            comments.append(
                f"COMMENT ON {'VIEW' if table.view else 'TABLE'} {name} IS {_text(table.comment)}"
            )
            for column in connection.sql(f"FROM {name}").columns:
                about = (
                    table.columns[column].comment
                    if column in table.columns
                    else "A covariate of the survey"
                )
                comments.append(f"COMMENT ON COLUMN {name}.{_name(column)} IS {_text(about)}")
        connection.execute(";".join(["BEGIN", *comments, "COMMIT", "CHECKPOINT"]))


@contextmanager
def _connect(path: Path, read_only: bool = False) -> Iterator[duckdb.DuckDBPyConnection]:
    """Attach the file to a database of its own.

    `duckdb.connect(path)` would hand back any instance that this process has open on that path,
    and so read the file that was there before the last run.
    """
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
        options = "READ_ONLY" if read_only else f"STORAGE_VERSION {_text(_OLDEST_READER)}"
        connection.execute("SET enable_progress_bar = false")
        connection.execute(
            f"ATTACH {_text(str(path.absolute()))} AS whopays (TYPE duckdb, {options})"
        )
        connection.execute("USE whopays")
        yield connection


def _name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _text(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


@dataclass(frozen=True)
class Warehouse:
    """An open, read-only database."""

    connection: duckdb.DuckDBPyConnection

    def table(self, name: str) -> pl.DataFrame:
        return pl.DataFrame(self.connection.sql(f"FROM {_name(name)}"))

    def run_id(self) -> str:
        return str(self.table("runs")["run_id"][0])

    def query_as_text(
        self, query: str
    ) -> tuple[list[str], list[str], Iterator[tuple[str | None, ...]]]:
        """A user's query: its columns' names and types, and its rows as DuckDB writes them."""
        with _blaming_the_query():
            relation = self.connection.sql(query)
            if relation is None:
                return [], [], iter(())
            as_text = relation.project(
                ", ".join(f"#{i + 1}::VARCHAR" for i in range(len(relation.columns)))
            )

        def rows() -> Iterator[tuple[str | None, ...]]:
            with _blaming_the_query():
                yield from as_text.iter_rows()

        return relation.columns, [str(kind) for kind in relation.types], rows()


@contextmanager
def _blaming_the_query() -> Iterator[None]:
    try:
        yield
    except (duckdb.OutOfMemoryException, duckdb.InternalException, duckdb.InterruptException):
        raise
    except duckdb.Error as error:
        raise InputError(Problem(f"The query failed. {error}")) from None


@contextmanager
def open_warehouse(path: Path) -> Iterator[Warehouse]:
    if not path.is_file():
        message = "does not exist. Run a study first, or name its results' folder with --out."
        raise InputError(Problem(message, shown(path)))
    with _opened(path) as (connection, version):
        if version > FORMAT_VERSION:
            message = (
                f"has format {version}, and this whopays reads up to {FORMAT_VERSION}. Upgrade"
                " whopays."
            )
            raise InputError(Problem(message, shown(path)))
        yield Warehouse(connection)


@contextmanager
def _opened(path: Path) -> Iterator[tuple[duckdb.DuckDBPyConnection, int]]:
    is_open = False
    try:
        with _connect(path, read_only=True) as connection:
            (version,) = connection.sql("SELECT max(format_version) FROM runs").fetchall()[0]
            is_open = True
            yield connection, version
    except duckdb.Error as error:
        if is_open:
            raise
        if "lock" in str(error).casefold():
            message = (
                "is open for writing in another program. Close it there, or open it read-only."
            )
        else:
            message = (
                "is damaged, or is not a database of whopays. Move it away, and run the study"
                " again."
            )
        raise InputError(Problem(message, shown(path))) from None
