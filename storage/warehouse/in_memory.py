"""A run's tables in memory, as the published database would give them back.

Nothing here writes a file, not even a temporary one, since the tables hold confidential microdata.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import polars as pl

from whopays.catalog.tables.schemas import completed, declared_tables, schema_of
from whopays.storage.warehouse.connections import connect, register_frame, sql_script
from whopays.storage.warehouse.database import Warehouse


class MemoryTables:
    """This holds the tables of a run that was not published.

    `parts` has each table's frames in order, as the stages made them. A table is put together
    only when it is first asked for, so that a loop over many reforms pays for what it reads.
    """

    def __init__(self, parts: Mapping[str, Sequence[pl.DataFrame]]) -> None:
        self._parts = parts
        self._assembled: dict[str, pl.DataFrame] = {}

    def table(self, name: str) -> pl.DataFrame:
        """Return a declared table. Only a view needs DuckDB."""
        if declared_tables()[name].view:
            with self.open() as warehouse:
                return warehouse.table(name)
        if name not in self._assembled:
            self._assembled[name] = _assemble(name, self._parts.get(name, ()))
        # A clone shares its memory, but keeps a caller's edits away from later queries.
        return self._assembled[name].clone()

    @contextmanager
    def open(self) -> Iterator[Warehouse]:
        """Open a database that reads the frames in place, with the published views and macros."""
        with connect(scratch=None) as connection:
            for name, table in declared_tables().items():
                if not table.view:
                    register_frame(connection, name, self.table(name))
            for name, table in declared_tables().items():
                if table.view:
                    connection.execute(f"CREATE VIEW {name} AS {sql_script(table.view)}")
            connection.execute(sql_script("macros.sql"))
            yield Warehouse(connection)


def _assemble(name: str, parts: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """Stack a table's parts by the rules by which the database is built from their files.

    Labels become text. A column is null in the parts that lack it, and has its default if all of
    them do. The declared columns come first, and the surveys' covariates after them.
    """
    if not parts:
        return pl.DataFrame(schema=schema_of(name))
    stacked = pl.concat([_with_labels_as_text(part) for part in parts], how="diagonal_relaxed")
    declared = list(declared_tables()[name].columns)
    covariates = [column for column in stacked.columns if column not in declared]
    return completed(name, stacked)[declared + covariates]


def _with_labels_as_text(part: pl.DataFrame) -> pl.DataFrame:
    labelled = [
        column.cast(pl.String) for column in part if column.dtype in (pl.Enum, pl.Categorical)
    ]
    return part.with_columns(labelled) if labelled else part
