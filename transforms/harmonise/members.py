"""A household's covariates, counted from its members (Capéau et al. 2022, §2.2.3, Appendix D)."""

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.tables.surveys import AGE_BANDS

_AGE = (
    pl.col("age").floor().clip(lower_bound=0)
)  # EU-SILC gives -1 to those born since the income year
_ADULT = _AGE > 14
_ACTIVITY = pl.col("activity")

# For each column that members may have: the counts that it gives.
_COUNTS = {
    "age": {
        "persons": _AGE.is_not_null(),
        "children": _AGE < 14,
        **{name: _AGE.is_between(*ages) for name, ages in AGE_BANDS.items()},
    },
    "male": {"adult_men": _ADULT & pl.col("male")},
    "activity": {
        "employed": _ACTIVITY == "employed",
        "unemployed": _ACTIVITY == "unemployed",
        "retired": _ACTIVITY == "retired",
        "disabled": _ACTIVITY == "disabled",
        "students": _ADULT & (_ACTIVITY == "student"),
    },
    "higher_education": {"higher_education": pl.col("higher_education")},
    # EU-SILC asks only those aged 16 or over, so a budget survey's children must not count either.
    "non_eu_citizen": {"non_eu_citizens": (_AGE >= 16) & pl.col("non_eu_citizen")},
}


def add_member_counts(
    households: pl.DataFrame, members: pl.DataFrame, notes: Notes, has_exact_ages: bool = True
) -> pl.DataFrame:
    """Add the counts that the members allow. A count that the households already have stays."""
    known = [column for column in _COUNTS if column in members.columns]
    counts = members.group_by("household_id").agg(
        is_counted.sum().cast(pl.Float64).alias(name)
        for column in known
        for name, is_counted in _COUNTS[column].items()
    )
    for column in known:
        notes.info(
            "member_not_stated",
            members.select(((_AGE >= 16) & pl.col(column).is_null()).sum()).item(),
            f"Members aged 16 or over with no answer for {column}. They are in none of its counts.",
        )
    joined = households.join(counts, on="household_id", how="left", suffix=" counted")
    stated = [name for name in counts.columns[1:] if name in households.columns]
    if not has_exact_ages and "children" not in stated:
        notes.info(
            "children_to_14",
            (counts["children"] > 0).sum(),
            "Households whose children are those under 15, and not under 14: ages come in bands.",
        )
    for name in stated:
        if joined[name].dtype.is_numeric() and (has_exact_ages or name != "children"):
            notes.warn(
                "members_disagree",
                (joined[name] != joined[f"{name} counted"]).sum(),
                f"Households whose column {name} differs from the count of their members. "
                "The column was kept.",
            )
    return joined.drop(f"{name} counted" for name in stated)
