"""Excises that the taxes call unknown: what the baseline leaves out, and which reforms are refused.

An unknown excise is not zero. To scale it, or to set a new amount in its place, would give a wrong
change in the price. But a broad code, such as all of motor fuel, nearly always covers some small
product whose excise is unknown. So a change is refused unless such products are a minor share of
the spending that it reaches, and then it gets a warning.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress
from typing import Self

import numpy as np

from whopays.catalog import Key, Notes, Problem
from whopays.catalog.errors import listed, refuse
from whopays.catalog.notes import Extent
from whopays.catalog.reference.codes import ALL, covers, most_specific_code
from whopays.catalog.study.taxes import Excise
from whopays.kernels import Flags
from whopays.transforms.prices.baseline import MINOR_SHARE, BaselineTaxes, share_of
from whopays.transforms.prices.changes import PartChanges
from whopays.transforms.prices.law import TaxLaw
from whopays.transforms.reform import Reform

MOST_LISTED = 20  # products, which is more than the catalog has
# Sweets, coffee and soft drinks, in ECOICOP. Several countries tax them (recalled), but the catalog
# has no such excise for any country.
OUTSIDE_CATALOG = ("0118", "012")


@dataclass(frozen=True)
class UnknownExcises:
    """The parts of a country's goods whose excise is unknown."""

    baseline: BaselineTaxes
    is_unknown: Flags  # only where somebody buys the part
    is_dutiable: Flags  # whether its excise is either levied or unknown

    @classmethod
    def of(cls, baseline: BaselineTaxes) -> Self:
        """Find them in the baseline's law."""
        duties = baseline.law.duties
        is_unknown = np.array([bool(duty.unknown) for duty in duties]) & (baseline.spending > 0)
        return cls(baseline, is_unknown, is_unknown | [duty.is_levied for duty in duties])

    def note_baseline(self, notes: Notes) -> None:
        """Say which excises the baseline's revenue leaves out. Minor ones need no warning."""
        products = self._products(self.is_unknown)
        share = self._unknown_share(self.is_dutiable)
        message = (
            "Baseline revenue leaves out the excises that are unknown, wholly or in part: those on"
            f" {listed(products, MOST_LISTED)}."
        )
        record = notes.info if share < MINOR_SHARE else notes.warn
        record("unknown_excises", len(products), message, extent=Extent(share=share))

    def check_reform(
        self, reform: Reform, excises: Mapping[str, Excise], law: TaxLaw, notes: Notes
    ) -> None:
        """Refuse a reform that changes unknown excises or, if they are minor, warn of them.

        `law` is the baseline's, as the reform's `excises` have amended it.
        """
        self._warn_outside_catalog(reform.name, law, notes)
        if not self.is_unknown.any():
            return
        reached_by_key = self._reached_by_entries(excises, law)
        recycling = reform.scenario.tax_cut
        if recycling and recycling.scheme == "excise_cut":
            is_named = self._covered_by(*recycling.goods or [ALL])
            is_levied = [duty.is_levied for duty in law.duties]
            reached_by_key["recycling",] = is_named & (self.is_unknown | is_levied)

        problems = []
        is_touched = np.zeros_like(self.is_unknown)
        for key, is_reached in reached_by_key.items():
            is_touched |= is_reached
            if self._unknown_share(is_reached) >= MINOR_SHARE:
                message = self._refusal(is_reached & self.is_unknown)
                problems.append(Problem(message, key=("scenarios", reform.name, *key)))
        refuse(problems)

        products = self._products(is_touched & self.is_unknown)
        message = (
            f"The change in excises also reaches {listed(products, MOST_LISTED)}, whose excise is"
            f" unknown and counts as none. That is under {MINOR_SHARE:.0%} of the spending that it"
            " reaches."
        )
        extent = Extent(share=self._unknown_share(is_touched))
        notes.warn("unknown_excise_reached", len(products), message, reform.name, extent)

    def warn_of_cost_changes(self, scenario: str, changes: PartChanges, notes: Notes) -> None:
        """Warn where costs move a price in which an unknown excise passes for the seller's part."""
        is_moved = self.is_unknown & (changes.cost != 0)
        share = share_of(changes.effect, is_moved)
        if share < MINOR_SHARE:
            return
        products = self._products(is_moved)
        message = (
            f"The scenario moves the price before tax of {listed(products)}, whose excise is"
            " unknown. Any specific excise would make the change in the consumer price smaller."
        )
        notes.warn("unknown_excise_in_price", len(products), message, scenario, Extent(share=share))

    def scalable_codes(self, code: str) -> list[str]:
        """Return the code if its excises can be scaled, or else those under it whose can."""
        is_reached = self._covered_by(code) & self.is_dutiable
        if self._unknown_share(is_reached) < MINOR_SHARE:
            return [code]
        narrower = {self.baseline.codes[part] for part in np.flatnonzero(is_reached)}
        return [
            other
            for other in sorted(narrower)
            if self._unknown_share(self._covered_by(other) & self.is_dutiable) < MINOR_SHARE
        ]

    def _warn_outside_catalog(self, scenario: str, law: TaxLaw, notes: Notes) -> None:
        """Warn of a new excise on goods that may bear one already, which no catalog has."""
        baseline = self.baseline
        own_taxes, own_codes = baseline.layers[-1]
        if not own_taxes.extends:
            return
        is_new = [
            duty.is_levied
            and catalog_code.startswith(OUTSIDE_CATALOG)
            and most_specific_code(own_taxes.excises, own_code) is None
            for duty, catalog_code, own_code in zip(
                law.duties, baseline.layers[0].codes, own_codes, strict=True
            )
        ]
        goods = baseline.parts.goods_of(baseline.is_bought & is_new)
        message = (
            "The catalog has no country's excises on sweets, coffee or soft drinks, so the new one"
            f" on {listed(goods, 5)} is taken to replace none. State the present one beside"
            f" extends: {own_taxes.extends}, or {{specific: 0}} if there is none."
        )
        notes.warn("excise_outside_catalog", len(goods), message, scenario)

    def _reached_by_entries(self, excises: Mapping[str, Excise], law: TaxLaw) -> dict[Key, Flags]:
        """Return, for each entry that changes an excise, the parts whose excise it is to change."""
        entry_codes = np.array([most_specific_code(excises, code) for code in self.baseline.codes])
        has_excise = self.is_dutiable | [duty.is_levied for duty in law.duties]
        reached: dict[Key, Flags] = {}
        for code, entry in excises.items():
            amounts = (entry.specific, entry.ad_valorem, entry.minimum)
            if entry.scale or any(amount is not None for amount in amounts):
                reached["excises", code] = (entry_codes == code) & has_excise
        return reached

    def _covered_by(self, *codes: str) -> Flags:
        return np.array([any(covers(code, part) for code in codes) for part in self.baseline.codes])

    def _unknown_share(self, is_reached: Flags) -> float:
        return share_of(self.baseline.spending * is_reached, self.is_unknown)

    def _products(self, is_chosen: Flags) -> list[str]:
        duties = compress(self.baseline.law.duties, is_chosen)
        return list(dict.fromkeys(duty.unknown for duty in duties if duty.unknown))

    def _refusal(self, is_missing: Flags) -> str:
        """Name the unknown excises, and the key and the codes under which to supply them."""
        country = self.baseline.country
        taxes, codes = self.baseline.layers[-1]
        beside = [f"extends: {taxes.extends}"] if taxes.extends else []
        if taxes.extends and self._joins_products(codes, is_missing):
            catalog, codes = self.baseline.layers[0]
            beside.append(f"classification: {catalog.classification}")

        codes_by_product: dict[str | None, dict[str, None]] = {}
        for code, duty in compress(zip(codes, self.baseline.law.duties, strict=True), is_missing):
            codes_by_product.setdefault(duty.unknown, {})[code] = None
        named = [f"{product} ({', '.join(its)})" for product, its in codes_by_product.items()]
        example = codes[int(is_missing.argmax())]

        place = f"countries.{country}.taxes.excises"
        if beside:
            place += f", beside {listed(beside)}"
        message = (
            f"changes excises that are unknown in {country}: those on {listed(named, MOST_LISTED)}."
            f' State each under {place}, as in "{example}": {{price: PRICE, unit: UNIT, specific:'
            " AMOUNT}, or {specific: 0} if there is none. Or name only goods whose excise is known."
        )
        if taxes.extends:
            message += f" `whopays taxes {taxes.extends}` shows what the catalog has."
        return message

    def _joins_products(self, codes: list[str], is_missing: Flags) -> bool:
        """Return whether some missing part's code also covers another product, or none."""
        products_by_code: dict[str, set[str | None]] = {}
        for code, duty in zip(codes, self.baseline.law.duties, strict=True):
            products_by_code.setdefault(code, set()).add(duty.unknown)
        return any(len(products_by_code[codes[part]]) > 1 for part in np.flatnonzero(is_missing))
