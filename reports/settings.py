"""A scenario's settings in words."""

from collections.abc import Mapping
from typing import Any

from whopays.catalog.errors import listed
from whopays.catalog.study.projection import declared_inputs
from whopays.catalog.study.taxes import VAT_CLASSES
from whopays.catalog.tables.surveys import column_name
from whopays.reports.wording import SYSTEM_NAMES

_SCHEMES = {
    "own_extra_tax": "by each household's own change in tax",
    "per_capita": "in equal amounts per person",
    "per_household": "in equal amounts per household",
    "per_adult_equivalent": "in equal amounts per adult equivalent",
    "share_of_income": "in proportion to income",
    "direct_tax_cut": "in proportion to {tax}",
    "vat_cut": "through the VAT rates on {goods}",
    "excise_cut": "through the excises on {goods}",
    "labour_tax_cut": "through employers' social contributions",
}


def describe_settings(
    settings: Mapping[str, Any], is_levy: bool = False, is_of_households: bool = True
) -> list[str]:
    """What a scenario changes and assumes, a line for each."""
    lines = [
        *_vat(settings.get("vat", {})),
        *(
            f"Excise on {_goods([code])}: {_excise(excise)}"
            for code, excise in settings.get("excises", {}).items()
        ),
        *_by_value(settings.get("producer_prices", {}), "Producer prices {} for {}", sign="+"),
        *_by_value(settings.get("consumer_prices", {}), "Consumer prices {} for {}", sign="+"),
    ]
    if settings.get("vat") or settings.get("excises"):
        lines += _by_value(
            {"all": 1.0} | settings.get("pass_through", {}), "Assumed pass-through of {} for {}"
        )
    if settings.get("incomes"):
        lines.append(
            "New disposable incomes come from a file, and their cost counts in net revenue"
        )
    lines += map(_carbon_price, settings.get("carbon_price", ()))
    lines += (
        f"Unit costs {own['change'] * 100:+g}% for {_reach(own)}{_passed_on(own)}"
        for own in settings.get("costs", ())
    )
    if inflation := settings.get("inflation"):
        lines.append(
            f"Consumer prices move as the index did from {inflation['from']} to {inflation['to']}"
        )
    if recycling := settings.get("recycling"):
        lines.append(_recycling(recycling, is_levy, "of" in settings or not is_of_households))
    if feedback := settings.get("feedback"):
        lines += _feedback(feedback)
    lines += describe_paths(settings.get("paths", {}))
    if not is_of_households:
        return lines
    behaviour = settings["behaviour"]
    return [
        *lines,
        f"Assumed behaviour: {SYSTEM_NAMES.get(behaviour, behaviour.replace('_', ' '))}",
    ]


def _recycling(recycling: Mapping[str, Any], is_levy: bool, is_projected: bool) -> str:
    share = f"{recycling.get('share', 1) * 100:g}%"
    pool = (
        "government's extra revenue" if recycling.get("pool") == "government" else "extra revenue"
    )
    if "amount" in recycling:
        line = f"A rebate of {recycling['amount']:,g} a year goes"
    elif is_projected:
        line = f"{share} of the carbon price's revenue goes back"
    elif is_levy:
        line = f"Households pay back {share} of the lost revenue"
    else:
        line = f"{share} of the {pool} goes back"
    if (
        recycling["scheme"] == "own_extra_tax"
        and "target" in recycling
        and "budget_neutral" not in recycling
    ):
        line = f"{share} of their own extra tax goes back"
    line += " " + _SCHEMES[recycling["scheme"]].format(
        tax=recycling.get("tax"), goods=_goods(recycling.get("goods", ["all"]))
    )
    if target := recycling.get("target"):
        deciles = target.get("deciles", [])
        who = [f"decile{'s' * (len(deciles) > 1)} {listed(map(str, deciles), 10)}"] * bool(deciles)
        who += (
            [f"those {'below' if target['poor'] else 'not below'} the poverty line"]
            if "poor" in target
            else []
        )
        who += [
            f"households with {name}: {' or '.join(own)}"
            for name, own in target.get("where", {}).items()
        ]
        line += f", {'in' if is_levy else 'to'} {', and among them to '.join(who)}"
    return line + ", counting the tax paid out of it" * ("budget_neutral" in recycling)


def _feedback(feedback: Mapping[str, Any]) -> list[str]:
    incomes = feedback.get("income", {})
    rest = {"all": "the other countries" if len(incomes) > 1 else "each country of the study"}
    lines = [
        f"Exogenous income {own * 100:+g}% in {rest.get(code, code)}"
        for code, own in incomes.items()
    ]
    for own in feedback.get("final_demand", ()):
        uses = f" of {listed(own['uses'])}" if "uses" in own else ""
        lines.append(f"Other final demand{uses} {own['change'] * 100:+g}% for {_reach(own)}")
    return [*lines, "Spending feeds back to output and incomes"]


