"""What a reform has changed in each part of a good, for the warnings that depend on that."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from whopays.catalog.tables.schemas import CARBON_PARTS
from whopays.kernels import Flags, Floats
from whopays.transforms.prices.baseline import BaselineTaxes
from whopays.transforms.prices.law import TaxLaw, TaxRates
from whopays.transforms.prices.price_formation import PartPrices


@dataclass(frozen=True)
class PartChanges:
    """A reform's changes, with one entry for each part."""

    has_new_vat: Flags
    excise: Floats  # the change in excises, as a share of the baseline's consumer price
    cost: Floats  # the relative change in the producer price, from other shocks than taxes
    carbon_on_fuel: Floats  # the price of a household's own emissions, over the consumer price
    # The baseline's spending times the change in the price, or in the tax if that is larger.
    effect: Floats

    @classmethod
    def of(
        cls,
        baseline: BaselineTaxes,
        baseline_rates: TaxRates,
        law: TaxLaw,
        prices: PartPrices,
        cost: Floats | float,
    ) -> Self:
        """Compare a reform's `law` and `prices` with the baseline's."""
        price = prices.baseline_consumer
        rates = prices.rates
        # An excise on the net price moves with VAT, which is no change in that excise.
        is_amended = [
            new is not old for old, new in zip(baseline.law.duties, law.duties, strict=True)
        ]
        excise = _excise_share(rates, price) - _excise_share(baseline_rates, price)
        price_change = prices.consumer / price - 1
        tax_change = price_change - (prices.producer - prices.baseline_producer) / price
        return cls(
            has_new_vat=rates.vat != baseline_rates.vat,
            excise=np.where(is_amended, excise, 0.0),
            cost=np.broadcast_to(cost, price.shape),
            carbon_on_fuel=prices.contents.get(CARBON_PARTS[0], 0.0) / price,
            effect=baseline.spending * np.maximum(np.abs(price_change), np.abs(tax_change)),
        )


def _excise_share(rates: TaxRates, consumer_price: Floats) -> Floats:
    return rates.specific_at(consumer_price) / consumer_price + rates.ad_valorem
