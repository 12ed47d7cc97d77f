"""Which tables may leave the database as aggregates, and whose households each row rests on.

A table that is in none of the three classes is treated as microdata.
"""

from collections.abc import Callable
from typing import TypeAlias

import polars as pl

from whopays.catalog.tables.schemas import declared_tables
from whopays.reports.disclosure.rules import SUPPRESSED, disclosed
from whopays.reports.disclosure.samples import Samples, least

Count: TypeAlias = Callable[[Samples, pl.DataFrame], pl.Series]

MICRODATA = {
    *("households", "expenditures", "matches"),
    *("household_results", "household_goods", "household_responses"),
}
# Inputs, counts, records of the run, and results of models that no survey enters.
OPEN = {
    *("goods", "surveys", "match_reuse", "prices", "demand_groups"),
    *("economy", "sectors", "sector_prices", "carbon_revenue", "carbon_terms", "bridge"),
    *("projections", "projection_quintiles", "projection_parameters", "projection_checks"),
    *("scenarios", "countries", "runs", "stages", "inputs", "notes"),
}
# A row's sample is the least of these counts.
SAMPLED: dict[str, tuple[Count, ...]] = {
    "totals": (Samples.country,),
    "rebates": (Samples.country,),
    "indicators": (Samples.country, Samples.indicator),
    "intervals": (Samples.country, Samples.indicator, Samples.decile),
    "search_points": (Samples.own, Samples.objective),
    "search_results": (Samples.country, Samples.indicator, Samples.decile),
    "deciles": (Samples.own,),
    "decile_spread": (Samples.own,),
    "gain_parts": (Samples.own,),
    "group_results": (Samples.own,),
    "inflation_rates": (Samples.own,),
    "unrecycled_deciles": (Samples.country, Samples.decile),
    "good_totals": (Samples.good,),
    "decile_goods": (Samples.good,),
    "spending_factors": (Samples.good,),
    "group_budgets": (Samples.own, Samples.good_in_group),
    "inflation_contributions": (Samples.group, Samples.good_in_group),
    "coverage": (Samples.smaller_survey, Samples.item),
    "sector_coverage": (Samples.country, Samples.sector),
    "match_categories": (Samples.category,),
    "match_coefficients": (Samples.category, Samples.dummy),
    "match_covariates": (Samples.smaller_survey, Samples.level),
    "match_quantiles": (Samples.tail,),
    "match_ventiles": (Samples.ventile,),
    "match_correlations": (Samples.smaller_survey, Samples.pair),
    "match_scores": (Samples.category,),
    "match_statistics": (Samples.smaller_survey,),
    "demand_parameters": (Samples.estimate,),
    "demand_statistics": (Samples.estimate,),
    "elasticities": (Samples.estimate,),
    "adjustment_paths": (Samples.estimate,),
    "group_elasticities": (Samples.own, Samples.estimate),
    "macro_results": (Samples.surveyed,),
    "spillovers": (Samples.surveyed,),
    "linearised_results": (Samples.surveyed,),
    "multipliers": (Samples.surveyed,),
}

_NOT_OF_HOUSEHOLDS = ("price_change", "national_accounts", "table_spending", "table_emissions")


def is_aggregate(name: str) -> bool:
    return name in OPEN or name in SAMPLED


def aggregate(samples: Samples, name: str, rows: pl.DataFrame | None = None) -> pl.DataFrame:
    """A table of `SAMPLED`, or some `rows` of it, fit to publish: with `sample` and `flag`."""
    table = samples.warehouse.table(name) if rows is None else rows
    table = table.select(*declared_tables()[name].columns)
    if name == "match_quantiles":  # a percentile is one household's value
        table = table.with_columns(pl.col("budget", "income").round_sig_figs(3))
    if name == "decile_spread":
        table = table.with_columns(pl.col(r"^p\d+$").round_sig_figs(3))
    table = under_rules(samples, table, *SAMPLED[name])
    if "grouping" in table.columns and "level" in table.columns and len(table):
        table = _without_rare_numbers(samples, table)
    if name == "search_points":  # its figures are in a text
        return table.with_columns(pl.when(pl.col("flag").ne_missing(SUPPRESSED)).then("reached"))
    return table


def _without_rare_numbers(samples: Samples, table: pl.DataFrame) -> pl.DataFrame:
    """A number that names a small group, such as a wage, may be one household's own."""
    is_number = table["level"].cast(pl.Float64, strict=False).is_not_null()
    is_rare = (samples.group(table) < samples.rules.suppress_below) & (table["flag"] == SUPPRESSED)
    is_hidden = is_number & is_rare & (table["grouping"] != "decile")
    return table.with_columns(
        level=pl.when(is_hidden).then(pl.lit("a rare value")).otherwise("level")
    )


def under_rules(samples: Samples, table: pl.DataFrame, *counts: Count) -> pl.DataFrame:
    """`sample` is null in a row that rests on no household, and such a row stays whole."""
    sample = pl.Series(dtype=pl.Int64)
    if len(table):
        sample = least(*(count(samples, table) for count in counts))
    if len(table) and "country" in table.columns:
        sample = sample.zip_with(sample.is_null(), least(sample, samples.few_donors(table)))
    enough = max(samples.rules.suppress_below, samples.rules.flag_below)
    table = table.with_columns(sample=sample.fill_null(enough))
    return disclosed(table, samples.rules, _NOT_OF_HOUSEHOLDS).with_columns(sample=sample)
