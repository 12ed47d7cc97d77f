"""Labelled Stata files, in the format of Stata 14 and later."""

import re
import textwrap
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path

import polars as pl

from whopays.storage.export_folder import distinct
from whopays.storage.pandas_frames import to_pandas

LONGEST_NAME, LONGEST_LABEL = 32, 80

# Stata's own reserved words, and those that pandas would rename as well.
_RESERVED = re.compile(
    r"aggregate|array|boolean|break|byte|case|catch|class|colvector|complex|const|continue|default"
    r"|delegate|delete|do|double|else|eltypedef|end|enum|explicit|export|external|float|for|friend"
    r"|function|global|goto|if|in|inline|int|local|long|NULL|pragma|protected|quad|rowvector|short"
    r"|str(\d*|L)|typedef|typename|using|virtual|with"
)


def stata_names(names: Sequence[str]) -> list[str]:
    """A name that Stata takes as it is stays, whatever the others turn into."""

    def legal(name: str) -> str:
        plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        plain = re.sub(r"\W", "_", plain)
        return plain if plain[:1].isalpha() and not _RESERVED.fullmatch(plain) else f"v_{plain}"

    kept = [name for name in names if name == legal(name)[:LONGEST_NAME]]
    others = iter(distinct((legal(n) for n in names if n not in kept), LONGEST_NAME, kept))
    return [name if name in kept else next(others) for name in names]


def write_stata(frame: pl.DataFrame, path: Path, title: str, labels: Mapping[str, str]) -> None:
    """A column that had to be renamed has its own name at the start of its label."""
    names = dict(zip(frame.columns, stata_names(frame.columns), strict=True))
    table = to_pandas(
        frame.rename(names).with_columns(
            pl.col(pl.String).fill_null(""),
            pl.col(pl.Boolean).cast(pl.Int8),
            pl.col(pl.Float64).replace([float("inf"), float("-inf")], None),
        )
    )
    table.to_stata(
        path,
        version=118,
        write_index=False,
        data_label=_label(title),
        variable_labels={
            new: _label(labels[old] if new == old else f"{old}: {labels[old]}")
            for old, new in names.items()
        },
    )


def _label(text: str) -> str:
    short = textwrap.shorten(text, LONGEST_LABEL, placeholder="...")
    return text[:LONGEST_LABEL] if short == "..." else short
