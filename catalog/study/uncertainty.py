"""How a study asks for standard errors, and how a survey states its replicate weights."""

from typing import Annotated, Literal, Self, TypeAlias, get_args

from pydantic import Field, model_validator

from whopays.catalog.study.sections import Section
from whopays.catalog.study.values import PositiveAmount, Several, Share

# The three sources of error, whose variances add up.
Source: TypeAlias = Literal["sampling", "imputation", "demand"]
SOURCES: tuple[Source, ...] = get_args(Source)


class Uncertainty(Section):
    """This section asks for standard errors and confidence intervals."""

    replicates: Annotated[int, Field(ge=20, le=10_000)] = 200
    """How many times the results are computed again on a new random draw, from 20 to 10,000. Each
    of the three sources of error (sampling, imputation and demand) gets this many. More replicates
    give steadier errors, and take longer."""
    confidence: Annotated[Share, Field(ge=0.5, lt=1)] = 0.95
    """The confidence level of the intervals, such as `90%`. It must be at least 50%, and below
    100%."""


class ReplicateWeights(Section):
    """This section describes the replicate weights that come with a survey.

    They take the place of whopays's bootstrap in the sampling error.
    """

    prefix: str
    """The start of the names of the columns with replicate weights. With `w`, they are `w1`, `w2`
    and so on. A blank is a weight of zero, under the methods that leave households out."""
    multipliers: bool = False
    """With `true`, the columns hold multipliers of the main weight, and not whole weights. Under
    `brr` and `fay` they may also be just 1 and 0, for in and out of the half-sample."""
    method: Literal["bootstrap", "brr", "fay", "jackknife", "successive_difference"]
    """The method by which the survey's provider made the replicate weights. `brr` is balanced
    repeated replication, and `fay` is Fay's variant of it. The method decides what the replicates'
    squared deviations are multiplied by to give the variance."""
    rho: Annotated[Share, Field(lt=1)] | None = None
    """Fay's coefficient, such as `0.5`, which the survey's documentation gives. The method `fay`
    needs it, and no other takes it."""
    factor: Annotated[Several[PositiveAmount], Field(min_length=1)] | None = None
    """The number that multiplies each replicate's squared deviation, if the survey's documentation
    gives one. Write one number, or a list with one for each column. The default is the usual factor
    of the `method`."""

    @model_validator(mode="after")
    def _check_fay_has_rho(self) -> Self:
        if (self.method == "fay") != (self.rho is not None):
            raise ValueError("needs both method: fay and rho, its coefficient, or neither.")
        return self

    def factors(self, count: int) -> list[float]:
        """Return the factor c_r of each of `count` replicates, in the variance Σ c_r (θ_r - θ)².

        θ is the estimate, and θ_r is the estimate in replicate r. Each method's usual factor is
        that of Wolter (2007).
        """
        usual_factors = {
            "bootstrap": 1 / count,
            "brr": 1 / count,
            "fay": 1 / count / (1 - (self.rho or 0)) ** 2,
            "jackknife": (count - 1) / count,
            "successive_difference": 4 / count,
        }
        factors = self.factor or (usual_factors[self.method],)
        repeats = count // len(factors)  # A single factor serves every replicate.
        return list(factors) * repeats
