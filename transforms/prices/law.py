"""Each part's tax rates, from mappings in which a code covers all goods under it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np

from whopays.catalog.reference.codes import ALL, most_specific, most_specific_code
from whopays.catalog.reference.units import units_in
from whopays.catalog.study.recycling import Recycling
from whopays.catalog.study.taxes import EXEMPT, STANDARD, VAT_CLASSES, ZERO, Excise
from whopays.kernels import Floats


@dataclass(frozen=True)
class Duty:
    """One part's excise as the law states it. Each amount has its own unit."""

    price: float | None = None
    unit: str | None = None
    strength: float | None = None
    specific: float = 0.0
    per: str | None = None
    minimum: float | None = None
    minimum_per: str | None = None
    ad_valorem: float = 0.0
    is_of_net_price: bool = False

    def amended(self, entry: Excise) -> Self:
        """What the entry does not name keeps its value, and an amount keeps the earlier unit."""
        unit = entry.unit or self.unit or entry.per
        per, factor = entry.per or self.per or unit, 1 + (entry.scale or 0)
        minimum = self.minimum if entry.minimum is None else entry.minimum
        return replace(
            self,
            price=entry.price or self.price,
            unit=unit,
            strength=entry.strength or self.strength,
            specific=factor * (self.specific if entry.specific is None else entry.specific),
            per=self.per if entry.specific is None and self.per else per,
            minimum=factor * minimum if minimum else None,
            minimum_per=self.minimum_per if entry.minimum is None else per,
            ad_valorem=factor * (self.ad_valorem if entry.ad_valorem is None else entry.ad_valorem),
            is_of_net_price=self.is_of_net_price
            if entry.ad_valorem_of is None
            else entry.ad_valorem_of == "net_price",
        )

    def for_one_unit(self, amount: float, per: str | None) -> float:
        """Raises `ValueError` if the two units do not fit."""
        return (
            amount * _units_in(self.unit, per, self.strength)
            if amount and self.unit and per
            else amount
        )


_units_in = cache(units_in)
_NO_DUTY = Duty()


@dataclass(frozen=True)
class Law:
    """The taxes as stated, for each part. VAT is a rate, a class, or None where none is given."""

    classes: Mapping[str, float]
    vat: Sequence[float | str | None]
    exempt_inputs: Floats
    duties: Sequence[Duty]

    @classmethod
    def untaxed(cls, parts: int) -> "Law":
        return cls({ZERO: 0.0}, [None] * parts, np.zeros(parts), [_NO_DUTY] * parts)

    def amended(
        self,
        codes: Sequence[str],
        vat: Mapping[str, float | str],
        excises: Mapping[str, Excise],
        exempt_inputs: Mapping[str, float],
    ) -> "Law":
        """Each part takes the most specific entry."""
        rates = {name: float(rate) for name, rate in vat.items() if name in VAT_CLASSES}
        keys = (
            [most_specific_code(excises, code) for code in codes]
            if excises
            else [None] * len(codes)
        )
        # A new amount for all of "motor fuel" is for the fuels that have a price, and not for oil.
        priced = {key for key, duty in zip(keys, self.duties, strict=True) if duty.price}
        duties = [
            duty
            if key is None or (key in priced and _needs_price(duty, excises[key]))
            else duty.amended(excises[key])
            for key, duty in zip(keys, self.duties, strict=True)
        ]
        stated: Mapping[str, float | str | None] = vat
        return Law(
            {**self.classes, **rates},
            [most_specific(stated, code, own) for code, own in zip(codes, self.vat, strict=True)]
            if vat
            else self.vat,
            by_good(exempt_inputs, codes, self.exempt_inputs),
            duties,
        )

    def cut(self, codes: Sequence[str], settings: Recycling, share: float) -> "Law":
        """With VAT rates or excises lower by this share of themselves. Exempt goods stay so."""
        goods = dict.fromkeys(settings.goods or [ALL])
        is_cut = [most_specific_code(goods, code) is not None for code in codes]
        if settings.scheme == "excise_cut":
            scaled = Excise.model_construct(scale=-share)
            pairs = zip(self.duties, is_cut, strict=True)
            return replace(self, duties=[own.amended(scaled) if cut else own for own, cut in pairs])
        rates = zip(self.vat, self.rates().vat, is_cut, strict=True)
        vat = [
            rate * (1 - share) if cut and rate and own != EXEMPT else own
            for own, rate, cut in rates
        ]
        return replace(self, vat=vat)

    def lacks_rate(self) -> list[str | None]:
        """For each part, the class whose rate it needs and the law does not give."""
        needed = (
            (STANDARD if inputs else None) if own == EXEMPT else own
            for own, inputs in zip(self.vat, self.exempt_inputs, strict=True)
        )
        return [
            name if isinstance(name, str) and name not in self.classes else None for name in needed
        ]

    def rates(self) -> "Rates":
        """An exempt seller charges no VAT, but cannot reclaim that on the inputs either."""
        vat = np.array(
            [self.classes.get(own, 0.0) if isinstance(own, str) else own or 0.0 for own in self.vat]
        )
        is_exempt = np.array([own == EXEMPT for own in self.vat])
        vat = np.where(is_exempt, self.exempt_inputs * self.classes.get(STANDARD, 0.0), vat)
        share = np.array([duty.ad_valorem for duty in self.duties])
        is_net = np.array([duty.is_of_net_price for duty in self.duties])
        return Rates(
            vat,
            np.array([duty.for_one_unit(duty.specific, duty.per) for duty in self.duties]),
            np.where(is_net, share / (1 + share) / (1 + vat), share),
            np.array(
                [
                    d.for_one_unit(d.minimum, d.minimum_per) if d.minimum else -np.inf
                    for d in self.duties
                ]
            ),
            np.array([duty.price for duty in self.duties], np.float64),
        )


def _needs_price(duty: Duty, entry: Excise) -> bool:
    return not (duty.price or entry.price) and bool(entry.specific or entry.minimum)


@dataclass(frozen=True)
class Rates:
    """One entry for each part. `price` is the baseline consumer price per unit, or NaN."""

    vat: Floats
    specific: Floats
    ad_valorem: Floats  # as a share of the consumer price
    minimum: Floats  # of both excises together; minus infinity where there is none
    price: Floats

    @property
    def net_share(self) -> Floats:
        """What VAT and the ad valorem excise leave of a consumer price (eq. 19)."""
        return 1 / (1 + self.vat) - self.ad_valorem

    def specific_at(self, consumer: Floats) -> Floats:
        """With whatever it takes to reach the minimum."""
        return np.maximum(self.specific, self.minimum - self.ad_valorem * consumer)

    def producer_price(self, consumer: Floats) -> Floats:
        return consumer * self.net_share - self.specific_at(consumer)

    def consumer_price(self, producer: Floats) -> Floats:
        return np.maximum(
            (producer + self.specific) / self.net_share, (producer + self.minimum) * (1 + self.vat)
        )


def by_good(values: Mapping[str, float], goods: Sequence[str], default: Floats | float) -> Floats:
    named = (
        np.array([most_specific(values, good, np.nan) for good in goods])
        if values
        else np.full(len(goods), np.nan)
    )
    return np.where(np.isnan(named), default, named)
