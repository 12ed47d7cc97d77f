"""Tax figures that nobody has verified: which goods rest on them, and which scenarios do."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import Notes
from whopays.catalog.errors import listed
from whopays.catalog.notes import Extent
from whopays.catalog.reference.codes import ALL, most_specific, most_specific_code
from whopays.catalog.study.taxes import VAT_CLASSES
from whopays.kernels import Flags
from whopays.transforms.prices.baseline import MINOR_SHARE, BaselineTaxes, TaxLayer, share_of
from whopays.transforms.prices.changes import PartChanges
from whopays.transforms.prices.law import TaxLaw
from whopays.transforms.reform import Reform

# The words that end the subject of a catalog's figure, with the key of an excise that replaces it.
_EXCISE_KEYS = {
    "specific excise": "specific",
    "specific additional excise": "specific",
    "ad valorem excise": "ad_valorem",
    "minimum excise": "minimum",
    "minimum with vat excise": "minimum",
    "price": "price",
    "price, raised": "price",
}


@dataclass(frozen=True)
class UnverifiedFigure:
    """One figure, whose name reads "subject (reason for doubt)", with the parts that it affects."""

    name: str
    is_affected: Flags

    @property
    def subject(self) -> str:
        return self.name.partition(" (")[0]

    @property
    def vat_class(self) -> str | None:
        """The class whose rate it is, if it is one."""
        name = self.subject.removesuffix(" VAT rate")
        return name if name in VAT_CLASSES else None

    @property
    def excise_key(self) -> str | None:
        """The key of an excise that states it, if its subject tells."""
        keys = (key for words, key in _EXCISE_KEYS.items() if self.subject.endswith(words))
        return next(keys, None)

    @property
    def taxes(self) -> set[str]:
        """The taxes that it is about. A study's own figure may name neither, and so be of both."""
        words = self.subject.casefold()
        named = set()
        if "VAT" in self.subject or "class" in words:
            named.add("vat")
        if self.excise_key or "excise" in words or "duty" in words:
            named.add("excises")
        return named or {"vat", "excises"}


@dataclass(frozen=True)
class UnverifiedFigures:
    """The unverified figures of a country's baseline taxes."""

    baseline: BaselineTaxes
    figures: list[UnverifiedFigure]
    by_good: pl.Series  # the column `unverified` of the table `prices`

    @classmethod
    def of(cls, baseline: BaselineTaxes) -> Self:
        """Find the parts that rest on each figure. A study's own replace the catalog's."""
        figures = []
        for position, (taxes, codes) in enumerate(baseline.layers):
            for name, affected in taxes.unverified.items():
                is_affected = _covered(affected, codes)
                for later in baseline.layers[position + 1 :]:
                    is_affected &= ~_replaced(UnverifiedFigure(name, is_affected), later)
                figures.append(UnverifiedFigure(name, is_affected))

        names_by_good: dict[str, list[str]] = {good: [] for good in baseline.parts.goods}
        for figure in figures:
            for good in baseline.parts.goods_of(figure.is_affected):
                names_by_good[good].append(figure.name)
        texts = ["; ".join(names) or None for names in names_by_good.values()]
        return cls(baseline, figures, pl.Series("unverified", texts, pl.String))

    def note_baseline(self, notes: Notes) -> None:
        """Warn in one sentence that some figures are unverified, and list them in a plain note."""
        is_bought = self.baseline.is_bought
        used = [figure for figure in self.figures if (figure.is_affected & is_bought).any()]
        message = "Some of the baseline's tax figures are unverified. The notes list them."
        notes.warn("unverified", len(used), message)
        message = f"Unverified tax figures that the baseline rests on: {_summary(used, 40)}."
        notes.info("unverified_figures", len(used), message)

    def warn_of_reform(
        self, reform: Reform, law: TaxLaw, changes: PartChanges, notes: Notes
    ) -> None:
        """Warn of the figures that a reform changes, or on which much of its effect rests.

        A change in VAT rests on the good's VAT alone. A change in a cost rests on the good's excise
        and price, which decide how much of the consumer price that cost is.
        """
        if not self.figures:
            return
        is_changed = {"vat": changes.has_new_vat, "excises": changes.excise != 0}
        if recycling := reform.scenario.tax_cut:
            tax = "vat" if recycling.scheme == "vat_cut" else "excises"
            is_cut = _covered(recycling.goods or [ALL], self.baseline.codes)
            is_changed[tax] = is_changed[tax] | is_cut
        has_new_cost = (changes.cost != 0) | (changes.carbon_on_fuel != 0)

        used = []
        is_in_doubt = np.zeros_like(has_new_cost)
        for figure in self.figures:
            is_affected = self._affected_under(figure, law)
            is_used = is_affected & np.any([is_changed[tax] for tax in figure.taxes], axis=0)
            is_moved = is_affected & has_new_cost
            if "excises" in figure.taxes and share_of(changes.effect, is_moved) >= MINOR_SHARE:
                is_used |= is_moved
            if is_used.any():
                used.append(figure)
                is_in_doubt |= is_used

        used.sort(key=lambda figure: -share_of(changes.effect, figure.is_affected))
        message = f"The scenario rests on unverified tax figures: {_summary(used, 4)}."
        extent = Extent(share=share_of(changes.effect, is_in_doubt))
        notes.warn("unverified_reform", len(used), message, reform.name, extent)

    def _affected_under(self, figure: UnverifiedFigure, law: TaxLaw) -> Flags:
        """Flag the bought parts that a figure affects, with any that are moved to its class."""
        is_affected = figure.is_affected
        if figure.vat_class and is_affected.any():
            classes = zip(self.baseline.law.vat, law.vat, strict=True)
            is_affected = np.array([figure.vat_class in pair for pair in classes])
        return is_affected & self.baseline.is_bought


def _covered(named: Sequence[str], codes: Sequence[str]) -> Flags:
    prefixes = dict.fromkeys(named)
    return np.array([most_specific_code(prefixes, code) is not None for code in codes])


def _replaced(figure: UnverifiedFigure, later: TaxLayer) -> Flags:
    """Flag the parts for which the study's own taxes state what a catalog's figure does."""
    taxes, codes = later
    if figure.vat_class:
        return np.full(len(codes), figure.vat_class in taxes.vat)
    if key := figure.excise_key:
        is_stated = {code: getattr(entry, key) is not None for code, entry in taxes.excises.items()}
        return np.array([most_specific(is_stated, code, False) for code in codes])
    return _covered(list(taxes.vat), codes)


def _summary(figures: Sequence[UnverifiedFigure], most: int) -> str:
    """List the figures, with each reason for doubt once and at `most` so many subjects for it."""
    subjects_by_doubt: dict[str, list[str]] = {}
    for figure in figures:
        doubt = figure.name.removeprefix(figure.subject)
        subjects_by_doubt.setdefault(doubt, []).append(figure.subject)
    return "; ".join(listed(names, most) + doubt for doubt, names in subjects_by_doubt.items())
