"""Where each of a study's countries stands in the table, and what the table's money is to it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

from whopays.catalog import InputError, Key, Notes, Problem
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.catalog.reference.regions import Regions, region_code
from whopays.catalog.study.economy import EconomySettings, currency_code

# By country: its `currency` and its `proxy`, where the study states them.
CurrenciesAndProxies: TypeAlias = Mapping[str, tuple[str | None, str | None]]


@dataclass(frozen=True)
class TableCurrency:
    """The table's currency, with what converts its money to a country's at the results' prices."""

    currency: str
    exchange_rates: Mapping[str, float]  # one unit of it in each currency, in the table's year
    price_growth: float  # from the table's year to the results'

    @classmethod
    def of(cls, currency: str, settings: EconomySettings) -> Self:
        """Take the exchange rates and the growth of prices from a study's `economy`."""
        exchange_rates = {**settings.exchange_rates, currency: 1.0}
        return cls(currency, exchange_rates, settings.price_growth or 0)

    def conversion_rate(self, currency: str, key: Key) -> float:
        """Return what one unit of the table's money is in this currency, at the results' prices."""
        if currency not in self.exchange_rates:
            message = (
                f"is {currency}, and the table is in {self.currency}. Give the economy"
                f" exchange_rates: {{{currency}: ...}}, what one {self.currency} was in the table's"
                " year."
            )
            raise InputError(Problem(message, key=key))
        return self.exchange_rates[currency] * (1 + self.price_growth)


@dataclass(frozen=True)
class CountryInTable:
    """One of the study's countries, as the table knows it."""

    region: int  # the position of the region that stands for it
    is_whole_region: bool  # whether that region is the country, and no more
    currency: str  # of its survey
    conversion_rate: float  # one unit of the table's money in that currency


def places_of(
    countries: CurrenciesAndProxies,
    regions: Regions,
    money: TableCurrency,
) -> dict[str, CountryInTable]:
    """Find each country's region and conversion rate. `note_places` says what this assumes."""
    places: dict[str, CountryInTable] = {}
    problems: list[Problem] = []
    for code, (stated_currency, proxy) in countries.items():
        currency = currency_code(stated_currency or money.currency)
        try:
            region = _region_of(code, proxy, regions)
            conversion_rate = money.conversion_rate(currency, ("countries", code, "currency"))
        except InputError as error:
            problems += error.problems
            continue
        is_whole_region = regions.members[region] == [region_code(code)]
        places[code] = CountryInTable(region, is_whole_region, currency, conversion_rate)
    refuse(problems)
    return places


def note_places(
    countries: CurrenciesAndProxies, regions: Regions, money: TableCurrency, notes: Notes
) -> None:
    """Note each country that borrows another region's economy, or the table's currency."""
    for code, (stated_currency, proxy) in countries.items():
        region = _region_of(code, proxy, regions)
        country_notes = replace(notes, country=code)
        country_notes.info(
            "assumption",
            regions.members[region] != [region_code(code)],
            f"The country has the technology, imports and emissions of {regions.names[region]} in"
            " the table. A shock on either of them is on both.",
        )
        country_notes.warn(
            "currency_assumed",
            stated_currency is None and money.currency != "EUR",
            f"The survey's money was taken to be the table's, {money.currency}. Give the country"
            " its currency.",
        )


def _region_of(code: str, proxy: str | None, regions: Regions) -> int:
    """Return the position of the region that holds the country's proxy, or else the country."""
    region = regions.holding(proxy or code)
    if region is not None:
        return region
    known = f" It has {listed(regions.names, 12)}."
    if proxy:
        hint = did_you_mean(proxy, regions.names) or known
        message = f"is {proxy}, which is no region of the table.{hint}"
        raise InputError(Problem(message, key=("countries", code, "proxy")))
    message = (
        f"is not in the table. Give it a proxy: the region whose economy is most like it.{known}"
    )
    raise InputError(Problem(message, key=("countries", code)))
