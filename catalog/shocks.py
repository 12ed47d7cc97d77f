"""How a scenario states a carbon price, a cost push, or the inflation in a price index."""

import re
from typing import Annotated, Literal, Self, TypeAlias, TypeVar

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from whopays.catalog.classifications import ClassificationName
from whopays.catalog.codes import ALL
from whopays.catalog.economy import Currency, Members
from whopays.catalog.sections import Section
from whopays.catalog.sources import File
from whopays.catalog.values import Amount, PassThrough, Several, SignedChange, Year, shorthand_for

Shock = TypeVar("Shock")

OneOrMore = Annotated[
    tuple[Shock, ...],
    BeforeValidator(lambda given: given if isinstance(given, list | tuple) else [given]),
]
Sector = Annotated[str, AfterValidator(lambda label: ALL if label.casefold() == ALL else label)]
BySector: TypeAlias = Annotated[dict[Sector, Shock], shorthand_for(ALL)]

_PERIOD = re.compile(
    r"(\d{4})(?:[-/_ ]?Q([1-4])|[-/_M]{1,2}(0?[1-9]|1[0-2])(?:[-/_]\d\d?(?!\d).*)?)?"
)


class BorderAdjustment(Section):
    emissions: Literal["embodied", "direct"] = "embodied"
    sectors: Members | None = None


def _switched(given: object) -> object:
    if isinstance(given, str | bool):
        word = str(given).casefold()
        return {"true": {}, "yes": {}, "false": None, "no": None}.get(word, {"emissions": given})
    return given


def _one_or_by_year(given: object, handler: ValidatorFunctionWrapHandler) -> object:
    """Each form gets its own message, where a union would give both."""
    if isinstance(given, dict):
        return TypeAdapter(Annotated[dict[Year, Amount], Field(min_length=1)]).validate_python(
            given
        )
    return TypeAdapter(Amount).validate_python(given)


class CarbonPrice(Section):
    per_tonne: Annotated[Amount | dict[Year, Amount], WrapValidator(_one_or_by_year)]
    currency: Currency | None = None
    countries: Members | None = None
    sectors: Members | None = None
    gases: Members | None = None
    existing: BySector[Amount] = {}
    direct: bool | None = None
    border_adjustment: Annotated[BorderAdjustment | None, BeforeValidator(_switched)] = None
    pass_through: BySector[PassThrough] = {}

    @property
    def by_year(self) -> dict[int | None, float]:
        """A price with no year holds in all."""
        return (
            dict(self.per_tonne.items())
            if isinstance(self.per_tonne, dict)
            else {None: self.per_tonne}
        )

    @property
    def level(self) -> float:
        """Outside a projection, where it has no years."""
        return self.by_year[None]

    @property
    def is_direct(self) -> bool:
        """Whether households pay it on the fuel that they burn."""
        has_co2 = self.gases is None or "co2" in map(str.casefold, self.gases)
        has_all_sectors = ALL in map(str.casefold, self.sectors or [ALL])
        return has_co2 and (has_all_sectors if self.direct is None else self.direct)


class CostPush(Section):
    change: SignedChange
    countries: Members | None = None
    sectors: Members | None = None
    pass_through: BySector[PassThrough] = {}


def period_of(text: str) -> str | None:
    """The plain form of a year, a quarter or a month: 2021, 2021-Q3 or 2021-07."""
    if not (found := _PERIOD.fullmatch(text.strip().upper())):
        return None
    year, quarter, month = found.groups()
    return f"{year}-Q{quarter}" if quarter else f"{year}-{int(month):02}" if month else year


def _period(text: str) -> str:
    if (period := period_of(text)) is None:
        raise ValueError(
            f"is {text}. Write a month, a quarter or a year: 2021-01, 2021-Q1 or 2021."
        )
    return period


class Inflation(File):
    model_config = ConfigDict(serialize_by_alias=True)

    start: Annotated[str, AfterValidator(_period), Field(alias="from")]
    to: Annotated[str, AfterValidator(_period)]
    geo: str | None = None
    only: dict[str, Several[str]] = {}
    prefix: str = ""
    classification: ClassificationName | None = None

    @model_validator(mode="after")
    def _spans_some_time(self) -> Self:
        is_alike = ("Q" in self.start) == ("Q" in self.to) and len(self.start) == len(self.to)
        if self.start >= self.to if is_alike else self.start[:4] > self.to[:4]:
            raise ValueError(
                f"runs from {self.start} to {self.to}. Give the earlier period as from."
            )
        return self
