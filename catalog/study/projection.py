"""How a study asks for a projection, and the inputs that one takes."""

from dataclasses import dataclass
from functools import cache
from itertools import combinations
from typing import Annotated, Any, Literal, Self, TypeAlias, get_args

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from whopays.catalog.reference.codes import ALL
from whopays.catalog.reference.data import load
from whopays.catalog.study.economy import Members
from whopays.catalog.study.forms import OR_ONE, Also
from whopays.catalog.study.sections import Section
from whopays.catalog.study.sources import File
from whopays.catalog.study.values import OneOrMore, Several, Year, shorthand_for
from whopays.catalog.tables.surveys import column_name

Block: TypeAlias = Literal[
    "investment",
    "consumption",
    "household_energy",
    "nondurables",
    "production",
    "trade",
    "labour",
    "government",
]
Closure: TypeAlias = Literal["debt_rule", "deficit", "gdp", "trend"]
BLOCKS: tuple[Block, ...] = get_args(Block)
MOST_YEARS = 100
# The ways in which a projection can hand back the carbon price.
SCHEMES = ("labour_tax_cut", "per_capita", "share_of_income", "vat_cut")


def _blocks(given: object) -> object:
    names = given if isinstance(given, list | tuple) else [given]
    plain = [column_name(own) if isinstance(own, str) else own for own in names]
    return BLOCKS if plain == [ALL] else plain


class Projection(Section):
    model_config = ConfigDict(serialize_by_alias=True)

    start: Annotated[Year | None, Field(alias="from")] = None
    """The base year. It must be the table's, which is the default."""
    to: Year
    """The last year, up to 100 years later."""
    households: (
        Annotated[OneOrMore[Year], AfterValidator(lambda own: tuple(sorted(set(own))))] | None
    ) = None
    """The years whose prices and incomes go to the surveys' households. The default is `to`, and
    `[]` is none."""
    paths: dict[str, Any] = Field(default_factory=dict)
    """The baseline's paths. With none, nothing grows and the base year repeats."""
    parameters: dict[str, Any] = Field(default_factory=dict)
    """Values in place of the model's defaults."""
    inputs: OneOrMore[Annotated[File, shorthand_for("path")]] = ()
    """Files of paths and parameters."""
    closure: Annotated[dict[str, Closure] | None, shorthand_for(ALL)] = None
    """The government's budget rule: one, or by country. The default is `debt_rule` in the EU, and
    `trend` elsewhere."""
    armington: Literal["own", "literature", "gtap"] = "own"
    """Which of the paper's sets of trade elasticities to use."""
    off: Annotated[
        tuple[Block, ...], BeforeValidator(_blocks), OR_ONE, Also(Several[Literal["all"]])
    ] = ()
    """Blocks to switch off."""
    show: Members | None = None
    """The regions in the report. The default is the study's countries, or else the six largest."""
    max_iterations: Annotated[int, Field(ge=1, le=10_000)] = 200
    """For each year. One that does not converge ends the run, and nothing is published."""

    @model_validator(mode="after")
    def _years_fit(self) -> Self:
        if self.start is not None and not 0 < self.to - self.start <= MOST_YEARS:
            raise ValueError(
                f"runs from {self.start} to {self.to}. End it 1 to {MOST_YEARS} years after from."
            )
        if outside := [y for y in self.households or () if not (self.start or 0) < y <= self.to]:
            raise ValueError(
                f"has households in {outside[0]}. Name years after from, up to {self.to}."
            )
        return self

    @property
    def household_years(self) -> tuple[int, ...]:
        return (self.to,) if self.households is None else self.households


@dataclass(frozen=True)
class Input:
    """A parameter or a path, as macro/inputs.yaml declares it."""

    name: str
    about: str
    axes: tuple[str, ...]  # of country, sector, and last a set of items
    range: tuple[float, float]
    kind: Literal["parameter", "growth", "level", "change"]
    default: Any
    nace: dict[str, float] | None
    source: str


@cache
def declared_inputs() -> dict[str, Input]:
    catalog = load("projection", "inputs.yaml")
    return {
        name: Input(
            name,
            own["about"],
            (*["country"] * own.get("countries", True), *own.get("by", ())),
            tuple(own["range"]),
            own.get("kind", "parameter"),
            own.get("default", 0),
            own.get("nace"),
            own.get("source", "assumed"),
        )
        for name, own in (catalog["parameters"] | catalog["paths"]).items()
    }


@cache
def items() -> dict[str, list[str]]:
    """Each set of items. A pair is written as in capital-labour."""
    sets = load("projection", "inputs.yaml")["items"] | {
        "category": list(load("projection", "categories.yaml")),
        "paper_sector": list(load("projection", "sectors.yaml")["sectors"]),
    }
    pairs = {
        f"{name}_pair": ["-".join(pair) for pair in combinations(sets[name], 2)]
        for name in ("input", "fuel", "skill")
    }
    return dict(sets | pairs)
