"""A run's tables as Polars frames, and the ways to show and export them."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from whopays.catalog import InputError, Problem
from whopays.catalog.tables.schemas import declared_tables
from whopays.storage.warehouse.database import WAREHOUSE, Warehouse
from whopays.storage.warehouse.history import History, open_results
from whopays.storage.warehouse.output import REPORT
from whopays.storage.writers.export_folder import EXPORTS
from whopays.storage.writers.pandas_frames import to_pandas

if TYPE_CHECKING:
    import xarray as xr

# A row for each household and good, or each pair of sectors, can
# outgrow memory, so these wait until they are asked for.
_ON_DEMAND = (
    "expenditures",
    "household_goods",
    "household_responses",
    "inflation_contributions",
    "inflation_rates",
    "multipliers",
    "projections",
    "search_results",
)


class Results(Mapping[str, pl.DataFrame]):
    """The tables in an output folder, as `results["deciles"]` or `results.deciles`.

    They are those of the published run, or of the past `run` with that id.
    """

    def __init__(self, out: str | Path, run: str | None = None) -> None:
        self.database = Path(out).absolute() / WAREHOUSE
        self.report = Path(out).absolute() / REPORT
        with open_results(self.database.parent, run) as warehouse:
            self.run_id = warehouse.run_id()
            self._tables = {name: warehouse.table(name) for name in self if name not in _ON_DEMAND}

    def to_pandas(self, name: str) -> Any:
        """A table as a pandas frame. Like the Polars one, it is under no disclosure rule."""
        return to_pandas(self[name])

    def export(
        self,
        format: str = "xlsx",
        to: str | Path | None = None,
        *,
        tables: str | Sequence[str] = (),
        microdata: bool = False,
    ) -> list[Path]:
        """What `whopays export` does. Returns the files' paths."""
        from whopays.reports.exports import export

        folder = self.database.parent / EXPORTS if to is None else Path(to).absolute()
        names = [tables] if isinstance(tables, str) else list(tables)
        said: list[str] = []
        with self._opened() as warehouse:
            paths = export(warehouse, format, folder, names, microdata, said.append)
        for line in said:
            if line.startswith("Warning"):
                warnings.warn(line.removeprefix("Warning").lstrip(": "), stacklevel=2)
        return paths

    def chart(self, scenario: str | None = None, country: str | None = None) -> Any:
        """An Altair chart of the gain by decile: of every reform and country, or of those named."""
        from whopays.reports.notebook import gain_chart

        with self._opened() as warehouse:
            return gain_chart(warehouse, scenario, country)

    def cube(self, sweep: str) -> "xr.Dataset":
        """A sweep's figures, by country and by each key that it varies."""
        from whopays.flows.searches import cube_of

        return cube_of(sweep, self["search_points"], self["search_results"])

    def _repr_html_(self) -> str | None:
        from whopays.reports.notebook import headlines

        try:
            with self._opened() as warehouse:
                return headlines(warehouse)
        except InputError:
            return None  # the folder is gone, and a notebook shows the plain text

    @contextmanager
    def _opened(self) -> Iterator[Warehouse]:
        out = self.database.parent
        # A later run may have published since. A database that was copied has no history.
        is_recorded = any(run.run_id == self.run_id for run in History.of(out).runs)
        with open_results(out, self.run_id if is_recorded else None) as warehouse:
            if warehouse.run_id() != self.run_id:
                message = f"holds a later run, and no longer run {self.run_id}. Run it again."
                raise InputError(Problem(message, str(out)))
            yield warehouse

    def __getitem__(self, name: str) -> pl.DataFrame:
        if name in _ON_DEMAND and name not in self._tables:
            with self._opened() as warehouse:
                self._tables[name] = warehouse.table(name)
        return self._tables[name]

    def __getattr__(self, name: str) -> pl.DataFrame:
        if name not in self:
            raise AttributeError(f"Results has no table {name}. It has {', '.join(self)}.")
        return self[name]

    def __contains__(self, name: object) -> bool:
        return name in declared_tables()

    def __iter__(self) -> Iterator[str]:
        return iter(declared_tables())

    def __len__(self) -> int:
        return len(declared_tables())

    def __repr__(self) -> str:
        return f"<Results of run {self.run_id}: {', '.join(self)}>"
