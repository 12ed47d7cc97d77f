"""A country's taxes in one year, such as ES-2024, from the dated figures in `taxes/`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any

from whopays.catalog.errors import InputError, Problem, did_you_mean, listed
from whopays.catalog.reference.codes import ALL, most_specific
from whopays.catalog.reference.data import load
from whopays.catalog.reference.hicp import hicp
from whopays.catalog.reference.units import units_in
from whopays.catalog.study.taxes import STANDARD, SYSTEM_NAME, VAT_CLASSES, Taxes
from whopays.catalog.study.values import tax_rate

_DUTIES = ("specific", "specific_additional", "ad_valorem", "minimum", "minimum_with_vat")
_MOST_TAX = 0.95  # of a price: the seller keeps at least the rest


@dataclass(frozen=True)
class Figure:
    subject: str  # a VAT class or a product
    kind: str
    value: str
    source: str
    doubt: str | None  # why it is unverified
    codes: tuple[str, ...]


@dataclass(frozen=True)
class TaxSystem:
    name: str
    country: str
    taxes: Taxes
    figures: list[Figure]
    has_goods: bool  # whether it knows which goods are in which VAT class


def countries() -> list[str]:
    names = (path.name for path in files("whopays.catalog.reference").joinpath("taxes").iterdir())
    return sorted(name[:2] for name in names if name[:2].isupper())


def years() -> range:
    first, last = _shared()["years"]
    return range(first, last + 1)


def _shared() -> Any:
    return load("taxes", "sources.yaml")


@cache
def tax_system(name: str) -> TaxSystem:
    """The rules in force on 30 June, as in EUROMOD."""
    found = SYSTEM_NAME.fullmatch(name.strip())
    code = found and found[1].upper().replace("GR", "EL")
    if not found or code not in countries() or int(found[2]) not in years():
        hint = did_you_mean(name, (f"{code}-{year}" for code in countries() for year in years()))
        message = (
            f"is {name}, which is not in the catalog. It has {years()[0]} to {years()[-1]} for the "
            f"EU's 27 countries, as in ES-2024.{hint}"
        )
        raise InputError(Problem(message))
    data, year = load("taxes", f"{code}.yaml"), int(found[2])
    draft = _Draft(data, year)
    vat = draft.vat()
    excises = draft.excises(vat[STANDARD])
    caveats = [c["text"] for c in data.get("caveats", ()) if c["years"][0] <= year <= c["years"][1]]
    unverified = {
        f"{figure.subject} {figure.kind} ({figure.doubt})": figure.codes
        for figure in draft.figures
        if figure.doubt and figure.codes
    }
    taxes = Taxes.model_validate(
        {
            "classification": "ecoicop",
            "year": year,
            "vat": vat,
            "excises": excises,
            "assumptions": [*caveats, *draft.assumptions],
            "unverified": unverified,
        }
    )
    return TaxSystem(f"{code}-{year}", data["name"], taxes, draft.figures, "vat_goods" in data)


@dataclass
class _Draft:
    data: Mapping[str, Any]
    year: int
    figures: list[Figure] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def vat(self) -> dict[str, Any]:
        day, goods = date(self.year, 6, 30), self.data.get("vat_goods")
        in_force = {
            name: dated[max(start for start in dated if start <= day)]
            for name, dated in self.data["vat_rates"].items()
            if min(dated) <= day
        }
        in_force = {name: entry for name, entry in in_force.items() if entry["value"]}
        classes = {ALL: STANDARD}
        for name, codes in goods["classes"].items() if goods else ():
            known = name in in_force or name in VAT_CLASSES[-2:]
            classes |= dict.fromkeys(codes.split(), name if known else "reduced")
        for name, entry in in_force.items():
            codes = [code for code, own in classes.items() if own == name]
            self._record(name, "VAT rate", entry["value"], entry, codes or [ALL])
        if goods:
            doubt = f"of {goods['year']}" if goods["year"] != self.year else ""
            doubt = ", ".join(filter(None, (doubt, "model-derived")))
            self._record("goods'", "VAT classes", "", goods, [ALL], doubt)
        return {name: entry["value"] for name, entry in in_force.items()} | classes

    def excises(self, standard_rate: str) -> dict[str, dict[str, Any]]:
        by_code: dict[str, list[tuple[float, dict[str, Any]]]] = {}
        lacking = []
        for product, about in _shared()["products"].items():
            excise = self._excise(product, about, tax_rate(standard_rate))
            if excise is None:
                lacking.append(product.replace("_", " "))
            elif excise:
                for code in about["codes"]:
                    by_code.setdefault(code, []).append((about.get("weight", 1.0), excise))
        if lacking:
            self.assumptions.append(
                f"The catalog lacks a rate or a price for the excise on {listed(lacking, 20)}, so "
                "all or part of any such excise is left out."
            )
        if any("strength" in excise for own in by_code.values() for _, excise in own):
            self.assumptions.append("Spirits are taken to have 40% of alcohol, and beer 5%.")
        return {code: _weighted(own) for code, own in by_code.items()}

    def _excise(self, product: str, about: Mapping[str, Any], vat: float) -> dict[str, Any] | None:
        """None if it is unknown, and empty if it is zero."""
        dated = self.data.get("excises", {}).get(product, {})
        if not (known := {year for kind in _DUTIES for year in dated.get(kind, ())}):
            return None
        year, subject = _nearest(known, self.year), product.replace("_", " ")
        duties = {kind: dated[kind][year] for kind in _DUTIES if year in dated.get(kind, ())}
        for kind, entry in duties.items():
            of = "of the" if kind == "ad_valorem" else ""
            value = " ".join(filter(None, (str(entry["value"]), of, entry["unit"])))
            doubt = f"of {year}" if year != self.year else None
            name = f"{kind.replace('_', ' ')} excise"
            self._record(subject, name, value, entry, about["codes"], doubt)
        excise: dict[str, Any] = {}
        if (share := duties.pop("ad_valorem", None)) and tax_rate(share["value"]):
            excise = {"ad_valorem": share["value"], "ad_valorem_of": share["unit"]}
        if not (duties := {kind: entry for kind, entry in duties.items() if entry["value"]}):
            return excise
        currency, per = next(iter(duties.values()))["unit"].split("/")
        try:
            factor = units_in(about["unit"], per, about.get("strength"))
            price = self._price(subject, dated["price"], about, currency)
        except (KeyError, ValueError):
            if not excise:
                return None
            self.assumptions.append(
                f"The catalog has no price of {subject}, so only its ad valorem excise counts."
            )
            return excise
        amounts = {kind: entry["value"] for kind, entry in duties.items()}
        specific = amounts.get("specific", 0) + amounts.get("specific_additional", 0)
        if "minimum_with_vat" in amounts:
            amounts["minimum"] = amounts["minimum_with_vat"] - price / factor * vat / (1 + vat)
        net = 1 / (1 + vat) - tax_rate(excise.get("ad_valorem", 0))
        lowest = max(specific / net, amounts.get("minimum", 0) * (1 + vat)) * factor / _MOST_TAX
        if price < lowest:
            price = lowest
            doubt = "assumed, since the last known price is below the taxes"
            self._record(
                subject,
                "price, raised",
                f"{price:.6g}",
                {"source": "assumed"},
                about["codes"],
                doubt,
            )
        excise |= {"price": _rounded(price), "unit": about["unit"], "per": per}
        excise |= {"specific": _rounded(specific)}
        if "minimum" in amounts:
            excise["minimum"] = _rounded(amounts["minimum"])
        if "alcohol" in per or " per " in per:
            excise["strength"] = about["strength"]
        return excise

    def _price(
        self, subject: str, dated: Mapping[int, Any], about: Mapping[str, Any], currency: str
    ) -> float:
        """For the product's unit, in this year and in the excise's currency."""
        year = min(dated, key=lambda own: (abs(own - self.year), own))
        entry, doubts = dated[year], []
        own_currency, unit = entry["unit"].split("/")
        price = entry["value"] * units_in(about["unit"], unit)
        if own_currency != currency:
            rates = _shared()["exchange_rates"][currency]
            price *= rates[_nearest(rates, year)]
            doubts.append("at a model-recalled exchange rate")
        if year != self.year:
            index = most_specific(hicp(), about["codes"][0], {})
            price *= index[self.year] / index[year]
            doubts.append(f"of {year}, moved with euro-area prices")
        value = f"{price:.6g} {currency}/{about['unit']}"
        self._record(subject, "price", value, entry, about["codes"], ", ".join(doubts))
        return float(price)

    def _record(
        self,
        subject: str,
        kind: str,
        value: str,
        entry: Mapping[str, Any],
        codes: list[str],
        doubt: str | None = None,
    ) -> None:
        source = _shared()["sources"][entry["source"]]
        doubts = (source.get("doubt"), entry.get("doubtful") and "doubtful in its source", doubt)
        reasons = dict.fromkeys(part for own in doubts if own for part in own.split(", "))
        self.figures.append(
            Figure(subject, kind, value, source["text"], ", ".join(reasons) or None, tuple(codes))
        )


def _nearest(known: Any, year: int) -> int:
    """A law stays until it is changed, so an earlier year goes before a later one."""
    return int(max((own for own in known if own <= year), default=min(known)))


def _rounded(amount: float) -> float:
    return float(f"{amount:.8g}")


def _weighted(products: list[tuple[float, dict[str, Any]]]) -> dict[str, Any]:
    """Equations (42)-(43), for products that share a code and their units."""
    if len(products) == 1:
        return products[0][1]
    total = sum(weight for weight, _ in products)
    return products[0][1] | {
        name: _rounded(sum(weight * excise[name] for weight, excise in products) / total)
        for name in ("price", "specific")
    }
