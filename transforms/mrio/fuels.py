"""The CO2 of the fuel that households burn themselves (PRICES, Appendix A.3)."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from whopays.catalog import InputError, Notes, Problem
from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import most_specific_code
from whopays.catalog.reference.data import load
from whopays.catalog.reference.units import units_in
from whopays.catalog.study.economy import FuelPrice
from whopays.kernels import Floats
from whopays.transforms.prices.baseline import BaselineTaxes
from whopays.transforms.prices.concordance import CoicopConcordance


def direct_emissions(
    baseline: BaselineTaxes,
    meanings: CoicopConcordance,
    prices: Mapping[str, FuelPrice],
    euro: float | None,
    is_priced: bool,
    notes: Notes,
) -> Floats:
    """Tonnes for one unit of baseline spending on each part. `euro` is in the survey's money."""
    fuels = load("economies", "fuels.yaml")["households"]
    reach = meanings.weights(list(fuels), "ecoicop", notes)
    key = ("countries", notes.country or "", "fuel_prices")
    tonnes, used = np.zeros(len(reach)), set()
    unpriced: dict[str, None] = {}
    for part, position in np.argwhere(reach > 0):
        fuel, duty = list(fuels.values())[position], baseline.law.duties[part]
        if code := most_specific_code(prices, baseline.codes[part]):
            used.add(code)
            if (kg := _kg(fuel, prices[code].price, prices[code].unit)) is None:
                message = (
                    f"is per {prices[code].unit}. Give {fuel['name']} a price per"
                    f" {listed(fuel['kg'])}."
                )
                raise InputError(Problem(message.replace(" and ", " or "), key=(*key, code)))
        elif (kg := _kg(fuel, duty.price, duty.unit)) is None:
            unpriced[f"{fuel['name']} ({baseline.codes[part]})"] = None
            kg = _kg(fuel, euro and euro * fuel["price"][0], fuel["price"][1]) or 0
        tonnes[part] += reach[part, position] * kg / 1000
    if idle := sorted(set(prices) - used):
        raise InputError(
            Problem("is no fuel that the survey's households burn.", key=(*key, idle[0]))
        )
    if unpriced and is_priced and euro is None:
        message = (
            f"needs the price of {listed(unpriced)}, to know how much households burn. Add each, as"
            ' in "07222": {price: 1.5, unit: l}, or give the carbon price direct: false.'
        )
        raise InputError(Problem(message, key=key))
    fate = "have an assumed European price" if euro else "are left out of the footprints"
    message = (
        f"Fuels with no price in the taxes or in fuel_prices, which {fate}: {listed(unpriced)}."
    )
    notes.warn("fuel_price_assumed", len(unpriced), message)
    message = (
        "Fuels' CO2 for each litre, kg or kWh is the IPCC's default, model-recalled. Wood counts as"
        " none."
    )
    notes.info("assumption", tonnes.any(), message)
    message = "No good is known to be a fuel, so households' own emissions are left out."
    notes.warn("no_fuels", not reach.any(), message)
    return tonnes


def _kg(fuel: Mapping[str, Any], price: float | None, unit: str | None) -> float | None:
    """Of CO2 for one unit of money, if the price has a unit that fits the fuel."""
    for per, kg in fuel["kg"].items() if price and unit else ():
        with suppress(ValueError):
            return float(kg * units_in(unit or "", per) / price)
    return None
