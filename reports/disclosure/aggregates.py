"""Which tables may leave the database as aggregates, and whose households each row rests on.

Every table is `MICRODATA`, `OPEN` or `SAMPLED`. A table that is in none of the three is treated as
microdata, so that a new table cannot leave by oversight.
"""

from collections.abc import Callable
from typing import TypeAlias

import polars as pl

from whopays.catalog.tables.schemas import declared_tables
from whopays.reports.disclosure.budget_survey import with_budget_survey_hidden
from whopays.reports.disclosure.rules import SUPPRESSED, disclosed
from whopays.reports.disclosure.sample_sizes import SampleSizes, smallest

# A method of `SampleSizes`, which gives a number of households for each row of a table.
SampleCount: TypeAlias = Callable[[SampleSizes, pl.DataFrame], pl.Series]

# These have a row for each household, and leave only when a user asks for them.
MICRODATA = {
    "households",
    "expenditures",
    "matches",
    "household_results",
    "household_goods",
    "household_responses",
}
# These leave as they are.
OPEN = {
    # Inputs, and counts of households.
    "goods",
    "surveys",
    "match_reuse",
    "prices",
    "price_updates",
    "demand_groups",
    # Results of the models that no survey enters.
    "economy",
    "sectors",
    "sector_prices",
    "carbon_revenue",
    "carbon_terms",
    "bridge",
    "projections",
    "projection_quintiles",
    "projection_parameters",
    "projection_checks",
    # Records of the run.
    "scenarios",
    "countries",
    "runs",
    "stages",
    "inputs",
    "notes",
}
# These leave under the disclosure rules. A row's sample is the smallest of its table's counts.
SAMPLED: dict[str, tuple[SampleCount, ...]] = {
    "totals": (SampleSizes.country,),
    "rebates": (SampleSizes.country,),
    "indicators": (SampleSizes.country, SampleSizes.indicator),
    "intervals": (SampleSizes.country, SampleSizes.indicator, SampleSizes.decile),
    "search_points": (SampleSizes.stated, SampleSizes.objective),
    "search_results": (SampleSizes.country, SampleSizes.indicator, SampleSizes.decile),
    "deciles": (SampleSizes.stated,),
    "decile_spread": (SampleSizes.stated,),
    "gain_parts": (SampleSizes.stated,),
    "group_results": (SampleSizes.stated,),
    "inflation_rates": (SampleSizes.stated,),
    "unrecycled_deciles": (SampleSizes.country, SampleSizes.decile),
    "good_totals": (SampleSizes.good,),
    "decile_goods": (SampleSizes.good,),
    "spending_factors": (SampleSizes.good,),
    "group_budgets": (SampleSizes.stated, SampleSizes.good_in_group),
    "inflation_contributions": (SampleSizes.group, SampleSizes.good_in_group),
    "coverage": (SampleSizes.smaller_survey, SampleSizes.item),
    "sector_coverage": (SampleSizes.country, SampleSizes.sector),
    "match_categories": (SampleSizes.category,),
    "match_coefficients": (SampleSizes.category, SampleSizes.dummy),
    "match_covariates": (SampleSizes.smaller_survey, SampleSizes.level),
    "match_quantiles": (SampleSizes.tail,),
    "match_ventiles": (SampleSizes.ventile,),
    "match_correlations": (SampleSizes.smaller_survey, SampleSizes.pair),
    "match_scores": (SampleSizes.category,),
    "match_statistics": (SampleSizes.smaller_survey,),
    "demand_parameters": (SampleSizes.estimate,),
    "demand_statistics": (SampleSizes.estimate,),
    "elasticities": (SampleSizes.estimate,),
    "adjustment_paths": (SampleSizes.estimate,),
    "group_elasticities": (SampleSizes.stated, SampleSizes.estimate),
    "macro_results": (SampleSizes.surveyed,),
    "spillovers": (SampleSizes.surveyed,),
    "linearised_results": (SampleSizes.surveyed,),
    "multipliers": (SampleSizes.surveyed,),
}

# These columns come from no survey, and stay in a row whose other figures are suppressed.
_NOT_OF_HOUSEHOLDS = ("price_change", "national_accounts", "table_spending", "table_emissions")
# A percentile is one household's value, so it is shown to only so many significant digits.
_PERCENTILE_DIGITS = 3


def is_aggregate(name: str) -> bool:
    """Return whether a table may leave the database without a user asking for microdata."""
    return name in OPEN or name in SAMPLED


def public_table(samples: SampleSizes, name: str, rows: pl.DataFrame | None = None) -> pl.DataFrame:
    """Return a table of `SAMPLED`, or the given rows of it, in a form that is fit to publish.

    It has only its declared columns, with `sample` and `flag`.
    """
    table = samples.warehouse.table(name) if rows is None else rows
    table = table.select(*declared_tables()[name].columns)
    if name == "match_quantiles":
        table = table.with_columns(pl.col("budget", "income").round_sig_figs(_PERCENTILE_DIGITS))
    if name == "decile_spread":
        table = table.with_columns(pl.col(r"^p\d+$").round_sig_figs(_PERCENTILE_DIGITS))
    table = under_rules(samples, table, *SAMPLED[name])
    if "grouping" in table.columns and "level" in table.columns and not table.is_empty():
        table = _hide_rare_numeric_levels(samples, table)
    if name == "group_results":
        table = with_budget_survey_hidden(table, samples.rules)
    if name == "search_points":
        # A point's figures are in the text `reached`, which suppressing the floats does not touch.
        table = table.with_columns(pl.when(pl.col("flag").ne_missing(SUPPRESSED)).then("reached"))
    return table


def under_rules(samples: SampleSizes, table: pl.DataFrame, *counts: SampleCount) -> pl.DataFrame:
    """Add `sample` and `flag` to a table, and suppress the figures of the rows that are too thin.

    `sample` is null in a row that rests on no household, and such a row stays whole.
    """
    sample = sample_of_rows(samples, table, *counts)
    table = table.with_columns(sample=sample.fill_null(samples.large_enough))
    return disclosed(table, samples.rules, kept=_NOT_OF_HOUSEHOLDS).with_columns(sample=sample)


def sample_of_rows(samples: SampleSizes, table: pl.DataFrame, *counts: SampleCount) -> pl.Series:
    """Return the smallest of the counts for each row, or null where none of them applies.

    A country's budget survey, if it is small, caps the sample of every row that has one.
    """
    if table.is_empty():
        return pl.Series(dtype=pl.Int64)
    sample = smallest(*(count(samples, table) for count in counts))
    if "country" not in table.columns:
        return sample
    capped = smallest(sample, samples.few_donors(table))
    return pl.select(pl.when(sample.is_not_null()).then(capped)).to_series()


def _hide_rare_numeric_levels(samples: SampleSizes, table: pl.DataFrame) -> pl.DataFrame:
    """Hide the number that names a small group, such as a wage: it may be one household's own."""
    is_number = table["level"].cast(pl.Float64, strict=False).is_not_null()
    is_rare = (samples.group(table) < samples.rules.suppress_below) & (table["flag"] == SUPPRESSED)
    is_hidden = is_number & is_rare & (table["grouping"] != "decile")
    return table.with_columns(
        level=pl.when(is_hidden).then(pl.lit("a rare value")).otherwise("level")
    )
