"""How a scenario asks for the feedback from spending to output to income."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from whopays.catalog.codes import ALL
from whopays.catalog.economy import Members
from whopays.catalog.sections import Section
from whopays.catalog.shocks import OneOrMore
from whopays.catalog.values import SignedChange, country_code, no_synonyms, shorthand_for

COMPONENTS = ("direct", "own_feedback", "spillover")
HOUSEHOLDS = "households"  # a final use, and the source of emissions that is no sector


def _country_or_all(text: str) -> str:
    return ALL if text.strip().casefold() == ALL else country_code(text)


class FinalDemand(Section):
    change: SignedChange
    countries: Members | None = None
    sectors: Members | None = None
    uses: Members | None = None


class Feedback(Section):
    model: Literal["twins"]
    income: Annotated[
        dict[Annotated[str, AfterValidator(_country_or_all)], SignedChange],
        no_synonyms(_country_or_all),
        shorthand_for(ALL),
    ] = {}
    final_demand: OneOrMore[FinalDemand] = ()
    steps: Annotated[
        OneOrMore[Annotated[int, Field(ge=1, le=1024)]],
        AfterValidator(lambda steps: tuple(sorted(set(steps)))),
    ] = (1, 2, 4, 8)
    multipliers: bool = False
    keep_budget: bool = True

    def income_of(self, country: str) -> float:
        return self.income.get(country, self.income.get(ALL, 0.0))
