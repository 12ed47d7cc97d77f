"""Numbers and results in words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from whopays.catalog.errors import listed
from whopays.catalog.study.disclosure import Disclosure
from whopays.reports.disclosure import FLAGGED, SUPPRESSED
from whopays.reports.figures import CountryFigures, ScenarioFigures
from whopays.storage.writers.spreadsheet import HIDDEN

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
INSTRUMENTS = {
    "vat": "VAT",
    "excises": "Excises",
    "carbon": "Carbon price",
    "prices": "Prices before tax",
    "transfer": "Transfers",
    "income": "Incomes",
    "response": "Response",
}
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
    "design": "Design",
    "errors": "Intervals",
    "search": "Search",
}


def number(value: float | None, decimals: int = 0, signed: bool = False, factor: float = 1) -> str:
    """What rounds to zero has no sign."""
    if value is None:
        return UNDEFINED
    rounded = round(value * factor, decimals) + 0.0
    return f"{rounded:{'+' if signed and rounded else ''},.{decimals}f}"


def percent(share: float | None, decimals: int = 1) -> str:
    return UNDEFINED if share is None else f"{number(share, decimals, factor=100)}%"


def starred(text: str, flag: str | None) -> str:
    return text + "*" * (flag == FLAGGED and text not in ("", UNDEFINED))


def marked(text: str, flag: str | None) -> str:
    """A cell under the disclosure rules."""
    return HIDDEN if flag == SUPPRESSED else starred(text, flag)


def disclosure_sentence(rules: Disclosure) -> str:
    parts = [
        f'"{HIDDEN}" stands for a figure that is suppressed, since it rests on fewer than'
        f" {rules.suppress_below} sample households" * (rules.suppress_below > 0),
        f'"*" marks a figure that rests on fewer than {rules.flag_below} sample households'
        * (rules.flag_below > rules.suppress_below),
    ]
    return "".join(f"{part}. " for part in parts if part).strip()


def span(
    interval: Mapping[str, Any] | None, decimals: int, signed: bool = False, factor: float = 100
) -> str:
    """A row of `intervals` as "1.2 to 1.4". Empty where there is none."""
    if not interval or interval["lower"] is None:
        return ""
    return " to ".join(
        number(interval[end], decimals, signed, factor) for end in ("lower", "upper")
    )


def _aside(interval: Mapping[str, Any] | None, decimals: int, factor: float, unit: str = "") -> str:
    """To follow an estimate's size. A `factor` below zero turns a loss into its size."""
    if not interval or interval["lower"] is None or interval["lower"] == interval["upper"]:
        return ""
    low, high = sorted(factor * interval[end] for end in ("lower", "upper"))
    while decimals < 4 and number(low, decimals) == number(high, decimals):
        decimals += 1
    doubt = ", so the direction is not sure" * (low < 0 < high)
    return f" ({number(low, decimals)} to {number(high, decimals)}{unit}{doubt})"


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
                marked(number(share, decimals, column == "gain", 100), flag)
                for share, flag in (
                    *scenario.deciles.select(column, "flag").iter_rows(),
                    decile_share(scenario, column, None),
                )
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
    size, word, decimals = _magnitude(amount)
    return f"{number(abs(amount) / size, decimals)}{word} {currency or ''}".strip()


def _magnitude(amount: float) -> tuple[float, str, int]:
    steps = ((1e9, " billion"), (1e6, " million"))
    size, word = next((step for step in steps if abs(amount) >= step[0]), (1, ""))
    return size, word, 1 if word and abs(amount) / size < 100 else 0


def _revenue(amount: float, scenario: ScenarioFigures, currency: str | None) -> str:
    """Net revenue or its change, with any interval."""
    size, word, decimals = _magnitude(amount)
    factor = (-1 if amount < 0 else 1) / size
    aside = _aside(scenario.interval("totals", "net_revenue"), decimals, factor, word)
    return f"{starred(money(amount, currency), scenario.totals['flag'])}{aside}"


