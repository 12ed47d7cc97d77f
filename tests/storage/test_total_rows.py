"""Totals are known by their numbers, as rows and as columns."""

import numpy as np
import polars as pl
import polars.selectors as cs
import pytest

from whopays import InputError

from studies import budget_survey, counts, ingest

SURVEY = budget_survey(60).with_columns(cs.numeric().cast(pl.Float64).round(2))
SURVEY = SURVEY.cast({"household_id": pl.String})
AMOUNTS = cs.numeric() - cs.by_name("weight")
WEIGHTED = (AMOUNTS * pl.col("weight")).sum()
SUMMARIES = {
    "sum": [cs.numeric().sum()],
    "mean": [cs.numeric().mean().round(2)],
    "rounded sum": [cs.numeric().sum().round(0)],
    "weighted sum": [pl.col("weight").sum(), WEIGHTED],
    "weighted mean": [pl.col("weight").sum(), (WEIGHTED / pl.col("weight").sum()).round(2)],
    "money alone": [cs.matches("^(income|x.*)$").sum()],
}


def summary(table, kind="sum", label="Ogółem"):
    return table.select(*SUMMARIES[kind], household_id=pl.lit(label, pl.String))


@pytest.fixture
def read(tmp_path):
    def read(*parts, **settings):
        pl.concat(parts, how="diagonal_relaxed").write_csv(tmp_path / "budget.csv")
        return ingest(tmp_path / "budget.csv", **settings)

    return read


def test_the_listed_fault(shared):
    with pytest.raises(InputError, match=r"line 202: .* row of totals"):
        ingest(shared / "faults" / "totals-row" / "budget.csv")


@pytest.mark.parametrize("kind", SUMMARIES)
def test_at_the_top_or_bottom(read, kind):
    with pytest.raises(InputError, match=r"line 62: .* row of totals"):
        read(SURVEY, summary(SURVEY, kind))
    with pytest.raises(InputError, match=r"line 2: .* row of totals"):
        read(summary(SURVEY, kind), SURVEY)


def test_among_the_rows_or_beside_a_row_of_means(read):
    with pytest.raises(InputError, match=r"line 32: .* row of totals"):
        read(SURVEY[:30], summary(SURVEY), SURVEY[30:])
    with pytest.raises(InputError, match=r"line 62: .* row of totals.* line 63"):
        read(SURVEY, summary(SURVEY), summary(SURVEY, "mean", "Średnia"))


@pytest.mark.parametrize("kind", ["sum", "weighted sum", "weighted mean"])
def test_subtotals(read, kind):
    north, south = SURVEY[:25], SURVEY[25:]
    parts = [north, summary(north, kind, "N"), south, summary(south, kind, "S")]
    with pytest.raises(InputError, match=r"line 27: .* row of totals.* line 63 and 64"):
        read(*parts, summary(SURVEY, kind))


def test_round_numbers(read):
    table = pl.DataFrame({"household_id": list("abcd")})
    table = table.with_columns(weight=100, income=30_000, persons=1, x01=6000)
    with pytest.raises(InputError, match="row of totals"):
        read(table, summary(table))


def test_in_a_long_file(read, tmp_path):
    long = SURVEY.unpivot(cs.matches("^x"), index="household_id", variable_name="coicop")
    long = long.select("household_id", pl.col("coicop").str.slice(1), amount="value")
    total = long.select(pl.col("household_id", "coicop").last(), pl.col("amount").sum())
    pl.concat([long, total]).write_csv(tmp_path / "long.csv")
    with pytest.raises(InputError, match=r"long\.csv, line .* row of totals"):
        read(SURVEY.drop("^x.*$"), expenditures="long.csv")


@pytest.mark.slow
def test_tiny_files_of_round_numbers_are_left_alone(read):
    rng = np.random.default_rng(0)
    for size in range(2, 14):
        steps = rng.integers(1, 4, size)
        table = pl.DataFrame(
            {
                "household_id": range(size),
                "weight": rng.integers(1, 4, size),
                "income": 21_346 * steps,
                "persons": rng.integers(1, 4, size),
                "x01": 4_322 * steps,
                "x02": 1_234 * steps,
                "x03": 5_556 * steps,
            }
        )
        assert len(read(table)["households"]) == size


@pytest.mark.parametrize(("total", "parts"), [("x99", "^x.*$"), ("x0199", "^x01.*$")])
def test_a_total_is_no_good(read, total, parts):
    table = SURVEY.with_columns(pl.sum_horizontal(parts).alias(total))
    with pytest.raises(InputError, match=rf"total of other goods.*items: \{{{total}: none\}}"):
        read(table)
    mended = read(table, items={total: "none"})
    assert mended["expenditures"].equals(read(SURVEY)["expenditures"])


@pytest.mark.parametrize("name", ["EUR_HE01121", "c01121", "coicop_01.1.2.1", "beef_01121"])
def test_spending_that_lacks_its_x(read, name):
    table = SURVEY.with_columns((pl.col("income") / 50).alias(name), hy020=pl.col("income"))
    assert counts(read(table)["notes"])["unread_spending"] == 1
    mended = read(table, items={name: "01121"})
    assert "unread_spending" not in counts(mended["notes"])
    assert "01121" in mended["goods"]["coicop"]
