"""How good the imputation is: the two surveys side by side, the donors, and the models' fit."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from whopays.catalog.reference.codes import ALL
from whopays.reports.chart_rows import ChartRows
from whopays.reports.chart_style import GAIN, INK, LOSS, ROWS, alt, coloured, panel_header
from whopays.reports.disclosure import PublicWarehouse
from whopays.reports.registry import ReportChart, ReportSection
from whopays.reports.wording import ITEM_NAMES, SURVEY_NAMES, marked, number, percent, starred

MOST_USES = 12  # the last bar holds all donors that are used so often or more
MATCH_TABLES = (
    "match_categories",
    "match_coefficients",
    "match_covariates",
    "match_quantiles",
    "match_reuse",
    "match_scores",
    "match_statistics",
    "match_ventiles",
)


@dataclass(frozen=True)
class ImputationFigures:
    """The diagnostics of one country's predictive mean matching (PMM)."""

    tables: dict[str, pl.DataFrame]  # the country's rows of `MATCH_TABLES`

    def sentences(self) -> str:
        """Give the split-sample error, the use of donors, and the gaps between correlations."""
        table = self.tables["match_statistics"]
        statistics = dict(table.select("statistic", "value").iter_rows())
        sentences = [
            _split_sample_sentence(statistics),
            _donor_sentences(statistics),
            _correlation_sentence(statistics),
        ]
        return starred(" ".join(filter(None, sentences)), table["flag"][0])

    def quantiles(self, variable: str) -> pl.DataFrame:
        """Return the percentiles of income or of spending in the two surveys."""
        return self.tables["match_quantiles"].filter(variable=variable).drop("variable", "sample")

    def reuse(self) -> ChartRows:
        """Return the number of donors by how often each is used."""
        uses = pl.col("uses").clip(upper_bound=MOST_USES)
        counts = self.tables["match_reuse"].group_by(uses).agg(pl.sum("donors")).sort("uses")
        return [
            {"uses": f"{times}+" if times == MOST_USES else str(times), "donors": donors}
            for times, donors in counts.iter_rows()
        ]

    def ventiles(self) -> pl.DataFrame:
        """Return each category's observed and imputed share of income, by ventile of income."""
        return self.tables["match_ventiles"].select(
            pl.col("category").replace(ALL, ITEM_NAMES[ALL]),
            "ventile",
            pl.col("share").round_sig_figs(3),
            pl.col("survey").replace(SURVEY_NAMES),
            "flag",
        )

    def categories(self) -> list[dict[str, Any]]:
        """Return each category's model, and its worst grouping in the split-sample score."""
        fits = _by_category(self.tables["match_categories"])
        slopes = _by_category(
            self.tables["match_coefficients"].filter(equation="log share", regressor="log income")
        )
        scores = self.tables["match_scores"]
        worst_scores = _by_category(scores.sort(pl.col("error") - pl.col("sampling_error")))
        rows = []
        for name in dict.fromkeys([*fits, *scores["category"]]):
            if name in worst_scores or fits[name]["buyers"]:
                slope = slopes.get(name, {})
                row = fits.get(name, {}) | slope | worst_scores.get(name, {})
                rows.append(row | {"slope_flag": slope.get("flag")})
        return rows

    def covariates(self) -> list[list[str]]:
        """Return each covariate's mean, or each level's share of households, in both surveys."""
        rows = []
        for row in self.tables["match_covariates"].iter_rows(named=True):
            values = (row["budget"], row["income"])
            if row["level"]:
                title = f"{row['covariate']}: {row['level']}"
                texts = [percent(value) for value in values]
            else:
                title = row["covariate"]
                texts = [number(value, 0 if title == "income" else 2) for value in values]
            rows.append([title, *(marked(text, row["flag"]) for text in texts)])
        return rows


def _by_category(table: pl.DataFrame) -> dict[str, dict[str, Any]]:
    """Return each category's last row."""
    return {row["category"]: row for row in table.iter_rows(named=True)}


