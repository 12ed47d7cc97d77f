"""The warehouse as those may see it who may not see microdata."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

from whopays.catalog.disclosure import Disclosure
from whopays.storage.warehouse import Warehouse

if TYPE_CHECKING:
    from whopays.reports.exports.classes import Count
    from whopays.reports.exports.samples import Samples


@dataclass(frozen=True)
class PublicWarehouse(Warehouse):
    """Its tables are the exports': null where suppressed, and with `sample` and `flag`.

    The exports share this package's figures and words, and so are imported late.
    """

    @classmethod
    def of(cls, warehouse: Warehouse) -> "PublicWarehouse":
        return warehouse if isinstance(warehouse, cls) else cls(warehouse.connection)

    @cached_property
    def whole(self) -> Warehouse:
        """With nothing suppressed: for sums over cells, which then need a sample of their own."""
        return Warehouse(self.connection)

    @cached_property
    def samples(self) -> "Samples":
        from whopays.reports.exports.samples import Samples

        return Samples(self.whole)

    @property
    def rules(self) -> Disclosure:
        return self.samples.rules

    def where(self, name: str, condition: str) -> pl.DataFrame:
        return self._rows(name, condition)

    def counted(self, table: pl.DataFrame, *counts: "Count") -> pl.DataFrame:
        """With its `sample`, and nothing suppressed yet."""
        from whopays.reports.exports.classes import under_rules

        return table.with_columns(under_rules(self.samples, table, *counts)["sample"])

    def _rows(self, name: str, condition: str) -> pl.DataFrame:
        from whopays.reports.exports.classes import OPEN, SAMPLED, aggregate

        if name not in OPEN and name not in SAMPLED:
            raise LookupError(f"{name} is microdata")
        rows = super()._rows(name, condition)
        return rows if name in OPEN else aggregate(self.samples, name, rows)
