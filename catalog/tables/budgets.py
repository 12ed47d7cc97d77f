"""The checks that make a plain data frame a budget survey, for `estimate_demand`."""

from collections.abc import Sequence

import polars as pl

from whopays.catalog.errors import InputError, Problem, did_you_mean, listed, refuse
from whopays.catalog.notes import Notes
from whopays.catalog.reference.codes import parse_code

PLACE = "The frame"
NO_COUNTRY = "the frame"  # stands for the country if the frame has none, in messages too
DEFAULTS = {"weight": 1.0, "persons": 1.0, "children": 0.0}  # for columns that the frame lacks


def spending_columns(frame: pl.DataFrame, goods: Sequence[str] | None) -> dict[str, str]:
    """Return each good's column, in the alphabetical order of the goods.

    The goods are the columns that `goods` names. Without it, they are the codes of the columns
    such as `x01`.
    """
    if goods is None:
        pairs = []
        for column in frame.columns:
            code = parse_code(column[1:]) if column[:1] in "xX" else None
            if code:
                pairs.append((code, column))
    else:
        names = [goods] if isinstance(goods, str) else goods
        pairs = [(name, name) for name in names]

    columns = dict(sorted(pairs))
    if len(columns) < len(pairs) or {"income", *DEFAULTS} & set(columns):
        message = "has a good twice, or one of income, weight, persons and children as a good."
        raise InputError(Problem(f"{message} Name each column of spending once.", PLACE))
    if len(columns) < 2:
        message = (
            "needs two columns of spending or more. Name them as in x01, or list them as goods."
        )
        raise InputError(Problem(message, PLACE))
    return columns


def checked_budgets(frame: pl.DataFrame, spending: Sequence[str], notes: Notes) -> pl.DataFrame:
    """Return the columns `country`, `income`, `DEFAULTS` and `spending`, or refuse the frame."""
    frame = _with_defaults(frame, notes)
    numbers = ["income", *DEFAULTS, *spending]
    _check_columns(frame, numbers)
    has_country = "country" in frame.columns
    country = pl.col("country").cast(pl.String) if has_country else pl.lit(NO_COUNTRY)
    frame = frame.select(country.alias("country"), pl.col(numbers).cast(pl.Float64))
    _check_rows(frame, numbers)
    _refuse_a_total(frame, spending)
    return frame


def _with_defaults(frame: pl.DataFrame, notes: Notes) -> pl.DataFrame:
    absent = {name: value for name, value in DEFAULTS.items() if name not in frame.columns}
    stand_ins = listed(f"{name} is {value:g}" for name, value in absent.items())
    record = notes.warn if "persons" in absent or "weight" in absent else notes.info
    message = f"The frame lacks some columns, so for every household {stand_ins}."
    record("assumption", len(absent), message)
    return frame.with_columns(pl.lit(value).alias(name) for name, value in absent.items())


def _check_columns(frame: pl.DataFrame, numbers: Sequence[str]) -> None:
    """Refuse an empty frame, and one in which any of these columns is missing or is no number."""
    if frame.is_empty():
        raise InputError(Problem("has no rows.", PLACE))
    faults = []
    for name in numbers:
        if name not in frame.columns:
            faults.append(f"has no column {name}.{did_you_mean(name, frame.columns)} Add it.")
        elif not frame[name].dtype.is_numeric():
            faults.append(f"has a column {name} that is not of numbers. Convert it.")
    refuse([Problem(fault, PLACE) for fault in faults])


def _check_rows(frame: pl.DataFrame, numbers: Sequence[str]) -> None:
    """Refuse rows with a missing or impossible value. A missing one is reported just as that."""
    children = pl.col("children").fill_nan(0)
    is_faulty = {f"no {name}": ~pl.col(name).is_finite().fill_null(False) for name in numbers}
    is_faulty |= {
        "no country": pl.col("country").is_null(),
        "a negative weight": pl.col("weight").fill_nan(0) < 0,
        "under one person": pl.col("persons").fill_nan(1) < 1,
        "children that are negative, or outnumber the persons": (
            (children < 0) | (children > pl.col("persons"))
        ),
    }
    problems = []
    for fault, condition in is_faulty.items():
        rows = frame.select(condition.fill_null(False)).to_series().arg_true()
        if len(rows):
            message = f"has {fault} in the rows {listed(map(str, rows), 4)}, counted from 0."
            problems.append(Problem(f"{message} Correct or drop them.", PLACE))
    refuse(problems)


def _refuse_a_total(frame: pl.DataFrame, spending: Sequence[str]) -> None:
    """Refuse a good that is the sum of the others, and so is half of the sum of all."""
    if len(spending) <= 2:
        return
    sums = frame.select(spending).sum().row(0, named=True)
    for column, amount in sums.items():
        if abs(2 * amount - sum(sums.values())) < 1e-4 * amount:
            message = f"has {column}, which is the sum of its other goods. Leave it out."
            raise InputError(Problem(message, PLACE))
