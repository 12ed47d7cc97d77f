"""The shock `inflation`: consumer prices move as a price index did between two periods."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from whopays.catalog.reference.periods import period_of
from whopays.catalog.study.price_index import PriceIndexFile
from whopays.transforms.shocks.shock import PriceShock, Shock, ShockContext


def _period(text: str) -> str:
    if (period := period_of(text)) is None:
        raise ValueError(
            f"is {text}. Write a month, a quarter or a year: 2021-01, 2021-Q1 or 2021."
        )
    return period


class Inflation(PriceIndexFile):
    """A file with a consumer price index, and the two periods to compare in it."""

    model_config = ConfigDict(serialize_by_alias=True)

    start: Annotated[str, AfterValidator(_period), Field(alias="from")]
    """The earlier period: a month, a quarter or a year, as in `2021-07`, `2021-Q3` or `2021`. If
    the file has no row for a year, the mean of its twelve months is taken."""
    to: Annotated[str, AfterValidator(_period)]
    """The later period, written in the same way."""

    @model_validator(mode="after")
    def _spans_some_time(self) -> Self:
        is_same_kind = ("Q" in self.start) == ("Q" in self.to) and len(self.start) == len(self.to)
        is_backward = self.start >= self.to if is_same_kind else self.start[:4] > self.to[:4]
        if is_backward:
            raise ValueError(
                f"runs from {self.start} to {self.to}. Give the earlier period as from."
            )
        return self


def apply(settings: Inflation, context: ShockContext) -> PriceShock:
    """Move each price by the change that `index_prices.follow_index` found for it in the file."""
    assert context.file is not None
    return PriceShock(consumer=context.file["change"].to_numpy())


def describe(settings: Mapping[str, Any]) -> list[str]:
    """Describe the two periods that are compared."""
    return [f"Consumer prices move as the index did from {settings['from']} to {settings['to']}"]


INFLATION: Shock[Inflation] = Shock(
    settings=Inflation,
    description=(
        "Moves consumer prices as a price index did between two periods. These changes multiply"
        " with those under `consumer_prices`."
    ),
    position=80,
    can_vary=False,
    reads="price_index",
    describe=describe,
    apply=apply,
)
