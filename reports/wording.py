"""Numbers and results in words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from whopays.catalog.problems import listed
from whopays.reports.figures import CountryFigures, ScenarioFigures

UNDEFINED = "n/a"

TAX_NAMES = {
    "vat": "VAT",
    "excise_specific": "Specific excises",
    "excise_ad_valorem": "Ad valorem excises",
}
PAID_OUT = {"transfer": "Transfers", "income_change": "Higher incomes"}
CARBON = {"carbon_cost": "Carbon cost"}
SOURCES = {"direct": "Own fuel", "domestic": "Industries at home", "imported": "Abroad"}
COMPONENT_NAMES = {"direct": "Direct", "own_feedback": "Own feedback", "spillover": "Spillovers"}
REVENUE_NAMES = TAX_NAMES | CARBON | PAID_OUT | {"net_revenue": "Net revenue"}
RANKED_BY = {"income": "income", "expenditure": "spending", "real_income": "real income"}
SCALES = {
    "modified_oecd": "the modified OECD scale",
    "square_root": "the square root of household size",
    "per_capita": "household size",
    "none": "nothing: households count as they are",
}
# Each indicator's name, the factor that it is shown at, and its decimals.
INDICATORS = {
    "gini": ("Gini coefficient (0 to 100)", 100, 2),
    "s80_s20": ("S80/S20 income ratio", 1, 2),
    "poverty_rate": ("Poverty rate, %", 100, 2),
    "poverty_gap": ("Median poverty gap, %", 100, 2),
    "atkinson_0.5": ("Atkinson index, ε = 0.5", 1, 4),
    "atkinson_1": ("Atkinson index, ε = 1", 1, 4),
    "concentration": ("Concentration of the tax", 1, 4),
    "kakwani": ("Kakwani index (below 0: regressive)", 1, 4),
    "reynolds_smolensky": ("Reynolds-Smolensky index", 1, 4),
}
SYSTEM_NAMES = {
    "les": "the linear expenditure system",
    "taylor": "Taylor's intra-budget model",
    "aids": "the AIDS",
    "cbs": "the CBS system",
    "rotterdam": "the Rotterdam system",
    "elasticities": "the study's own elasticities",
}
_STAGES = {
    "prices": "Prices",
    "study": "Study",
    "economy": "Economy",
    "solve": "Economy",
    "bridge": "Bridge",
    "compare": "Economy",
    "index": "Price index",
    "estimate": "Demand",
    "series": "Series",
    "fit": "Demand",
    "taylor": "Demand",
    "link": "Feedback",
    "consumer": "Feedback",
    "twins": "Feedback",
    "calibrate": "Projection",
    "project": "Projection",
    "incidence": "Projection",
    "impute": "Matching",
    "incomes": "Incomes",
    "prepare": "Households",
    "summarise": "Indicators",
}


def number(value: float | None, decimals: int = 0, signed: bool = False, factor: float = 1) -> str:
    """What rounds to zero has no sign."""
    if value is None:
        return UNDEFINED
    rounded = round(value * factor, decimals) + 0.0
    return f"{rounded:{'+' if signed and rounded else ''},.{decimals}f}"


def percent(share: float | None, decimals: int = 1) -> str:
    return UNDEFINED if share is None else f"{number(share, decimals, factor=100)}%"


@dataclass(frozen=True)
class Unit:
    """One unit for all amounts of a table, such as million EUR."""

    size: float
    name: str

    def show(self, amount: float, signed: bool = False) -> str:
        return number(amount, 1, signed, 1 / self.size)


def revenue_unit(country: CountryFigures) -> Unit:
    """The largest unit in which the baseline's revenue still has three digits."""
    steps = ((1e9, "billion"), (1e6, "million"), (1e3, "thousand"))
    revenue = max(
        abs(scenario.totals["net_revenue"]) for scenario in (country.baseline, *country.reforms)
    )
    size, word = next((step for step in steps if revenue >= 300 * step[0]), (1, ""))
    return Unit(size, f"{word} {country.currency or ''}".strip() or "currency units")


def revenue_names(country: CountryFigures) -> dict[str, str]:
    """A carbon cost, and a change in incomes, show only where a reform has one."""
    return {
        key: name
        for key, name in REVENUE_NAMES.items()
        if key not in ("carbon_cost", "income_change")
        or any(own.totals[key] for own in country.reforms)
    }


