"""Whether the codes of taxes and scenarios reach the goods that households buy."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from whopays.catalog import Notes, Problem
from whopays.catalog.errors import did_you_mean, listed
from whopays.catalog.reference.classifications import ClassificationName, classification
from whopays.catalog.reference.codes import ALL, covers, most_specific_code
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.taxes import EXEMPT, VAT_CLASSES
from whopays.kernels import Flags
from whopays.transforms.prices.baseline import BaselineTaxes
from whopays.transforms.prices.law import Law

SAME_MEANING = 0.8  # the share of spending that a code must cover in both of two classifications


def check_codes(
    scenarios: Mapping[str, Scenario], baselines: Mapping[str, BaselineTaxes], is_named: bool
) -> Iterator[Problem]:
    """What no country has. A code is each survey's, unless a classification `is_named`."""
    codes = sorted({code for baseline in baselines.values() for code in baseline.codes})
    classes = {own for baseline in baselines.values() for own in baseline.law.vat}
    surveys = (
        {} if is_named else {b.survey: country for country, b in baselines.items() if b.survey}
    )
    for name, scenario in scenarios.items():
        for key, code in scenario.codes:
            if not _reaches(code, codes):
                message = f"matches no good in any budget survey.{_hint(code, codes)}"
                where = (key, "goods", code) if key == "recycling" else (key, code)
                yield Problem(message, key=("scenarios", name, *where))
            elif pair := _disagreement(code, surveys):
                message = (
                    f"means other goods in {pair[0]} than in {pair[1]}. Give the study a "
                    "classification, such as ecoicop, and its codes will be translated."
                )
                yield Problem(message, key=("scenarios", name, key, code))
        for own in set(VAT_CLASSES) & set(scenario.vat) - classes - set(scenario.vat.values()):
            held = listed(held for held in VAT_CLASSES if held in classes) or "none"
            message = f"is a class that no good is in. The taxes have these: {held}."
            yield Problem(message, key=("scenarios", name, "vat", own))
        for country in set(scenario.incomes) - set(baselines):
            message = f"is not a country of the study, which has {listed(baselines)}."
            yield Problem(message, key=("scenarios", name, "incomes", country))


def _disagreement(code: str, surveys: Mapping[ClassificationName, str]) -> tuple[str, str] | None:
    meanings = {
        c: classification(n).meaning(code) for n, c in surveys.items() if code in classification(n)
    }
    for (first, one), (second, other) in combinations(meanings.items(), 2):
        if sum(min(share, other.get(link, 0)) for link, share in one.items()) < SAME_MEANING:
            return first, second
    return None


def _reaches(code: str, goods: Sequence[str]) -> bool:
    return any(covers(code, good) for good in goods)


def _hint(code: str, goods: Sequence[str]) -> str:
    if _reaches(f"0{code}", goods):
        return f" Did you mean 0{code}?"
    if broader := most_specific_code(dict.fromkeys(goods), code):
        return f" Spending is recorded only as {broader}: use that code, or split it."
    return did_you_mean(code, goods) or " Correct the code, or remove it."


def _is_bought(baseline: BaselineTaxes) -> Flags:
    return baseline.goods["buyers"].to_numpy()[baseline.parts.owners] > 0


def note_baseline(baseline: BaselineTaxes, notes: Notes) -> None:
    """Warn of each rate that does nothing in this country, and of goods with no rate."""
    law, parts = baseline.law, baseline.parts
    is_purchase = np.array([all(own) for own in zip(*parts.codes.values(), strict=True)])
    untaxed = parts.goods_of(is_purchase & [own is None for own in law.vat])
    notes.warn(
        "no_vat_rate",
        len(untaxed),
        f"Goods with no baseline VAT rate, which was taken as 0%: {listed(untaxed)}.",
    )
    gifts = parts.goods_of(~is_purchase)
    notes.info(
        "no_purchase",
        len(gifts),
        f"Codes of money given away, which is no purchase: {listed(gifts)}.",
    )
    exempt = parts.goods_of(np.array([own == EXEMPT for own in law.vat]) & (law.exempt_inputs == 0))
    notes.info(
        "assumption",
        len(exempt),
        "Exempt goods bear no VAT here. The VAT on their inputs counts only with exempt_inputs.",
    )
    taxes, codes = baseline.layers[-1]
    for name, rates in (("VAT rates", taxes.vat), ("excises", taxes.excises)):
        idle = [code for code in rates if code not in VAT_CLASSES and not _reaches(code, codes)]
        notes.warn(
            "idle_tax",
            len(idle),
            f"Baseline {name} whose code matches no good, so that nobody pays them:"
            f" {listed(idle)}.",
        )
    for taxes, _ in baseline.layers:
        for assumption in taxes.assumptions:
            notes.info("assumption", 1, assumption)


