"""Countries side by side, in shares and points, since their currencies differ."""

from dataclasses import dataclass

from whopays.reports.chart_rows import Rows
from whopays.reports.figures import CountryFigures, ScenarioFigures
from whopays.reports.wording import decile_share, marked, number, span, starred

ENDS = {1: "Poorest tenth", 10: "Richest tenth"}


@dataclass(frozen=True)
class Comparison:
    """One scenario, in each country that has it."""

    name: str
    results: list[tuple[CountryFigures, ScenarioFigures]]
    column: str  # tax at the baseline, and else gain

    def sentence(self) -> str:
        pairs = [
            (country.name, decile_share(own, self.column, 1), decile_share(own, self.column, 10))
            for country, own in self.results
        ]
        known = [
            (name, (poor, poor_flag), (rich, rich_flag))
            for name, (poor, poor_flag), (rich, rich_flag) in pairs
            if poor is not None and rich is not None
        ]
        if not known:
            return "No country has figures for both its poorest and its richest tenth."
        is_gain = self.column == "gain"

        def extent(side: int) -> str:
            ranked = sorted((ends[side][0], name, ends[side][1]) for name, *ends in known)
            texts = (
                f"{starred(self._shown(share) + '%', flag)} in {name}"
                for share, name, flag in (ranked[0], ranked[-1])
            )
            return " to ".join(dict.fromkeys(texts))

        worse = sum((rich[0] - poor[0]) * (1 if is_gain else -1) > 1e-9 for _, poor, rich in known)
        among = f"{worse or 'none'} of {len(known)} countries"
        if worse == len(known):
            among = f"all {worse} countries" if worse > 1 else known[0][0]
        if len(known) < len(pairs):
            among += f" ({len(pairs) - len(known)} more cannot be compared)"
        if is_gain:
            return (
                f"The poorest tenth fare worse than the richest in {among}. Their gain is"
                f" {extent(0)}, as a share of income; the richest tenth's is {extent(1)}."
            )
        return (
            f"VAT and excises take more of the poorest tenth's income than of the richest's in"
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
        Comparison(name, own, "gain" if position else "tax")
        for position, (name, own) in enumerate(results.items())
    ]
