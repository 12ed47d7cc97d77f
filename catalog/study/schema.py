"""The study file's schema. docs/reference/study.md describes it for users."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.demand import Behaviour, Demand, systems_among
from whopays.catalog.study.disclosure import Disclosure
from whopays.catalog.study.economy import SIZES, EconomySettings, FuelPrice, Size
from whopays.catalog.study.feedback import Feedback
from whopays.catalog.study.forms import Also, YamlFile
from whopays.catalog.study.projection import Projection
from whopays.catalog.study.scenario import BASELINE, ProjectedYear, Scenario, Solver
from whopays.catalog.study.searches import Optimise, Search, Solve, Sweep
from whopays.catalog.study.sections import Section
from whopays.catalog.study.series import SeriesSource
from whopays.catalog.study.sources import Role, SurveySource
from whopays.catalog.study.taxes import Taxes
from whopays.catalog.study.uncertainty import Uncertainty
from whopays.catalog.study.values import (
    OR_NONE,
    ByCode,
    CodeGroups,
    CountryCode,
    IndexLevel,
    PositiveAmount,
    Several,
    Year,
    country_code,
    no_synonyms,
    shorthand_for,
)
from whopays.catalog.tables.surveys import column_name

EquivalenceScale: TypeAlias = Literal["modified_oecd", "square_root", "per_capita", "none"]
RankBy: TypeAlias = Literal["income", "expenditure", "real_income"]
Index: TypeAlias = dict[Year, IndexLevel]

_OUTSIDE_THE_EURO = ("BG", "CZ", "DK", "GB", "HU", "PL", "RO", "SE", "UK")
_DONOR_KEYS = ("classes", "max_reuse", "neighbours", "min_pseudo_r2")


class Matching(Section):
    method: Literal["predictive_mean", "cross_validated", "engel"] = "predictive_mean"
    """How spending is imputed."""
    covariates: Several[str] | None = None
    """Columns of both surveys. The default is those of Capéau et al. that both have. A cubic in log
    income is always added."""
    categorical: Several[str] = ()
    """Covariates whose numbers are codes. Text, and `region`, always become dummies."""
    categories: CodeGroups | None = None
    """Each category's name, with its codes. The default is the 20 of Capéau et al."""
    min_pseudo_r2: Annotated[float, Field(le=1)] = 0.1
    """The fit that a category needs to enter the paper's distance."""
    income_floor: PositiveAmount | None = None
    """Poorer recipients are matched, and spend, as if they had this income. The default is the
    donors' first percentile or, under `engel`, the recipients'."""
    classes: Several[str] = ()
    """Columns in which a donor must equal its recipient."""
    max_reuse: Annotated[int, Field(ge=1)] | None = None
    """The most recipients for one donor. Recipients choose in a seeded order."""
    neighbours: Annotated[int, Field(ge=1, le=1000)] = 1
    """The donor is drawn among so many nearest."""
    participation: Literal["ranked", "drawn"] = "ranked"
    """Under `engel`: how a category's buyers are picked."""
    subgroups: Several[str] | None = None
    """What the split-sample score compares by. The default is `decile`, `urbanisation` and
    `children`."""
    splits: Annotated[int, Field(ge=0, le=1000)] = 2
    """How many splits that score averages over. 0 skips it."""

    @model_validator(mode="after")
    def _keys_fit_the_method(self) -> Self:
        for key in _DONOR_KEYS if self.method == "engel" else ("participation",):
            if key in self.model_fields_set:
                raise ValueError(f"has {key}, which the method {self.method} does not use.")
        return self


def _by_code(given: Any) -> Any:
    is_one_index = isinstance(given, dict) and all(
        not isinstance(value, dict) for value in given.values()
    )
    return {ALL: given} if is_one_index else given


class Uprating(Section):
    to: Year | None = None
    """The year to bring the surveys to. The default is that of the taxes."""
    incomes: Index | None = None
    """An index of incomes. Without it, they move with all prices."""
    prices: Annotated[ByCode[Index] | None, BeforeValidator(_by_code), Also(Index)] = None
    """One index, or one for `all` and for any codes. Without it, the euro area's HICP of 2008 to
    2025 stands in, and is listed as an assumption."""

    @field_validator("prices")
    @classmethod
    def _cover_every_good(cls, prices: dict[str, Index]) -> dict[str, Index]:
        if ALL not in prices:
            raise ValueError("needs an index under all, for the goods that have none of their own.")
        return prices


class Revenue(Section):
    vat: PositiveAmount | None = None
    """A year's receipts of VAT."""
    excises: PositiveAmount | None = None
    """A year's receipts of excises."""


