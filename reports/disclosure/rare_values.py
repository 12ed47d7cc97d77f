"""Hiding the values of a survey's columns that few households have, such as an employer's name.

All rare values of a column share one row, which comes last. So neither their number nor their
place in the alphabet shows.
"""

import re
from collections.abc import Mapping, Sequence

import polars as pl

RARE_VALUE = "a rare value"

# A country and a column of its surveys, with that column's rare values.
RareValues = Mapping[tuple[str, str], Sequence[str]]


def pool_rare_rows(
    table: pl.DataFrame, column: str, pooled_name: pl.Series, within: Sequence[str]
) -> pl.DataFrame:
    """Join the rows that have a `pooled_name` under that name, last among those `within` a key.

    A joined row has the sum of the rows' counts. Its figures mean nothing, and must be suppressed.
    """
    if pooled_name.is_null().all():
        return table
    is_rare = pl.lit(pooled_name).is_not_null()
    position = pl.int_range(pl.len())
    placed = table.with_columns(pl.coalesce(pooled_name, column).alias(column), _is_rare=is_rare)
    placed = placed.with_columns(_position=position).with_columns(
        _position=pl.when("_is_rare")
        .then(pl.col("_position").max().over(within))
        .otherwise("_position")
    )
    labels = [name for name, dtype in table.schema.items() if dtype == pl.String]
    counts = [name for name, dtype in table.schema.items() if dtype.is_integer()]
    pooled = (
        placed.filter("_is_rare")
        .group_by(labels)
        .agg(pl.col(counts).sum(), pl.exclude(counts).first())
        .sort(labels)
    )
    rows = pl.concat([placed.filter(~pl.col("_is_rare")), pooled], how="diagonal_relaxed")
    return rows.sort("_position", "_is_rare", maintain_order=True).select(table.columns)


def without_rare_values(message: str, country: str | None, rare_values: RareValues) -> str:
    """Return a note's message without rare values, which it lists after their column's name."""
    for (code, column), values in rare_values.items():
        if country not in (None, code) or column not in message:
            continue
        longest_first = sorted(values, key=len, reverse=True)
        any_value = "|".join(map(re.escape, longest_first))
        # Anywhere else, a value such as "other" or 7 is a word or a number of the sentence.
        pattern = rf"(?<={re.escape(column)} )(?:{any_value})(?=, | and |\.?$|\. )"
        message = re.sub(pattern, RARE_VALUE, message, flags=re.IGNORECASE)
        named = re.escape(f"{column} {RARE_VALUE}")
        message = re.sub(rf"({named})(?:(?:,| and) {named})+", r"\1", message)
    return message
