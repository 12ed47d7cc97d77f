"""The study file's schema. docs/study.md describes it for users."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from whopays.catalog.codes import ALL
from whopays.catalog.values import (
    Amount,
    ByCode,
    Change,
    Code,
    CountryCode,
    PassThrough,
    PositiveAmount,
    Rate,
    Several,
    Share,
    country_code,
    no_synonyms,
    shorthand_for,
)

BASELINE = "baseline"
PERIODS_PER_YEAR = {"year": 1.0, "quarter": 4.0, "month": 12.0, "week": 52.0}

Behaviour: TypeAlias = Literal[
    "constant_income_shares", "constant_expenditure_shares", "constant_quantities"
]
EquivalenceScale: TypeAlias = Literal["modified_oecd", "square_root", "per_capita", "none"]
RankBy: TypeAlias = Literal["income", "expenditure", "real_income"]
Solver: TypeAlias = Literal["closed_form", "iteration"]
Period: TypeAlias = Literal["year", "quarter", "month", "week"]
Role: TypeAlias = Literal["budget", "income"]


class Section(BaseModel):
    """A mapping of the study file, with no keys but its own."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _empty_means_defaults(cls, given: Any) -> Any:
        """Accept a section or a key with nothing under it, as commenting lines out leaves it."""
        if not isinstance(given, dict):
            return {} if given is None else given
        return {k: v for k, v in given.items() if v is not None or k not in cls.model_fields}


class File(Section):
    path: str
    columns: dict[str, str] = {}


class Periods(Section):
    income: Period = "year"
    spending: Period = "year"


class SurveySource(File):
    format: Literal["table", "ine-epf", "eu-silc"] = "table"
    period: Annotated[Periods, shorthand_for("income", "spending")] = Periods()
    members: Annotated[File | None, shorthand_for("path")] = None
    expenditures: Annotated[File | None, shorthand_for("path")] = None
    decimal: Literal[".", ","] | None = None

    @model_validator(mode="after")
    def _fixed_layouts_take_no_mapping(self) -> Self:
        fixed = {"table": (), "ine-epf": ("columns", "period")}.get(
            self.format, ("columns", "period", "members", "expenditures")
        )
        for key in fixed:
            if key in self.model_fields_set:
                raise ValueError(f"has {key}, which the format {self.format} fixes. Remove it.")
        return self


class Matching(Section):
    covariates: Several[str] | None = None
    categorical: Several[str] = ()
    categories: Annotated[dict[str, Several[Code]], Field(min_length=1)] | None = None
    min_pseudo_r2: Annotated[float, Field(le=1)] = 0.1
    income_floor: PositiveAmount | None = None

    @field_validator("categories")
    @classmethod
    def _no_code_in_two(cls, categories: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        owners: dict[str, str] = {}
        for name, codes in categories.items():
            for code in codes:
                if (owner := owners.setdefault(code, name)) != name:
                    raise ValueError(f"has {code} in both {owner} and {name}. Keep it in one.")
        return categories


class Excise(Section):
    price: PositiveAmount | None = None
    specific: Amount | None = None
    ad_valorem: Rate | None = None
    unit: str | None = None

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.specific is None and self.ad_valorem is None and self.price is None:
            raise ValueError("sets no excise. Give specific or ad_valorem; 0 abolishes one.")
        return self


class Taxes(Section):
    vat: Annotated[ByCode[Rate], shorthand_for(ALL)] = {}
    excises: ByCode[Excise] = {}
    assumptions: Several[str] = ()


class Country(Section):
    name: str | None = None
    currency: str | None = None
    budget_survey: Annotated[SurveySource, shorthand_for("path")]
    income_survey: Annotated[SurveySource | None, shorthand_for("path")] = None
    matching: Matching = Matching()
    taxes: Taxes = Taxes()

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        if self.budget_survey.format == "eu-silc":
            raise ValueError(
                "has EU-SILC, which records no spending, as its budget_survey. Make it the"
                " income_survey."
            )
        if self.income_survey is None and self.matching != Matching():
            raise ValueError(
                "has matching, but no income_survey to match. Add one, or remove matching."
            )
        return self

    @property
    def surveys(self) -> dict[Role, SurveySource]:
        if self.income_survey is None:
            return {"budget": self.budget_survey}
        return {"budget": self.budget_survey, "income": self.income_survey}


class Target(Section):
    deciles: Annotated[Several[Annotated[int, Field(ge=1, le=10)]], Field(min_length=1)]


class Recycling(Section):
    scheme: Literal["own_extra_tax", "per_capita", "per_household"]
    share: Share = 1.0
    target: Target | None = None
    budget_neutral: bool = False


class Scenario(Section):
    description: str | None = None
    vat: Annotated[ByCode[Rate], shorthand_for(ALL)] = {}
    excises: ByCode[Excise] = {}
    pass_through: Annotated[ByCode[PassThrough], shorthand_for(ALL)] = {}
    producer_prices: Annotated[ByCode[Change], shorthand_for(ALL)] = {}
    consumer_prices: Annotated[ByCode[Change], shorthand_for(ALL)] = {}
    behaviour: Behaviour | None = None
    solver: Solver | None = None
    recycling: Annotated[Recycling | None, shorthand_for("scheme")] = None

    @property
    def codes(self) -> list[tuple[str, str]]:
        """Every code that the scenario names, after the key that it stands under."""
        keys = ("vat", "excises", "pass_through", "producer_prices", "consumer_prices")
        return [(key, code) for key in keys for code in getattr(self, key)]


class Study(Section):
    name: str = "Untitled study"
    description: str | None = None
    synthetic: bool = False
    behaviour: Behaviour = "constant_income_shares"
    equivalence_scale: EquivalenceScale = "modified_oecd"
    rank_by: RankBy = "income"
    solver: Solver = "closed_form"
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 0
    countries: Annotated[dict[CountryCode, Country], Field(min_length=1), no_synonyms(country_code)]
    scenarios: dict[str, Scenario] = {}

    @field_validator("scenarios")
    @classmethod
    def _baseline_is_reserved(cls, scenarios: dict[str, Scenario]) -> dict[str, Scenario]:
        given = scenarios.get(BASELINE, Scenario())
        if given != Scenario(description=given.description):
            raise ValueError(
                "changes the baseline, which is each country's own taxes. Rename that scenario."
            )
        return scenarios

    @property
    def all_scenarios(self) -> dict[str, Scenario]:
        """The baseline, then the reforms, each with the study's defaults filled in."""
        return {
            name: scenario.model_copy(
                update={
                    "behaviour": scenario.behaviour or self.behaviour,
                    "solver": scenario.solver or self.solver,
                }
            )
            for name, scenario in ({BASELINE: Scenario()} | self.scenarios).items()
        }
