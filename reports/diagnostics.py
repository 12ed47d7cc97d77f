"""The report's section on how good the imputation is, and how much the surveys cover."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from whopays.catalog.reference.codes import ALL
from whopays.reports.chart_rows import Rows
from whopays.reports.disclosure import PublicWarehouse
from whopays.reports.wording import marked, number, percent, starred

MOST_USES = 12  # the last bar holds all donors used so often or more
SURVEYS = {"budget": "Observed", "income": "Imputed"}
ITEMS = {
    "01": "Food and soft drinks",
    "02": "Alcohol and tobacco",
    "03": "Clothing",
    "04": "Housing and energy",
    "05": "Household goods",
    "06": "Health",
    "07": "Transport",
    "08": "Communication",
    "09": "Recreation",
    "10": "Education",
    "11": "Restaurants and hotels",
    "12": "Other",
    ALL: "All spending",
    "vat": "VAT",
    "excises": "Excises",
}
_TABLES = (
    *("match_covariates", "match_quantiles", "match_categories", "match_coefficients"),
    *("match_ventiles", "match_reuse", "match_scores", "match_statistics", "coverage", "surveys"),
)


@dataclass(frozen=True)
class Diagnostics:
    """One country's tables."""

    tables: dict[str, pl.DataFrame]

    @property
    def statistics(self) -> dict[str, float | None]:
        return dict(self.tables["match_statistics"].drop("sample", "flag").iter_rows())

    def sentences(self) -> str:
        found, parts = self.statistics, []
        error, sampling = found.get("split_error"), found.get("split_sampling_error")
        if error is not None and sampling:
            parts.append(
                "With half of the budget survey imputed from the other half, mean spending on a "
                f"category in a subgroup is off by {percent(error)}, where sampling alone gives "
                f"{percent(sampling)}: {error / sampling:.2f} times as much."
            )
        if "donors_used" in found:
            parts.append(
                f"The match uses {number(found['donors_used'])} donors, up to"
                f" {number(found['max_reuse'])} times each, which are worth"
                f" {number(found['effective_donors'])} of equal weight. The median distance is"
                f" {number(found['median_distance'], 2)}, and 99% are within"
                f" {number(found['p99_distance'], 2)}."
            )
        gaps = [number(value, 3) for name, value in found.items() if name.startswith("correlation")]
        parts.append(
            f"Correlations differ between the surveys by {gaps[0]} on average among covariates, by"
            f" {gaps[1]} between covariates and spending, and by {gaps[2]} among categories of"
            " spending."
        )
        return starred(" ".join(parts), self.tables["match_statistics"]["flag"][0])

    def covariates(self) -> list[tuple[str, ...]]:
        rows = []
        for name, level, *values, _, flag in self.tables["match_covariates"].iter_rows():
            decimals = 0 if name == "income" else 2
            texts = (percent(value) if level else number(value, decimals) for value in values)
            rows.append((f"{name}: {level}" if level else name, *(marked(t, flag) for t in texts)))
        return rows

    def quantiles(self, variable: str) -> Rows:
        own = self.tables["match_quantiles"].filter(variable=variable)
        return own.drop("variable", "sample").to_dicts()

    def reuse(self) -> Rows:
        uses = pl.col("uses").clip(upper_bound=MOST_USES)
        rows = self.tables["match_reuse"].group_by(uses).agg(pl.col("donors").sum()).sort("uses")
        return [{"uses": f"{n}{'+' * (n == MOST_USES)}", "donors": d} for n, d in rows.iter_rows()]

    def ventiles(self) -> Rows:
        return (
            self.tables["match_ventiles"]
            .select(
                pl.col("category").replace(ALL, ITEMS[ALL]),
                "ventile",
                pl.col("share").round_sig_figs(3),
                pl.col("survey").replace(SURVEYS),
                "flag",
            )
            .to_dicts()
        )

    def categories(self) -> list[dict[str, Any]]:
        """Each category's model, and its worst grouping in the split-sample score."""
        fits = {row["category"]: row for row in self.tables["match_categories"].to_dicts()}
        slopes = self.tables["match_coefficients"].filter(
            equation="log share", regressor="log income"
        )
        by_category = slopes.rows_by_key("category", named=True, unique=True)
        scores = self.tables["match_scores"].sort(pl.col("error") - pl.col("sampling_error"))
        worst = {row["category"]: row for row in scores.to_dicts()}
        names = dict.fromkeys([*fits, *self.tables["match_scores"]["category"]])
        return [
            {"category": name}
            | fits.get(name, {})
            | by_category.get(name, {})
            | worst.get(name, {})
            | {"slope_flag": by_category.get(name, {}).get("flag")}
            for name in names
            if name in worst or fits[name]["buyers"]
        ]

    def coverage(self) -> list[dict[str, Any]]:
        """Nothing, unless there is another survey or the accounts to compare with."""
        table = self.tables["coverage"]
        if not self.statistics and not table["national_accounts"].count():
            return []
        is_2018 = "coicop2018" in self.tables["surveys"]["classification"].to_list()
        names = ITEMS | ({"12": "Insurance and finance", "13": "Other"} if is_2018 else {})
        return table.select(
            pl.col("item").replace(names),
            "results",
            "flag",
            *(
                pl.when(pl.col(other) != 0).then(pl.col("results") / pl.col(other)).alias(other)
                for other in ("budget_survey", "national_accounts")
            ),
        ).to_dicts()


def read_diagnostics(warehouse: PublicWarehouse) -> dict[str, Diagnostics]:
    tables = {name: warehouse.table(name) for name in _TABLES}
    return {
        country: Diagnostics(
            {n: t.filter(country=country).drop("country") for n, t in tables.items()}
        )
        for country in warehouse.table("countries")["country"]
    }
