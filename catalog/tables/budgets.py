"""What makes a plain data frame a budget survey."""

from collections.abc import Sequence

import polars as pl

from whopays.catalog.errors import InputError, Problem, did_you_mean, listed, refuse
from whopays.catalog.notes import Notes
from whopays.catalog.reference.codes import parse_code

PLACE = "The frame"
NO_COUNTRY = "the frame"  # stands for the country, in messages too
DEFAULTS = {"weight": 1.0, "persons": 1.0, "children": 0.0}


def spending_columns(frame: pl.DataFrame, goods: Sequence[str] | None) -> dict[str, str]:
    """Each good's column: those named, or else each `x<code>`."""
    if goods is None:
        coded = {own: parse_code(own[1:]) for own in frame.columns if own[:1] in "xX"}
        pairs = [(code, own) for own, code in coded.items() if code]
    else:
        pairs = [(own, own) for own in ([goods] if isinstance(goods, str) else goods)]
    if len(columns := dict(sorted(pairs))) < len(pairs) or {"income", *DEFAULTS} & set(columns):
        message = "has a good twice, or one of income, weight, persons and children as a good."
        raise InputError(Problem(f"{message} Name each column of spending once.", PLACE))
    if len(columns) < 2:
        message = (
            "needs two columns of spending or more. Name them as in x01, or list them as goods."
        )
        raise InputError(Problem(message, PLACE))
    return columns


def checked_budgets(frame: pl.DataFrame, spending: Sequence[str], notes: Notes) -> pl.DataFrame:
    """With `country`, and as numbers `income`, the `DEFAULTS` and the `spending`."""
    absent = {name: value for name, value in DEFAULTS.items() if name not in frame.columns}
    stand_ins = listed(f"{name} is {value:g}" for name, value in absent.items())
    (notes.warn if "persons" in absent or "weight" in absent else notes.info)(
        "assumption",
        len(absent),
        f"The frame lacks some columns, so for every household {stand_ins}.",
    )
    frame = frame.with_columns(pl.lit(value).alias(name) for name, value in absent.items())
    numbers, problems = ["income", *DEFAULTS, *spending], []
    for name in numbers:
        if name not in frame.columns:
            problems.append(f"has no column {name}.{did_you_mean(name, frame.columns)} Add it.")
        elif not frame[name].dtype.is_numeric():
            problems.append(f"has a column {name} that is not of numbers. Convert it.")
    refuse([Problem(own, PLACE) for own in (["has no rows."] if frame.is_empty() else problems)])
    country = (
        pl.col("country").cast(pl.String) if "country" in frame.columns else pl.lit(NO_COUNTRY)
    )
    frame = frame.select(country.alias("country"), pl.col(numbers).cast(pl.Float64))
    rules = {f"no {name}": pl.col(name).is_finite() for name in numbers} | {
        "no country": pl.col("country").is_not_null(),
        "a negative weight": pl.col("weight").fill_nan(0).fill_null(0) >= 0,
        "under one person": pl.col("persons").fill_nan(1).fill_null(1) >= 1,
        "children that are negative, or outnumber the persons": (
            ~(
                (pl.col("children").fill_nan(0) < 0)
                | (pl.col("children").fill_nan(0) > pl.col("persons"))
            ).fill_null(False)
        ),
    }
    refuse(
        [
            Problem(
                f"has {fault} in the rows {listed(map(str, rows), 4)}, counted from 0."
                " Correct or drop them.",
                PLACE,
            )
            for fault, rule in rules.items()
            if len(rows := frame.select(~rule.fill_null(False)).to_series().arg_true())
        ]
    )
    spent = frame.select(spending).sum()
    if len(spending) > 2 and (
        totals := [own.name for own in spent if abs(2 * own[0] - sum(spent.row(0))) < 1e-4 * own[0]]
    ):
        raise InputError(
            Problem(f"has {totals[0]}, which is the sum of its other goods. Leave it out.", PLACE)
        )
    return frame
