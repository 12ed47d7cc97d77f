"""How a study asks for the Almost Ideal Demand System, or gives elasticities of its own."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import BeforeValidator, model_validator

from whopays.catalog.study.forms import Also
from whopays.catalog.study.sections import Section
from whopays.catalog.study.values import Share


class Aids(Section):
    price_index: Literal["stone", "lagged_stone", "translog"] = "stone"
    """`stone` or `lagged_stone` for the linear system, and `translog` for the full one."""
    iterate: bool = False
    """Iterate the seemingly unrelated regressions, instead of taking one step from restricted
    OLS."""
    quadratic: bool = False
    """Add the quadratic term of Banks, Blundell and Lewbel (1997)."""
    impose: Literal["adding_up", "homogeneity", "symmetry"] = "symmetry"
    """The restrictions. Each includes those before it."""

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
    dict[str, Annotated[dict[str, float], Also(float)]], BeforeValidator(_a_number_is_the_own_price)
]


class Elasticities(Section):
    """A matrix has the good that is bought outside, and the good whose price moves inside."""

    shares: dict[str, Share] | None = None
    """The budget shares at which the elasticities hold. The default is the survey's."""
    income: dict[str, float]
    """Each good's elasticity to total spending."""
    uncompensated: Matrix | None = None
    """Each good's own-price elasticity, or its full row: `food: {food: -0.4, energy: 0, other:
    -0.2}` is the response of food to each price."""
    compensated: Matrix | None = None
    """The same at constant utility. Give either this or `uncompensated`."""

    @model_validator(mode="after")
    def _has_one_matrix(self) -> Self:
        if (self.uncompensated is None) == (self.compensated is None):
            raise ValueError("needs price elasticities as either uncompensated or compensated.")
        return self