def decile_share(
    scenario: ScenarioFigures, column: str, decile: int | None
) -> tuple[float | None, str | None]:
    """A share of a decile's income, or of everybody's, and its flag."""
    if decile is None:
        return scenario.overall[column], scenario.totals["flag"]
    table = scenario.deciles
    rows: dict[int, tuple[float | None, str | None]]
    rows = dict(zip(table["decile"], zip(table[column], table["flag"], strict=True), strict=True))
    return rows.get(decile, (None, None))


def ends_of(scenario: ScenarioFigures, column: str) -> tuple[str, str] | None:
    """The first and the tenth decile's shares of income in words, if both have one."""
    texts = []
    for decile in (1, 10):
        share, flag = decile_share(scenario, column, decile)
        if share is None:
            return None
        interval = scenario.interval("deciles", f"{column}_share", decile)
        if column == "gain":
            aside = _aside(interval, 2, -100 if share < 0 else 100, "%")
            texts.append(starred(_fate(share), flag) + aside)
        else:
            texts.append(starred(percent(share), flag) + _aside(interval, 1, 100, "%"))
    return texts[0], texts[1]


def heading(name: str) -> str:
    """A scenario's name as a title: zero_rate_food reads "Zero rate food"."""
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:]


def title(scenario: ScenarioFigures) -> str:
    year = scenario.settings.get("year")
    return heading(scenario.choice) + (f", in {year}" if year else "")


def baseline_sentence(country: CountryFigures) -> str:
    baseline = country.baseline
    amount = _revenue(baseline.totals["net_revenue"], baseline, country.currency)
    text = f"Households pay {amount} a year in VAT and excises"
    if baseline.totals["net_revenue"] < 0:
        text = text.replace("pay", "receive", 1).replace(
            "in VAT and excises", "in subsidies, net of tax"
        )
    if ends := ends_of(baseline, "tax"):
        text += (
            f": {ends[0]} of the income of the poorest tenth of people, and"
            f" {ends[1]} of the richest tenth's"
        )
    return f"{text}."


def revenue_sentence(scenario: ScenarioFigures, currency: str | None) -> str:
    """With a carbon price, what households pay is not what their treasury gets."""
    if "year" in scenario.settings:
        earned = scenario.totals["feedback_income"]
        return (
            f"Against that year's baseline, today's households would have {money(earned, currency)}"
            f" a year {'more' if earned >= 0 else 'less'} real income, before the change in the"
            " relative price of what they buy."
        )
    change = scenario.changes["net_revenue"]
    is_moved = abs(change) > max(0.5, 1e-9 * abs(scenario.totals["net_revenue"]))
    if scenario.settings.get("carbon_price"):
        amount = (
            f"{_revenue(change, scenario, currency)} a year {'more' if change > 0 else 'less'}"
            if is_moved
            else "no more"
        )
        return f"Net of any transfers, households pay {amount} in taxes and the carbon price."
    if not is_moved:
        return "Net revenue does not change."
    way = "rises" if change > 0 else "falls"
    return f"Net revenue {way} by {_revenue(change, scenario, currency)} a year."


def ends_sentence(scenario: ScenarioFigures) -> str:
    if ends := ends_of(scenario, "gain"):
        return f"The poorest tenth {ends[0]} of their income; the richest tenth {ends[1]}."
    return ""


def inequality_sentence(reform: ScenarioFigures, country: CountryFigures) -> str:
    parts = []
    for key, name in (("gini", "the Gini coefficient"), ("poverty_rate", "the poverty rate")):
        change = reform.indicator_against(country.baseline, key)
        if change is not None and abs(change) >= 5e-5:
            size = starred(number(abs(change), 2, factor=100), reform.flags[key])
            aside = _aside(reform.interval("indicators", key), 2, 100 if change > 0 else -100)
            parts.append(f"{name} {'rises' if change > 0 else 'falls'} by {size} points{aside}")
    return f"T{', and '.join(parts)[1:]}." if parts else ""


def people_sentence(scenario: ScenarioFigures) -> str:
    winners, losers = (scenario.indicators[name] or 0 for name in ("winners", "losers"))
    gain = f"{_people(winners)} of people gain" if winners else "nobody gains"
    lose = (
        f"{_people(losers)} {'lose' if winners else 'of people lose'}" if losers else "nobody loses"
    )
    return f"In all, {starred(f'{gain} and {lose}', scenario.flags['winners'])}."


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
