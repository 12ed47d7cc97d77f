"""A country's workbook on its imputation (Capéau et al. 2022, Appendix B)."""

from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from whopays.catalog.reference.codes import ALL
from whopays.reports.diagnostics import ITEMS, SURVEYS
from whopays.reports.disclosure import SAMPLED, Samples, aggregate
from whopays.reports.exports.about import About
from whopays.reports.exports.blocks import INDEX, MONEY, SHARE, WHOLE, block_of, figure
from whopays.storage.writers.spreadsheet import Block, Cell, Tab

_SURVEYS = {"budget": "Budget survey", "income": "Income survey"}
_VENTILE_COLUMNS = {
    "share": ("spending over income", SHARE),
    "mean_share": ("mean share", SHARE),
    "mean_income": ("mean income", WHOLE),
}


@dataclass(frozen=True)
class Imputation:
    samples: Samples
    about: About

    @cached_property
    def countries(self) -> list[str]:
        matched = self.samples.warehouse.table("surveys").filter(survey="income")["country"]
        return [country for country in self.about.countries if country in set(matched)]

    @cached_property
    def _tables(self) -> dict[str, pl.DataFrame]:
        names = [name for name in SAMPLED if name.startswith("match_")]
        return {name: aggregate(self.samples, name) for name in (*names, "coverage")} | {
            "match_reuse": self.samples.warehouse.table("match_reuse")
        }

    def tabs(self, country: str) -> list[Tab]:
        tables = {n: t.filter(country=country).drop("country") for n, t in self._tables.items()}
        money = f"{self.about.currency(country)} a year"

        def block(name: str, title: str, note: str = "", **styles: str) -> Block:
            own = block_of(tables[name], title, note, styles=styles)
            return replace(own, header=[_SURVEYS.get(h.lower(), h) for h in own.header])

        sheets = {
            "Descriptive statistics": [
                _covariates(block("match_covariates", "Covariates"), money),
                block(
                    "match_quantiles",
                    "Percentiles of households",
                    f"In {money}, to three digits. The income survey's spending is imputed.",
                    budget=WHOLE,
                    income=WHOLE,
                ),
            ],
            "Regression results": [
                _categories(tables["match_categories"]),
                block(
                    "match_coefficients",
                    "Coefficients",
                    "Regressors are centred on the donors' means. Errors are not robust.",
                    coefficient=INDEX,
                    standard_error=INDEX,
                ),
            ],
            "Ventiles": [
                _ventiles(own, ITEMS[ALL] if category == ALL else category)
                for (category,), own in tables["match_ventiles"].group_by(
                    "category", maintain_order=True
                )
            ],
            "Correlations": [
                block("match_correlations", "Covariates and income shares", "Weighted.")
            ],
            "Match quality": [
                block("match_statistics", "Summary", value="#,##0.000"),
                block(
                    "match_scores",
                    "Split-sample errors",
                    "In mean spending by subgroup, with half of the donors imputed from the rest.",
                    error=SHARE,
                    sampling_error=SHARE,
                ),
                block("match_reuse", "How often donors are used"),
            ],
            "Coverage": [
                block(
                    "coverage",
                    "Baseline totals beside other sources",
                    f"By COICOP division, in {money}.",
                    **dict.fromkeys(("results", "budget_survey", "national_accounts"), WHOLE),
                )
            ],
        }
        name = self.about.countries[country]["name"]
        return [self.about.tab(country)] + [
            Tab(title, f"{name}: {title.lower()}", filled)
            for title, blocks in sheets.items()
            if (filled := [own for own in blocks if own.rows])
        ]


def _covariates(block: Block, money: str) -> Block:
    rows = [
        [
            *row[:2],
            *(replace(cell, style=SHARE if row[1].value else MONEY) for cell in row[2:4]),
            *row[4:],
        ]
        for row in block.rows
    ]
    note = f"Weighted means, with income in {money}, and each level's share of households."
    return replace(block, note=note, rows=rows)


def _categories(table: pl.DataFrame) -> Block:
    block = block_of(
        table.select("category", "model", "pseudo_r2", "used", "buyers", "flag"),
        "Fit by category",
        "Green ones enter the distance.",
    )
    rows = [
        [replace(row[0], look="chosen") if is_used else row[0], *row[1:]]
        for row, is_used in zip(block.rows, table["used"], strict=True)
    ]
    return replace(block, header=[h.replace(" r2", "-R²") for h in block.header], rows=rows)


def _ventiles(table: pl.DataFrame, title: str) -> Block:
    """The surveys side by side, each with a sample of its own."""
    found = table.rows_by_key(["ventile", "survey"], named=True, unique=True)
    rows = []
    for ventile in table["ventile"].unique().sort():
        both = [found.get((ventile, survey)) for survey in SURVEYS]
        figures = [
            figure(row[name], style, row["flag"]) if row else Cell(None)
            for name, (_, style) in _VENTILE_COLUMNS.items()
            for row in both
        ]
        rows.append(
            [Cell(ventile), *figures, *(Cell(r["sample"] if r else None, WHOLE) for r in both)]
        )
    columns = [*(words for words, _ in _VENTILE_COLUMNS.values()), "buyers"]
    header = ["Ventile", *(f"{name}: {words}" for words in columns for name in SURVEYS.values())]
    note = "By twentieth of households, observed in the budget survey and imputed in the other."
    return Block(title, note, header, rows, ("line", [1, 2]))