def _split_sample_sentence(statistics: dict[str, float | None]) -> str:
    error = statistics.get("split_error")
    sampling_error = statistics.get("split_sampling_error")
    if error is None or not sampling_error:
        return ""
    return (
        "With half of the budget survey imputed from the other half, mean spending on a category"
        f" in a subgroup is off by {percent(error)}, where sampling alone gives"
        f" {percent(sampling_error)}: {error / sampling_error:.2f} times as much."
    )


def _donor_sentences(statistics: dict[str, float | None]) -> str:
    if "donors_used" not in statistics:
        return ""
    return (
        f"The match uses {number(statistics['donors_used'])} donors, up to"
        f" {number(statistics['max_reuse'])} times each, which are worth"
        f" {number(statistics['effective_donors'])} of equal weight. The median distance is"
        f" {number(statistics['median_distance'], 2)}, and 99% are within"
        f" {number(statistics['p99_distance'], 2)}."
    )


def _correlation_sentence(statistics: dict[str, float | None]) -> str:
    among_covariates, between, among_categories = (
        number(gap, 3) for name, gap in statistics.items() if name.startswith("correlation")
    )
    return (
        f"Correlations differ between the surveys by {among_covariates} on average among"
        f" covariates, by {between} between covariates and spending, and by {among_categories}"
        " among categories of spending."
    )


def read_imputation(public: PublicWarehouse) -> dict[str, ImputationFigures]:
    """Return the diagnostics of each country that has any, by its code."""
    tables = {name: public.table(name) for name in MATCH_TABLES}
    return {
        country: ImputationFigures(
            {name: table.filter(country=country).drop("country") for name, table in tables.items()}
        )
        for country in set(tables["match_statistics"]["country"])
    }


def quantiles_chart() -> Any:
    """Plot one survey's percentiles against the other's, with the line on which they agree."""
    axis = alt.Axis(format="~s", tickCount=5)
    chart = alt.Chart(ROWS).encode(alt.X("budget:Q", title="Budget survey", axis=axis))
    agreement = chart.mark_line(color=INK, strokeWidth=1, aria=False).encode(y="budget:Q")
    points = chart.mark_circle(color=GAIN, size=22, opacity=0.8).encode(
        alt.Y("income:Q", title="Income survey", axis=axis),
        tooltip=[
            "percentile:O",
            alt.Tooltip("budget:Q", format=","),
            alt.Tooltip("income:Q", format=","),
        ],
    )
    return alt.layer(points, agreement).resolve_axis(y="shared").properties(height=215)


def reuse_chart() -> Any:
    """Draw the histogram of how often a donor is used."""
    return (
        alt.Chart(ROWS, height=215)
        .mark_bar(color=GAIN)
        .encode(
            alt.X(
                "uses:O", sort=None, title="Recipients of one donor", axis=alt.Axis(labelAngle=0)
            ),
            alt.Y("donors:Q", title=None, axis=alt.Axis(tickCount=5)),
            tooltip=["uses:O", alt.Tooltip("donors:Q", format=",")],
        )
    )


def ventiles_chart() -> Any:
    """Draw each category's observed and imputed Engel curves in a small panel."""
    return (
        alt.Chart(ROWS, height=75, width=150)
        .mark_line(strokeWidth=1.5)
        .encode(
            alt.X(
                "ventile:Q",
                title=None,
                scale=alt.Scale(domain=[1, 20], nice=False),
                axis=alt.Axis(values=[1, 10, 20], grid=False),
            ),
            alt.Y(
                "share:Q",
                title=None,
                axis=alt.Axis(format="~%", tickCount=3, minExtent=36, maxExtent=36),
            ),
            coloured("survey", {SURVEY_NAMES["budget"]: LOSS, SURVEY_NAMES["income"]: GAIN}),
            tooltip=["survey:N", "ventile:O", alt.Tooltip("share:Q", format=".2%")],
        )
        .facet(alt.Facet("category:N", sort=None, title=None, header=panel_header()), spacing=12)
        .resolve_scale(y="independent")
    )


SECTION = ReportSection(
    places={"country": 120},
    read=read_imputation,
    charts={
        "quantiles": ReportChart(quantiles_chart),
        "reuse": ReportChart(reuse_chart),
        "ventiles": ReportChart(ventiles_chart, percent_columns=("share",)),
    },
    template=Path(__file__).with_suffix(".html"),
)
