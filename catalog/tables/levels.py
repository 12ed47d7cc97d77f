"""When two surveys' spellings are one level. The match and the disclosure rules must agree."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from whopays.catalog.tables.surveys import NOT_STATED


def level_positions(values: pl.Series, levels: pl.Series) -> NDArray[np.int64]:
    """Return each value's position among another survey's levels, or else that after the last."""
    of_values, spellings = levels_of(values, levels)
    by_spelling = {spelling: position for position, spelling in enumerate(spellings)}
    found = of_values.replace_strict(by_spelling, default=len(levels), return_dtype=pl.Int64)
    return found.to_numpy()


def levels_of(*columns: pl.Series) -> list[pl.Series]:
    """Return several surveys' values of one variable, as text that is spelt alike in all of them.

    One survey's 01 is another's 1 or 1.0, and its North is another's north. But if one survey has
    two such spellings, they are two codes, and every survey's must be spelt exactly.
    """
    texts = [column.cast(pl.String).fill_null(NOT_STATED) for column in columns]
    spellings = [text.unique() for text in texts]
    codes = [spelt.str.replace(r"^(\d+)\.0+$", "${1}") for spelt in spellings]
    plain_codes = [_plain(of_survey.unique()) for of_survey in codes]
    ambiguous = pl.concat(plain.filter(plain.is_duplicated()) for plain in plain_codes)
    levels = []
    for text, spelt, exact in zip(texts, spellings, codes, strict=True):
        plain = _plain(exact)
        level_of_spelling = exact.zip_with(plain.is_in(ambiguous.implode()), plain)
        levels.append(level_of_spelling.gather(text.cast(pl.Enum(spelt)).to_physical()))
    return levels


def _plain(codes: pl.Series) -> pl.Series:
    """Return codes in lower case, and numbers without leading zeros."""
    return codes.str.to_lowercase().str.replace(r"^0*(\d+)$", "${1}")