class NationalAccounts(Section):
    unit: Size
    """Of these amounts."""
    spending: ByCode[PositiveAmount] = {}
    """Households' spending in the results' year, by the survey's codes. An entry includes those
    under it. Give imputed rent, `042`, so that it is taken out."""
    revenue: Revenue = Revenue()
    """The treasury's receipts, for the table `coverage`."""
    scale: bool = False
    """Multiply every household's spending on each code by what makes its total the accounts'.
    Incomes stay, so saving falls."""

    @model_validator(mode="after")
    def _has_what_it_scales_to(self) -> Self:
        if self.scale and not self.spending:
            raise ValueError("has scale, but no spending to scale to. Add it, by code.")
        return self

    @property
    def size(self) -> float:
        return SIZES[self.unit]


class CountrySettings(Section):
    name: str | None = None
    """A label for the report."""
    currency: str | None = None
    """A label for the report. With an economy it picks the exchange rate, and defaults to the
    table's."""
    budget_survey: Annotated[SurveySource | None, shorthand_for("path")] = None
    """The survey with spending. Required, unless the country has only a `consumption_series`."""
    income_survey: Annotated[SurveySource | None, shorthand_for("path")] = None
    """The population to impute spending for. Without it, the budget survey is the population."""
    matching: Matching = Matching()
    """How that spending is imputed."""
    taxes: Annotated[Taxes, shorthand_for("extends")] = Taxes()
    """The baseline's taxes. Text is a name in the catalog, such as `ES-2024`, or a YAML file."""
    uprate: Annotated[Uprating | None, shorthand_for("to"), Also(YamlFile)] = None
    """Brings both surveys to one year."""
    national_accounts: Annotated[NationalAccounts | None, Also(YamlFile)] = None
    """Totals to compare with, and optionally to scale to."""
    consumption_series: Annotated[SeriesSource | None, shorthand_for("path")] = None
    """Spending and prices over time, for `aids`, `cbs` and `rotterdam`."""
    proxy: str | None = None
    """For a country outside the economy's table: the region whose technology, imports and emissions
    it takes."""
    fuel_prices: ByCode[FuelPrice] = {}
    """What households pay for the fuels that they burn. Without it, a fuel has the price of its
    excise, or else an assumed European one, with a warning."""

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        if self.budget_survey is None:
            if self.model_fields_set - {"name", "currency"} != {"consumption_series"}:
                raise ValueError(
                    "needs a budget_survey. Add it; `whopays init` writes a study to start from."
                )
        elif not self.budget_survey.records_spending:
            raise ValueError(
                f"has {self.budget_survey.format_rules.title}, which records no spending, as its"
                " budget_survey. Make it the income_survey."
            )
        if self.income_survey is None and self.matching != Matching():
            raise ValueError(
                "has matching, but no income_survey to match. Add one, or remove matching."
            )
        if self.uprate and not (self.uprate.to or self.taxes.policy_year):
            raise ValueError("has uprate, but no year. Add uprate.to, or the year of the taxes.")
        return self

    @property
    def surveys(self) -> dict[Role, SurveySource]:
        given: dict[Role, SurveySource | None] = {
            "budget": self.budget_survey,
            "income": self.income_survey,
        }
        return {role: source for role, source in given.items() if source}


