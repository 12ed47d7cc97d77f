"""A scenario of the study file."""

from typing import Annotated, Any, Literal, TypeAlias

from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.demand import Behaviour
from whopays.catalog.study.feedback import Feedback
from whopays.catalog.study.forms import Also
from whopays.catalog.study.recycling import Recycling
from whopays.catalog.study.sections import Section
from whopays.catalog.study.shocks import CarbonPrice, CostPush, Inflation
from whopays.catalog.study.sources import IncomeSource
from whopays.catalog.study.taxes import VAT_CLASSES, Excises, Vat
from whopays.catalog.study.values import (
    OR_NONE,
    ByCode,
    Change,
    CountryCode,
    OneOrMore,
    PassThrough,
    shorthand_for,
)

BASELINE = "baseline"

Solver: TypeAlias = Literal["closed_form", "iteration"]
Incomes: TypeAlias = Annotated[IncomeSource, shorthand_for("path")]


class Scenario(Section):
    description: str | None = None
    """A line for the report."""
    vat: Vat = {}
    """New rates of classes, and new classes or rates of codes."""
    excises: Excises = {}
    """Changes to excises. A new specific excise gives the good's baseline `price` too."""
    pass_through: Annotated[ByCode[PassThrough], shorthand_for(ALL)] = {}
    """The share of the tax change that reaches the consumer price, θ. The default is 1."""
    producer_prices: Annotated[ByCode[Change], shorthand_for(ALL)] = {}
    """Changes before tax: `{"045": +10%}`."""
    consumer_prices: Annotated[ByCode[Change], shorthand_for(ALL)] = {}
    """Changes after tax. The rates stay, and the producer price moves."""
    carbon_price: OneOrMore[Annotated[CarbonPrice, shorthand_for("per_tonne")]] = ()
    """Carbon prices on the economy. They add up, and add to `producer_prices`. A number is
    `per_tonne`."""
    costs: OneOrMore[CostPush] = ()
    """Cost pushes on the economy. They add up, and add to `producer_prices`."""
    inflation: Inflation | None = None
    """The changes in a price index. They multiply with `consumer_prices`."""
    incomes: Annotated[dict[CountryCode, Incomes], Also(Incomes)] = {}
    """New disposable incomes, for a joint reform. With several countries, put each file under its
    country's code."""
    behaviour: Behaviour | None = None
    """In place of the study's."""
    solver: Solver | None = None
    """In place of the study's."""
    recycling: Annotated[Recycling | None, shorthand_for("scheme"), OR_NONE] = None
    """Hands back the extra revenue."""
    feedback: Annotated[Feedback | None, shorthand_for("model"), OR_NONE] = None
    """Adds the loop from spending to output to income."""
    paths: dict[str, Any] = {}
    """In a projection: paths that replace the baseline's, where and from when they are given."""

    @property
    def codes(self) -> list[tuple[str, str]]:
        """Every code that the scenario names, after the key that it stands under."""
        keys = ("vat", "excises", "pass_through", "producer_prices", "consumer_prices")
        named = [(key, code) for key in keys for code in getattr(self, key)]
        named += [("recycling", code) for code in (self.recycling and self.recycling.goods) or ()]
        return [(key, code) for key, code in named if code not in VAT_CLASSES]

    @property
    def projected(self) -> str | None:
        """The scenario of the projection that it is a year of, if it is one."""
        return None

    @property
    def transfers(self) -> Recycling | None:
        """Its recycling, unless that goes through prices."""
        return self.recycling if self.recycling and self.recycling.is_transfer else None

    @property
    def tax_cut(self) -> Recycling | None:
        return None if self.transfers else self.recycling


class ProjectedYear(Scenario):
    """What households face in a year of a projection. Its recycling has happened there."""

    of: str
    year: int

    @property
    def projected(self) -> str:
        return self.of

    @property
    def transfers(self) -> None:
        return None

    @property
    def tax_cut(self) -> None:
        return None
