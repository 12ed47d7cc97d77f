"""The warehouse's tables as files: one each in CSV, Parquet and Stata, or a sheet each in Excel."""

import json
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from whopays.catalog import InputError, Problem
from whopays.catalog.tables.schemas import declared_tables
from whopays.reports.disclosure import SAMPLED, Samples, aggregate, is_aggregate
from whopays.reports.exports.about import SYNTHETIC, UNVERIFIED, About
from whopays.reports.exports.blocks import block_of
from whopays.storage.writers.export_folder import Export
from whopays.storage.writers.spreadsheet import MOST_ROWS, Tab, write_workbook
from whopays.storage.writers.stata import write_stata
from whopays.storage.writers.table_files import Rows, write_csv, write_parquet

_ADDED = {
    "sample": "Sample households that the row rests on; null if it rests on no survey",
    "flag": "suppressed or small sample, under the disclosure rules",
}
_CAVEAT = f"Whether the row rests on {SYNTHETIC} or {UNVERIFIED}"
_ROOM = MOST_ROWS - 10  # under a sheet's titles


@dataclass(frozen=True)
class TableFiles:
    samples: Samples
    about: About
    scratch: Path

    def chosen(self, named: Sequence[str], microdata: bool) -> list[str]:
        """A table with no rows is left out, unless it was named."""
        unnamed = [
            name
            for name in declared_tables()
            if (not named if is_aggregate(name) else microdata)
            and (rows := Rows.stored(self.samples.warehouse, name))
            and rows.count(1)
        ]
        return list(dict.fromkeys([*named, *unnamed]))

    def files(self, kind: str, names: Collection[str]) -> list[Export]:
        if kind == "xlsx":
            is_microdata = not all(map(is_aggregate, names))
            return [Export("tables.xlsx", partial(self._xlsx, names), is_microdata)]
        writers: dict[str, tuple[str, Callable[[str, Path], None]]] = {
            "csv": ("csv", self._csv),
            "parquet": ("parquet", self._parquet),
            "stata": ("dta", self._stata),
        }
        suffix, write = writers[kind]
        return [Export(f"{n}.{suffix}", partial(write, n), not is_aggregate(n)) for n in names]

    def _rows(self, name: str) -> Rows:
        warehouse = self.samples.warehouse
        if name not in SAMPLED and (stored := Rows.stored(warehouse, name)):
            return stored
        frame = aggregate(self.samples, name) if name in SAMPLED else warehouse.table(name)
        return Rows.staged(warehouse, frame, self.scratch / f"{name}.parquet")

    def _with_caveat(self, name: str) -> Rows:
        caveats = {country: self.about.caveat(country) for country in self.about.countries}
        return self._rows(name).with_text("caveat", caveats, self.about.caveat())

    def _labels(self, name: str, rows: Rows) -> dict[str, str]:
        known = {key: column.comment for key, column in declared_tables()[name].columns.items()}
        known |= (_ADDED if name in SAMPLED else {}) | {rows.columns[-1]: _CAVEAT}
        return {column: known.get(column, "A covariate of the survey") for column in rows.columns}

    def _csv(self, name: str, path: Path) -> None:
        write_csv(self._with_caveat(name), path)

    def _parquet(self, name: str, path: Path) -> None:
        rows = self._with_caveat(name)
        about = {
            "run_id": self.about.run["run_id"],
            "comment": declared_tables()[name].comment,
            "caveat": self.about.caveat(),
            "columns": self._labels(name, rows),
        }
        write_parquet(rows, path, {"whopays": json.dumps(about)})

    def _stata(self, name: str, path: Path) -> None:
        rows = self._with_caveat(name)
        title = f"{self.about.banner()} {declared_tables()[name].comment}"
        with rows.scanned(path.with_suffix(".parquet")) as table:
            write_stata(table, path, title, self._labels(name, rows))

    def _xlsx(self, names: Collection[str], path: Path) -> None:
        tabs = [self.about.tab()]
        for name in names:
            rows = self._rows(name)
            if rows.count(_ROOM + 1) > _ROOM:
                message = (
                    f"The table {name} has more rows than a sheet of Excel. Use --format parquet or"
                    " csv, or name other tables with --table."
                )
                raise InputError(Problem(message))
            block = block_of(rows.frame(), declared_tables()[name].comment, titles={})
            tabs.append(Tab(name, name, [block]))
        write_workbook(tabs, self.about.banner(), path)
