import polars as pl
import pytest

from whopays.catalog import Notes
from whopays.transforms.harmonise.hierarchy import repair_hierarchy
from whopays.transforms.harmonise.members import add_member_counts

from studies import counts

# A household's amounts, what the repair must leave, and what it must count.
HIERARCHIES = [
    (
        {"01": 30, "011": 30, "01111": 10, "01121": 20},
        {"01111": 10, "01121": 20},
        {"total_beside_parts": 2},
    ),
    ({"00": 35, "01": 30, "02": 5}, {"01": 30, "02": 5}, {"total_beside_parts": 1}),
    (
        {"01": 50, "011": 10, "012": 20},
        {"011": 10, "012": 20},
        {"total_beside_parts": 1, "total_above_parts": 1},
    ),
    (
        {"01": 25, "011": 10, "012": 20},
        {"011": 10, "012": 20},
        {"total_beside_parts": 1, "total_below_parts": 1},
    ),
    ({"045": 90, "0451": 0, "0452": 0}, {"045": 90}, {"total_without_parts": 1}),
    (
        {"04": 100, "041": 10, "045": 90, "0451": 0, "0452": 0},
        {"041": 10, "045": 90},
        {"total_beside_parts": 1, "total_without_parts": 1},
    ),
    ({"0451": 70, "04511": 0}, {"04511": 70}, {"single_subclass": 1}),
    ({"0451": 0, "04511": 70}, {"04511": 70}, {}),
    ({"0451": 70, "04511": 70}, {"04511": 70}, {}),
    ({"01": 5, "042": 40, "04211": 40}, {"01": 5}, {"imputed_rent": 1}),
    ({"04": 100, "042": 40, "04211": 40}, {"04": 60}, {"imputed_rent": 1}),
    ({"04": 100, "0421": 40, "045": 60}, {"045": 60}, {"imputed_rent": 1, "total_beside_parts": 1}),
    ({"04": 30, "042": 40}, {"04": 30}, {"imputed_rent": 1}),
]


def long(households):
    rows = [
        (name, code, float(amount))
        for name, own in households.items()
        for code, amount in own.items()
        if amount
    ]
    return pl.DataFrame(sorted(rows), schema=["household_id", "coicop", "amount"], orient="row")


@pytest.mark.parametrize(("amounts", "expected", "noted"), HIERARCHIES)
def test_hierarchy(amounts, expected, noted):
    notes = Notes("test")
    spending, goods = repair_hierarchy(long({"a": amounts}), list(amounts), notes)
    assert dict(spending.select("coicop", "amount").iter_rows()) == expected
    assert set(expected) <= set(goods)
    assert counts(notes) == noted


def test_each_household_keeps_its_own_most_detailed_level():
    households = {"a": {"01": 30, "011": 10, "012": 20}, "b": {"01": 40}}
    spending, goods = repair_hierarchy(long(households), ["01", "011", "012"], Notes("test"))
    assert spending.rows() == [("a", "011", 10), ("a", "012", 20), ("b", "01", 40)]
    assert goods == ["01", "011", "012"]


def test_members_give_the_covariates_of_appendix_d():
    members = pl.DataFrame(
        [
            ("a", -1.0, True, None, None, True),
            ("a", 14.0, True, "student", None, None),
            ("a", 15.0, True, "student", False, False),
            ("a", 44.5, False, "employed", True, True),
            ("a", 45.0, True, "unemployed", False, False),
            ("a", 60.0, False, None, False, False),
        ],
        schema=["household_id", "age", "male", "activity", "higher_education", "non_eu_citizen"],
        orient="row",
    )
    notes = Notes("test")
    found = add_member_counts(
        pl.DataFrame({"household_id": ["a"], "persons": [7.0]}), members, notes
    )
    assert found.drop("household_id").row(0, named=True) == {
        "persons": 7, "children": 1, "aged_0_14": 2, "aged_15_29": 1, "aged_30_44": 1,
        "aged_45_59": 1, "aged_60_plus": 1, "adult_men": 2, "employed": 1, "unemployed": 1,
        "retired": 0, "disabled": 0, "students": 1, "higher_education": 1, "non_eu_citizens": 1,
    }  # fmt: skip
    assert counts(notes) == {"member_not_stated": 1, "members_disagree": 1}
