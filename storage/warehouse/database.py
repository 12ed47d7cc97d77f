"""The DuckDB file that holds a run's tables."""

import glob
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.resources import files
from itertools import starmap
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

import duckdb
import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.tables.schemas import (
    FORMAT_VERSION,
    Column,
    completed,
    declared_tables,
    schema_of,
)
from whopays.storage.cache.artifacts import ROW_GROUP
from whopays.storage.files import shown

WAREHOUSE = "whopays.duckdb"

# From this version on, DuckDB will not apply the log of edits to an old file to its replacement.
_OLDEST_READER = "v1.4.0"
_BUILD_MEMORY = "1GB"
_COVARIATE = "A covariate of the survey"
_SQL_TYPES = {
    "text": "VARCHAR",
    "float": "DOUBLE",
    "integer": "BIGINT",
    "boolean": "BOOLEAN",
    "timestamp": "TIMESTAMP",
}
# DuckDB counts DESCRIBE, SHOW and SUMMARIZE as SELECT, and PIVOT as MULTI.
_READING_STATEMENTS = (duckdb.StatementType.SELECT, duckdb.StatementType.MULTI)

Parts: TypeAlias = Mapping[str, Sequence[Path]]


class LockedError(InputError):
    """Another program has the database open for writing."""


def build_warehouse(path: Path, parts: Parts, threads: int | None = None) -> None:
    """Write a new database at `path`, with each table made of its Parquet files, in order."""
    settings = {"memory_limit": _BUILD_MEMORY} | ({"threads": str(threads)} if threads else {})
    try:
        with connect(path.parent, settings) as connection:
            _attach(
                connection,
                path,
                f"STORAGE_VERSION {quoted_text(_OLDEST_READER)}, ROW_GROUP_SIZE {ROW_GROUP}",
            )
            _define(connection, parts, "TABLE")
            connection.execute("CHECKPOINT")
    except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
        raise OSError(f"The database could not be written. {error}") from None


@contextmanager
def open_parts(parts: Parts) -> Iterator["Warehouse"]:
    """What `build_warehouse` would write, as views that read the files in place."""
    with _reader() as connection:
        _define(connection, parts, "VIEW")
        yield Warehouse(connection)


def _define(connection: duckdb.DuckDBPyConnection, parts: Parts, kind: str) -> None:
    comments = []
    connection.execute("BEGIN")
    for name, table in sorted(declared_tables().items(), key=lambda item: bool(item[1].view)):
        if table.view:
            query = sql_script(table.view)
        elif parts.get(name):
            paths = ", ".join(quoted_text(glob.escape(str(part))) for part in parts[name])
            query = f"FROM read_parquet([{paths}], union_by_name = true, hive_partitioning = false)"
            stored = connection.sql(query).columns
            own = [
                quoted_name(n) if n in stored else _constant(n, c) for n, c in table.columns.items()
            ]
            own += [quoted_name(column) for column in stored if column not in table.columns]
            query = f"SELECT {', '.join(own)} {query}"
        else:
            query = f"SELECT {', '.join(starmap(_constant, table.columns.items()))} LIMIT 0"
        subject = f"{'VIEW' if table.view else kind} {name}"
        connection.execute(f"CREATE {subject} AS {query}")
        comments.append(f"COMMENT ON {subject} IS {quoted_text(table.comment)}")
        for column in connection.sql(f"FROM {name}").columns:
            about = table.columns[column].comment if column in table.columns else _COVARIATE
            comments.append(
                f"COMMENT ON COLUMN {name}.{quoted_name(column)} IS {quoted_text(about)}"
            )
    connection.execute(";".join([*comments, sql_script("macros.sql"), "COMMIT"]))


def _constant(name: str, column: Column) -> str:
    """What a column holds where the stored table lacks it."""
    value = "NULL" if column.default is None else column.default
    return f"{value}::{_SQL_TYPES[column.type]} AS {quoted_name(name)}"


def sql_script(name: str) -> str:
    return files("whopays.storage.warehouse").joinpath(name).read_text(encoding="utf-8")


@contextmanager
def connect(
    scratch: Path | None, settings: Mapping[str, str]
) -> Iterator[duckdb.DuckDBPyConnection]:
    """Open an empty database in memory.

    What does not fit in memory goes to `scratch`, and never to the working folder. Without
    `scratch`, nothing goes to disk at all.
    """
    defaults = {
        "autoinstall_known_extensions": "false",
        "temp_directory": "" if scratch is None else str(scratch / "spill"),
    }
    with duckdb.connect(config={**defaults, **settings}) as connection:
        connection.execute("SET enable_progress_bar = false")
        # A misspelt table must not be looked for among Python's variables.
        connection.execute("SET python_enable_replacements = false")
        try:
            yield connection
        except (duckdb.InterruptException, RuntimeError) as error:
            if "interrupt" in str(error).casefold():  # DuckDB's word for Ctrl-C
                raise KeyboardInterrupt from None
            raise