def decile_rows(country: CountryFigures) -> list[tuple[str, list[str]]]:
    """The baseline's tax and each reform's gain, as % of income, by decile and then for all."""
    rows = [("baseline tax", country.baseline, "tax", 1)]
    rows += [(reform.name, reform, "gain", 2) for reform in country.reforms]
    return [
        (
            name,
            [
                number(share, decimals, column == "gain", 100)
                for share in (*scenario.deciles[column], scenario.overall[column])
            ],
        )
        for name, scenario, column, decimals in rows
    ]


def note_subject(note: Mapping[str, Any], scenarios: int) -> str:
    """What a merged note is about, in a study with so many scenarios."""
    if note["survey"]:
        return f"{note['survey'].capitalize()} survey"
    if 0 < len(note["scenarios"]) < scenarios:
        return listed(note["scenarios"])
    return _STAGES.get(note["stage"], note["stage"])


def money(amount: float, currency: str | None) -> str:
    """An amount's size, for a sentence."""
    steps = ((1e9, " billion"), (1e6, " million"))
    size, word = next((step for step in steps if abs(amount) >= step[0]), (1, ""))
    scaled = abs(amount) / size
    return f"{number(scaled, 1 if word and scaled < 100 else 0)}{word} {currency or ''}".strip()


def ends_of(scenario: ScenarioFigures, column: str) -> tuple[float, float] | None:
    """The first and the tenth decile's shares of income, if both have one."""
    shares = dict(scenario.deciles.select("decile", column).drop_nulls().iter_rows())
    return (shares[1], shares[10]) if 1 in shares and 10 in shares else None


def heading(name: str) -> str:
    """A scenario's name as a title: zero_rate_food reads "Zero rate food"."""
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:]


def baseline_sentence(country: CountryFigures) -> str:
    baseline = country.baseline
    text = (
        f"Households pay {money(baseline.totals['net_revenue'], country.currency)} a year in VAT"
        " and excises"
    )
    if baseline.totals["net_revenue"] < 0:
        text = text.replace("pay", "receive", 1).replace(
            "in VAT and excises", "in subsidies, net of tax"
        )
    if ends := ends_of(baseline, "tax"):
        text += (
            f": {percent(ends[0])} of the income of the poorest tenth of people, and"
            f" {percent(ends[1])} of the richest tenth's"
        )
    return f"{text}."


def revenue_sentence(scenario: ScenarioFigures, currency: str | None) -> str:
    """With a carbon price, what households pay is not what their treasury gets."""
    if "year" in scenario.settings:
        earned = scenario.totals["feedback_income"]
        return (
            "With that year's prices and incomes over the baseline's, today's households would"
            f" have {money(earned, currency)} a year {'more' if earned >= 0 else 'less'} income,"
            " before prices."
        )
    change = scenario.changes["net_revenue"]
    is_moved = abs(change) > max(0.5, 1e-9 * abs(scenario.totals["net_revenue"]))
    if scenario.settings.get("carbon_price"):
        amount = (
            f"{money(change, currency)} a year {'more' if change > 0 else 'less'}"
            if is_moved
            else "no more"
        )
        return f"Net of any transfers, households pay {amount} in taxes and the carbon price."
    if not is_moved:
        return "Net revenue does not change."
    return f"Net revenue {'rises' if change > 0 else 'falls'} by {money(change, currency)} a year."


def reform_sentences(scenario: ScenarioFigures) -> str:
    sentences = []
    if ends := ends_of(scenario, "gain"):
        poorest, richest = map(_fate, ends)
        sentences.append(
            f"The poorest tenth {poorest} of their income; the richest tenth {richest}."
        )
    winners, losers = (scenario.indicators[name] or 0 for name in ("winners", "losers"))
    gain = f"{_people(winners)} of people gain" if winners else "nobody gains"
    lose = (
        f"{_people(losers)} {'lose' if winners else 'of people lose'}" if losers else "nobody loses"
    )
    sentences.append(f"In all, {gain} and {lose}.")
    return " ".join(sentences)


def _fate(share: float) -> str:
    if share == 0:
        return "lose none"
    size = "less than 0.01%" if abs(share) < 5e-5 else percent(abs(share), 2)
    return f"{'gain' if share > 0 else 'lose'} {size}"


def _people(share: float) -> str:
    """Never rounds some to none, or nearly all to all."""
    if 0 < share < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 - 1e-12 else percent(share, 0)
