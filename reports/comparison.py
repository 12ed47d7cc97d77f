"""Countries side by side, in shares and points, since their currencies differ."""

from dataclasses import dataclass

from whopays.catalog.errors import listed
from whopays.reports.chart_rows import Rows
from whopays.reports.figures import CountryFigures, ScenarioFigures
from whopays.reports.wording import decile_share, ends_of, marked, number, span

ENDS = {1: "Poorest tenth", 10: "Richest tenth"}


@dataclass(frozen=True)
class Comparison:
    """One scenario, in each country that has it."""

    results: list[tuple[CountryFigures, ScenarioFigures]]
    column: str  # tax at the baseline, and else gain

    @property
    def scenario(self) -> ScenarioFigures:
        return self.results[0][1]

    def sentence(self) -> str:
        known = [
            (country.name, texts, [decile_share(own, self.column, n)[0] or 0 for n in ENDS])
            for country, own in self.results
            if (texts := ends_of(own, self.column))
        ]
        if not known:
            return "No country has figures for both its poorest and its richest tenth."
        is_gain = self.column == "gain"

        def extent(side: int) -> str:
            ranked = sorted(known, key=lambda own: own[2][side])
            low, high = (f"{texts[side]} in {name}" for name, texts, _ in (ranked[0], ranked[-1]))
            if len(known) == 1:
                return low
            return f"{low} at worst, and {high} at best" if is_gain else f"from {low} to {high}"

        worse = sum((rich - poor) * (1 if is_gain else -1) > 1e-9 for *_, (poor, rich) in known)
        among = f"{worse or 'none'} of {len(self.results)} countries"
        if worse == len(self.results):
            among = f"all {worse} countries" if worse > 2 else listed([own[0] for own in known])
        if unknown := len(self.results) - len(known):
            among += f", and {unknown} cannot be compared"
        if is_gain:
            return (
                f"For their income, the poorest tenth fare worse than the richest in {among}."
                f" They {extent(0)}. The richest {extent(1)}."
            )
        return (
            "VAT and excises take more of the poorest tenth's income than of the richest's in"
            f" {among}. The poorest pay {extent(0)}; the richest pay {extent(1)}."
        )

    def ends(self) -> Rows:
        rows = []
        for country, own in self.results:
            for decile, group in ENDS.items():
                share, flag = decile_share(own, self.column, decile)
                rows.append(
                    {"category": country.name, "group": group, "share": share, "flag": flag}
                    | own.bounds(f"{self.column}_share", decile)
                )
        return rows

    def header(self) -> list[str]:
        shares = [f"{name}, % of income" for name in (*ENDS.values(), "All")]
        if self.column == "tax":
            return [*shares, "Gini, 0 to 100", "Poverty, %"]
        return [*shares, "Gini, points", "Poverty, points", "Net revenue, % of the baseline's"]

    def cells(self, country: CountryFigures, own: ScenarioFigures) -> list[tuple[str, str]]:
        """Each with its interval."""
        is_gain, cells = self.column == "gain", []
        for decile in (*ENDS, None):
            share, flag = decile_share(own, self.column, decile)
            interval = own.interval("deciles", f"{self.column}_share", decile)
            cells.append((marked(self._shown(share), flag), span(interval, 1 + is_gain, is_gain)))
        for name in ("gini", "poverty_rate"):
            text = number(own.indicator_against(country.baseline, name), 2, is_gain, 100)
            interval = own.interval("indicators", name)
            cells.append((marked(text, own.flags[name]), span(interval, 2, is_gain)))
        if is_gain:
            before = country.baseline.totals["net_revenue"]
            change = own.changes["net_revenue"] / before if before > 0 else None
            cells.append((marked(number(change, 1, True, 100), country.flag), ""))
        return cells

    def _shown(self, share: float | None) -> str:
        is_gain = self.column == "gain"
        return number(share, 1 + is_gain, is_gain, 100)


def compare(countries: list[CountryFigures]) -> list[Comparison]:
    """The baseline, and then each reform. Nothing for a single country."""
    if len(countries) < 2:
        return []
    results: dict[str, list[tuple[CountryFigures, ScenarioFigures]]] = {}
    for country in countries:
        for own in (country.baseline, *country.reforms):
            results.setdefault(own.name, []).append((country, own))
    return [
        Comparison(own, "gain" if position else "tax")
        for position, own in enumerate(results.values())
    ]
