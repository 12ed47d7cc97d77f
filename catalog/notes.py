"""The record of every repair, exclusion and assumption."""

from dataclasses import dataclass, field
from typing import SupportsInt

import polars as pl

from whopays.catalog.tables.schemas import schema_of


@dataclass(frozen=True)
class Notes:
    """Collects one stage's rows of the `notes` table. A note with a count of zero is not kept."""

    stage: str
    country: str | None = None
    survey: str | None = None
    rows: list[dict[str, str | int | None]] = field(default_factory=list)

    def info(
        self, topic: str, count: SupportsInt, message: str, scenario: str | None = None
    ) -> None:
        """Record a step that the method prescribes."""
        self._add("info", topic, int(count), message, scenario)

    def warn(
        self, topic: str, count: SupportsInt, message: str, scenario: str | None = None
    ) -> None:
        """Record something that the user should look at before quoting a result."""
        self._add("warning", topic, int(count), message, scenario)

    def table(self) -> pl.DataFrame:
        return pl.DataFrame(self.rows, schema=schema_of("notes"))

    def _add(self, level: str, topic: str, count: int, message: str, scenario: str | None) -> None:
        if count:
            self.rows.append(
                {
                    "country": self.country,
                    "stage": self.stage,
                    "survey": self.survey,
                    "scenario": scenario,
                    "level": level,
                    "topic": topic,
                    "count": count,
                    "message": message,
                }
            )
