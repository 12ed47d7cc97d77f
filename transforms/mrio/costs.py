"""What a scenario adds to each sector's unit cost, before any of it is passed down the chain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from whopays.catalog import InputError, Key, Notes, Problem
from whopays.catalog.errors import listed, refuse, with_keys
from whopays.catalog.reference.codes import ALL
from whopays.catalog.reference.regions import EU, Regions, region_code
from whopays.catalog.reference.sectors import Sectors
from whopays.catalog.study.shocks import CarbonPrice, CostPush
from whopays.catalog.tables.cubes import MILLION, regions_of, sectors_of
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
class Territory:
    """A table, as a study names its parts and its money."""

    cube: xr.Dataset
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
    def gases(self) -> list[str]:
        return self.cube["gas"].values.tolist() if "emissions" in self.cube else []

    def where(self, countries: Sequence[str] | None, key: Key) -> Flags:
        """By default, the regions of the study's countries or, where it has none, all."""
        own = {code: place.region for code, place in self.places.items()}
        labels = [label.upper() for label in countries or own or [ALL]]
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

    def pushed(self, cost: CostPush, key: Key) -> Floats:
        passed = self.by_sector(cost.pass_through, 1.0, (*key, "pass_through"))
        return (
            cost.change
            * passed
            * np.outer(self.where(cost.countries, key), self.which(cost.sectors, key))
        )

    def worth(self, price: CarbonPrice, key: Key) -> float:
        """What one unit of the table's money is in that of the price."""
        currencies = sorted({place.currency for place in self.places.values()}) or [
            self.money.currency
        ]
        if price.currency is None and len(currencies) > 1:
            message = f"could be in {listed(currencies)}. Give it its currency."
            raise InputError(Problem(message, key=(*key, "per_tonne")))
        return self.money.worth(price.currency or currencies[0], (*key, "currency"))

    def chosen_gases(self, gases: Sequence[str] | None, key: Key) -> list[str]:
        if not self.gases:
            message = (
                "needs emissions. Give the economy its accounts as emissions or, to derive them"
                " from what sectors buy, fuel_inputs, or else an exchange rate for EUR if the table"
                " has sectors that sell fuels alone."
            )
            raise InputError(Problem(message, key=key))
        names = dict.fromkeys(gas.casefold() for gas in gases or self.gases)
        if unknown := [gas for gas in names if gas not in self.gases]:
            message = f"has {listed(unknown)}, and the emissions have {listed(self.gases)}."
            raise InputError(Problem(message, key=(*key, "gases")))
        return list(names)


@dataclass(frozen=True)
class World(Territory):
    model: Leontief

    @cached_property
    def intensities(self) -> dict[str, Floats]:
        """By gas, in tonnes for one unit of the table's money."""
        if "emissions" not in self.cube:
            return {}
        per_unit = self.model.per_output.reshape(self.output.shape) / MILLION
        return dict(
            zip(self.cube["gas"].values, self.cube["emissions"].values * per_unit, strict=True)
        )


def costs_of(world: World, scenarios: Mapping[str, Shocks], notes: Notes) -> Costs:
    carbon, border, push = np.zeros((3, len(scenarios), *world.output.shape))
    levied, collected = np.zeros((2, len(scenarios), len(world.output)))
    direct = {code: np.zeros(len(scenarios)) for code in world.places}
    costs = Costs(carbon, border, push, levied, collected, direct, [])
    problems: list[Problem] = []
    for s, (scenario, shocks) in enumerate(scenarios.items()):
        for name, entries in zip(("carbon_price", "costs"), shocks, strict=True):
            for entry, key in with_keys(entries, "scenarios", scenario, name):
                try:
                    if isinstance(entry, CarbonPrice):
                        _add_carbon_price(costs, s, world, entry, key, notes)
                    elif isinstance(entry, CostPush):
                        push[s] += world.pushed(entry, key)
                except InputError as error:
                    problems += error.problems
    refuse(problems)
    return costs


def _add_carbon_price(
    costs: Costs, s: int, world: World, price: CarbonPrice, key: Key, notes: Notes
) -> None:
    scenario, worth = str(key[1]), world.worth(price, key)
    club, covered = world.where(price.countries, key), world.which(price.sectors, key)
    intensity = (
        np.sum([world.intensities[gas] for gas in world.chosen_gases(price.gases, key)], axis=0)
        * covered
        / worth
    )
    extra = price.level - world.by_sector(price.existing, 0.0, (*key, "existing"))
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
                (price.level - price.existing.get(ALL, 0)) * place.worth / worth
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
        unpriced = ~club[:, None] * price.level * intensity
        if adjustment.emissions == "embodied":
            unpriced = world.model.prices(unpriced.reshape(1, -1)).reshape(unpriced.shape)
        tariff = (
            unpriced * ~club[:, None] * world.which(adjustment.sectors, (*key, "border_adjustment"))
        )
        paid = club[:, None] * world.model.passed_on(tariff.reshape(1, -1)).reshape(tariff.shape)
        costs.border[s] += paid * passed
        costs.charges.append((s, club, tariff))
        costs.collected[s] += (paid * world.output).sum(axis=1)
