"""The disclosure rules for the budget survey's own figures, which have a sample of their own."""

import polars as pl

from whopays.catalog.study.disclosure import Disclosure
from whopays.reports.disclosure.rules import FLAGGED, SUPPRESSED, SUPPRESSED_COLUMNS
from whopays.reports.disclosure.sample_sizes import SampleSizes

_FIGURES = (
    "budget_survey_income",
    "budget_survey_gain",
    "budget_survey_gain_error",
    "budget_survey_tax",
    "budget_survey_tax_error",
)
_GROUPING = ("scenario", "country", "grouping")


def public_budget_survey(samples: SampleSizes, groups: pl.DataFrame) -> pl.DataFrame:
    """Suppress the budget survey's figures in rows of `group_results` that are otherwise public.

    The column `suppressed_columns` then names them too.
    """
    is_hidden = samples.suppression.hides_in_budget_survey(groups)
    public = with_budget_survey_hidden(groups, samples.rules)
    public = public.with_columns(pl.when(~is_hidden).then(pl.col(_FIGURES)).name.keep())
    lost = [
        pl.when(groups[name].is_not_null() & public[name].is_null()).then(pl.lit(name))
        for name in _FIGURES
    ]
    names = pl.concat_str(SUPPRESSED_COLUMNS, *lost, separator=", ", ignore_nulls=True)
    return public.with_columns(names.replace("", None))


def with_budget_survey_hidden(groups: pl.DataFrame, rules: Disclosure) -> pl.DataFrame:
    """Suppress the budget survey's figures by the size of their sample.

    They are hidden where their sample is small, or where the group's own gain or tax is hidden.
    If that hides only a few of a grouping's households, its smallest other group is hidden too, so
    that subtraction from everybody's figure gives nothing.
    """
    sample = pl.col("budget_survey_sample")
    is_row_hidden = pl.col("gain").is_null() | pl.col("tax").is_null()
    is_hidden = is_row_hidden | (sample < rules.suppress_below).fill_null(False)
    hidden_households = sample.filter(is_hidden).sum().over(_GROUPING)
    are_few = hidden_households.is_between(0, rules.suppress_below, closed="none")
    is_smallest = pl.when(~is_hidden).then(sample).rank("ordinal").over(_GROUPING) == 1
    is_shown = ~(is_hidden | (are_few & is_smallest).fill_null(False))
    return groups.with_columns(pl.when(is_shown).then(pl.col(_FIGURES)).name.keep())


def budget_survey_flag(rules: Disclosure) -> pl.Expr:
    """Return the flag of the budget survey's figures, in the public rows of `group_results`."""
    sample = pl.col("budget_survey_sample")
    return (
        pl.when((sample > 0) & pl.col("budget_survey_gain").is_null())
        .then(pl.lit(SUPPRESSED))
        .when((sample > 0) & (sample < rules.flag_below))
        .then(pl.lit(FLAGGED))
        .alias("budget_survey_flag")
    )
