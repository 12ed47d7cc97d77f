"""How a study asks for demand systems."""

from collections.abc import Collection
from typing import Annotated, Any, Literal, TypeAlias, get_args

from pydantic import BeforeValidator, field_validator, model_validator

from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.aids import Aids, Elasticities
from whopays.catalog.study.allocation import Allocation
from whopays.catalog.study.forms import Also
from whopays.catalog.study.sections import Section
from whopays.catalog.study.values import CodeGroups, PositiveAmount, shorthand_for

SeriesSystem: TypeAlias = Literal["aids", "cbs", "rotterdam"]
SystemName: TypeAlias = Literal["les", "taylor", "elasticities", SeriesSystem]
SERIES_SYSTEMS: tuple[SeriesSystem, ...] = get_args(SeriesSystem)
SYSTEMS: tuple[SystemName, ...] = get_args(SystemName)
Behaviour: TypeAlias = Literal[
    "constant_income_shares", "constant_expenditure_shares", "constant_quantities", SystemName
]


def systems_among(behaviours: Collection[str | None]) -> list[SystemName]:
    """Return the behaviours that are demand systems, in the order of the systems."""
    return [name for name in SYSTEMS if name in behaviours]


def model_name(system: SystemName) -> str:
    """Of the stored table from which a system is restored."""
    return f"{system} model"


class Les(Section):
    frisch: float | None = None
    """The Frisch parameter, -1 or less. By default each group of households gets one from its
    spending."""
    exchange_rate: Annotated[dict[str, PositiveAmount], shorthand_for(ALL)] = {}
    """The survey's money for one US dollar, as one number or by country. It is 1 for euros and
    dollars."""

    @field_validator("frisch")
    @classmethod
    def _leaves_committed_spending(cls, frisch: float) -> float:
        if frisch > -1:
            raise ValueError(f"is {frisch:g}. Write -1 or less: estimates lie near -1.5 or -2.")
        return frisch


class Taylor(Section):
    weighted: bool = True
    """Weighted least squares, or else ordinary."""
    equivalised: bool = True
    """Divide spending and income by the study's equivalence scale."""
    pooled: bool = False
    """One `beta` and `gamma` for all countries, and a `zeta` for each. They need one currency. The
    pool's own rows have the country `all`."""
    by_decile: bool = False
    """Also estimate it for each country's own tenths of households, by equivalised income.
    Behaviour still follows the whole country's."""


def _named_groups(given: object) -> object:
    """Temursho and Weitzel join education, which few households buy, to the last division."""
    eleven = {f"{n:02}": [f"{n:02}"] for n in (*range(1, 10), 11)} | {"12": ["10", "12"]}
    return (
        {"divisions": None, "taylor": eleven}.get(given.casefold(), given)
        if isinstance(given, str)
        else given
    )


class Demand(Section):
    groups: Annotated[
        CodeGroups | None, BeforeValidator(_named_groups), Also(Literal["divisions", "taylor"])
    ] = None
    """The systems' goods. The default is `divisions`, and `taylor` puts education under `12`. Among
    your own, the most specific code wins, and the rest form `other`."""
    les: Les | None = None
    """The linear expenditure system, on the budget survey."""
    taylor: Taylor | None = None
    """Taylor's intra-budget model, on the budget survey."""
    aids: Aids | None = None
    """The Almost Ideal Demand System, on the country's `consumption_series`."""
    cbs: Allocation | None = None
    """The CBS system with error correction, on that series."""
    rotterdam: Allocation | None = None
    """The Rotterdam system with error correction, on that series."""
    elasticities: Elasticities | None = None
    """Your own elasticities, to which an AIDS is calibrated."""

    @model_validator(mode="before")
    @classmethod
    def _a_name_is_enough(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {k: {} if v is None and k in SYSTEMS else v for k, v in given.items()}

    @property
    def named_systems(self) -> list[SystemName]:
        """The systems for which the study has a key."""
        return [name for name in SYSTEMS if getattr(self, name)]
