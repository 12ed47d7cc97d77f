"""The report's footprints, carbon costs and rebates: their sentences, and their charts' rows."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from whopays.catalog import BASELINE
from whopays.reports.chart_rows import Rows
from whopays.reports.disclosure import PublicWarehouse, disclosed
from whopays.reports.figures import CountryFigures, CountryTables, ScenarioFigures, ordered_sum
from whopays.reports.goods import by_category
from whopays.reports.wording import SOURCES, ends_of, marked, money, number, percent, starred

MOST_GOODS = 10

_HAS_INCOME = pl.col("income").fill_null(1) > 0  # or it is suppressed


@dataclass(frozen=True)
class EconomyFigures(CountryTables):
    about: dict[str, Any] | None

    def source_sentence(self) -> str:
        about = self.about or {}
        year = f" of {about['year']}" if about["year"] else ""
        emissions = {
            "accounts": "Emissions are those of separate accounts",
            "fuel inputs": "Emissions are derived from each sector's purchases of fuel",
        }.get(about["emissions"], "Emissions are the table's own")
        return f"The table{year} has {about['regions']} regions of {about['sectors']} sectors." + (
            f" {emissions}, and cover {about['gases'].upper()}." if about["emissions"] else ""
        )

    def footprint_sentence(self, country: CountryFigures) -> str:
        totals = country.baseline.totals
        text = (
            "What households buy and burn emits"
            f" {number(totals['emissions'] / totals['population'], 1)} tonnes a person and year:"
            f" {_by_source(totals, 'emissions')}."
        )
        ends = self._of("deciles", country, BASELINE).filter(pl.col("decile").is_in([1, 10]))
        tonnes = dict(ends.select("decile", "emissions").drop_nulls().iter_rows())
        if tonnes.get(1, 0) > 0 and 10 in tonnes:
            flag = next(filter(None, ends["flag"]), None)
            text += (
                " For each adult equivalent, the richest tenth's is"
                f" {starred(number(tonnes[10] / tonnes[1], 1), flag)} times the poorest's."
            )
        return text

    def footprints(self, country: CountryFigures) -> Rows:
        return _stacked(self._of("deciles", country, BASELINE), "emissions", pl.lit(1.0), 1)

    def footprints_by_good(self, country: CountryFigures) -> Rows:
        """In tonnes a person."""
        amount = pl.col("amount") / country.baseline.totals["population"]
        return self._of("emissions", country).select("category", amount, "flag").to_dicts()

    def coverage(self, country: CountryFigures) -> list[tuple[str, list[str]]]:
        table = self._of("sector_coverage", country)
        bought, burnt = table.filter(is_bought=True), table.filter(is_bought=False)
        items = {
            f"Spending before tax, million {country.currency or ''}".strip(): (
                bought,
                "spending",
                1e6,
            ),
            "Emissions in what is bought, kt": (bought, "emissions", 1e3),
            "Emissions from own fuel, kt": (burnt, "emissions", 1e3),
        }
        rows = []
        for name, (own, kind, size) in items.items():
            ours, theirs = (
                own[f"{side}_{kind}"].drop_nulls().cum_sum().last() for side in ("survey", "table")
            )
            if isinstance(ours, float):
                theirs = theirs if isinstance(theirs, float) else None
                cells = [number(own, factor=1 / size) for own in (ours, theirs)]
                share = starred(percent(ours / theirs if theirs else None, 0), country.flag)
                rows.append((name, [starred(cells[0], country.flag), cells[1], share]))
        return rows

    def carbon_sentences(self, reform: ScenarioFigures, country: CountryFigures) -> str:
        totals = reform.totals
        if totals["carbon_cost"] <= 0:
            return ""
        text = (
            f"Households pay {money(totals['carbon_cost'], country.currency)} of carbon price a"
            " year"
        )
        if ends := ends_of(reform, "carbon_cost"):
            text += (
                f", which is {ends[0]} of the poorest tenth's income and {ends[1]} of the richest's"
            )
        text += f": {_by_source(totals, 'carbon')}."
        collected = self._of("carbon_terms", country, reform.name)["revenue"][0]
        if collected is not None:
            change = (
                reform.changes["net_revenue"]
                + collected
                - totals["carbon_domestic"]
                - totals["carbon_imported"]
            )
            outcome = f"{'rises' if change > 0 else 'falls'} by {money(change, country.currency)}"
            text += (
                f" Industries pay the treasury {money(collected, country.currency)}, on all that"
                " they make, also for export and investment. With that, and without the carbon"
                " price in households' purchases, its balance"
                f" {outcome if abs(change) > 1e-9 * abs(collected) + 0.5 else 'does not change'}."
            )
        if (before := country.baseline.totals["emissions"]) and abs(
            change := totals["emissions"] / before - 1
        ) >= 5e-4:
            text += (
                f" Households' footprint {'falls' if change < 0 else 'rises'} by"
                f" {percent(abs(change))}, at today's emissions for each good."
            )
        return text

    def carbon_costs(self, reform: ScenarioFigures, country: CountryFigures) -> Rows:
        deciles = self._of("deciles", country, reform.name).filter(_HAS_INCOME)
        return _stacked(deciles, "carbon", pl.col("income"), 100)

    def before_and_after(self, reform: ScenarioFigures, country: CountryFigures) -> Rows:
        after = self._of("deciles", country, reform.name).filter(_HAS_INCOME)
        both = after.join(self._of("unrecycled_deciles", country, reform.name), on="decile")
        shares = both.select("decile", "flag", pl.col("gain_right", "gain") / pl.col("income"))
        return [
            {"decile": decile, "when": when, "gain": gain, "flag": flag}
            for decile, flag, *gains in shares.sort("decile").iter_rows()
            for when, gain in zip(("Before recycling", "After"), gains, strict=True)
        ]

    def rebate_sentence(self, reform: ScenarioFigures, country: CountryFigures) -> str:
        rebate = self._of("rebates", country, reform.name)
        if rebate.is_empty() or (amount := rebate["amount"][0]) == 0:
            return ""
        what, way, size = (
            ("rebate", "fall", percent(abs(amount)))
            if amount > 0
            else ("levy", "rise", percent(-amount))
        )
        cash = f"The {what} is {money(amount, country.currency)} a year for each"
        return {
            "per_capita": f"{cash} person that it reaches.",
            "per_household": f"{cash} household that it reaches.",
            "per_adult_equivalent": f"{cash} adult equivalent that it reaches.",
            "own_extra_tax": (
                f"Each household that it reaches gets {percent(amount, 0)} of its own change in"
                " tax."
            ),
            "share_of_income": f"The {what} is {size} of income.",
            "direct_tax_cut": f"That tax {way}s by {size}.",
            "vat_cut": f"VAT rates {way} by {size} of themselves.",
            "excise_cut": f"Excises {way} by {size}.",
        }[reform.settings["recycling"]["scheme"]]


def read_economy_figures(public: PublicWarehouse) -> EconomyFigures:
    about = public.table("economy")
    tables = {
        name: public.table(name)
        for name in ("deciles", "unrecycled_deciles", "rebates", "carbon_terms")
    }
    sectors = public.whole.table("sector_coverage")
    sums = sectors.group_by("country", is_bought=pl.col("sector").is_not_null()).agg(
        ordered_sum(pl.col("^(survey|table)_.*$").drop_nulls())
    )
    counted = public.counted(sums, lambda samples, table: samples.country(table))
    tables["sector_coverage"] = disclosed(counted, public.rules)
    goods = public.whole.table("good_totals", BASELINE).rename({"emissions": "amount"})
    tables["emissions"] = by_category(public, goods.drop_nulls("amount"), MOST_GOODS, ["country"])
    return EconomyFigures(tables, about.row(0, named=True) if len(about) else None)


def welfare_sentence(reform: ScenarioFigures, country: CountryFigures) -> str:
    fixed, saved = reform.totals["fixed_basket_cost"], reform.totals["behavioural_cost"]
    if not fixed or fixed < 0 or -saved < 5e-4 * fixed:
        return ""
    return (
        f"The same baskets would cost {money(fixed, country.currency)} more. By changing them,"
        f" households avoid {percent(-saved / fixed)} of that."
    )


def _by_source(totals: dict[str, Any], kind: str) -> str:
    parts = [totals[f"{kind}_{source}"] for source in SOURCES]
    own, home, abroad = (percent(part / sum(parts) if sum(parts) else None, 0) for part in parts)
    return f"{own} from their own fuel, {home} from industries at home and {abroad} from abroad"


def _stacked(deciles: pl.DataFrame, kind: str, over: pl.Expr, factor: float) -> Rows:
    shares = deciles.sort("decile").select(
        "decile", "flag", *(pl.col(f"{kind}_{source}") / over for source in SOURCES)
    )
    return [
        {"decile": decile, "kind": name, "share": share, "order": order}
        | {"top": sum(max(own or 0, 0) for own in parts), "flag": flag}
        | {"label": marked(number(None if None in parts else sum(parts), 1, factor=factor), flag)}
        for decile, flag, *parts in shares.iter_rows()
        for order, (name, share) in enumerate(zip(SOURCES.values(), parts, strict=True))
    ]
