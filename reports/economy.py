"""The report's footprints, carbon costs and rebates: their sentences, and their charts' rows."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from whopays.catalog import BASELINE
from whopays.reports.chart_rows import REST, Rows
from whopays.reports.figures import (
    CountryFigures,
    CountryTables,
    ScenarioFigures,
    ordered_sum,
    with_category,
)
from whopays.reports.wording import (
    SOURCES,
    ends_of,
    money,
    number,
    percent,
)
from whopays.storage.warehouse import Warehouse

MOST_GOODS = 10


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
        tonnes = dict(
            self._of("deciles", country, BASELINE).select("decile", "emissions").iter_rows()
        )
        if tonnes.get(1, 0) > 0 and 10 in tonnes:
            text += (
                " For each adult equivalent, the richest tenth's is"
                f" {number(tonnes[10] / tonnes[1], 1)} times the poorest's."
            )
        return text

    def footprints(self, country: CountryFigures) -> Rows:
        return _stacked(self._of("deciles", country, BASELINE), "emissions", pl.lit(1.0), 1)

    def footprints_by_good(self, country: CountryFigures) -> Rows:
        """In tonnes a person."""
        goods = (
            self._of("good_totals", country)
            .group_by("category")
            .agg(ordered_sum(pl.col("emissions")))
        )
        rows = goods.sort("emissions", "category", descending=True).rows()
        if len(rows) > MOST_GOODS:
            rows = [*rows[: MOST_GOODS - 1], (REST, sum(own for _, own in rows[MOST_GOODS - 1 :]))]
        return [
            {"category": name, "amount": own / country.baseline.totals["population"]}
            for name, own in rows
        ]

    def coverage(self, country: CountryFigures) -> list[tuple[str, list[str]]]:
        table = self._of("sector_coverage", country)
        bought, burnt = table.drop_nulls("sector"), table.filter(pl.col("sector").is_null())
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
                rows.append((name, [*cells, percent(ours / theirs if theirs else None, 0)]))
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
                f", which is {percent(ends[0])} of the poorest tenth's income and"
                f" {percent(ends[1])} of the richest's"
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
        deciles = self._of("deciles", country, reform.name).filter(pl.col("income") > 0)
        return _stacked(deciles, "carbon", pl.col("income"), 100)

    def before_and_after(self, reform: ScenarioFigures, country: CountryFigures) -> Rows:
        after = self._of("deciles", country, reform.name).filter(pl.col("income") > 0)
        both = after.join(self._of("unrecycled_deciles", country, reform.name), on="decile")
        shares = both.select("decile", pl.col("gain_right", "gain") / pl.col("income")).sort(
            "decile"
        )
        return [
            {"decile": decile, "when": when, "gain": gain}
            for decile, *gains in shares.iter_rows()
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


def read_economy_figures(warehouse: Warehouse) -> EconomyFigures:
    about, goods = warehouse.table("economy"), warehouse.table("goods")
    tables = {
        name: warehouse.table(name)
        for name in ("deciles", "unrecycled_deciles", "rebates", "carbon_terms", "sector_coverage")
    }
    tables["good_totals"] = with_category(warehouse.table("good_totals", BASELINE), goods)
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
        "decile", *(pl.col(f"{kind}_{source}") / over for source in SOURCES)
    )
    return [
        {"decile": decile, "kind": name, "share": share, "order": order}
        | {"top": sum(max(own, 0) for own in parts), "label": number(sum(parts), 1, factor=factor)}
        for decile, *parts in shares.iter_rows()
        for order, (name, share) in enumerate(zip(SOURCES.values(), parts, strict=True))
    ]
