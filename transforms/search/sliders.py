"""The instruments of a country that the explorer offers, and where each starts."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from whopays.catalog.errors import listed
from whopays.catalog.reference.codes import ALL, covers
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.searches import Explore
from whopays.catalog.study.taxes import EXEMPT, VAT_CLASSES, ZERO
from whopays.catalog.study.variations import Setting
from whopays.transforms.prices.baseline import BaselineTaxes

CARBON = "carbon_price.per_tonne"
MOST_CARBON, MOST_VAT, MOST_REBATE = 300.0, 0.4, 2000.0

_EXCISED = {
    "012": "drinks",
    "021": "alcohol",
    "022": "tobacco",
    "023": "tobacco",
    "045": "home energy",
    "072": "motor fuel",
}


class Slider(NamedTuple):
    key: str
    label: str
    unit: str  # rate, change or money
    start: float
    low: float
    high: float
    step: float


def exploration(name: str, start: Scenario, has_emissions: bool, currencies: int) -> Explore:
    """Only the carbon price needs its range beforehand, so that the economy is solved for it."""
    prices = start.carbon_price
    is_one_price = len(prices) == 1 and not prices[0].existing if prices else currencies <= 1
    if not (has_emissions and is_one_price):
        return Explore(scenario=name)
    most = max(MOST_CARBON, 2 * _carbon(start))
    return Explore.model_validate({"scenario": name, "vary": {CARBON: {"from": 0, "to": most}}})


def _carbon(start: Scenario) -> float:
    return start.carbon_price[0].level if start.carbon_price else 0.0


def sliders(law: BaselineTaxes, start: Scenario, search: Explore) -> Iterator[Slider]:
    reform = law.law.amended(law.codes, start.vat, start.excises, {})
    rates = {name: rate for name, rate in reform.classes.items() if name in reform.vat}
    for key, rate in (rates | _by_code(law, start)).items():
        if isinstance(rate, float) and key not in (ZERO, EXEMPT):
            what = f"{key.replace('_', ' ')} rate" if key in VAT_CLASSES else f"COICOP {key}"
            label = f"VAT, {'general rate' if key == ALL else what}"
            yield Slider(
                f"vat.{key}", label, "rate", rate, min(rate, 0), max(rate, MOST_VAT), 0.001
            )
    duties = zip(law.codes, law.law.duties, strict=True)
    for code in sorted({c[:3] for c, own in duties if c and (own.specific or own.ad_valorem)}):
        if not any(covers(code, own) or covers(own, code) for own in start.excises):
            label = f"Excises on {_EXCISED.get(code, f'COICOP {code}')}"
            yield Slider(f"excises.{code}.scale", label, "change", 0, -1, 1, 0.01)
    for code, excise in start.excises.items():
        if (scale := excise.scale) is not None:
            label = f"Excises on {'all goods' if code == ALL else f'COICOP {code}'}"
            yield Slider(f"excises.{code}.scale", label, "change", scale, -1, max(scale, 1), 0.01)
        elif (amount := excise.specific) and amount > 0:
            label = f"Specific excise on COICOP {code}"
            yield Slider(
                f"excises.{code}.specific", label, "money", amount, 0, 2 * amount, amount / 100
            )
    if CARBON in search.vary:
        most = search.vary[CARBON].at(1)
        sectors = start.carbon_price[0].sectors if start.carbon_price else None
        label = f"Carbon price, a tonne{f', on {listed(sectors)}' if sectors else ''}"
        yield Slider(CARBON, label, "money", _carbon(start), 0, most, 1)
    if start.recycling and (amount := start.recycling.amount) is not None:
        most = max(MOST_REBATE, 2 * amount)
        yield Slider("recycling.amount", "Rebate, a year", "money", amount, 0, most, 1)
    else:
        label = "Extra revenue handed back" + ("" if start.recycling else ", per head")
        share = start.recycling.share if start.recycling else 0
        yield Slider("recycling.share", label, "rate", share, 0, 1, 0.01)


def _by_code(law: BaselineTaxes, start: Scenario) -> dict[str, float | str]:
    """The baseline's VAT by code that the scenario leaves in force, and then the scenario's."""
    taxes, codes = law.layers[-1]
    own = {code: rate for code, rate in start.vat.items() if code not in VAT_CLASSES}
    kept = {
        code: rate
        for code, rate in taxes.vat.items()
        if code not in VAT_CLASSES and codes == law.codes and not any(covers(c, code) for c in own)
    }
    return kept | own


def settings_of(
    law: BaselineTaxes, start: Scenario, moved: Mapping[str, float]
) -> dict[str, Setting]:
    """With what keeps the other sliders where they are."""
    settings: dict[str, Setting] = {}
    codes = [key.removeprefix("vat.") for key in moved if key.startswith("vat.")]
    for code, rate in _by_code(law, start).items():
        # Any entry of a scenario wins over the baseline's, even over a more specific one.
        if any(covers(own, code) for own in codes):
            settings[f"vat.{code}"] = rate
    if "recycling.share" in moved and not start.recycling:
        settings["recycling.scheme"] = "per_capita"
    return settings | dict(moved)
