"""How a study names its input-output table, with the emission accounts and the bridge."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import AfterValidator, Field, model_validator

from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.study.sections import Section
from whopays.catalog.study.sources import File, SavedFile
from whopays.catalog.study.values import (
    Amount,
    CountryCode,
    PositiveAmount,
    Several,
    Share,
    SignedChange,
    Year,
    no_synonyms,
    shorthand_for,
)

TableFormat: TypeAlias = Literal["figaro", "wiod", "icio", "exiobase", "supply-use", "zarr"]
Size: TypeAlias = Literal["one", "thousand", "million", "billion"]

SIZES: dict[Size, float] = {"one": 1.0, "thousand": 1e3, "million": 1e6, "billion": 1e9}


def currency_code(text: str) -> str:
    code = text.strip().upper()
    return {"€": "EUR", "EURO": "EUR", "EUROS": "EUR"}.get(code, code)


Currency: TypeAlias = Annotated[str, AfterValidator(currency_code)]
Members: TypeAlias = Annotated[Several[str], Field(min_length=1)]


class EmissionAccounts(File):
    format: Literal["table", "wiod", "ine"] = "table"
    """`wiod` is the JRC's workbook of CO2 with a sheet for each region, and `ine` is Spain's air
    emission accounts."""
    unit: Literal["kg", "tonne", "kt", "mt"] | None = None
    """Of the emissions. The default is the column `unit`, or else `tonne`."""
    year: Year | None = None
    """The year to read. The default is the table's."""
    equivalents: bool | None = None
    """With gases other than CO2: `true` if amounts are in CO2 equivalent, and `false` if they are
    weights."""
    concordance: Annotated[File | None, shorthand_for("path")] = None
    """A file with the columns `from`, the accounts' sector, and `to`, the table's or `none`."""

    @model_validator(mode="after")
    def _providers_fix_their_units(self) -> Self:
        if self.format != "table" and (self.unit or self.equivalents is not None or self.is_mapped):
            raise ValueError(f"has a unit or columns, which the format {self.format} fixes.")
        return self


class Margins(Section):
    trade: Share = 0.0
    """The trade margin, as a share of the price before tax."""
    transport: Share = 0.0
    """The transport margin, likewise."""

    @model_validator(mode="after")
    def _leave_the_maker_something(self) -> Self:
        if self.trade + self.transport >= 1:
            raise ValueError("takes the whole price. Give each margin as a share of that price.")
        return self


class BridgeFile(File):
    format: Literal["table", "ons"] = "table"
    """`ons` is the workbook of the UK's supply and use tables."""
    classification: ClassificationName | None = None
    """The COICOP edition of its codes, which are then translated. By default they are the
    study's."""
    prices: Literal["basic", "purchasers"] = "basic"
    """With `purchasers`, trade and transport margins are moved to the sectors that earn them."""
    year: Year | None = None
    """The year to read. The default is the table's."""
    concordance: Annotated[File | None, shorthand_for("path")] = None
    """A file with the columns `from`, the bridge's sector, and `to`, the table's or `none`."""

    @model_validator(mode="before")
    @classmethod
    def _the_format_fixes_some(cls, given: object) -> object:
        if isinstance(given, dict) and str(given.get("format")).casefold() == "ons":
            return {"prices": "purchasers", "classification": "ecoicop"} | given
        return given


class EconomySettings(SavedFile):
    format: TableFormat
    """The table's layout."""
    year: Year | None = None
    """The table's year. It picks one from a folder or archive, and from the accounts and the
    bridge. The default comes from the file's name."""
    unit: Size | None = None
    """Of its money. The default is the file's, or else `million`."""
    currency: Currency | None = None
    """Of its money. The default is the file's, or else EUR for FIGARO and EXIOBASE, and USD for
    WIOD and ICIO."""
    exchange_rates: Annotated[dict[Currency, PositiveAmount], no_synonyms(currency_code)] = {}
    """For each other currency of the study, what one unit of the table's money was in the table's
    year."""
    price_growth: SignedChange | None = None
    """How much prices rose from the table's year to the results'. Without it, a euro of today
    carries the emissions of a euro then."""
    country: CountryCode | None = None
    """Under `supply-use`: whose table it is. That format needs this and `currency`."""
    use: Annotated[SavedFile | None, shorthand_for("path")] = None
    """Under `supply-use`: the use table, where `path` has the supply table alone."""
    regions: dict[str, Members] = {}
    """Regions to join: `{EU: [EU]}`. The rest stay as they are."""
    sectors: dict[str, Members] = {}
    """Sectors to join: `{energy: [B, C19, D35]}`. The rest stay as they are."""
    emissions: Annotated[EmissionAccounts | None, shorthand_for("path")] = None
    """The emission accounts."""
    stressors: dict[str, Members] = {}
    """For EXIOBASE and pymrio: the stressors that count as each gas, as in `{co2: [...]}`."""
    fuel_inputs: dict[str, Amount] = {}
    """Without accounts: kg of CO2 for one unit of the table's money spent on each fuel sector, as
    in `{C19: 5.2}`."""
    outliers: Literal["keep", "cap"] = "keep"
    """What becomes of a tiny sector's emissions, where their intensity is over 20 times the
    world's."""
    bridge: Annotated[BridgeFile | None, shorthand_for("path")] = None
    """From COICOP to the table's sectors. The default is our model-written approximation."""
    margins: dict[str, Margins] = {}
    """By sector, in place of our assumed ones."""
    ras: bool = False
    """Scale the bridge, for each country, toward the table's household demand by sector."""
    solver: Literal["factor", "chunks"] | None = None
    """Factor the table once, or iterate on its chunks. The default depends on the worker's
    memory."""

    @model_validator(mode="after")
    def _keys_fit(self) -> Self:
        if self.price_growth == -1:
            raise ValueError("has a price_growth that leaves no prices. Write one above -100%.")
        if self.format == "supply-use" and not (self.country and self.currency):
            raise ValueError("is a national table. Add its country and its currency.")
        if self.format != "supply-use" and (self.country or self.use):
            raise ValueError("has country or use, which only the format supply-use takes.")
        if self.emissions and (self.fuel_inputs or self.stressors):
            raise ValueError("has emissions, and another source of them too. Keep one.")
        if self.margins and self.bridge and self.bridge.prices == "basic":
            raise ValueError(
                "has margins, but a bridge at basic prices has them already. Give the bridge"
                " prices: purchasers, or remove margins."
            )
        return self

    @property
    def table_settings(self) -> Self:
        """Without what changes nothing in the cube, so that its edits do not read it again."""
        later: dict[str, object] = {
            "bridge": None,
            "margins": {},
            "ras": False,
            "solver": None,
            "price_growth": None,
        }
        return self.model_copy(update=later)


class FuelPrice(Section):
    price: PositiveAmount
    """What households pay for one unit."""
    unit: str
    """Such as `kWh` or `l`."""
