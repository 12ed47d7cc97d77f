"""The DuckDB file that holds a run's tables: how it is built, opened and queried."""

import glob
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

import duckdb
import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.tables.schemas import FORMAT_VERSION, completed, declared_tables, schema_of
from whopays.storage.cache.artifacts import ROW_GROUP
from whopays.storage.files import shown
from whopays.storage.warehouse.connections import (
    Connection,
    attach,
    connect,
    connect_with_temporary_spill,
    is_interruption,
    quoted_name,
    quoted_text,
    sql_script,
)

WAREHOUSE = "whopays.duckdb"
COVARIATE_COMMENT = "A covariate of the survey"  # describes any column that is not declared

# From this version on, DuckDB will not apply the log of edits to an old file to its replacement.
_OLDEST_READER = "v1.4.0"
_BUILD_MEMORY = "1GB"
_SQL_TYPES = {
    "text": "VARCHAR",
    "float": "DOUBLE",
    "integer": "BIGINT",
    "boolean": "BOOLEAN",
    "timestamp": "TIMESTAMP",
}
# DuckDB counts DESCRIBE, SHOW and SUMMARIZE as SELECT, and PIVOT as MULTI.
_READING_STATEMENTS = (duckdb.StatementType.SELECT, duckdb.StatementType.MULTI)
_DAMAGE = re.compile("Could not read enough bytes|Corrupt database file")

# Each table's Parquet files, in the order of their rows.
Parts: TypeAlias = Mapping[str, Sequence[Path]]


class LockedError(InputError):
    """Another program has the database open for writing."""


class TextAnswer(NamedTuple):
    """This is a query's answer, with each value as DuckDB writes it."""

    columns: list[str]
    types: list[str]
    rows: Iterator[tuple[str | None, ...]]


@dataclass(frozen=True)
class Warehouse:
    """A warehouse is an open, read-only database of one run's tables."""

    connection: Connection

    def table(self, name: str, scenario: str | None = None) -> pl.DataFrame:
        """Return a table, or one scenario's rows of it.

        The table is as it is declared today, also where the results are older than the table or
        than one of its columns.
        """
        condition = f"scenario = {quoted_text(scenario)}" if scenario else "true"
        return self._rows(name, condition)

    def whole_countries(self, name: str) -> pl.DataFrame:
        """Return a table's rows that are about no single sector, which are few."""
        return self._rows(name, "sector IS NULL")

    def _rows(self, name: str, condition: str) -> pl.DataFrame:
        try:
            rows = self.fetch(f"FROM {quoted_name(name)} WHERE {condition}")
        except duckdb.CatalogException:
            return pl.DataFrame(schema=schema_of(name))
        return completed(name, rows)

    def run_id(self) -> str:
        return str(self.table("runs")["run_id"][0])

    def unverified_countries(self) -> list[str]:
        """Return the countries whose results rest on tax figures that nobody has verified."""
        return self.table("notes").filter(topic="unverified")["country"].to_list()

    def describe(self) -> tuple[pl.DataFrame, pl.DataFrame]:
        """Return every table's columns, and every macro, with their comments."""
        columns = """
            WITH tables_and_views AS (
                SELECT database_name, table_name, comment FROM duckdb_tables()
                UNION ALL
                SELECT database_name, view_name, comment FROM duckdb_views()
            )
            SELECT
                table_name AS table,
                tables_and_views.comment AS about,
                column_name AS column,
                data_type AS type,
                columns.comment
            FROM duckdb_columns() AS columns
            JOIN tables_and_views USING (database_name, table_name)
            WHERE database_name = current_database() AND NOT internal
            ORDER BY table_name, column_index
        """
        macros = """
            SELECT
                function_name || '(' || array_to_string(parameters, ', ') || ')' AS signature,
                comment
            FROM duckdb_functions()
            WHERE NOT internal AND function_name LIKE 'weighted%'
            ORDER BY signature
        """
        return self.fetch(columns), self.fetch(macros)

    def fetch(self, query: str, *parameters: object) -> pl.DataFrame:
        """Answer a query of ours, with a parameter for each `?`. No disclosure rule applies."""
        return pl.DataFrame(self.connection.sql(query, params=parameters or None))

    def query(self, query: str) -> pl.DataFrame:
        """Answer a user's query. One that fails, or that does more than read, is bad input."""
        with _failure_as_bad_input():
            statements = self.connection.extract_statements(query)
            relation = None
            if all(statement.type in _READING_STATEMENTS for statement in statements):
                relation = self.connection.sql(query)
            if relation is None:
                message = "The query must read the results, as SELECT does, and change nothing."
                raise InputError(Problem(message))
            # Projecting numbers the columns that share a name, which Polars would refuse.
            return pl.DataFrame(relation.project("*"))

    def query_as_text(self, query: str) -> TextAnswer:
        """Answer a user's query for the terminal. Its rows are computed as they are read."""
        with _failure_as_bad_input():
            relation = self.connection.sql(query)
            if relation is None:
                return TextAnswer([], [], iter(()))
            # Columns are taken by position, since two of them may share a name.
            positions = range(1, len(relation.columns) + 1)
            as_text = relation.project(", ".join(f"#{position}::VARCHAR" for position in positions))

        def rows() -> Iterator[tuple[str | None, ...]]:
            with _failure_as_bad_input():
                yield from as_text.iter_rows()

        return TextAnswer(relation.columns, [str(sql_type) for sql_type in relation.types], rows())


