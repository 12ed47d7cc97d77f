"""How a study asks for demand systems."""

from typing import Annotated, Any, Literal, TypeAlias, get_args

from pydantic import BeforeValidator, field_validator, model_validator

from whopays.catalog.aids import Aids, Elasticities
from whopays.catalog.allocation import Allocation
from whopays.catalog.codes import ALL
from whopays.catalog.sections import Section
from whopays.catalog.values import CodeGroups, PositiveAmount, shorthand_for

SeriesSystem: TypeAlias = Literal["aids", "cbs", "rotterdam"]
SystemName: TypeAlias = Literal["les", "taylor", "elasticities", SeriesSystem]
SERIES_SYSTEMS: tuple[SeriesSystem, ...] = get_args(SeriesSystem)
SYSTEMS: tuple[SystemName, ...] = get_args(SystemName)


def model_name(system: SystemName) -> str:
    """Of the stored table from which a system is restored."""
    return f"{system} model"


class Les(Section):
    frisch: float | None = None
    exchange_rate: Annotated[dict[str, PositiveAmount], shorthand_for(ALL)] = {}

    @field_validator("frisch")
    @classmethod
    def _leaves_committed_spending(cls, frisch: float) -> float:
        if frisch > -1:
            raise ValueError(f"is {frisch:g}. Write -1 or less: estimates lie near -1.5 or -2.")
        return frisch


class Taylor(Section):
    weighted: bool = True
    equivalised: bool = True
    pooled: bool = False
    by_decile: bool = False


def _named_groups(given: object) -> object:
    """Temursho and Weitzel join education, which few households buy, to the last division."""
    eleven = {f"{n:02}": [f"{n:02}"] for n in (*range(1, 10), 11)} | {"12": ["10", "12"]}
    return (
        {"divisions": None, "taylor": eleven}.get(given.casefold(), given)
        if isinstance(given, str)
        else given
    )


class Demand(Section):
    groups: Annotated[CodeGroups | None, BeforeValidator(_named_groups)] = None
    les: Les | None = None
    taylor: Taylor | None = None
    aids: Aids | None = None
    cbs: Allocation | None = None
    rotterdam: Allocation | None = None
    elasticities: Elasticities | None = None

    @model_validator(mode="before")
    @classmethod
    def _a_name_is_enough(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {k: {} if v is None and k in SYSTEMS else v for k, v in given.items()}
