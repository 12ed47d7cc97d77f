"""Where each of a study's countries stands in the table, and what the table's money is to it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from whopays.catalog import InputError, Key, Notes, Problem
from whopays.catalog.errors import did_you_mean, listed, refuse
from whopays.catalog.reference.regions import Regions, region_code
from whopays.catalog.study.economy import EconomySettings, currency_code

Labels = Mapping[str, tuple[str | None, str | None]]  # each country's currency and proxy


@dataclass(frozen=True)
class Money:
    currency: str  # the table's
    rates: Mapping[str, float]
    growth: float

    @classmethod
    def of(cls, currency: str, settings: EconomySettings) -> Self:
        return cls(currency, {**settings.exchange_rates, currency: 1.0}, settings.price_growth or 0)

    def worth(self, currency: str, key: Key) -> float:
        """What one unit of the table's money is in this currency, at the results' prices."""
        if currency not in self.rates:
            message = (
                f"is {currency}, and the table is in {self.currency}. Give the economy"
                f" exchange_rates: {{{currency}: ...}}, what one {self.currency} was in the table's"
                " year."
            )
            raise InputError(Problem(message, key=key))
        return self.rates[currency] * (1 + self.growth)


@dataclass(frozen=True)
class Place:
    region: int
    is_own: bool  # whether the region is the country, and no more
    currency: str
    worth: float


def places_of(countries: Labels, regions: Regions, money: Money, notes: Notes) -> dict[str, Place]:
    places: dict[str, Place] = {}
    problems: list[Problem] = []
    for code, (currency, proxy) in countries.items():
        own = replace(notes, country=code)
        try:
            region = _region(code, proxy, regions, own)
            name = currency_code(currency or money.currency)
            worth = money.worth(name, ("countries", code, "currency"))
        except InputError as error:
            problems += error.problems
            continue
        own.warn(
            "currency_assumed",
            currency is None and money.currency != "EUR",
            f"The survey's money was taken to be the table's, {money.currency}. Give the country"
            " its currency.",
        )
        places[code] = Place(region, regions.members[region] == [region_code(code)], name, worth)
    refuse(problems)
    return places


def _region(code: str, proxy: str | None, regions: Regions, notes: Notes) -> int:
    region = regions.holding(proxy or code)
    if region is None:
        known = f" It has {listed(regions.names, 12)}."
        message = (
            f"is {proxy}, which is no region of the"
            f" table.{did_you_mean(proxy, regions.names) or known}"
            if proxy
            else (
                "is not in the table. Give it a proxy: the region whose economy is most like"
                f" it.{known}"
            )
        )
        raise InputError(Problem(message, key=("countries", code, *["proxy"] * bool(proxy))))
    notes.info(
        "assumption",
        regions.members[region] != [region_code(code)],
        f"The country has the technology, imports and emissions of {regions.names[region]} in the"
        " table. A shock on either of them is on both.",
    )
    return region
