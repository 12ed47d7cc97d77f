"""How a scenario states a carbon price, a cost push, or the inflation in a price index."""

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

from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.economy import Currency, Members
from whopays.catalog.study.forms import Also
from whopays.catalog.study.sections import Section
from whopays.catalog.study.sources import File
from whopays.catalog.study.values import (
    Amount,
    PassThrough,
    Several,
    SignedChange,
    Year,
    period_of,
    shorthand_for,
)

Shock = TypeVar("Shock")

Sector = Annotated[str, AfterValidator(lambda label: ALL if label.casefold() == ALL else label)]
BySector: TypeAlias = Annotated[dict[Sector, Shock], shorthand_for(ALL)]


class BorderAdjustment(Section):
    emissions: Literal["embodied", "direct"] = "embodied"
    """What is charged: all that an import embodies, or its maker's own."""
    sectors: Members | None = None
    """The imports that pay. The default is all."""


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
    """Of CO2 equivalent, on top of whatever the table's prices already hold. Only a projection
    takes years."""
    currency: Currency | None = None
    """Of that price. Needed where the study's countries have several."""
    countries: Members | None = None
    """Regions of the table, `EU` or `all`. The default is the study's."""
    sectors: Members | None = None
    """The table's labels, or NACE codes of whole sectors, such as `C`. WIOD 2013 joins some of
    NACE's, so use its own: `c17`. The default is all."""
    gases: Members | None = None
    """Such as `[co2]`. The default is all."""
    existing: BySector[Amount] = {}
    """What a tonne already costs: one number, or by sector. Only `per_tonne` less this moves
    prices. Households' is that under `all`."""
    direct: bool | None = None
    """Whether households in those countries also pay on the fuel that they burn. By default they
    do, unless `sectors` names some."""
    border_adjustment: Annotated[
        BorderAdjustment | None,
        BeforeValidator(_switched),
        Also(bool | Literal["embodied", "direct"]),
    ] = None
    """Also charge the emissions of imports."""
    pass_through: BySector[PassThrough] = {}
    """The share of this cost that a sector puts on its price: one number, or by sector. The default
    is 1. Households pay their own fuel's, and the border charge on their own imports, in full."""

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
    """The rise in the sector's unit cost, as a share of its price."""
    countries: Members | None = None
    """As for a carbon price."""
    sectors: Members | None = None
    """As for a carbon price."""
    pass_through: BySector[PassThrough] = {}
    """The share of this cost that a sector puts on its price: one number, or by sector. The default
    is 1."""


def _period(text: str) -> str:
    if (period := period_of(text)) is None:
        raise ValueError(
            f"is {text}. Write a month, a quarter or a year: 2021-01, 2021-Q1 or 2021."
        )
    return period


class Inflation(File):
    model_config = ConfigDict(serialize_by_alias=True)

    start: Annotated[str, AfterValidator(_period), Field(alias="from")]
    """A month, quarter or year: `2021-07`, `2021-Q3`, `2021`. A year that the file lacks is the
    mean of all twelve months."""
    to: Annotated[str, AfterValidator(_period)]
    """The period to compare with it."""
    geo: str | None = None
    """One area for all countries, such as `EA`. The default is each country's own."""
    only: dict[str, Several[str]] = {}
    """The rows to read: `{dato: indice}`."""
    prefix: str = ""
    """What stands before each code, such as `G`."""
    classification: ClassificationName | None = None
    """The edition of the index's codes. The default is `ecoicop`, or `coicop2018` for Eurostat's
    column `coicop18`."""

    @model_validator(mode="after")
    def _spans_some_time(self) -> Self:
        is_alike = ("Q" in self.start) == ("Q" in self.to) and len(self.start) == len(self.to)
        if self.start >= self.to if is_alike else self.start[:4] > self.to[:4]:
            raise ValueError(
                f"runs from {self.start} to {self.to}. Give the earlier period as from."
            )
        return self