def _by_year(given: Any) -> str:
    if not isinstance(given, dict):
        return f"{given:g}"
    return listed((f"{value:g} ({year})" for year, value in sorted(given.items())), 12)


def describe_paths(paths: Mapping[str, Any]) -> list[str]:
    """As the study wrote them."""

    def written(given: Any) -> str:
        if not isinstance(given, dict):
            return str(given)
        return f"({', '.join(f'{label}: {written(own)}' for label, own in given.items())})"

    def subject(name: str) -> str:
        is_growth = declared_inputs()[column_name(name)].kind == "growth"
        return f"{'Yearly growth' if is_growth else 'Path'} of {name.replace('_', ' ')}"

    return [
        f"{subject(name)}: {written(own).removeprefix('(').removesuffix(')')}"
        for name, own in paths.items()
    ]


def _carbon_price(price: Mapping[str, Any]) -> str:
    gases = listed(gas.upper() for gas in price.get("gases", ()))
    line = (
        f"A carbon price of {_by_year(price['per_tonne'])} {price.get('currency', '')}".strip()
        + f" a tonne{f' of {gases}' if gases else ''} on {_reach(price)}"
    )
    is_direct = price.get("direct", _sectors(price.get("sectors")) == "all sectors") and (
        not gases or "CO2" in gases
    )
    line += f", and {'' if is_direct else 'not '}on households' own fuel"
    if existing := price.get("existing"):
        line += (
            ", less what is paid already:"
            f" {listed(f'{own:g} in {_sectors([k])}' for k, own in existing.items())}"
        )
    if (border := price.get("border_adjustment")) is not None:
        line += (
            f", with a border charge on {border.get('emissions', 'embodied')} emissions of"
            f" {_sectors(border.get('sectors'))}"
        )
    return line + _passed_on(price)


def _sectors(sectors: list[str] | None) -> str:
    return "all sectors" if sectors in (None, ["all"]) else listed(sectors or ())


def _reach(shock: Mapping[str, Any]) -> str:
    countries = shock.get("countries")
    where = "the world" if countries == ["all"] else listed(countries or ["the study's countries"])
    return f"{_sectors(shock.get('sectors'))} in {where}"


def _passed_on(shock: Mapping[str, Any]) -> str:
    shares = {"all": 1.0} | shock.get("pass_through", {})
    return (
        ". Assumed pass-through of"
        f" {listed(f'{own * 100:g}% in {_sectors([k])}' for k, own in shares.items())}"
    )


def _vat(vat: Mapping[str, Any]) -> list[str]:
    moved: dict[str, list[str]] = {}
    for code, name in vat.items():
        if isinstance(name, str):
            moved.setdefault(name.replace("_", " "), []).append(code)
    rates = {key: rate for key, rate in vat.items() if not isinstance(rate, str)}
    return [
        *(
            f"The {key.replace('_', ' ')} rate of VAT becomes {rate * 100:g}%"
            for key, rate in rates.items()
            if key in VAT_CLASSES
        ),
        *(
            f"VAT class {name} for {_goods(codes, others=len(vat) > 1)}"
            for name, codes in moved.items()
        ),
        *_by_value(
            {k: rate for k, rate in rates.items() if k not in VAT_CLASSES}, "VAT of {} on {}"
        ),
    ]


def _by_value(rates: Mapping[str, float], template: str, sign: str = "") -> list[str]:
    codes: dict[float, list[str]] = {}
    for code, rate in rates.items():
        codes.setdefault(rate, []).append(code)
    return [
        template.format(f"{rate * 100:{sign}g}%", _goods(own, others=len(codes) > 1))
        for rate, own in codes.items()
    ]


def _goods(codes: list[str], others: bool = False) -> str:
    everything = "all other goods" if others else "all goods"
    return listed((everything if code == "all" else code for code in codes), 30)


def _excise(excise: Mapping[str, Any]) -> str:
    parts, per = [], excise.get("per") or excise.get("unit") or "unit of the baseline's"
    if "scale" in excise:
        parts.append(f"{excise['scale'] * 100:+g}%")
    if "specific" in excise:
        parts.append(f"{excise['specific']:g} per {per}")
    if "ad_valorem" in excise:
        parts.append(f"{excise['ad_valorem'] * 100:g}% of the price")
    if "minimum" in excise:
        parts.append(f"at least {excise['minimum']:g} per {per}")
    return " and ".join(parts) or "unchanged"
