"""How a study asks for standard errors, and how a survey states its replicate weights."""

from typing import Annotated, Literal, Self, TypeAlias, get_args

from pydantic import Field, model_validator

from whopays.catalog.study.sections import Section
from whopays.catalog.study.values import PositiveAmount, Several, Share

Source: TypeAlias = Literal["sampling", "imputation", "demand"]

SOURCES: tuple[Source, ...] = get_args(Source)


class Uncertainty(Section):
    replicates: Annotated[int, Field(ge=20, le=10_000)] = 200
    """For each of the three parts of the error."""
    confidence: Annotated[Share, Field(ge=0.5, lt=1)] = 0.95
    """The intervals' level."""


class ReplicateWeights(Section):
    prefix: str
    """The columns are this and a number: `w1`, `w2` and so on. They hold whole weights. Only
    `format: table` keeps them."""
    method: Literal["bootstrap", "brr", "fay", "jackknife", "successive_difference"]
    """How they were made, which sets the variance's multiplier."""
    rho: Annotated[Share, Field(lt=1)] | None = None
    """Fay's coefficient."""
    factor: Annotated[Several[PositiveAmount], Field(min_length=1)] | None = None
    """The survey's own multiplier, or one for each column."""

    @model_validator(mode="after")
    def _fay_has_rho(self) -> Self:
        if (self.method == "fay") != (self.rho is not None):
            raise ValueError("needs both method: fay and rho, its coefficient, or neither.")
        return self

    def factors(self, count: int) -> list[float]:
        """What multiplies each replicate's squared deviation from the estimate (Wolter 2007)."""
        usual = {
            "bootstrap": 1 / count,
            "brr": 1 / count,
            "fay": 1 / count / (1 - (self.rho or 0)) ** 2,
            "jackknife": (count - 1) / count,
            "successive_difference": 4 / count,
        }
        given = self.factor or (usual[self.method],)
        return list(given) * (count // len(given))