@contextmanager
def _reader() -> Iterator[duckdb.DuckDBPyConnection]:
    with TemporaryDirectory(prefix="whopays-") as scratch, connect(Path(scratch), {}) as reader:
        yield reader


def _attach(connection: duckdb.DuckDBPyConnection, path: Path, options: str) -> None:
    """`duckdb.connect(path)` would hand back any instance that this process has open on that
    path, and so read the file that was there before the last run.
    """
    connection.execute(
        f"ATTACH {quoted_text(str(path.absolute()))} AS whopays (TYPE duckdb, {options})"
    )
    connection.execute("USE whopays")


def quoted_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def quoted_text(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


@dataclass(frozen=True)
class Warehouse:
    """An open, read-only database."""

    connection: duckdb.DuckDBPyConnection

    def table(self, name: str, scenario: str | None = None) -> pl.DataFrame:
        """As declared today, also where the results are older than the table or a column."""
        return self._rows(name, f"scenario = {quoted_text(scenario)}" if scenario else "true")

    def whole_countries(self, name: str) -> pl.DataFrame:
        """The rows that are of no single sector, which are few."""
        return self._rows(name, "sector IS NULL")

    def _rows(self, name: str, condition: str) -> pl.DataFrame:
        try:
            return completed(
                name,
                pl.DataFrame(self.connection.sql(f"FROM {quoted_name(name)} WHERE {condition}")),
            )
        except duckdb.CatalogException:
            return pl.DataFrame(schema=schema_of(name))

    def run_id(self) -> str:
        return str(self.table("runs")["run_id"][0])

    def unverified_countries(self) -> list[str]:
        return self.table("notes").filter(topic="unverified")["country"].to_list()

    def describe(self) -> tuple[pl.DataFrame, pl.DataFrame]:
        """Every table's columns, and every macro, with their comments."""
        columns = """
            SELECT table_name AS table, objects.comment AS about, column_name AS column,
                data_type AS type, columns.comment
            FROM duckdb_columns() AS columns
            JOIN (
                SELECT database_name, table_name, comment FROM duckdb_tables()
                UNION ALL SELECT database_name, view_name, comment FROM duckdb_views()
            ) AS objects USING (database_name, table_name)
            WHERE database_name = current_database() AND NOT internal
            ORDER BY table_name, column_index
        """
        macros = """
            SELECT function_name || '(' || array_to_string(parameters, ', ') || ')', comment
            FROM duckdb_functions() WHERE NOT internal AND function_name LIKE 'weighted%' ORDER BY 1
        """
        return pl.DataFrame(self.connection.sql(columns)), pl.DataFrame(self.connection.sql(macros))

    def query(self, query: str) -> pl.DataFrame:
        """Answer a user's query. One that fails, or that does more than read, is bad input."""
        with _blaming_the_query():
            statements = self.connection.extract_statements(query)
            relation = None
            if all(statement.type in _READING_STATEMENTS for statement in statements):
                relation = self.connection.sql(query)
            if relation is None:
                message = "The query must read the results, as SELECT does, and change nothing."
                raise InputError(Problem(message))
            try:
                # Projecting numbers the columns that share a name, which Polars would refuse.
                return pl.DataFrame(relation.project("*"))
            except pl.exceptions.ComputeError as error:
                # A fault in a late row arises while Polars reads, and comes back as its error.
                if "interrupt" in str(error).casefold():
                    raise KeyboardInterrupt from None
                reason = str(error).removeprefix("got external error: ")
                raise InputError(Problem(f"The query failed. {reason}")) from None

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
    if not path.exists():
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
        with _reader() as connection:
            _attach(connection, path, "READ_ONLY")
            (version,) = connection.sql("SELECT max(format_version) FROM runs").fetchall()[0]
            is_open = True
            yield connection, version or 0
    except duckdb.Error as error:
        if is_open:
            raise
        if "WAL does not match" in str(error):
            message = (
                f"has {path.name}.wal beside it, with edits to an earlier database. Close the "
                "program that made them, or move that file away. --run latest reads the results."
            )
            raise LockedError(Problem(message, shown(path))) from None
        if re.search("(?i)set lock|already open|being used", str(error)):
            message = (
                "is open for writing in another program. Close it there, or open it read-only. "
                "Until then, --run latest reads the same results."
            )
            raise LockedError(Problem(message, shown(path))) from None
        message = (
            "is damaged, or is not a database of whopays, and is left as it is. Move it away, and "
            "run the study again."
        )
        raise InputError(Problem(message, shown(path))) from None
