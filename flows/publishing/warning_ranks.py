"""The order of a run's warnings, by how much each bears on the study's scenarios."""

import polars as pl

from whopays.catalog import StudySettings
from whopays.catalog.study.demand import DEMAND_SYSTEMS

# These stages make a part of the model that a scenario may or may not use.
_ECONOMY_STAGES = ("economy", "bridge")
_DEMAND_STAGES = ("series", "summarise_survey", "estimate", "fit", "fit_pooled")
# These warnings are about emissions, which move a price only under a carbon price.
_EMISSION_TOPICS = (
    "accounts_regions",
    "accounts_remainders",
    "accounts_year",
    "emissions_from_fuel",
    "fuel_price_assumed",
    "gases_left_out",
    "implausible_intensity",
    "negative_emissions",
    "no_accounts",
    "no_fuels",
)
# These warnings move no scenario's figures, or would be the same whatever the scenarios were.
_BACKGROUND_STAGES = ("design", "standard_errors")
_BACKGROUND_TOPICS = ("code_page", "synthetic", "too_few_to_split", "unverified")

# The share that a warning counts as being about, where it does not state one.
_SHARE_OF_A_SCENARIO = 1.0
_SHARE_OF_THE_DATA = 0.1


def with_ranks(notes: pl.DataFrame, study: StudySettings) -> pl.DataFrame:
    """Give each warning its `rank`, where 1 is the one to read first.

    Warnings rank by the share of the money or the households that they are about. Last come those
    about something that no scenario's figures rest on.
    """
    names_a_scenario = pl.col("scenario").is_not_null()
    is_background = pl.col("topic").is_in(_BACKGROUND_TOPICS)
    is_background |= pl.col("stage").is_in(_BACKGROUND_STAGES) | _is_about_an_unused_part(study)
    unstated = pl.when(names_a_scenario).then(_SHARE_OF_A_SCENARIO).otherwise(_SHARE_OF_THE_DATA)
    order = pl.struct(
        is_background=is_background & ~names_a_scenario,
        smallness=-pl.col("share").abs().fill_nan(None).fill_null(unstated),
    )
    rank = order.rank("ordinal").over("level").cast(pl.Int64)
    return notes.with_columns(rank=pl.when(pl.col("level") == "warning").then(rank))


def _is_about_an_unused_part(study: StudySettings) -> pl.Expr:
    """Return whether a note is about a part of the model that none of the study's reforms uses."""
    is_unused = pl.lit(False)
    if not study.scenarios or study.searches or study.projection:
        return is_unused  # The parts' own results are what the study is for, or a point uses them.
    scenarios = study.all_scenarios.values()
    has_feedback = any(scenario.feedback for scenario in scenarios)
    if not has_feedback and not any(scenario.economic_shocks for scenario in scenarios):
        is_unused |= pl.col("stage").is_in(_ECONOMY_STAGES)
    if not has_feedback and not any(scenario.behaviour in DEMAND_SYSTEMS for scenario in scenarios):
        is_unused |= pl.col("stage").is_in(_DEMAND_STAGES)
    if not any("carbon_price" in scenario.shocks for scenario in scenarios):
        is_unused |= pl.col("topic").is_in(_EMISSION_TOPICS)
    return is_unused
