"""One country's price model, which turns any reform into a price and taxes for each good."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple
from weakref import WeakKeyDictionary

import polars as pl

from whopays.catalog import BASELINE, InputError, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.taxes import VAT_CLASSES
from whopays.catalog.tables.schemas import conform
from whopays.transforms.harmonise.budget_survey import BudgetSurvey
from whopays.transforms.mrio.goods import CountryEconomy, EconomyLink, link_to_economy
from whopays.transforms.prices.baseline import PRICES, BaselineTaxes
from whopays.transforms.prices.blame import Blame, checked_rates
from whopays.transforms.prices.by_good import GoodMix, prices_by_good
from whopays.transforms.prices.changes import PartChanges
from whopays.transforms.prices.checks import (
    note_baseline,
    note_idle_entries,
    warn_of_slips,
)
from whopays.transforms.prices.concordance import CoicopConcordance
from whopays.transforms.prices.law import TaxRates
from whopays.transforms.prices.overlaps import warn_of_overlaps
from whopays.transforms.prices.price_formation import EconomyEffect, prices_after_shock
from whopays.transforms.prices.unknown_excises import UnknownExcises
from whopays.transforms.prices.unverified import UnverifiedFigures
from whopays.transforms.reform import Reform
from whopays.transforms.shocks.shock import SHOCKS, PriceShock, ShockContext


class ReformPrices(NamedTuple):
    """One reform's rows of the table `prices`, with the notes that finding them gave."""

    table: pl.DataFrame
    notes: Notes


@dataclass(frozen=True)
class PriceModel:
    """A country's goods, with their baseline taxes and their links to the economy."""

    taxes: BaselineTaxes
    rates: TaxRates  # the baseline's
    concordance: CoicopConcordance
    economy: EconomyLink | None
    unknown_excises: UnknownExcises
    unverified: UnverifiedFigures
    notes: Notes  # those that hold for every reform
    # Replicates draw the households again and again, and the prices stay the same.
    _known_prices: WeakKeyDictionary[Reform, ReformPrices] = field(
        default_factory=WeakKeyDictionary
    )

    @property
    def country(self) -> str:
        return self.taxes.country

    @property
    def goods(self) -> list[str]:
        """The COICOP codes of the budget survey's goods."""
        return self.taxes.parts.goods

    def baseline_prices(self) -> pl.DataFrame:
        """Return the baseline's rows of the table `prices`."""
        return self.price(_NO_REFORM).table

    def price_all(self, reforms: Iterable[Reform]) -> list[ReformPrices]:
        """Price some reforms, or raise the problems of all of them together."""
        priced = []
        problems: list[Problem] = []
        for reform in reforms:
            try:
                priced.append(self.price(reform))
            except InputError as error:
                problems += error.problems
        refuse(problems)
        return priced

    def price(self, reform: Reform) -> ReformPrices:
        """Return each good's prices and taxes under a reform."""
        if reform not in self._known_prices:
            self._known_prices[reform] = self._find_prices(reform)
        return self._known_prices[reform]

    def _find_prices(self, reform: Reform) -> ReformPrices:
        """Amend the law, form each part's price, and mix the parts into the survey's goods."""
        notes = Notes(PRICES, self.country)
        scenario = reform.scenario
        taxes = self.taxes
        shocks, named_codes = self._shocks(reform, notes)
        shock = reduce(PriceShock.and_then, shocks.values(), PriceShock())
        economy = self.economy.effect_of(reform.sectors, notes) if self.economy else EconomyEffect()

        law = taxes.law.amended(taxes.codes, shock.vat, shock.excises, {})
        self.unknown_excises.check_reform(reform, shock.excises, law, notes)
        if scenario.tax_cut and reform.tax_cut:
            law = law.with_tax_cut(taxes.codes, scenario.tax_cut, reform.tax_cut)
        blame = Blame.on_scenario(reform.name, scenario, taxes)
        rates = checked_rates(law, taxes.law, blame)
        prices = prices_after_shock(self.rates, rates, shock, economy, scenario.solver, blame)
        mix = GoodMix.of(taxes.parts, self.rates, prices)

        note_idle_entries(taxes, law, shock, named_codes, scenario, reform.name, notes)
        warn_of_slips(taxes.parts, self.rates, prices, reform.name, notes)
        if reform.name == BASELINE:
            _warn_of_mixed_goods(mix, notes)
        elif reform.tax_cut is None:  # The trials that size a tax cut need no notes.
            changes = PartChanges.of(
                taxes, self.rates, law, prices, shock.producer + economy.producer
            )
            self.unknown_excises.warn_of_cost_changes(reform.name, changes, notes)
            self.unverified.warn_of_reform(reform, law, changes, notes)
            warn_of_overlaps(reform, shocks, changes, taxes, self.economy, notes)
        table = prices_by_good(mix, prices, law).with_columns(self.unverified.by_good)
        return ReformPrices(
            conform("prices", table, scenario=reform.name, country=self.country), notes
        )

    def _shocks(self, reform: Reform, notes: Notes) -> tuple[dict[str, PriceShock], set[str]]:
        """Apply the shocks that do not go through the economy, and list the codes they name."""
        named_codes = {code for _, code in reform.scenario.codes}
        shocks = {}
        for key, settings in reform.scenario.shocks.items():
            if apply := SHOCKS[key].apply:
                context = ShockContext(
                    country=self.country,
                    scenario=reform.name,
                    codes=self.taxes.codes,
                    notes=notes,
                    concordance=self.concordance,
                    file=reform.files.get(key),
                )
                shocks[key] = apply(settings, context)
                named_codes.update(context.named_codes, shocks[key].vat, shocks[key].excises)
        return shocks, named_codes - set(VAT_CLASSES)


_NO_REFORM = Reform(BASELINE, Scenario())


def build_price_model(
    taxes: BaselineTaxes, economy: CountryEconomy | None, budget: BudgetSurvey | None = None
) -> PriceModel:
    """Check a country's baseline taxes, and link its goods to any input-output table.

    The `budget` survey's spending says how much the gaps and doubts in the taxes matter.
    """
    if budget:
        taxes = taxes.with_spending(budget.households["weight"].to_numpy() @ budget.spending)
    notes = Notes(PRICES, taxes.country)
    notes.include(taxes.notes)
    rates = checked_rates(taxes.law, taxes.law, Blame.on_baseline(taxes))
    concordance = CoicopConcordance(taxes)
    link = link_to_economy(economy, rates, concordance, notes) if economy else None
    note_baseline(taxes, notes)
    unknown_excises = UnknownExcises.of(taxes)
    unknown_excises.note_baseline(notes)
    unverified = UnverifiedFigures.of(taxes)
    unverified.note_baseline(notes)
    return PriceModel(taxes, rates, concordance, link, unknown_excises, unverified, notes)


def _warn_of_mixed_goods(mix: GoodMix, notes: Notes) -> None:
    goods = [good for good, spans in zip(mix.parts.goods, mix.spans_rates, strict=True) if spans]
    message = (
        "Goods that span several tax rates. Each is taxed as a mix, with the weights of the "
        f"euro area's HICP, unless split gives better ones: {listed(goods)}."
    )
    notes.warn("mixed_good", len(goods), message)
