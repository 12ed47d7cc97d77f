"""Each good's tax rates, from mappings in which a code covers all goods under it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from whopays.catalog.codes import most_specific
from whopays.catalog.study import Excise
from whopays.kernels import Floats

_UNNAMED = Excise.model_construct()


@dataclass(frozen=True)
class Rates:
    """One entry for each good. `price` is the baseline consumer price per unit, or NaN."""

    vat: Floats
    specific: Floats
    ad_valorem: Floats
    price: Floats
    unit: Sequence[str | None]

    @classmethod
    def untaxed(cls, goods: int) -> "Rates":
        zeros = np.zeros(goods)
        return cls(zeros, zeros, zeros, np.full(goods, np.nan), [None] * goods)

    @property
    def net_share(self) -> Floats:
        """What VAT and the ad valorem excise leave of a consumer price (eq. 19)."""
        return 1 / (1 + self.vat) - self.ad_valorem

    def amended(
        self, goods: Sequence[str], vat: Mapping[str, float], excises: Mapping[str, Excise]
    ) -> "Rates":
        """Each good takes the most specific entry. What that does not name keeps its value."""
        entries = [most_specific(excises, good, _UNNAMED) for good in goods]

        def named(field: str, kept: Floats) -> Floats:
            values = np.array([getattr(entry, field) for entry in entries], np.float64)
            return np.where(np.isnan(values), kept, values)

        return Rates(
            by_good(vat, goods, self.vat),
            named("specific", self.specific),
            named("ad_valorem", self.ad_valorem),
            named("price", self.price),
            [entry.unit or unit for entry, unit in zip(entries, self.unit, strict=True)],
        )


def by_good(values: Mapping[str, float], goods: Sequence[str], default: Floats | float) -> Floats:
    named = np.array([most_specific(values, good, np.nan) for good in goods])
    return np.where(np.isnan(named), default, named)
