"""A country's goods, and the law that they are under before any reform."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from whopays.catalog import InputError, Notes, Problem, Tables
from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.reference.codes import ALL
from whopays.catalog.reference.tax_systems import tax_system
from whopays.catalog.study.taxes import VAT_CLASSES, Taxes
from whopays.kernels import Floats
from whopays.transforms.prices.law import Law, Rates
from whopays.transforms.prices.parts import Parts, split_goods
from whopays.transforms.tax.reform import Entries, checked_rates


@dataclass(frozen=True)
class BaselineTaxes:
    goods: pl.DataFrame
    survey: ClassificationName | None
    parts: Parts
    layers: list[tuple[Taxes, list[str]]]  # the catalog's and the study's, with the parts' codes
    codes: list[str]  # the parts', as scenarios know them
    law: Law
    country: str

    @cached_property
    def rates(self) -> Rates:
        entries = Entries(("countries", self.country, "taxes"), *self.layers[-1], self.country)
        return checked_rates(self.law, self.law, entries)

    @property
    def net_of_tax(self) -> Floats:
        """What the seller keeps of one unit of spending on each part."""
        price = np.nan_to_num(self.rates.price, nan=1.0)
        return self.rates.producer_price(price) / price


def baseline_of(
    budget: Tables, taxes: Taxes, name: ClassificationName | None, notes: Notes
) -> BaselineTaxes:
    """`name` is the classification of the study's own codes, where they are not the survey's."""
    own = taxes.classification or name
    stated = [
        *((system, system.classification) for system in _extended(taxes, notes)),
        (taxes, own),
    ]
    used = [used for used in (name, *(pair[1] for pair in stated)) if used]
    survey = budget["surveys"]["classification"][0]
    parts = split_goods(budget["goods"]["coicop"].to_list(), survey, used, notes)
    layers = [(layer, parts.codes[layer_name]) for layer, layer_name in stated]
    law = Law.untaxed(len(parts.owners))
    for layer, codes in layers:
        law = law.amended(codes, layer.vat, layer.excises, layer.exempt_inputs)
    return BaselineTaxes(
        budget["goods"], survey, parts, layers, parts.codes[name], law, notes.country or ""
    )


def _extended(taxes: Taxes, notes: Notes) -> list[Taxes]:
    if taxes.extends is None:
        return []
    key = ("countries", notes.country or "", "taxes")
    try:
        system = tax_system(taxes.extends)
    except InputError as error:
        raise error.under(*key) from None
    if not system.has_goods and set(taxes.vat) <= set(VAT_CLASSES):
        message = (
            f"is {system.name}, for which the catalog has the VAT rates, but not which goods bear "
            f'them. Say so: {{extends: {system.name}, vat: {{"01": reduced, "041": exempt}}}}, or '
            f"{ALL}: standard."
        )
        raise InputError(Problem(message, key=key))
    notes.warn(
        "other_taxes",
        system.name[:2] != (notes.country or "").replace("GR", "EL"),
        f"The taxes are those of another country: {system.country}.",
    )
    return [system.taxes]
