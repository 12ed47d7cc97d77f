"""How a scenario asks for the feedback from households' spending to output, and back to income."""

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
    sorted_once_each,
)

# The parts into which the table `macro_results` splits each change.
COMPONENTS = ("direct", "own_feedback", "spillover")
# This label is both a final use, and the source of those emissions that are no sector's.
HOUSEHOLDS = "households"


def _country_or_all(text: str) -> str:
    if text.strip().casefold() == ALL:
        return ALL
    return country_code(text)


CountryOrAll = Annotated[str, AfterValidator(_country_or_all)]
StepCount = Annotated[int, Field(ge=1, le=1024)]


class FinalDemand(Section):
    """This section is a shock to final demand that does not come from a survey's households."""

    change: SignedChange
    """The relative change in this final demand, written with its sign, as in `-5%`."""
    countries: Members | None = None
    """The buyers whose demand changes, given as regions of the input-output table, as `EU` or as
    `all`. The default is the countries that have feedback."""
    sectors: Members | None = None
    """The sectors whose products the buyers want more or less of, from whichever region they come.
    The default is all sectors."""
    uses: Members | None = None
    """The kinds of final demand that change, such as `government` or `investment`. `households` can
    be named only for a country with no survey. The default is all kinds."""


class Feedback(Section):
    """This section makes a scenario's change in spending feed back into output and incomes."""

    model: Literal["twins"]
    """The model of the feedback. The only one is `twins`, the micro-macro twins of Temursho and
    Weitzel (2025), which link households' demand to the input-output table."""
    income: Annotated[
        dict[CountryOrAll, SignedChange], no_synonyms(_country_or_all), shorthand_for(ALL)
    ] = {}
    """A relative change in every household's income that comes from outside the model, and costs
    the treasury nothing. Give one change for all countries, or one for each, as in `{ES: -1%}`. By
    default there is none."""
    final_demand: OneOrMore[FinalDemand] = ()
    """Changes in other final demand, such as investment or government spending. If you list
    several, they add up. By default there are none."""
    steps: Annotated[OneOrMore[StepCount], AfterValidator(sorted_once_each)] = (1, 2, 4, 8)
    """The paper approximates the solution in a number of linear steps. For each number listed here,
    the table `linearised_results` compares that approximation with the exact solution. All other
    results are exact."""
    multipliers: bool = False
    """With `true`, the run also writes the table `multipliers`, which says how each income,
    consumption and output responds to each cause. It is large: 26 countries of 63 sectors give 4
    million rows."""
    keep_budget: bool = True
    """With `true`, households' total demand in the input-output table changes in proportion to the
    survey's spending before tax. With `false`, only the paper's equation 15 links the two, and
    their totals can move differently."""

    def income_of(self, country: str) -> float:
        """Return the exogenous relative change in a country's incomes."""
        return self.income.get(country, self.income.get(ALL, 0.0))
