"""The order of a run's warnings, by how much each bears on the study's scenarios."""

import polars as pl

from whopays.catalog import StudySettings
from whopays.catalog.study.demand import DEMAND_SYSTEMS

# These stages make a part of the model that a scenario may or may not use.
_ECONOMY_STAGES = ("economy", "bridge")
_DEMAND_STAGES = ("series", "summarise_survey", "estimate", "fit", "fit_pooled")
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
    is_background = pl.col("topic").is_in(_BACKGROUND_TOPICS) | pl.col("stage").is_in(
        [*_BACKGROUND_STAGES, *_unused_stages(study)]
    )
    unstated = pl.when(names_a_scenario).then(_SHARE_OF_A_SCENARIO).otherwise(_SHARE_OF_THE_DATA)
    order = pl.struct(
        is_background=is_background & ~names_a_scenario,
        smallness=-pl.col("share").abs().fill_nan(None).fill_null(unstated),
    )
    rank = order.rank("ordinal").over("level").cast(pl.Int64)
    return notes.with_columns(rank=pl.when(pl.col("level") == "warning").then(rank))


def _unused_stages(study: StudySettings) -> list[str]:
    """Return the stages whose work the study has, and none of its reforms uses."""
    if not study.scenarios or study.searches or study.projection:
        return []  # Their results are what the study is for, or any point may use them.
    scenarios = study.all_scenarios.values()
    unused: list[str] = []
    if not any(scenario.economic_shocks or scenario.feedback for scenario in scenarios):
        unused += _ECONOMY_STAGES
    if not any(scenario.behaviour in DEMAND_SYSTEMS or scenario.feedback for scenario in scenarios):
        unused += _DEMAND_STAGES
    return unused