@contextmanager
def _failure_as_bad_input() -> Iterator[None]:
    """Blame a user's query for DuckDB's errors, except for those of the machine or of DuckDB."""
    try:
        yield
    except (duckdb.OutOfMemoryException, duckdb.InternalException, duckdb.InterruptException):
        raise
    except duckdb.Error as error:
        raise InputError(Problem(f"The query failed. {error}")) from None
    except pl.exceptions.ComputeError as error:
        # A fault in a late row arises while Polars reads the answer, and comes back as its error.
        if is_interruption(error):
            raise KeyboardInterrupt from None
        reason = str(error).removeprefix("got external error: ")
        raise InputError(Problem(f"The query failed. {reason}")) from None


@contextmanager
def open_warehouse(path: Path) -> Iterator[Warehouse]:
    """Open a published database. One that is missing, locked, damaged or too new is bad input."""
    if not path.exists():
        message = "does not exist. Run a study first, or name its results' folder with --out."
        raise InputError(Problem(message, shown(path)))
    with connect_with_temporary_spill() as connection:
        try:
            attach(connection, path, "READ_ONLY")
            (version,) = connection.sql("SELECT max(format_version) FROM runs").fetchall()[0]
        except duckdb.InterruptException:
            raise  # Ctrl-C says nothing about the file.
        except duckdb.Error as error:
            raise _why_unopened(path, error) from None
        if version is not None and version > FORMAT_VERSION:
            message = (
                f"has format {version}, and this whopays reads up to {FORMAT_VERSION}. Upgrade"
                " whopays."
            )
            raise InputError(Problem(message, shown(path)))
        with _damage_as_bad_input(path):
            yield Warehouse(connection)


@contextmanager
def _damage_as_bad_input(path: Path) -> Iterator[None]:
    """Blame the file for a damaged part, which DuckDB finds only when it reads that part."""
    try:
        yield
    except (duckdb.Error, pl.exceptions.ComputeError, OSError, InputError) as error:
        if not _DAMAGE.search(str(error)):
            raise
        message = (
            "is damaged or cut short, as by a copy that did not finish. Copy it again, or run the"
            " study again. Until then, --run latest reads the results from the folder's store."
        )
        raise InputError(Problem(message, shown(path))) from None


