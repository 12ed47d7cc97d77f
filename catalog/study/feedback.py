"""How a scenario asks for the feedback from spending to output to income."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.economy import Members
from whopays.catalog.study.sections import Section
from whopays.catalog.study.values import (
    OneOrMore,
    SignedChange,
    country_code,
    no_synonyms,
    shorthand_for,
)

COMPONENTS = ("direct", "own_feedback", "spillover")
HOUSEHOLDS = "households"  # a final use, and the source of emissions that is no sector


def _country_or_all(text: str) -> str:
    return ALL if text.strip().casefold() == ALL else country_code(text)


class FinalDemand(Section):
    change: SignedChange
    """In that demand."""
    countries: Members | None = None
    """Who buys: regions, `EU` or `all`. The default is the countries with feedback."""
    sectors: Members | None = None
    """What is bought, from any origin. The default is all."""
    uses: Members | None = None
    """Such as `government`, `investment` or, in a country with no survey, `households`. The default
    is all."""


class Feedback(Section):
    model: Literal["twins"]
    """The micro-macro twins of Temursho and Weitzel (2025)."""
    income: Annotated[
        dict[Annotated[str, AfterValidator(_country_or_all)], SignedChange],
        no_synonyms(_country_or_all),
        shorthand_for(ALL),
    ] = {}
    """An exogenous change in every household's income: one change, or by country. It costs the
    treasury nothing."""
    final_demand: OneOrMore[FinalDemand] = ()
    """Changes in other final demand, which add up."""
    steps: Annotated[
        OneOrMore[Annotated[int, Field(ge=1, le=1024)]],
        AfterValidator(lambda steps: tuple(sorted(set(steps)))),
    ] = (1, 2, 4, 8)
    """The numbers of steps of the linearised solutions."""
    multipliers: bool = False
    """Also write the table `multipliers`. With 26 countries of 63 sectors it has 4 million rows."""
    keep_budget: bool = True
    """Move households' total demand in the table as the survey's spending before tax moves. With
    `false`, it is the paper's equation 15 alone."""

    def income_of(self, country: str) -> float:
        return self.income.get(country, self.income.get(ALL, 0.0))
