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

# The unit in which a table counts its money.
Size: TypeAlias = Literal["one", "thousand", "million", "billion"]
SIZES: dict[Size, float] = {"one": 1.0, "thousand": 1e3, "million": 1e6, "billion": 1e9}


def currency_code(text: str) -> str:
    """Return a currency's code in capitals. The euro may also be given by its sign or its name."""
    code = text.strip().upper()
    return "EUR" if code in ("€", "EURO", "EUROS") else code


Currency: TypeAlias = Annotated[str, AfterValidator(currency_code)]
# One or more labels, such as those of regions or of sectors.
Members: TypeAlias = Annotated[Several[str], Field(min_length=1)]


class EmissionAccounts(File):
    """This section names the file that says what each region's sectors emit."""

    format: Literal["table", "wiod", "ine"] = "table"
    """The layout of the file. A `table` has the columns `country`, `sector` and `emissions`, or is
    Eurostat's air emission accounts as they are downloaded. `wiod` is the workbook of CO2 from the
    European Commission's Joint Research Centre, with a sheet for each region. `ine` is Spain's air
    emission accounts."""
    unit: Literal["kg", "tonne", "kt", "mt"] | None = None
    """The unit of the emissions in a `table`, where `kt` is a thousand tonnes and `mt` is a
    million. The default is what the file's column `unit` says or, if it has none, `tonne`."""
    year: Year | None = None
    """The year to read, if the file has several. The default is the year of the input-output
    table."""
    equivalents: bool | None = None
    """A `table` with gases other than CO2 must say how they are measured. Write `true` if their
    amounts are already in CO2 equivalent, and `false` if they are the weights of the gases
    themselves."""
    concordance: Annotated[File | None, shorthand_for("path")] = None
    """A file that links the accounts' sectors to those of the input-output table. Its column `from`
    has a sector of the accounts. Its column `to` has a sector of the table, or `none` to leave the
    emissions out. By default, sectors are linked by their labels or their NACE codes."""

    @model_validator(mode="after")
    def _check_keys_fit_the_format(self) -> Self:
        describes_the_file = self.unit or self.equivalents is not None or self.is_mapped
        if self.format != "table" and describes_the_file:
            raise ValueError(f"has a unit or columns, which the format {self.format} fixes.")
        return self


class Margins(Section):
    """This section says how much of the price of a sector's goods goes to traders and carriers."""

    trade: Share = 0.0
    """The share of the price before tax that wholesalers and retailers earn, such as `35%`."""
    transport: Share = 0.0
    """The share of the price before tax that carriers earn, such as `1%`."""

    @model_validator(mode="after")
    def _check_the_producer_keeps_something(self) -> Self:
        if self.trade + self.transport >= 1:
            raise ValueError("takes the whole price. Give each margin as a share of that price.")
        return self


class BridgeFile(File):
    """This section names the file that says which sectors supply each good that households buy."""

    format: Literal["table", "ons"] = "table"
    """The layout of the file. A `table` has the columns `coicop`, `sector`, and `share` or
    `amount`, or else a row for each sector and a column for each code. `ons` is the workbook of the
    UK's supply and use tables, which is at purchasers' prices and in `ecoicop`."""
    classification: ClassificationName | None = None
    """The edition of COICOP that the bridge's codes follow. If you name it, the codes are
    translated for each survey. By default they are read as the study's other codes are."""
    prices: Literal["basic", "purchasers"] = "basic"
    """The prices at which the bridge is valued. At `basic` prices, it already assigns trade and
    transport margins to the sectors that earn them. At `purchasers` prices it does not, so whopays
    moves the margins there."""
    year: Year | None = None
    """The year to read, if the file has several. The default is the year of the input-output
    table."""
    concordance: Annotated[File | None, shorthand_for("path")] = None
    """A file that links the bridge's sectors to those of the input-output table. Its column `from`
    has a sector of the bridge. Its column `to` has a sector of the table, or `none` to leave it
    out. By default, sectors are linked by their labels or their NACE codes."""

    @model_validator(mode="before")
    @classmethod
    def _fill_in_what_the_format_implies(cls, given: object) -> object:
        if isinstance(given, dict) and str(given.get("format")).casefold() == "ons":
            return {"prices": "purchasers", "classification": "ecoicop"} | given
        return given