def unverified_figures(baseline: BaselineTaxes, notes: Notes) -> list[str | None]:
    """For each good, the unverified figures that its taxes rest on."""
    by_good: dict[str, list[str]] = {good: [] for good in baseline.parts.goods}
    used = []
    for taxes, codes in baseline.layers:
        for figure, covered in taxes.unverified.items():
            prefixes = dict.fromkeys(covered)
            reached = np.array([most_specific_code(prefixes, code) is not None for code in codes])
            for good in baseline.parts.goods_of(reached):
                by_good[good].append(figure)
            used += [figure] * bool((reached & _is_bought(baseline)).any())
    by_doubt: dict[str, list[str]] = {}
    for figure in used:
        subject, bracket, doubt = figure.partition(" (")
        by_doubt.setdefault(bracket + doubt, []).append(subject)
    figures = "; ".join(listed(subjects, 40) + doubt for doubt, subjects in by_doubt.items())
    notes.warn(
        "unverified", len(used), f"Unverified tax figures that the results rest on: {figures}."
    )
    return ["; ".join(own) or None for own in by_good.values()]


def note_reform(
    baseline: BaselineTaxes, reform: Law, scenario: Scenario, name: str, notes: Notes
) -> None:
    law, is_bought = baseline.law, _is_bought(baseline)
    bought = [code for code, own in zip(baseline.codes, is_bought, strict=True) if own]
    idle = {code for _, code in scenario.codes if not _reaches(code, bought)}
    idle |= set(VAT_CLASSES) & set(scenario.vat) - set(reform.vat)
    excised = [
        c
        for c, d in zip(baseline.codes, law.duties, strict=True)
        if d.specific or d.ad_valorem or d.minimum
    ]
    idle |= {c for c, entry in scenario.excises.items() if entry.scale and not _reaches(c, excised)}
    notes.warn(
        "idle_change",
        len(idle),
        "Entries that change nothing here, because nobody buys such a good, or it has no excise to "
        f"scale: {listed(sorted(idle))}.",
        scenario=name,
    )
    notes.warn(
        "idle_pass_through",
        bool(scenario.pass_through) and not (scenario.vat or scenario.excises or scenario.tax_cut),
        "The scenario's pass_through is for changes in VAT and excises, and it has none. A carbon"
        " price and costs take their own pass_through.",
        scenario=name,
    )
    taxed = baseline.parts.goods_of(
        [
            old == EXEMPT and new != EXEMPT and most_specific_code(scenario.vat, code) == ALL
            for old, new, code in zip(law.vat, reform.vat, baseline.codes, strict=True)
        ]
    )
    notes.warn(
        "exemption_lost",
        len(taxed),
        f"Exempt goods that `all` brings into VAT: {listed(taxed)}. To leave them exempt, change "
        "the classes' rates.",
        scenario=name,
    )
    passed_over = baseline.parts.goods_of(
        [
            new is old and not old.price and most_specific_code(scenario.excises, code) is not None
            for old, new, code in zip(law.duties, reform.duties, baseline.codes, strict=True)
        ]
    )
    notes.info(
        "excise_without_price",
        len(passed_over),
        f"Goods that a new excise does not reach in full, having no price: {listed(passed_over)}.",
        scenario=name,
    )
