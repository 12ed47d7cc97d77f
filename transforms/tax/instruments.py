"""Each decile's gain, split by the instrument that it comes from."""

import numpy as np
import polars as pl

from whopays.catalog import BASELINE
from whopays.catalog.tables.schemas import CARBON_PARTS
from whopays.kernels import Floats


def gain_parts(deciles: pl.DataFrame, spent: Floats, prices: pl.DataFrame) -> pl.DataFrame:
    """For one scenario's rows of `deciles`, whose baseline spending by good is `spent`.

    An instrument costs what it adds to the baseline's basket. The VAT that the baseline's rate
    puts on an excise or a carbon price counts with that instrument.
    """
    name = deciles["scenario"][0]
    before, after = (_components(prices.filter(scenario=own)) for own in (BASELINE, name))
    start, with_vat = before["net"] * (1 + before["vat"]), 1 + before["vat"]
    rises = {"vat": (after["vat"] - before["vat"]) * after["net"]} | {
        part: with_vat * (after[part] - before[part]) for part in ("excises", "carbon", "prices")
    }
    parts = {part: 0.0 - spent @ (rise / start) for part, rise in rises.items()}
    parts["transfer"] = deciles["transfer"].to_numpy()
    parts["income"] = (deciles["income_change"] + deciles["feedback_income"]).to_numpy()
    parts["response"] = deciles["gain"].to_numpy() - np.sum(list(parts.values()), axis=0)
    labels = pl.concat([deciles.select("scenario", "decile", "sample")] * len(parts))
    instruments = pl.Series(list(parts)).gather(np.repeat(range(len(parts)), len(deciles)))
    return labels.hstack(
        [instruments.alias("instrument"), pl.Series("gain", np.concatenate([*parts.values()]))]
    )


def _components(prices: pl.DataFrame) -> dict[str, Floats]:
    """The price before VAT, which is `net`, and its three parts."""
    consumer, vat, specific, ad_valorem = (
        prices[name].to_numpy()
        for name in ("consumer_price", "vat_rate", "specific_rate", "ad_valorem_rate")
    )
    carbon = np.sum([prices[n].to_numpy() for n in CARBON_PARTS if n in prices.columns], axis=0)
    net, excises = consumer / (1 + vat), specific + ad_valorem * consumer
    return {
        "vat": vat,
        "net": net,
        "excises": excises,
        "carbon": carbon,
        "prices": net - excises - carbon,
    }