class StudySettings(Section):
    name: str = "Untitled study"
    """The report's title."""
    description: str | None = None
    """A line under that title."""
    synthetic: bool = False
    """Labels the results as synthetic wherever they show."""
    behaviour: Behaviour = "constant_income_shares"
    """How households respond: by keeping shares or quantities, or by a demand system."""
    equivalence_scale: EquivalenceScale = "modified_oecd"
    """What a household's amounts are divided by, to compare persons."""
    rank_by: RankBy = "income"
    """What deciles rank."""
    solver: Solver = "closed_form"
    """For prices under partial pass-through. `iteration` is the paper's, which stops with an error
    where it misses the root."""
    classification: ClassificationName | None = None
    """The COICOP edition of the codes in scenarios and taxes. The default is each survey's own."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 0
    """Decides every draw: of the imputation, the replicates and a frontier."""
    projection: Projection | None = None
    """The economy over the years."""
    countries: Annotated[dict[CountryCode, CountrySettings], no_synonyms(country_code)]
    """Each country's surveys and taxes. Only a study with a `projection` may have none."""
    economy: EconomySettings | None = None
    """An input-output table, for carbon prices, footprints, feedback and projections."""
    demand: Demand = Demand()
    """The demand systems to estimate, and their groups of goods."""
    groupings: Several[str] = ()
    """Columns of the population's survey whose groups get their own results and inflation rates."""
    uncertainty: Annotated[Uncertainty | None, shorthand_for("replicates"), OR_NONE] = None
    """Asks for standard errors and intervals. A number is the `replicates`."""
    disclosure: Disclosure = Disclosure()
    """When the report, the terminal, the explorer and exports hide or flag a figure. The database
    hides nothing."""
    scenarios: dict[str, Annotated[Scenario, Also(YamlFile)]] = {}
    """The reforms. `baseline` is always there."""
    sweep: dict[str, Sweep] = {}
    """Searches that run every combination of some values."""
    solve: dict[str, Solve] = {}
    """Searches for the value that meets a target."""
    optimise: dict[str, Optimise] = {}
    """Searches for the frontier between some objectives."""

    @model_validator(mode="before")
    @classmethod
    def _one_country_needs_no_code(cls, given: Any) -> Any:
        """Let a scenario's `incomes` be a file, where there is only one country for it to be of."""
        countries, scenarios = (
            given.get(key) if isinstance(given, dict) else None
            for key in ("countries", "scenarios")
        )
        if not (
            isinstance(countries, dict) and len(countries) == 1 and isinstance(scenarios, dict)
        ):
            return given

        def with_code(scenario: Any) -> Any:
            incomes = scenario.get("incomes") if isinstance(scenario, dict) else None
            is_file = isinstance(incomes, str) or (isinstance(incomes, dict) and "path" in incomes)
            return (
                scenario | {"incomes": dict.fromkeys(countries, incomes)} if is_file else scenario
            )

        return given | {"scenarios": {name: with_code(own) for name, own in scenarios.items()}}

    @model_validator(mode="before")
    @classmethod
    def _a_projection_needs_no_country(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        keys = {column_name(str(key)) for key, value in given.items() if value is not None}
        return (
            given | {"countries": {}} if "projection" in keys and "countries" not in keys else given
        )

    @field_validator("countries")
    @classmethod
    def _there_are_some(
        cls, countries: dict[str, CountrySettings], info: ValidationInfo
    ) -> dict[str, CountrySettings]:
        if not countries and info.data.get("projection", "faulty") is None:
            raise ValueError("is empty. Give at least one.")
        return countries

    @field_validator("countries")
    @classmethod
    def _surveys_share_a_currency(
        cls, countries: dict[str, CountrySettings]
    ) -> dict[str, CountrySettings]:
        for code, country in countries.items():
            surveys = country.surveys.values()
            in_euros = [survey for survey in surveys if survey.is_always_in_euros]
            national = [survey for survey in surveys if survey.is_in_national_currency]
            is_converted = any(survey.exchange_rate for survey in surveys)
            if code in _OUTSIDE_THE_EURO and in_euros and national and not is_converted:
                raise ValueError(
                    f"has {in_euros[0].format_rules.publisher}'s euros and"
                    f" {national[0].format_rules.publisher}'s national currency for {code}. Give"
                    " the budget_survey an exchange_rate: national currency for one euro."
                )
        return countries

    @field_validator("groupings")
    @classmethod
    def _deciles_are_always_there(cls, groupings: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name in groupings if name.casefold() not in ("decile", ALL))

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
    def surveyed(self) -> dict[str, CountrySettings]:
        """The countries that have households, and not only a series."""
        return {code: country for code, country in self.countries.items() if country.budget_survey}

    @property
    def feedbacks(self) -> dict[str, Feedback]:
        """The feedback of each scenario that has one."""
        scenarios = self.scenarios.items()
        return {name: scenario.feedback for name, scenario in scenarios if scenario.feedback}

    @property
    def searches(self) -> dict[str, Search]:
        """The sweeps, solutions and frontiers together."""
        return {**self.sweep, **self.solve, **self.optimise}

    @property
    def followed(self) -> list[str]:
        """The demand systems that are the behaviour of some scenario, or of some sweep's point."""
        behaviours = {scenario.behaviour for scenario in self.all_scenarios.values()}
        for sweep in self.sweep.values():
            behaviours.update(column_name(str(name)) for name in sweep.axes.get("behaviour", ()))
        return systems_among(behaviours)

    @property
    def systems(self) -> list[str]:
        """The demand systems to estimate: those that are followed, and those under `demand`."""
        return systems_among([*self.followed, *self.demand.named_systems])

    @property
    def projected(self) -> dict[str, Scenario]:
        """The projection's scenarios, with the baseline first, and only the keys that it uses."""
        if self.projection is None:
            return {}
        projected = {BASELINE: Scenario()}
        for name, scenario in self.scenarios.items():
            if scenario.paths or scenario.economic_shocks:
                projected[name] = Scenario.model_construct(
                    entries=scenario.economic_shocks,
                    paths=scenario.paths,
                    recycling=scenario.recycling,
                )
        return projected

    @property
    def all_scenarios(self) -> dict[str, Scenario]:
        """The scenarios that households face, with the baseline first and the study's defaults.

        A projected scenario gives one for each year of `households`. If there are several years,
        its name ends with the year.
        """
        years = self.projection.household_years if self.projection and self.surveyed else ()
        projected = self.projected.keys() - {BASELINE}
        scenarios: dict[str, Scenario] = {}
        for name, stated in ({BASELINE: Scenario()} | self.scenarios).items():
            defaults = {
                "behaviour": stated.behaviour or self.behaviour,
                "solver": stated.solver or self.solver,
            }
            scenario = stated.model_copy(update=defaults)
            if name not in projected:
                scenarios.setdefault(name, scenario)
                continue
            for year in years:
                label = name if len(years) == 1 else f"{name} {year}"
                scenarios[label] = ProjectedYear.model_construct(
                    **dict(scenario), of=name, year=year
                )
        return scenarios
