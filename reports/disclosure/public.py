"""The warehouse as those may see it who may not see microdata."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from whopays.catalog.study.disclosure import Disclosure
from whopays.reports.disclosure.classes import OPEN, SAMPLED, Count, aggregate, under_rules
from whopays.reports.disclosure.samples import Samples
from whopays.storage.warehouse.database import Warehouse


@dataclass(frozen=True)
class PublicWarehouse(Warehouse):
    """Its tables are the exports': null where suppressed, and with `sample` and `flag`."""

    @classmethod
    def of(cls, warehouse: Warehouse) -> "PublicWarehouse":
        return warehouse if isinstance(warehouse, cls) else cls(warehouse.connection)

    @cached_property
    def whole(self) -> Warehouse:
        """With nothing suppressed: for sums over cells, which then need a sample of their own."""
        return Warehouse(self.connection)

    @cached_property
    def samples(self) -> Samples:
        return Samples(self.whole)

    @property
    def rules(self) -> Disclosure:
        return self.samples.rules

    def where(self, name: str, condition: str) -> pl.DataFrame:
        return self._rows(name, condition)

    def counted(self, table: pl.DataFrame, *counts: Count) -> pl.DataFrame:
        """With its `sample`, and nothing suppressed yet."""
        return table.with_columns(under_rules(self.samples, table, *counts)["sample"])

    def _rows(self, name: str, condition: str) -> pl.DataFrame:
        if name not in OPEN and name not in SAMPLED:
            raise LookupError(f"{name} is microdata")
        rows = super()._rows(name, condition)
        return rows if name in OPEN else aggregate(self.samples, name, rows)
