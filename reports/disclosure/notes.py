"""A run's notes as those may see them who may not see microdata."""

import polars as pl

from whopays.reports.disclosure.rare_values import without_rare_values
from whopays.reports.disclosure.sample_sizes import SampleSizes

_AMOUNT_DIGITS = 2


def public_notes(samples: SampleSizes, notes: pl.DataFrame) -> pl.DataFrame:
    """Return the notes without rare values, and without money that may be a few households' own.

    A note may be about all but a few households, and a total less its amount would then be theirs.
    So every amount is rounded to two digits, and every share to a whole per cent.

    The amount is hidden where the count is under the threshold, and in a note about a scenario that
    is hidden. One household may have many rows, so it is also hidden where the share is less than
    so many average households hold.
    """
    rare_values: dict[tuple[str, str], list[str]] = {}
    for levels in (samples.suppression.rare_levels, samples.rare_covariate_levels):
        for country, column, level in levels.iter_rows():
            rare_values.setdefault((country, column), []).append(level)
    if rare_values:
        messages = [
            without_rare_values(message, country, rare_values)
            for country, message in notes.select("country", "message").iter_rows()
        ]
        notes = notes.with_columns(message=pl.Series(messages, dtype=pl.String))

    is_thin = notes["count"] < samples.rules.suppress_below
    if notes["amount"].count() or notes["share"].count():
        is_thin |= samples.suppression.hides(notes.select("country", "scenario"))
        average_households = notes["share"].abs().fill_null(0) * samples.smaller_survey(notes)
        is_thin |= average_households < samples.rules.suppress_below
    return notes.with_columns(
        amount=pl.when(~is_thin).then(pl.col("amount").round_sig_figs(_AMOUNT_DIGITS)),
        share=pl.col("share").round(2),
    )
