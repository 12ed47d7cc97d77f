"""This module counts a household's covariates from its members.

They are those of Capéau et al. (2022), §2.2.3 and Appendix D.
"""

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.notes import Extent
from whopays.catalog.tables.surveys import AGE_BANDS

# EU-SILC gives an age of -1 to those born since the income year.
_AGE = pl.col("age").floor().clip(lower_bound=0)
_IS_ADULT = _AGE > 14
_IS_INTERVIEWED = _AGE >= 16  # EU-SILC puts its personal questions only to these members
_ACTIVITY = pl.col("activity")

# For each column that members may have: the counts that it gives, and who is in each.
_COUNTS = {
    "age": {
        "persons": _AGE.is_not_null(),
        "children": _AGE < 14,
        **{band: _AGE.is_between(*ages) for band, ages in AGE_BANDS.items()},
    },
    "male": {"adult_men": _IS_ADULT & pl.col("male")},
    "activity": {
        "employed": _ACTIVITY == "employed",
        "unemployed": _ACTIVITY == "unemployed",
        "retired": _ACTIVITY == "retired",
        "disabled": _ACTIVITY == "disabled",
        "students": _IS_ADULT & (_ACTIVITY == "student"),
    },
    "higher_education": {"higher_education": pl.col("higher_education")},
    # EU-SILC does not ask children, so a budget survey's children must not count either.
    "non_eu_citizen": {"non_eu_citizens": _IS_INTERVIEWED & pl.col("non_eu_citizen")},
}


def add_member_counts(
    households: pl.DataFrame, members: pl.DataFrame, notes: Notes, has_exact_ages: bool = True
) -> pl.DataFrame:
    """Return the households with every count that their members' columns allow.

    A count that the households already have stays, with a warning where the members disagree.
    """
    counts = _count_members(members, notes)
    joined = households.join(counts, on="household_id", how="left", suffix=" counted")
    stated = [name for name in counts.drop("household_id").columns if name in households.columns]
    if not has_exact_ages and "children" not in stated:
        notes.info(
            "children_to_14",
            (counts["children"] > 0).sum(),
            "Households whose children are those under 15, and not under 14: ages come in bands.",
        )
    for name in stated:
        is_counted_exactly = has_exact_ages or name != "children"
        if joined[name].dtype.is_numeric() and is_counted_exactly:
            disagreeing = int((joined[name] != joined[f"{name} counted"]).sum())
            notes.warn(
                "members_disagree",
                disagreeing,
                f"Households whose column {name} differs from the count of their members. "
                "The column was kept.",
                extent=Extent(share=disagreeing / len(joined)),
            )
    return joined.drop(f"{name} counted" for name in stated)


def _count_members(members: pl.DataFrame, notes: Notes) -> pl.DataFrame:
    """Return a row of counts for each household."""
    counts = []
    for column, conditions in _COUNTS.items():
        if column not in members.columns:
            continue
        for name, is_counted in conditions.items():
            counts.append(is_counted.sum().cast(pl.Float64).alias(name))
        not_stated = members.select((_IS_INTERVIEWED & pl.col(column).is_null()).sum()).item()
        notes.info(
            "member_not_stated",
            not_stated,
            f"Members aged 16 or over with no answer for {column}. They are in none of its counts.",
            extent=Extent(share=not_stated / max(len(members), 1)),
        )
    return members.group_by("household_id").agg(counts)
