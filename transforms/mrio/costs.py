"""What a scenario adds to each sector's unit cost, before any of it is passed down the chain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Key, Notes, Problem
from whopays.catalog.codes import ALL
from whopays.catalog.cubes import MILLION, regions_of, sectors_of
from whopays.catalog.problems import listed, refuse
from whopays.catalog.regions import EU, Regions, region_code
from whopays.catalog.sectors import Sectors
from whopays.catalog.shocks import CarbonPrice, CostPush
from whopays.kernels import Flags, Floats
from whopays.transforms.mrio.leontief import Leontief
from whopays.transforms.mrio.places import Money, Place

Shocks = tuple[Sequence[CarbonPrice], Sequence[CostPush]]


@dataclass(frozen=True)
class Costs:
    """By scenario. The first three are by region and sector, as shares of the value of output."""

    carbon: Floats  # what a sector passes on of the carbon price on its own emissions
    border: Floats  # what it passes on of the border charge on its imports
    push: Floats
    levied: Floats  # by region: all of that carbon price, in millions
    collected: Floats  # by region: all of that border charge, in millions
    direct: dict[str, Floats]  # by country: the price of a tonne that households emit
    charges: list[tuple[int, Flags, Floats]]  # a scenario, who charges, and each import's rate

    def tariffs(self, region: int) -> Floats:
        rates = np.zeros(self.carbon.shape)
        for s, club, tariff in self.charges:
            rates[s] += club[region] * tariff
        return rates

    @property
    def has_border(self) -> Flags:
        return np.isin(range(len(self.carbon)), [s for s, _, _ in self.charges])


@dataclass(frozen=True)
class World:
    cube: xr.Dataset
    model: Leontief
    money: Money
    places: Mapping[str, Place]

    @cached_property
    def sectors(self) -> Sectors:
        return sectors_of(self.cube)

    @cached_property
    def regions(self) -> Regions:
        return regions_of(self.cube)

    @cached_property
    def output(self) -> Floats:
        return self.cube["output"].values

    @cached_property
    def intensities(self) -> dict[str, Floats]:
        """By gas, in tonnes for one unit of the table's money."""
        if "emissions" not in self.cube:
            return {}
        per_unit = self.model.per_output.reshape(self.output.shape) / MILLION
        return dict(
            zip(self.cube["gas"].values, self.cube["emissions"].values * per_unit, strict=True)
        )

    def where(self, countries: Sequence[str] | None, key: Key) -> Flags:
        """By default, the regions of the study's countries."""
        own = {code: place.region for code, place in self.places.items()}
        labels = [label.upper() for label in countries or own]
        flags = np.zeros(len(self.output), bool)
        labels = [self.regions.names[own[label]] if label in own else label for label in labels]
        flags[self.regions.chosen(labels, (*key, "countries"))] = True
        return flags

    def which(self, sectors: Sequence[str] | None, key: Key) -> Flags:
        flags = np.zeros(self.output.shape[1], bool)
        flags[self.sectors.chosen(sectors, (*key, "sectors")) if sectors else slice(None)] = True
        return flags

    def by_sector(self, values: Mapping[str, float], default: float, key: Key) -> Floats:
        """The label with the fewest sectors wins."""
        chosen = [(self.sectors.chosen([label], key), value) for label, value in values.items()]
        filled = np.full(self.output.shape[1], default)
        for sectors, value in sorted(chosen, key=lambda pair: -len(pair[0])):
            filled[sectors] = value
        return filled


def costs_of(world: World, scenarios: Mapping[str, Shocks], notes: Notes) -> Costs:
    carbon, border, push = np.zeros((3, len(scenarios), *world.output.shape))
    levied, collected = np.zeros((2, len(scenarios), len(world.output)))
    direct = {code: np.zeros(len(scenarios)) for code in world.places}
    costs = Costs(carbon, border, push, levied, collected, direct, [])
    problems: list[Problem] = []
    for s, (scenario, shocks) in enumerate(scenarios.items()):
        for name, entries in zip(("carbon_price", "costs"), shocks, strict=True):
            for position, entry in enumerate(entries):
                key: Key = ("scenarios", scenario, name, *[position] * (len(entries) > 1))
                try:
                    if isinstance(entry, CarbonPrice):
                        _add_carbon_price(costs, s, world, entry, key, notes)
                    elif isinstance(entry, CostPush):
                        passed = world.by_sector(entry.pass_through, 1.0, (*key, "pass_through"))
                        reached = np.outer(
                            world.where(entry.countries, key), world.which(entry.sectors, key)
                        )
                        push[s] += entry.change * passed * reached
                except InputError as error:
                    problems += error.problems
    refuse(problems)
    return costs


