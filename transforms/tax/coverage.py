"""Whether the codes of taxes and scenarios reach the goods that households buy."""

from collections.abc import Mapping, Sequence

import polars as pl

from whopays.catalog import Notes, Problem
from whopays.catalog.codes import covers, most_specific_code
from whopays.catalog.problems import did_you_mean, listed
from whopays.catalog.study import Scenario, Taxes


def check_codes(scenarios: Mapping[str, Scenario], goods: Sequence[str]) -> list[Problem]:
    """A problem for each code of a scenario that covers none of the goods of any country."""
    return [
        Problem(
            f"matches no good in any budget survey.{_hint(code, goods)}",
            key=("scenarios", name, key, code),
        )
        for name, scenario in scenarios.items()
        for key, code in scenario.codes
        if not _reaches(code, goods)
    ]


def _reaches(code: str, goods: Sequence[str]) -> bool:
    return any(covers(code, good) for good in goods)


def _hint(code: str, goods: Sequence[str]) -> str:
    if _reaches(f"0{code}", goods):
        return f" Did you mean 0{code}?"
    if broader := most_specific_code(dict.fromkeys(goods), code):
        return f" Spending is recorded only as {broader}: use that code."
    return did_you_mean(code, goods) or " Correct the code, or remove it."


def note_coverage(
    goods: pl.DataFrame, taxes: Taxes, scenarios: Mapping[str, Scenario], notes: Notes
) -> None:
    """Warn of each rate that does nothing in this country, and of goods with no rate."""
    codes = goods["coicop"].to_list()
    bought = goods.filter(pl.col("buyers") > 0)["coicop"].to_list()
    untaxed = [good for good in codes if most_specific_code(taxes.vat, good) is None]
    notes.warn(
        "no_vat_rate",
        len(untaxed),
        f"Goods with no baseline VAT rate, which was taken as 0%: {listed(untaxed)}.",
    )
    for name, rates in (("VAT rates", taxes.vat), ("excises", taxes.excises)):
        idle = [code for code in rates if not _reaches(code, codes)]
        notes.warn(
            "idle_tax",
            len(idle),
            f"Baseline {name} whose code matches no good, so that nobody pays them:"
            f" {listed(idle)}.",
        )
    for name, scenario in scenarios.items():
        idle = sorted({code for _, code in scenario.codes if not _reaches(code, bought)})
        notes.warn(
            "idle_change",
            len(idle),
            f"Codes that change nothing here, because nobody buys such a good: {listed(idle)}.",
            scenario=name,
        )
    for assumption in taxes.assumptions:
        notes.info("assumption", 1, assumption)
