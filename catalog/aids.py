"""How a study asks for the Almost Ideal Demand System, or gives elasticities of its own."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import BeforeValidator, model_validator

from whopays.catalog.sections import Section
from whopays.catalog.values import Share


class Aids(Section):
    price_index: Literal["stone", "lagged_stone", "translog"] = "stone"
    iterate: bool = False
    quadratic: bool = False
    impose: Literal["adding_up", "homogeneity", "symmetry"] = "symmetry"  # and those before it

    @property
    def homogeneity(self) -> bool:
        return self.impose != "adding_up"

    @property
    def symmetry(self) -> bool:
        return self.impose == "symmetry"


def _a_number_is_the_own_price(given: object) -> object:
    if not isinstance(given, dict):
        return given
    return {good: row if isinstance(row, dict) else {good: row} for good, row in given.items()}


Matrix: TypeAlias = Annotated[
    dict[str, dict[str, float]], BeforeValidator(_a_number_is_the_own_price)
]


class Elasticities(Section):
    """A matrix has the good that is bought outside, and the good whose price moves inside."""

    shares: dict[str, Share] | None = None
    income: dict[str, float]
    uncompensated: Matrix | None = None
    compensated: Matrix | None = None

    @model_validator(mode="after")
    def _has_one_matrix(self) -> Self:
        if (self.uncompensated is None) == (self.compensated is None):
            raise ValueError("needs price elasticities as either uncompensated or compensated.")
        return self
