"""A run's notes as a reader sees them: merged over scenarios, selected, and given a subject."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from whopays.catalog.errors import listed
from whopays.catalog.notes import merge_notes

STAGE_SUBJECTS = {
    "study": "Study",
    "check_codes": "Codes",
    "check_covariates": "Covariates",
    "check_matching": "Matching",
    "impute": "Matching",
    "incomes": "Incomes",
    "prices": "Prices",
    "shock_file": "Price index",
    "index_prices": "Price index",
    "uprating_index": "Price index",
    "economy": "Economy",
    "solve": "Economy",
    "solve_anchors": "Economy",
    "bridge": "Bridge",
    "series": "Series",
    "summarise_survey": "Demand",
    "estimate": "Demand",
    "fit": "Demand",
    "fit_pooled": "Demand",
    "link": "Feedback",
    "first_round": "Feedback",
    "twins": "Feedback",
    "calibrate": "Projection",
    "project": "Projection",
    "incidence": "Projection",
    "simulate": "Households",
    "design": "Design",
    "standard_errors": "Intervals",
    "search": "Search",
}
# Results of earlier versions keep the names that their stages had.
FORMER_STAGE_SUBJECTS = {
    "codes": "Codes",
    "covariates": "Covariates",
    "screen": "Matching",
    "index": "Price index",
    "moments": "Demand",
    "taylor": "Demand",
    "consumer": "Feedback",
    "prepare": "Households",
    "cut": "Households",
    "summarise": "Indicators",
    "compare": "Economy",
    "errors": "Intervals",
    "anchor": "Economy",
}
# The stage `simulate` has several subjects, which its notes' topics tell apart.
SIMULATION_SUBJECTS = {
    "atkinson_bottom_coded": "Indicators",
    "atkinson_excluded": "Indicators",
    "empty_decile": "Indicators",
    "small_decile": "Indicators",
    "hardship_line": "Indicators",
    "no_hardship": "Indicators",
    "far_from_table": "Economy",
}
# The page's banner, and the table of the projection's parameters, already say these.
TOPICS_SHOWN_ELSEWHERE = ("synthetic", "assumed_parameter")


class NoteList(list[dict[str, Any]]):
    """Rows of `merge_notes`, with the selections that the report's sections need."""

    @classmethod
    def of(cls, notes: pl.DataFrame) -> "NoteList":
        """Merge the notes. One that several scenarios share has an amount only if they agree."""
        agree = pl.col("amount").n_unique().over("country", "survey", "count", "message") == 1
        return cls(merge_notes(notes.with_columns(pl.when(agree).then("amount"))).to_dicts())

    def bearing_on(self, country: str | None) -> "NoteList":
        """Return a country's notes and the whole study's, without those shown elsewhere."""
        return NoteList(
            note
            for note in self
            if note["country"] in (country, None) and note["topic"] not in TOPICS_SHOWN_ELSEWHERE
        )

    def of_whole_study(self) -> "NoteList":
        """Return the notes that name no country, without those shown elsewhere."""
        return self.bearing_on(None)

    def only_of(self, country: str) -> "NoteList":
        """Return the notes that name a country."""
        return NoteList(note for note in self if note["country"] == country)

    def warnings(self) -> "NoteList":
        """Return the notes that are warnings."""
        return NoteList(note for note in self if note["level"] == "warning")

    def has_topic(self, topic: str) -> bool:
        """Return whether any of the notes has a topic."""
        return any(note["topic"] == topic for note in self)


def note_subject(note: Mapping[str, Any], scenario_count: int) -> str:
    """Say what a merged note is about: its survey, some of the scenarios, or else its stage."""
    if note["survey"]:
        return f"{note['survey'].capitalize()} survey"
    if 0 < len(note["scenarios"]) < scenario_count:
        return listed(note["scenarios"])
    stage: str = note["stage"]
    if stage == "simulate" and note["topic"] in SIMULATION_SUBJECTS:
        return SIMULATION_SUBJECTS[note["topic"]]
    return (STAGE_SUBJECTS | FORMER_STAGE_SUBJECTS).get(stage, stage)
