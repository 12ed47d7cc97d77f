"""How a study names its input-output table, with the emission accounts and the bridge."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import AfterValidator, Field, model_validator

from whopays.catalog.classifications import ClassificationName
from whopays.catalog.sections import Section
from whopays.catalog.sources import File, SavedFile
from whopays.catalog.values import (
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


class Accounts(File):
    format: Literal["table", "wiod", "ine"] = "table"
    unit: Literal["kg", "tonne", "kt", "mt"] | None = None
    year: Year | None = None
    equivalents: bool | None = None
    concordance: Annotated[File | None, shorthand_for("path")] = None

    @model_validator(mode="after")
    def _providers_fix_their_units(self) -> Self:
        if self.format != "table" and (self.unit or self.equivalents is not None or self.is_mapped):
            raise ValueError(f"has a unit or columns, which the format {self.format} fixes.")
        return self


class Margins(Section):
    trade: Share = 0.0
    transport: Share = 0.0

    @model_validator(mode="after")
    def _leave_the_maker_something(self) -> Self:
        if self.trade + self.transport >= 1:
            raise ValueError("takes the whole price. Give each margin as a share of that price.")
        return self


class BridgeFile(File):
    format: Literal["table", "ons"] = "table"
    classification: ClassificationName | None = None
    prices: Literal["basic", "purchasers"] = "basic"
    year: Year | None = None
    concordance: Annotated[File | None, shorthand_for("path")] = None

    @model_validator(mode="before")
    @classmethod
    def _the_format_fixes_some(cls, given: object) -> object:
        if isinstance(given, dict) and str(given.get("format")).casefold() == "ons":
            return {"prices": "purchasers", "classification": "ecoicop"} | given
        return given


class Economy(SavedFile):
    format: TableFormat
    year: Year | None = None
    unit: Size | None = None
    currency: Currency | None = None
    exchange_rates: Annotated[dict[Currency, PositiveAmount], no_synonyms(currency_code)] = {}
    price_growth: SignedChange | None = None
    country: CountryCode | None = None
    use: Annotated[SavedFile | None, shorthand_for("path")] = None
    regions: dict[str, Members] = {}
    sectors: dict[str, Members] = {}
    emissions: Annotated[Accounts | None, shorthand_for("path")] = None
    stressors: dict[str, Members] = {}
    fuel_inputs: dict[str, Amount] = {}
    outliers: Literal["keep", "cap"] = "keep"
    bridge: Annotated[BridgeFile | None, shorthand_for("path")] = None
    margins: dict[str, Margins] = {}
    ras: bool = False
    solver: Literal["factor", "chunks"] | None = None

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
    unit: str
