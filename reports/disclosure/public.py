"""The warehouse as those may see it who may not see microdata."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from whopays.catalog.study.disclosure import Disclosure
from whopays.reports.disclosure.aggregates import (
    SampleCount,
    counted,
    is_aggregate,
    public_table,
)
from whopays.reports.disclosure.sample_sizes import SampleSizes
from whopays.storage.warehouse.database import Warehouse


@dataclass(frozen=True)
class PublicWarehouse(Warehouse):
    """This warehouse gives its tables as they are exported, under the disclosure rules.

    A table that rests on a survey has the columns `sample` and `flag`, and its suppressed figures
    are null. A table of microdata raises `LookupError`. The rules do not reach a query in SQL.
    """

    @classmethod
    def of(cls, warehouse: Warehouse) -> "PublicWarehouse":
        """Return the public view of a warehouse. One that is public keeps its counts."""
        return warehouse if isinstance(warehouse, cls) else cls(warehouse.connection)

    @cached_property
    def whole(self) -> Warehouse:
        """Return the warehouse with nothing suppressed.

        It is for sums over cells, which must include the suppressed ones. Such a sum then needs a
        sample of its own, from `counted`.
        """
        return Warehouse(self.connection)

    @cached_property
    def samples(self) -> SampleSizes:
        return SampleSizes(self.whole)

    @property
    def rules(self) -> Disclosure:
        return self.samples.rules

    def where(self, name: str, condition: str) -> pl.DataFrame:
        """Return the rows of a table that meet a condition in SQL."""
        return self._rows(name, condition)

    def counted(self, table: pl.DataFrame, *counts: SampleCount) -> pl.DataFrame:
        """Return the table with its `sample` and `is_hidden`, ready to be `disclosed`."""
        return counted(self.samples, table, *counts)

    def _rows(self, name: str, condition: str) -> pl.DataFrame:
        if not is_aggregate(name):
            raise LookupError(f"{name} is microdata")
        return public_table(self.samples, name, super()._rows(name, condition))
