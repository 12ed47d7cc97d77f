"""A scenario of the study file: its shocks, and what becomes of the revenue that they raise."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeAlias

from whopays.catalog.extensions import SHOCK_GROUP, Registry
from whopays.catalog.study.demand import Behaviour
from whopays.catalog.study.extensible import ExtensibleSection, StudyKey
from whopays.catalog.study.feedback import Feedback
from whopays.catalog.study.forms import Also
from whopays.catalog.study.recycling import Recycling
from whopays.catalog.study.sources import IncomeSource
from whopays.catalog.study.taxes import VAT_CLASSES
from whopays.catalog.study.values import OR_NONE, CountryCode, shorthand_for

BASELINE = "baseline"

Solver: TypeAlias = Literal["closed_form", "iteration"]
Incomes: TypeAlias = Annotated[IncomeSource, shorthand_for("path")]


@dataclass(frozen=True, kw_only=True)
class ShockKey(StudyKey):
    """What the study's schema and the report know of a shock. `Shock` adds its method."""

    # Puts the settings into words for the report. It gets them as a run stores them, in JSON.
    describe: Callable[[Any], list[str]]
    is_by_code: bool = False  # whether the keys of its settings are COICOP codes
    is_list: bool = False  # whether a scenario may have several, as with carbon prices
    can_vary: bool = True  # whether a sweep or a search may vary it
    main_key: str | None = None  # the setting that a search varies if it names only the shock
    numbers_are: Literal["changes", "shares"] | None = None  # if a study writes them with %
    reads: Literal["price_index"] | None = None  # the kind of file at its `path`, if it has one

    @property
    def is_economic(self) -> bool:
        """Whether it reaches prices through the input-output table."""
        return False


SHOCK_KEYS: Registry[ShockKey] = Registry(SHOCK_GROUP, ShockKey)


class Scenario(ExtensibleSection):
    """A reform. Each installed shock, such as `vat` or `carbon_price`, is one more key."""

    registry = SHOCK_KEYS
    entries_follow = "description"

    description: str | None = None
    """A line that the report shows under the scenario's name."""
    incomes: Annotated[dict[CountryCode, Incomes], Also(Incomes)] = {}
    """A file of each household's new disposable income, for a reform that changes direct taxes or
    benefits too. With several countries, put each file under its country's code."""
    behaviour: Behaviour | None = None
    """How households respond in this scenario. The default is the study's `behaviour`."""
    solver: Solver | None = None
    """How this scenario's prices are found. The default is the study's `solver`."""
    recycling: Annotated[Recycling | None, shorthand_for("scheme"), OR_NONE] = None
    """How the extra revenue goes back to households. By default the government keeps it."""
    feedback: Annotated[Feedback | None, shorthand_for("model"), OR_NONE] = None
    """Lets the change in spending move the economy's output, and so households' incomes."""
    paths: dict[str, Any] = {}
    """In a projection, the paths that replace the baseline's. Each applies in the places and from
    the year for which it is given."""

    @property
    def shocks(self) -> Mapping[str, Any]:
        """The settings of each of its shocks, by the shock's key."""
        return self.entries

    @property
    def economic_shocks(self) -> dict[str, Any]:
        """Its shocks that reach prices through the input-output table."""
        return {key: value for key, value in self.shocks.items() if SHOCK_KEYS[key].is_economic}

    @property
    def shocks_by_code(self) -> dict[str, Mapping[str, Any]]:
        """Its shocks whose settings are a mapping from COICOP codes."""
        return {key: value for key, value in self.shocks.items() if SHOCK_KEYS[key].is_by_code}

    @property
    def codes(self) -> list[tuple[str, str]]:
        """Every COICOP code that it names, each after the key that it stands under."""
        named = [(key, code) for key, by_code in self.shocks_by_code.items() for code in by_code]
        if self.recycling and self.recycling.goods:
            named += [("recycling", code) for code in self.recycling.goods]
        return [(key, code) for key, code in named if code not in VAT_CLASSES]

    @property
    def projected(self) -> str | None:
        """The scenario of the projection that it is a year of, if it is one."""
        return None

    @property
    def transfers(self) -> Recycling | None:
        """Its recycling, if that is paid to households as money."""
        return self.recycling if self.recycling and self.recycling.is_transfer else None

    @property
    def tax_cut(self) -> Recycling | None:
        """Its recycling, if that is a cut in VAT or excises."""
        return None if self.transfers else self.recycling


class ProjectedYear(Scenario):
    """What households face in one year of a projection. Its recycling has happened there."""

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
