"""The `prices` table: what each scenario does to each good (Capéau et al. 2022, §5.1.1)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from whopays.catalog import BASELINE, InputError, Key, Notes, Problem
from whopays.catalog.codes import most_specific_code
from whopays.catalog.problems import listed, refuse
from whopays.catalog.study import Scenario, Taxes
from whopays.catalog.tables import conform
from whopays.kernels import Flags, Floats, Root, iterate_prices, solve_prices
from whopays.transforms.tax.coverage import note_coverage
from whopays.transforms.tax.rates import Rates, by_good

SOARING = 4


@dataclass(frozen=True)
class _Entries:
    """The part of the study that sets some taxes, for blaming the entry behind a bad price."""

    key: Key
    settings: Taxes | Scenario
    goods: list[str]
    country: str

    def blame(self, bad: Flags, message: str) -> list[Problem]:
        culprits: dict[Key, list[str]] = {}
        for good in np.array(self.goods)[bad].tolist():
            culprits.setdefault(self._entry(good), []).append(good)
        return [
            Problem(message.format(goods=f"{listed(goods, 4)} in {self.country}"), key=key)
            for key, goods in culprits.items()
        ]

    def _entry(self, good: str) -> Key:
        for name in ("excises", "vat", "consumer_prices", "producer_prices"):
            if code := most_specific_code(getattr(self.settings, name, {}), good):
                return (*self.key, name, code)
        return self.key


def price_goods(
    goods: pl.DataFrame, taxes: Taxes, scenarios: Mapping[str, Scenario], country: str, notes: Notes
) -> pl.DataFrame:
    """Prices by scenario, then by good, in the order of both arguments."""
    note_coverage(goods, taxes, scenarios, notes)
    codes = goods["coicop"].to_list()
    baseline = Rates.untaxed(len(codes)).amended(codes, taxes.vat, taxes.excises)
    _check_rates(
        baseline, baseline, _Entries(("countries", country, "taxes"), taxes, codes, country)
    )
    tables = []
    problems: list[Problem] = []
    for name, scenario in scenarios.items():
        entries = _Entries(("scenarios", name), scenario, codes, country)
        reform = baseline.amended(codes, scenario.vat, scenario.excises)
        try:
            _check_rates(baseline, reform, entries)
            prices = _scenario_prices(baseline, reform, scenario, entries)
        except InputError as error:
            problems += error.problems
            continue
        tables.append(conform("prices", prices, scenario=name, country=country))
        notes.warn(
            "subsidy",
            (_is_subsidised(reform) & (name == BASELINE or ~_is_subsidised(baseline))).sum(),
            "Goods with a negative VAT rate or excise, which is a subsidy. For a cut, write the "
            "new rate.",
            scenario=name,
        )
        soaring = prices.filter(pl.col("price_change") > SOARING - 1)["coicop"]
        notes.warn(
            "price_soars",
            len(soaring),
            f"Goods whose price rises to over {SOARING} times the baseline's. Check that a "
            f"specific excise has the unit and currency of its price: {listed(soaring)}.",
            scenario=name,
        )
    refuse(problems)
    return pl.concat(tables)


def _is_subsidised(rates: Rates) -> Flags:
    return (rates.vat < 0) | (rates.specific < 0) | (rates.ad_valorem < 0)


def _check_rates(baseline: Rates, reform: Rates, entries: _Entries) -> None:
    priced = ~np.isnan(baseline.price)
    other_unit = np.array(
        [old not in (None, new) for old, new in zip(baseline.unit, reform.unit, strict=True)]
    )
    refuse(
        entries.blame(
            (reform.specific != 0) & np.isnan(reform.price),
            "puts a specific excise on {goods}, which has no price per unit. Add price: what "
            "consumers pay for one unit at the baseline.",
        )
        + entries.blame(
            priced & ((reform.price != baseline.price) | other_unit),
            "gives {goods} another price or unit than the baseline's. Remove it; to move the "
            "price, use producer_prices or consumer_prices.",
        )
        + entries.blame(
            (reform.net_share <= 0) | (reform.price * baseline.net_share <= baseline.specific),
            "leaves the seller of {goods} nothing: the taxes exceed the price. Check that price "
            "includes all taxes and has the unit of specific, and that ad_valorem is a share"
            " of it.",
        )
    )


def _scenario_prices(
    baseline: Rates, reform: Rates, scenario: Scenario, entries: _Entries
) -> pl.DataFrame:
    """Producer prices move first, then the taxes, and last the consumer prices."""
    goods = entries.goods
    priced = ~np.isnan(reform.price)
    start = np.where(priced, reform.price, 1 / baseline.net_share)
    producer = np.where(priced, start * baseline.net_share - baseline.specific, 1.0)

    push = producer * by_good(scenario.producer_prices, goods, 0.0)
    producer, consumer = producer + push, start + push / baseline.net_share
    taxed = (reform.net_share != baseline.net_share) | (reform.specific != baseline.specific)
    theta = by_good(scenario.pass_through, goods, 1.0)
    consumer = _pass_through(consumer, producer, baseline, reform, theta, taxed, scenario, entries)
    markup = by_good(scenario.consumer_prices, goods, 0.0)
    consumer = consumer * (1 + markup)
    # A good that nothing touched keeps its baseline prices to the last bit.
    producer = np.where(
        taxed | (markup != 0), consumer * reform.net_share - reform.specific, producer
    )
    refuse(
        entries.blame(
            (producer <= 0) | (consumer <= 0),
            "takes the price of {goods} below its taxes or to zero. Make the fall in price"
            " smaller.",
        )
    )
    return pl.DataFrame(
        {
            "coicop": goods,
            "consumer_price": consumer,
            "producer_price": producer,
            "price_change": consumer / start - 1,
            "implicit_tax_rate": consumer / producer - 1,
            "vat_rate": reform.vat,
            "specific_rate": reform.specific,
            "ad_valorem_rate": reform.ad_valorem,
            "unit": pl.Series(reform.unit, dtype=pl.String),
        }
    )


def _pass_through(
    consumer: Floats,
    producer: Floats,
    baseline: Rates,
    reform: Rates,
    theta: Floats,
    taxed: Flags,
    scenario: Scenario,
    entries: _Entries,
) -> Floats:
    system = (consumer, producer, baseline.specific, reform.specific, reform.net_share, theta)
    solved, root = solve_prices(*system)
    refuse(
        entries.blame(
            taxed & (root == Root.NONE),
            "leaves {goods} with no positive price: the taxes exceed the price at this "
            "pass_through, or a subsidy does. Lower them, or bring pass_through closer to 1.",
        )
    )
    if scenario.solver == "iteration":
        solved, root = iterate_prices(*system)
        remedy = "Remove solver: iteration; the default, closed_form, always finds the right root."
        refuse(
            entries.blame(
                taxed & (root == Root.WRONG),
                f"makes the iteration settle on the wrong root for {{goods}}. {remedy}",
            )
            + entries.blame(
                taxed & (root == Root.DIVERGED),
                f"keeps the iteration from converging for {{goods}}. {remedy}",
            )
        )
    return np.where(taxed, solved, consumer)
