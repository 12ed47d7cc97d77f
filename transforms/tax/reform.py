"""What one scenario does to each part's prices (Capéau et al. 2022, §5.1.1)."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from whopays.catalog import Key, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.reference.codes import most_specific_code
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.taxes import Taxes
from whopays.catalog.tables.schemas import CARBON_PARTS
from whopays.kernels import Flags, Floats, Ints, Root, iterate_prices, solve_prices
from whopays.transforms.prices.law import Duty, Law, Rates, by_good


@dataclass(frozen=True)
class Entries:
    """The part of the study that sets some taxes, for blaming the entry behind a bad price."""

    key: Key
    settings: Taxes | Scenario
    codes: list[str]
    country: str

    def blame(self, bad: Flags | list[bool], message: str) -> list[Problem]:
        culprits: dict[Key, dict[str, None]] = {}
        for code in np.array(self.codes)[np.asarray(bad)].tolist():
            culprits.setdefault(self._entry(code), {})[code] = None
        return [
            Problem(message.replace("{goods}", f"{listed(goods, 4)} in {self.country}"), key=key)
            for key, goods in culprits.items()
        ]

    def _entry(self, good: str) -> Key:
        for name in ("excises", "vat", "consumer_prices", "producer_prices"):
            if code := most_specific_code(getattr(self.settings, name, {}), good):
                return (*self.key, name, code)
        return self.key


@dataclass(frozen=True)
class PriceShock:
    """What the economy and a price index do to each part, as shares of its baseline prices."""

    producer: Floats | float = 0.0  # without the carbon price on a household's own fuel
    consumer: Floats | float = 0.0
    vat: Floats | float = 0.0  # a new tax on the consumer price, which joins VAT
    # The carbon cost and the emissions, by their columns in `prices`. The direct ones are for one
    # unit of the consumer price, and the others for one of the producer price.
    contents: Mapping[str, Floats] = field(default_factory=dict)


@dataclass(frozen=True)
class Prices:
    """For each part. Without a price per unit they are indices, with baseline producer price 1."""

    start: Floats  # the baseline's consumer price
    start_producer: Floats
    consumer: Floats
    producer: Floats
    rates: Rates
    contents: Mapping[str, Floats]  # of one unit


def checked_rates(before: Law, law: Law, entries: Entries) -> Rates:
    lacking, faults = law.lacks_rate(), [_unit_fault(duty) for duty in law.duties]
    problems = []
    for name in dict.fromkeys(filter(None, lacking)):
        message = f"needs the VAT class {name} for {{goods}}. Give it a rate, as in {name}: 10%."
        problems += entries.blame([own == name for own in lacking], message)
    for fault in dict.fromkeys(filter(None, faults)):
        problems += entries.blame([own == fault for own in faults], fault)
    refuse(problems)
    baseline, reform = before.rates(), law.rates()
    other_price = [
        bool(old.price) and (old.price != new.price or old.unit not in (None, new.unit))
        for old, new in zip(before.duties, law.duties, strict=True)
    ]
    refuse(
        entries.blame(
            ((reform.specific != 0) | np.isfinite(reform.minimum)) & np.isnan(reform.price),
            "puts a specific or minimum excise on {goods}, which has no price per unit. Add price: "
            "what consumers pay for one unit at the baseline.",
        )
        + entries.blame(
            other_price,
            "gives {goods} another price or unit than the baseline's. Remove it. The excise's own "
            "unit is per; to move the price, use producer_prices or consumer_prices.",
        )
        + entries.blame(
            (reform.net_share <= 0) | (baseline.producer_price(reform.price) <= 0),
            "leaves the seller of {goods} nothing: the taxes exceed the price. Check that price "
            "includes all taxes and has the unit of specific, and that ad_valorem is a share"
            " of it.",
        )
    )
    return reform


def _unit_fault(duty: Duty) -> str | None:
    try:
        duty.for_one_unit(duty.specific, duty.per)
        duty.for_one_unit(duty.minimum or 0, duty.minimum_per)
    except ValueError as error:
        return str(error)
    return None


def reform_prices(
    baseline: Rates, reform: Rates, scenario: Scenario, pressure: PriceShock, entries: Entries
) -> Prices:
    """Producer prices move first, then the taxes, and last the consumer prices."""
    codes = entries.codes
    priced = ~np.isnan(reform.price)
    start = np.where(priced, reform.price, 1 / baseline.net_share)
    start_producer = np.where(priced, baseline.producer_price(start), 1.0)

    contents = {
        name: share * (start if name.endswith("_direct") else start_producer)
        for name, share in pressure.contents.items()
    }
    push = by_good(scenario.producer_prices, codes, 0.0) + pressure.producer
    push += contents.get(CARBON_PARTS[0], 0) / start_producer
    producer = start_producer * (1 + push)
    consumer = np.where(push != 0, baseline.consumer_price(producer), start)
    taxed = (
        (reform.net_share != baseline.net_share)
        | (reform.specific != baseline.specific)
        | (reform.minimum != baseline.minimum)
    )
    consumer = _pass_through(consumer, producer, baseline, reform, taxed, scenario, entries)
    markup = by_good(scenario.consumer_prices, codes, 0.0)
    markup += (1 + markup) * pressure.consumer
    if np.any(pressure.vat):
        reform = replace(reform, vat=reform.vat + (1 + reform.vat) * pressure.vat)
        markup += (1 + markup) * pressure.vat
    consumer = consumer * (1 + markup)
    # A good that nothing touched keeps its baseline prices to the last bit.
    producer = np.where(taxed | (markup != 0), reform.producer_price(consumer), producer)
    refuse(
        entries.blame(
            (producer <= 0) | (consumer <= 0),
            "takes the price of {goods} below its taxes or to zero. Make the fall in price"
            " smaller.",
        )
    )
    return Prices(start, start_producer, consumer, producer, reform, contents)


def _pass_through(
    consumer: Floats,
    producer: Floats,
    baseline: Rates,
    reform: Rates,
    taxed: Flags,
    scenario: Scenario,
    entries: Entries,
) -> Floats:
    """Where the minimum binds at the price so found, it alone is the excise, and we solve again."""
    theta = by_good(scenario.pass_through, entries.codes, 1.0)
    before = (consumer, producer, baseline.specific_at(consumer))
    solved, root = solve_prices(*before, reform.specific, reform.net_share, theta)
    binds = reform.specific_at(solved) > reform.specific
    after = (
        np.where(binds, reform.minimum, reform.specific),
        np.where(binds, 1 / (1 + reform.vat), reform.net_share),
    )
    solved, root = solve_prices(*before, *after, theta)
    refuse(
        entries.blame(
            taxed & (root == Root.NONE),
            "leaves {goods} with no positive price: the taxes exceed the price at this "
            "pass_through, or a subsidy does. Lower them, or bring pass_through closer to 1.",
        )
    )
    if scenario.solver == "iteration":
        solved, root = iterate_prices(*before, *after, theta)
        _check_iteration(root, taxed, entries)
    return np.where(taxed, solved, consumer)


def _check_iteration(root: Ints, taxed: Flags, entries: Entries) -> None:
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
