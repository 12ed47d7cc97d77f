"""How a study asks for a projection, and which paths and parameters it can give one."""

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
from whopays.catalog.study.values import OneOrMore, Several, Year, shorthand_for, sorted_once_each
from whopays.catalog.tables.surveys import column_name

# The parts of the model that a study can switch off.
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
BLOCKS: tuple[Block, ...] = get_args(Block)

# The rules that can decide a government's spending.
Closure: TypeAlias = Literal["debt_rule", "deficit", "gdp", "trend"]

# The ways in which a projection can hand back the revenue of a carbon price.
SCHEMES = ("labour_tax_cut", "per_capita", "share_of_income", "vat_cut")

MOST_YEARS = 100


def _parse_blocks(given: object) -> object:
    """Return the names of the blocks under `off`, where `all` stands for every block."""
    names = given if isinstance(given, list | tuple) else [given]
    plain_names = [column_name(name) if isinstance(name, str) else name for name in names]
    return BLOCKS if plain_names == [ALL] else plain_names


class Projection(Section):
    """This section asks for the economy to be projected year by year, and sets the baseline."""

    model_config = ConfigDict(serialize_by_alias=True)

    start: Annotated[Year | None, Field(alias="from")] = None
    """The base year, from which the projection starts. It must be the year of the input-output
    table, which is also the default."""
    to: Year
    """The last year of the projection, which may be from 1 to 100 years after the base year."""
    households: Annotated[OneOrMore[Year], AfterValidator(sorted_once_each)] | None = None
    """The years for which you want results for the surveys' households, which then face that year's
    prices and incomes. The default is the last year. Write `[]` for no such results."""
    paths: dict[str, Any] = Field(default_factory=dict)
    """The baseline's assumptions that can change over time, as in
    `{productivity: 1%, inflation: 2%}`. With no paths, nothing grows and every year repeats the
    base year."""
    parameters: dict[str, Any] = Field(default_factory=dict)
    """Values that replace the model's default parameters, as in `{public_debt: {ES: 70%}}`."""
    inputs: OneOrMore[Annotated[File, shorthand_for("path")]] = ()
    """Files of further paths and parameters. Each has the columns `name` and `value`, and any of
    `country`, `sector`, `item` and `year`. A later file wins over an earlier one, and `paths` and
    `parameters` win over all files."""
    closure: Annotated[dict[str, Closure] | None, shorthand_for(ALL)] = None
    """The budget rule that decides public consumption and investment. Give one rule for all
    countries, or one for each, as in `{ES: gdp}`. The default is `debt_rule` in the EU, and `trend`
    elsewhere."""
    armington: Literal["own", "literature", "gtap"] = "own"
    """The set of trade elasticities to take from Table 13 of Kratena et al. (2017): the paper's own
    estimates, those that it found in the literature, or those of the GTAP model."""
    off: Annotated[
        tuple[Block, ...], BeforeValidator(_parse_blocks), OR_ONE, Also(Several[Literal["all"]])
    ] = ()
    """The blocks of the model to switch off, so that they keep fixed proportions or follow the
    trend. With `all`, what remains is the Leontief input-output model. By default every block is
    on."""
    show: Members | None = None
    """The regions that the report shows. The tables hold all regions anyway. The default is the
    study's countries or, if it has none, the six largest regions."""
    max_iterations: Annotated[int, Field(ge=1, le=10_000)] = 200
    """The most iterations that the solver may take for one year. If a year has not converged by
    then, the run ends with an error and publishes nothing."""

    @model_validator(mode="after")
    def _check_years(self) -> Self:
        if self.start is not None and not 0 < self.to - self.start <= MOST_YEARS:
            raise ValueError(
                f"runs from {self.start} to {self.to}. End it 1 to {MOST_YEARS} years after from."
            )
        for year in self.households or ():
            is_too_early = self.start is not None and year <= self.start
            if is_too_early or year > self.to:
                raise ValueError(
                    f"has households in {year}. Name years after from, up to {self.to}."
                )
        return self

    @property
    def household_years(self) -> tuple[int, ...]:
        """Return the years for which the surveys' households are simulated."""
        return (self.to,) if self.households is None else self.households


@dataclass(frozen=True)
class Input:
    """An input is a parameter or a path, as `reference/projection/inputs.yaml` declares it."""

    name: str
    about: str  # its description, without a final full stop
    axes: tuple[str, ...]  # any of country, sector and a set of items, in that order
    range: tuple[float, float]  # the lowest and the highest value that a user may give
    kind: Literal["parameter", "growth", "level", "change"]  # The last three are paths.
    default: Any  # one number, or one for each item
    nace: dict[str, float] | None  # defaults by NACE code, if they differ between sectors
    source: str  # of the default


@cache
def declared_inputs() -> dict[str, Input]:
    """Return every parameter and path of the projection, by name."""
    declarations = load("projection", "inputs.yaml")
    inputs = {}
    for name, entry in (declarations["parameters"] | declarations["paths"]).items():
        axes = tuple(entry.get("by", ()))
        if entry.get("countries", True):
            axes = ("country", *axes)
        inputs[name] = Input(
            name=name,
            about=entry["about"],
            axes=axes,
            range=tuple(entry["range"]),
            kind=entry.get("kind", "parameter"),
            default=entry.get("default", 0),
            nace=entry.get("nace"),
            source=entry.get("source", "assumed"),
        )
    return inputs


@cache
def items() -> dict[str, list[str]]:
    """Return each set of items by which an input can be divided, such as the skills or the fuels.

    Elasticities of substitution are divided by pairs of items, written as in `capital-labour`.
    """
    item_sets: dict[str, list[str]] = dict(load("projection", "inputs.yaml")["items"])
    item_sets["category"] = list(load("projection", "categories.yaml"))
    item_sets["paper_sector"] = list(load("projection", "sectors.yaml")["sectors"])
    for name in ("input", "fuel", "skill"):
        pairs = combinations(item_sets[name], 2)
        item_sets[f"{name}_pair"] = ["-".join(pair) for pair in pairs]
    return item_sets