def _why_unopened(path: Path, error: duckdb.Error) -> InputError:
    """Return the error that tells a user why DuckDB could not open the file, and what to do."""
    if "WAL does not match" in str(error):
        message = (
            f"has {path.name}.wal beside it, with edits to an earlier database. Close the "
            "program that made them, or move that file away. --run latest reads the results."
        )
        return LockedError(Problem(message, shown(path)))
    if re.search("(?i)set lock|already open|being used", str(error)):
        message = (
            "is open for writing in another program. Close it there, or open it read-only. "
            "Until then, --run latest reads the same results."
        )
        return LockedError(Problem(message, shown(path)))
    message = (
        "is damaged, or is not a database of whopays, and is left as it is. Move it away, and "
        "run the study again."
    )
    return InputError(Problem(message, shown(path)))


def build_warehouse(path: Path, parts: Parts, threads: int | None = None) -> None:
    """Write a new database at `path`, with each table made of its Parquet files, in order."""
    settings = {"memory_limit": _BUILD_MEMORY}
    if threads:
        settings["threads"] = str(threads)
    options = f"STORAGE_VERSION {quoted_text(_OLDEST_READER)}, ROW_GROUP_SIZE {ROW_GROUP}"
    try:
        with connect(path.parent, settings) as connection:
            attach(connection, path, options)
            _define_tables(connection, parts, "TABLE")
            connection.execute("CHECKPOINT")
    except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
        raise OSError(f"The database could not be written. {error}") from None


@contextmanager
def open_parts(parts: Parts) -> Iterator[Warehouse]:
    """Open what `build_warehouse` would write, as views that read the files in place."""
    with connect_with_temporary_spill() as connection:
        _define_tables(connection, parts, "VIEW")
        yield Warehouse(connection)


def _define_tables(connection: Connection, parts: Parts, kind: Literal["TABLE", "VIEW"]) -> None:
    """Create every declared table as that kind, and then the views, comments and macros."""
    comments = []
    connection.execute("BEGIN")
    for name, table in declared_tables().items():
        if not table.view:
            query = _table_query(connection, name, parts.get(name, ()))
            connection.execute(f"CREATE {kind} {name} AS {query}")
            comments += _comment_statements(connection, kind, name)
    for name, table in declared_tables().items():
        if table.view:
            connection.execute(f"CREATE VIEW {name} AS {sql_script(table.view)}")
            comments += _comment_statements(connection, "VIEW", name)
    connection.execute(";".join([*comments, sql_script("macros.sql"), "COMMIT"]))


def _table_query(connection: Connection, name: str, files: Sequence[Path]) -> str:
    """Return the query that stacks a table's files: its declared columns, then any covariates."""
    declared = declared_tables()[name].columns
    if not files:
        return f"SELECT {', '.join(_default_column(name, column) for column in declared)} LIMIT 0"
    paths = ", ".join(quoted_text(glob.escape(str(file))) for file in files)
    source = f"FROM read_parquet([{paths}], union_by_name = true, hive_partitioning = false)"
    stored = connection.sql(source).columns
    columns = [
        quoted_name(column) if column in stored else _default_column(name, column)
        for column in declared
    ]
    columns += [quoted_name(column) for column in stored if column not in declared]
    return f"SELECT {', '.join(columns)} {source}"


def _default_column(table: str, name: str) -> str:
    """Return the SQL for what a declared column holds where the stored table lacks it."""
    column = declared_tables()[table].columns[name]
    value = "NULL" if column.default is None else column.default
    return f"{value}::{_SQL_TYPES[column.type]} AS {quoted_name(name)}"


def _comment_statements(connection: Connection, kind: str, name: str) -> list[str]:
    """Return the statements that describe a table or a view, and each of its columns."""
    table = declared_tables()[name]
    statements = [f"COMMENT ON {kind} {name} IS {quoted_text(table.comment)}"]
    for column in connection.sql(f"FROM {name}").columns:
        comment = table.columns[column].comment if column in table.columns else COVARIATE_COMMENT
        statements.append(
            f"COMMENT ON COLUMN {name}.{quoted_name(column)} IS {quoted_text(comment)}"
        )
    return statements