def _add_carbon_price(
    costs: Costs, s: int, world: World, price: CarbonPrice, key: Key, notes: Notes
) -> None:
    scenario, worth = str(key[1]), _worth(world, price, key)
    club, covered = world.where(price.countries, key), world.which(price.sectors, key)
    intensity = _intensity(world, price.gases, key) * covered / worth
    extra = price.per_tonne - world.by_sector(price.existing, 0.0, (*key, "existing"))
    passed = world.by_sector(price.pass_through, 1.0, (*key, "pass_through"))
    levied = club[:, None] * extra * intensity
    costs.levied[s] += (levied * world.output).sum(axis=1)
    costs.carbon[s] += levied * passed
    named = [label.upper() for label in price.countries or ()]
    for code, place in world.places.items():
        is_in = bool(club[place.region])
        if "EU" in named and not {code, ALL.upper()} & set(named) and not place.is_own:
            is_in, as_proxy = region_code(code) in EU, is_in
            message = (
                f"{code} is {'' if is_in else 'not '}in the EU, but its industries are those of its"
                f" proxy, which {'pay' if as_proxy else 'do not pay'} the carbon price."
            )
            notes.warn("proxy_differs", is_in != as_proxy, message, scenario)
        if price.is_direct and is_in:
            costs.direct[code][s] += (
                (price.per_tonne - price.existing.get(ALL, 0)) * place.worth / worth
            )
    message = (
        "Sectors whose carbon price falls: per_tonne is the new price in all, with the existing"
        " one."
    )
    notes.warn("carbon_price_falls", ((extra < 0) & covered).sum(), message, scenario)
    if "EU" in named:
        absent = [code for code in EU if world.regions.holding(code) is None]
        message = (
            "Members of the EU that the table lacks, and that so bear no carbon price:"
            f" {listed(absent)}."
        )
        notes.info("eu_members", len(absent), message, scenario)
    if adjustment := price.border_adjustment:
        unpriced = ~club[:, None] * price.per_tonne * intensity
        if adjustment.emissions == "embodied":
            unpriced = world.model.prices(unpriced.reshape(1, -1)).reshape(unpriced.shape)
        tariff = (
            unpriced * ~club[:, None] * world.which(adjustment.sectors, (*key, "border_adjustment"))
        )
        paid = club[:, None] * world.model.passed_on(tariff.reshape(1, -1)).reshape(tariff.shape)
        costs.border[s] += paid * passed
        costs.charges.append((s, club, tariff))
        costs.collected[s] += (paid * world.output).sum(axis=1)


def _worth(world: World, price: CarbonPrice, key: Key) -> float:
    currencies = sorted({place.currency for place in world.places.values()})
    if price.currency is None and len(currencies) > 1:
        message = f"could be in {listed(currencies)}. Give it its currency."
        raise InputError(Problem(message, key=(*key, "per_tonne")))
    return world.money.worth(price.currency or currencies[0], (*key, "currency"))


def _intensity(world: World, gases: Sequence[str] | None, key: Key) -> Floats:
    if not world.intensities:
        message = (
            "needs emissions. Give the economy its accounts as emissions or, to derive them from"
            " what sectors buy, fuel_inputs, or else an exchange rate for EUR if the table has"
            " sectors that sell fuels alone."
        )
        raise InputError(Problem(message, key=key))
    names = dict.fromkeys(gas.casefold() for gas in gases or world.intensities)
    if unknown := [gas for gas in names if gas not in world.intensities]:
        message = f"has {listed(unknown)}, and the emissions have {listed(world.intensities)}."
        raise InputError(Problem(message, key=(*key, "gases")))
    total: Floats = np.sum([world.intensities[gas] for gas in names], axis=0)
    return total
