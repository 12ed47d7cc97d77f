"""A country's workbook on the imputation of its spending (Capéau et al. 2022, Appendix B)."""

from dataclasses import dataclass, replace
from functools import cached_property

import polars as pl

from whopays.catalog import Tables
from whopays.catalog.reference.codes import ALL
from whopays.reports.disclosure import SAMPLED, SampleSizes, public_table
from whopays.reports.exports.about import AboutRun
from whopays.reports.exports.sheet_tables import (
    INDEX,
    MONEY,
    SHARE,
    WHOLE,
    figure_cell,
    sheet_table,
)
from whopays.reports.wording import ITEM_NAMES, SURVEY_NAMES
from whopays.storage.writers.spreadsheet import SheetCell, SheetChart, SheetTable, Worksheet

# Any other column's title is its name in words.
_COLUMN_TITLES = {"budget": "Budget survey", "income": "Income survey", "pseudo_r2": "Pseudo-R²"}
# The title and the format of each figure in a table of ventiles.
_VENTILE_FIGURES = {
    "share": ("spending over income", SHARE),
    "mean_share": ("mean share", SHARE),
    "mean_income": ("mean income", WHOLE),
}


@dataclass(frozen=True)
class ImputationWorkbooks:
    """This makes the sheets of each country's workbook. It reads each table once, for all."""

    samples: SampleSizes
    about: AboutRun

    @cached_property
    def countries(self) -> list[str]:
        """Return the countries that have an income survey, to which spending was imputed."""
        surveys = self.samples.warehouse.table("surveys")
        imputed = set(surveys.filter(survey="income")["country"])
        return [country for country in self.about.countries if country in imputed]

    def worksheets(self, country: str) -> list[Worksheet]:
        """Return a country's sheets, without the tables and the sheets that would be empty."""
        frames = {
            name: frame.filter(country=country).drop("country")
            for name, frame in self._public_frames.items()
        }
        money = f"{self.about.currency(country)} a year"
        sheets = {
            "Descriptive statistics": _descriptive_statistics(frames, money),
            "Regression results": _regression_results(frames),
            "Ventiles": _ventiles(frames),
            "Correlations": _correlations(frames),
            "Match quality": _match_quality(frames),
            "Coverage": _coverage(frames, money),
        }
        country_name = self.about.country_name(country)
        worksheets = [self.about.worksheet(country)]
        for name, tables in sheets.items():
            filled = [table for table in tables if table.rows]
            if filled:
                worksheets.append(Worksheet(name, f"{country_name}: {name.lower()}", filled))
        return worksheets

    @cached_property
    def _public_frames(self) -> Tables:
        names = [name for name in SAMPLED if name.startswith("match_")]
        frames = {name: public_table(self.samples, name) for name in [*names, "coverage"]}
        frames["match_reuse"] = self.samples.warehouse.table("match_reuse")
        return frames


def _descriptive_statistics(frames: Tables, money: str) -> list[SheetTable]:
    percentiles = _table(
        frames["match_quantiles"],
        "Percentiles of households",
        f"In {money}, to three digits. The income survey's spending is imputed.",
        budget=WHOLE,
        income=WHOLE,
    )
    return [_covariates(frames["match_covariates"], money), percentiles]


def _covariates(frame: pl.DataFrame, money: str) -> SheetTable:
    """Return each covariate's mean in both surveys or, in a row with a level, its share."""
    note = f"Weighted means, with income in {money}, and each level's share of households."
    table = _table(frame, "Covariates", note)
    rows = []
    for covariate, level, in_budget_survey, in_income_survey, *others in table.rows:
        number_format = SHARE if level.value else MONEY
        means = [
            replace(in_budget_survey, number_format=number_format),
            replace(in_income_survey, number_format=number_format),
        ]
        rows.append([covariate, level, *means, *others])
    return replace(table, rows=rows)


def _regression_results(frames: Tables) -> list[SheetTable]:
    coefficients = _table(
        frames["match_coefficients"],
        "Coefficients",
        "Regressors are centred on the donors' means. Errors are not robust.",
        coefficient=INDEX,
        standard_error=INDEX,
    )
    return [_fit_by_category(frames["match_categories"]), coefficients]


def _fit_by_category(frame: pl.DataFrame) -> SheetTable:
    """Return each category's fit, with the categories that enter the distance in green."""
    frame = frame.select("category", "model", "pseudo_r2", "used", "buyers", "flag")
    table = _table(frame, "Fit by category", "Green ones enter the distance.")
    rows = []
    for (category, *others), is_used in zip(table.rows, frame["used"], strict=True):
        rows.append([replace(category, look="chosen") if is_used else category, *others])
    return replace(table, rows=rows)


def _ventiles(frames: Tables) -> list[SheetTable]:
    by_category = frames["match_ventiles"].group_by("category", maintain_order=True)
    return [
        _ventiles_of_category(frame, ITEM_NAMES[ALL] if category == ALL else category)
        for (category,), frame in by_category
    ]


def _ventiles_of_category(frame: pl.DataFrame, title: str) -> SheetTable:
    """Return the two surveys side by side, each with its own sample, and a chart of the shares."""
    header = ["Ventile"]
    for figure_title, _ in _VENTILE_FIGURES.values():
        header += [f"{survey_title}: {figure_title}" for survey_title in SURVEY_NAMES.values()]
    header += [f"{survey_title}: buyers" for survey_title in SURVEY_NAMES.values()]

    stored = frame.rows_by_key(["ventile", "survey"], named=True, unique=True)
    rows = []
    for ventile in frame["ventile"].unique().sort():
        surveys = [stored.get((ventile, survey)) for survey in SURVEY_NAMES]
        cells = [SheetCell(ventile)]
        for name, (_, number_format) in _VENTILE_FIGURES.items():
            cells += [
                figure_cell(row[name], number_format, row["flag"]) if row else SheetCell(None)
                for row in surveys
            ]
        cells += [SheetCell(row["sample"] if row else None, WHOLE) for row in surveys]
        rows.append(cells)
    note = "By twentieth of households, observed in the budget survey and imputed in the other."
    return SheetTable(title, note, header, rows, SheetChart("line", columns=[1, 2]))


def _correlations(frames: Tables) -> list[SheetTable]:
    return [_table(frames["match_correlations"], "Covariates and income shares", "Weighted.")]


def _match_quality(frames: Tables) -> list[SheetTable]:
    return [
        _table(frames["match_statistics"], "Summary", value="#,##0.000"),
        _table(
            frames["match_scores"],
            "Split-sample errors",
            "In mean spending by subgroup, with half of the donors imputed from the rest.",
            error=SHARE,
            sampling_error=SHARE,
        ),
        _table(frames["match_reuse"], "How often donors are used"),
    ]


def _coverage(frames: Tables, money: str) -> list[SheetTable]:
    return [
        _table(
            frames["coverage"],
            "Baseline totals beside other sources",
            f"By COICOP division, in {money}.",
            results=WHOLE,
            budget_survey=WHOLE,
            national_accounts=WHOLE,
        )
    ]


def _table(frame: pl.DataFrame, title: str, note: str = "", **number_formats: str) -> SheetTable:
    """Return a frame as a table whose columns' titles read as words."""
    header = [
        _COLUMN_TITLES.get(name, name.replace("_", " ").capitalize()) for name in frame.columns
    ]
    return sheet_table(frame, title, header, note, number_formats)
