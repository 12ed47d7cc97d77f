"""Tables as CSV, Parquet and tab-separated text, written as their rows arrive."""

import glob
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import duckdb
import polars as pl

from whopays.storage.warehouse.database import Warehouse, quoted_name, quoted_text
from whopays.storage.writers.export_folder import distinct

# A spreadsheet runs a cell that starts so, unless all of it is a negative number.
_FORMULA, _NEGATIVE = r"^(\s*[=+@-]|[\t\r])", r"^-[0-9]+(\.[0-9]+)?$"


@dataclass(frozen=True)
class Rows:
    """A query that has not run yet."""

    warehouse: Warehouse
    query: str

    @classmethod
    def stored(cls, warehouse: Warehouse, table: str) -> Self | None:
        """None where the results are older than the table."""
        try:
            warehouse.connection.sql(query := f"FROM {quoted_name(table)}")
        except duckdb.CatalogException:
            return None
        return cls(warehouse, query)

    @classmethod
    def staged(cls, warehouse: Warehouse, frame: pl.DataFrame, path: Path) -> Self:
        """By way of a file, since DuckDB needs pyarrow to read a frame."""
        with _disk_faults():
            frame.write_parquet(path)
        file = quoted_text(glob.escape(str(path.absolute())))
        return cls(warehouse, f"FROM read_parquet({file}, hive_partitioning = false)")

    @property
    def columns(self) -> list[str]:
        return self.warehouse.connection.sql(self.query).columns

    def count(self, most: int) -> int:
        counted = self.warehouse.connection.sql(f"SELECT count(*) FROM ({self.query} LIMIT {most})")
        return int(counted.fetchall()[0][0])

    def frame(self) -> pl.DataFrame:
        return pl.DataFrame(self.warehouse.connection.sql(self.query))

    @contextmanager
    def scanned(self, path: Path) -> Iterator[pl.LazyFrame]:
        """By way of a file, which can be read twice and in batches."""
        try:
            _copy(self, path, "FORMAT parquet")
            yield pl.scan_parquet(path, glob=False, hive_partitioning=False)
        finally:
            path.unlink(missing_ok=True)

    def with_text(self, column: str, by_country: Mapping[str, str], otherwise: str) -> "Rows":
        """With a last column, which is null where its text would be empty."""
        (column,) = distinct([column], 32, self.columns)
        cases = "".join(
            f" WHEN {quoted_text(c)} THEN {quoted_text(own)}" for c, own in by_country.items()
        )
        text = quoted_text(otherwise)
        if cases and "country" in self.columns:
            text = f"CASE country{cases} ELSE {text} END"
        query = f"SELECT *, nullif({text}, '') AS {quoted_name(column)} FROM ({self.query})"
        return Rows(self.warehouse, query)


def as_text(cells: pl.Expr) -> pl.Expr:
    """An apostrophe goes before whatever a spreadsheet would take for a formula."""
    is_formula = cells.str.contains(_FORMULA) & ~cells.str.contains(_NEGATIVE)
    return pl.when(is_formula).then("'" + cells).otherwise(cells)


def write_csv(rows: Rows, path: Path) -> None:
    relation = rows.warehouse.connection.sql(rows.query)
    header = pl.select(as_text(pl.lit(pl.Series(relation.columns)))).to_series()
    columns, texts = [], []
    for name, title, kind in zip(relation.columns, header, relation.types, strict=True):
        cell = quoted_name(name)
        if str(kind) == "VARCHAR":
            texts.append(quoted_name(title))
            cell = (
                f"CASE WHEN regexp_matches({cell}, '{_FORMULA}') AND NOT regexp_matches({cell},"
                f" '{_NEGATIVE}') THEN '''' || {cell} ELSE {cell} END"
            )
        columns.append(f"{cell} AS {quoted_name(title)}")
    query = f"SELECT {', '.join(columns)} FROM ({rows.query})"
    _copy(Rows(rows.warehouse, query), path, f"FORMAT csv, FORCE_QUOTE ({', '.join(texts)})")


def write_parquet(rows: Rows, path: Path, metadata: Mapping[str, str]) -> None:
    pairs = ", ".join(
        f"{quoted_text(key)}: {quoted_text(value)}" for key, value in metadata.items()
    )
    _copy(rows, path, f"FORMAT parquet, COMPRESSION zstd, KV_METADATA {{{pairs}}}")


def write_tabbed(parts: Iterable[pl.DataFrame], path: Path) -> None:
    """As EUROMOD's files are: tabs, decimal points and no exponents."""
    with _disk_faults(), path.open("wb") as file:
        for number, part in enumerate(parts):
            texts = [name for name, kind in part.schema.items() if kind == pl.String]
            part.with_columns(as_text(pl.col(name)).alias(name) for name in texts).write_csv(
                file, separator="\t", include_header=number == 0, float_scientific=False
            )


def write_text(text: str, path: Path) -> None:
    path.write_text(text, encoding="utf-8")


def _copy(rows: Rows, path: Path, options: str) -> None:
    with _disk_faults():
        target = quoted_text(str(path.absolute()))
        rows.warehouse.connection.execute(f"COPY ({rows.query}) TO {target} ({options})")


@contextmanager
def _disk_faults() -> Iterator[None]:
    try:
        yield
    except (duckdb.IOException, pl.exceptions.ComputeError) as error:
        raise OSError(f"The export could not be written. {error}") from None
