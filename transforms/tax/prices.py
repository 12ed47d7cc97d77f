"""The `prices` table: each scenario's prices and tax rates, for the survey's goods."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from whopays.catalog import BASELINE, InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.tables.schemas import conform
from whopays.kernels import Flags, Floats
from whopays.transforms.prices.baseline import BaselineTaxes
from whopays.transforms.prices.law import Law, Rates
from whopays.transforms.prices.parts import Parts
from whopays.transforms.tax.coverage import note_baseline, note_reform, unverified_figures
from whopays.transforms.tax.reform import Entries, Prices, PriceShock, checked_rates, reform_prices

SOARING = 4  # times the baseline's price
VANISHING = 1 / 50  # of the baseline's specific excise


def price_goods(
    baseline: BaselineTaxes,
    scenarios: Mapping[str, Scenario],
    pressures: Mapping[str, PriceShock],
    cuts: Mapping[str, float],
    notes: Notes,
) -> pl.DataFrame:
    """Prices by scenario, then by good. `cuts` has the size of each recycling through prices."""
    note_baseline(baseline, notes)
    unverified = pl.Series("unverified", unverified_figures(baseline, notes), pl.String)
    country, rates = baseline.country, baseline.rates
    tables = []
    problems: list[Problem] = []
    for name, scenario in scenarios.items():
        entries = Entries(("scenarios", name), scenario, baseline.codes, country)
        law = baseline.law.amended(baseline.codes, scenario.vat, scenario.excises, {})
        if cuts.get(name) and scenario.tax_cut:
            law = law.cut(baseline.codes, scenario.tax_cut, cuts[name])
        try:
            reform = checked_rates(baseline.law, law, entries)
            prices = reform_prices(
                rates, reform, scenario, pressures.get(name, PriceShock()), entries
            )
        except InputError as error:
            problems += error.problems
            continue
        note_reform(baseline, law, scenario, name, notes)
        _warn_of_slips(baseline.parts, rates, prices, name, notes)
        table = _by_good(baseline.parts, rates, prices, law, notes if name == BASELINE else None)
        tables.append(table.with_columns(unverified, scenario=pl.lit(name)))
    refuse(problems)
    return conform("prices", pl.concat(tables), country=country)


def _by_good(
    parts: Parts, baseline: Rates, prices: Prices, law: Law, notes: Notes | None
) -> pl.DataFrame:
    """A good is its parts at baseline quantities: an index, if their baseline taxes differ."""
    starts = np.flatnonzero(np.diff(parts.owners, prepend=-1))
    first = starts[parts.owners]

    def is_mixed(*columns: Floats) -> Flags:
        differs = np.any([own != own[first] for own in columns], axis=0)
        mixed: Flags = np.logical_or.reduceat(differs, starts)
        return mixed

    def alike(values: Sequence[object], unless: Flags | bool = False) -> pl.Series:
        text = np.array([own if isinstance(own, str) else "" for own in values])
        shared = np.where(is_mixed(text) | unless, "", text[starts]).tolist()
        return pl.Series([own or None for own in shared], dtype=pl.String)

    quantities = parts.shares / prices.start
    quantities /= np.add.reduceat(quantities * prices.start_producer, starts)[parts.owners]
    spans = is_mixed(
        prices.start, prices.start_producer, baseline.vat, baseline.specific, baseline.ad_valorem
    )
    quantities *= np.where(spans, 1, prices.start_producer[starts])[parts.owners]

    def mix(per_unit: Floats) -> Floats:
        summed: Floats = np.add.reduceat(quantities * per_unit, starts)
        return summed

    def columns(consumer: Floats, rates: Rates) -> dict[str, tuple[Floats, Floats]]:
        net, specific = consumer / (1 + rates.vat), rates.specific_at(consumer)
        return {
            "vat_rate": (rates.vat, mix(net * rates.vat) / mix(net)),
            "specific_rate": (specific, mix(specific)),
            "ad_valorem_rate": (rates.ad_valorem, mix(rates.ad_valorem * consumer) / mix(consumer)),
        }

    values = columns(prices.consumer, prices.rates) | {
        "consumer_price": (prices.consumer, mix(prices.consumer)),
        "producer_price": (prices.producer, mix(prices.producer)),
        "start": (prices.start, mix(prices.start)),
    }
    values |= {name: (own, mix(own)) for name, own in prices.contents.items()}
    if notes:
        goods = [good for good, own in zip(parts.goods, spans, strict=True) if own]
        notes.warn(
            "mixed_good",
            len(goods),
            "Goods that span several tax rates. Each is taxed as a mix, with the weights of the "
            f"euro area's HICP, unless split gives better ones: {listed(goods)}.",
        )
    table = {
        n: np.where(spans | is_mixed(own), index, own[starts]) for n, (own, index) in values.items()
    }
    return pl.DataFrame(
        table
        | {
            "coicop": parts.goods,
            "price_change": table["consumer_price"] / table["start"] - 1,
            "implicit_tax_rate": table["consumer_price"] / table["producer_price"] - 1,
            "unit": alike([duty.unit for duty in law.duties], unless=spans),
            "vat_class": alike(law.vat),
        }
    )


def _warn_of_slips(
    parts: Parts, baseline: Rates, prices: Prices, scenario: str, notes: Notes
) -> None:
    def is_subsidised(rates: Rates) -> Flags:
        return (rates.vat < 0) | (rates.specific < 0) | (rates.ad_valorem < 0)

    reform = prices.rates
    slips = {
        "subsidy": (
            is_subsidised(reform) & (scenario == BASELINE or ~is_subsidised(baseline)),
            (
                "Goods with a negative VAT rate or excise, which is a subsidy. For a cut, write the"
                " new rate"
            ),
        ),
        "price_soars": (
            prices.consumer > SOARING * prices.start,
            (
                f"Goods whose price rises to over {SOARING} times the baseline's. Check the unit"
                " and currency of a specific excise or a carbon price"
            ),
        ),
        "excise_vanishes": (
            (reform.specific > 0) & (reform.specific < VANISHING * baseline.specific),
            (
                "Goods whose specific excise all but vanishes. It has the unit of the baseline's,"
                " such as 1000 l, unless per gives another"
            ),
        ),
    }
    for topic, (found, message) in slips.items():
        goods = parts.goods_of(found)
        notes.warn(topic, len(goods), f"{message}: {listed(goods)}.", scenario=scenario)
