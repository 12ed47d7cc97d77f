"""Each decile's gain, split by the instrument that it comes from."""

from typing import NamedTuple

import numpy as np
import polars as pl

from whopays.catalog.tables.schemas import CARBON_PARTS
from whopays.kernels import Floats


class PriceComponents(NamedTuple):
    """Each good's VAT rate, and its price before VAT with the three parts of that."""

    vat: Floats
    before_vat: Floats
    excises: Floats
    carbon: Floats
    rest: Floats


def gain_parts(
    deciles: pl.DataFrame, spent: Floats, baseline_prices: pl.DataFrame, prices: pl.DataFrame
) -> pl.DataFrame:
    """Split the gain in one scenario's `deciles`, whose baseline spending by good is `spent`.

    An instrument costs what it adds to the baseline's basket. The VAT that the baseline's rate
    puts on an excise or a carbon price counts with that instrument. What is left of the gain is
    the households' response.
    """
    before = _components(baseline_prices)
    after = _components(prices)
    with_vat = 1 + before.vat
    price_rises = {
        "vat": (after.vat - before.vat) * after.before_vat,
        "excises": with_vat * (after.excises - before.excises),
        "carbon": with_vat * (after.carbon - before.carbon),
        "prices": with_vat * (after.rest - before.rest),
    }
    baseline_price = before.before_vat * with_vat
    # Subtracting from zero, unlike a minus sign, never gives -0.0.
    gains = {name: 0.0 - spent @ (rise / baseline_price) for name, rise in price_rises.items()}
    gains["transfer"] = deciles["transfer"].to_numpy()
    gains["income"] = (deciles["income_change"] + deciles["feedback_income"]).to_numpy()
    gains["response"] = deciles["gain"].to_numpy() - np.sum(list(gains.values()), axis=0)
    return pl.DataFrame(
        {
            "decile": np.tile(deciles["decile"].to_numpy(), len(gains)),
            "sample": np.tile(deciles["sample"].to_numpy(), len(gains)),
            "instrument": np.repeat(list(gains), len(deciles)).tolist(),
            "gain": np.concatenate(list(gains.values())),
        }
    )


def _components(prices: pl.DataFrame) -> PriceComponents:
    price = prices["consumer_price"].to_numpy()
    vat = prices["vat_rate"].to_numpy()
    excises = prices["specific_rate"].to_numpy() + prices["ad_valorem_rate"].to_numpy() * price
    carbon = np.sum([prices[part].to_numpy() for part in CARBON_PARTS if part in prices], axis=0)
    before_vat = price / (1 + vat)
    return PriceComponents(vat, before_vat, excises, carbon, before_vat - excises - carbon)