class EconomySettings(SavedFile):
    """This section names the study's input-output table, and says how to read and use it."""

    format: TableFormat
    """The layout of the input-output table. The first four are those of the providers of world
    tables, and `figaro` also reads Eurostat's input-output table of one country. `supply-use` is
    one country's supply and use tables, and `zarr` is a table that whopays has saved."""
    year: Year | None = None
    """The year of the table. It picks one table from a folder or an archive, and the same year from
    the emission accounts and the bridge. By default it is taken from the file's name."""
    unit: Size | None = None
    """The unit in which the table counts money. The default is what the file states or, if it
    states none, `million`."""
    currency: Currency | None = None
    """The currency of the table, such as `USD`. The default is what the file states. If it states
    none, that is EUR for FIGARO and EXIOBASE, and USD for WIOD and ICIO. Where a file of Eurostat's
    has the table both in euros and in the national currency, this picks one."""
    exchange_rates: Annotated[dict[Currency, PositiveAmount], no_synonyms(currency_code)] = {}
    """What one unit of the table's currency was worth in the table's year, in each other currency
    that the study uses. For a table in dollars, `{EUR: 0.718}` says that a dollar bought 0.718
    euros."""
    price_growth: SignedChange | None = None
    """How much prices rose from the table's year to the year of the results, as in `+9.8%`. Without
    it, a euro spent today is taken to cause the same emissions as a euro spent in the table's
    year."""
    country: CountryCode | None = None
    """The two letters of the country whose national tables these are. The format `supply-use` needs
    this and `currency`. Under `figaro`, it picks one from a file of several countries' tables."""
    use: Annotated[SavedFile | None, shorthand_for("path")] = None
    """The file with the use table, under the format `supply-use`. Give it where `path` holds only
    the supply table."""
    regions: dict[str, Members] = {}
    """Regions of the table to join into larger ones, each under its new name. For example,
    `{EU: [EU]}` makes one region of all member states. Regions that are not named stay as they
    are."""
    sectors: dict[str, Members] = {}
    """Sectors of the table to join into larger ones, each under its new name, as in
    `{energy: [B, C19, D35]}`. Sectors that are not named stay as they are."""
    emissions: Annotated[EmissionAccounts | None, shorthand_for("path")] = None
    """The file of emission accounts, which says what each region's sectors emit. By default whopays
    uses the table's own accounts if it has any, and otherwise estimates CO2 from the fuel that each
    sector buys."""
    stressors: dict[str, Members] = {}
    """For a table from EXIOBASE or pymrio, the rows of its own accounts that count as each gas, as
    in `{co2: [...]}`. By default, every row counts whose name starts with a greenhouse gas, unless
    it is biogenic."""
    fuel_inputs: dict[str, Amount] = {}
    """For a table without emission accounts, the kilograms of CO2 that result from spending one
    unit of its currency on each fuel sector, as in `{C19: 5.2}`. The default rests on assumed fuel
    prices."""
    outliers: Literal["keep", "cap"] = "keep"
    """What to do with a tiny sector that emits over 20 times as much for each unit of output as
    that sector does in the whole world. `keep` leaves its emissions, so that the totals hold. `cap`
    cuts them to that limit."""
    bridge: Annotated[BridgeFile | None, shorthand_for("path")] = None
    """The file that divides spending on each COICOP code among the table's sectors. The default is
    whopays's own approximation, which a language model wrote."""
    margins: dict[str, Margins] = {}
    """The trade and transport margins on each sector's goods, as in
    `{C10T12: {trade: 35%, transport: 1%}}`. They replace the margins that whopays assumes, and
    cannot go with a bridge at basic prices."""
    ras: bool = False
    """With `true`, each country's bridge is rescaled by the RAS method, so that spending by sector
    comes closer to households' demand in the table."""
    solver: Literal["factor", "chunks"] | None = None
    """How the table's system of equations is solved. `factor` factorises it once, in memory.
    `chunks` iterates over its pieces, which can be spread across a cluster. By default whopays
    chooses by the worker's memory."""

    @model_validator(mode="after")
    def _check_keys_fit_together(self) -> Self:
        if self.price_growth == -1:
            raise ValueError("has a price_growth that leaves no prices. Write one above -100%.")
        if self.format == "supply-use" and not (self.country and self.currency):
            raise ValueError("is a national table. Add its country and its currency.")
        if self.format != "supply-use" and self.use:
            raise ValueError("has use, which only the format supply-use takes.")
        if self.format not in ("supply-use", "figaro") and self.country:
            raise ValueError("has country, which only the formats supply-use and figaro take.")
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
        """Return these settings with defaults for the keys that matter only after reading.

        Reading the table is cached under the result, so an edit to those keys does not repeat it.
        """
        defaults: dict[str, object] = {
            "bridge": None,
            "margins": {},
            "ras": False,
            "solver": None,
            "price_growth": None,
        }
        return self.model_copy(update=defaults)


class FuelPrice(Section):
    """This section gives a fuel's price, which turns spending on it into a quantity burnt."""

    price: PositiveAmount
    """The price that households pay for one `unit` of the fuel, including all taxes, in the
    survey's currency."""
    unit: str
    """The quantity that `price` is for, such as `kWh` or `l`."""
