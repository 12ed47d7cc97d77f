"""Invented surveys have round numbers, which add up by chance. None is refused for that."""

import numpy as np
import polars as pl
import pytest

from whopays import InputError

from studies import counts, ingest


def survey(incomes, **columns):
    incomes = np.array(incomes, np.float64)
    table = {"household_id": range(1, len(incomes) + 1), "weight": 100, "persons": 1}
    shares = {"x01": 0.15, "x02": 0.03, "x04": 0.27, "x07": 1 / 7, "x11": 0.08}
    spending = {name: share * incomes for name, share in shares.items()}
    return pl.DataFrame(table | {"income": incomes} | spending | columns)


def read(folder, table):
    table.write_csv(folder / "budget.csv")
    return ingest(folder / "budget.csv")


@pytest.mark.parametrize("size", [11, 15, 21])
def test_a_household_may_be_the_mean_of_the_others(tmp_path, size):
    incomes = 10_000 + 1000 * np.random.default_rng(size).permutation(size)
    tables = read(tmp_path, survey(sorted(incomes, key=lambda income: income == incomes.mean())))
    assert len(tables["households"]) == size
    assert "total_row" not in counts(tables["notes"])


@pytest.mark.parametrize(
    "table",
    [
        survey([1000, 1000, 2000, 4000], weight=[1, 1, 2, 4], persons=[1, 1, 2, 4]),
        survey([*range(1000, 20_000, 1000), 190_000]),
    ],
)
def test_a_household_that_is_the_sum_of_the_others_is_read_with_a_warning(tmp_path, table):
    tables = read(tmp_path, table)
    assert len(tables["households"]) == len(table)
    assert counts(tables["notes"])["total_row"] == 1


@pytest.mark.parametrize(("label", "income"), [("Razem", 1000), ("9999", 1000), ("4", 1234.56)])
def test_an_odd_id_or_exact_numbers_give_a_total_away(tmp_path, label, income):
    table = survey(
        [income, 1000, 2000, income + 3000],
        household_id=["1", "2", "3", label],
        weight=[1, 1, 2, 4],
        persons=[1, 1, 2, 4],
    )
    with pytest.raises(InputError, match=r"line 5: .* row of totals"):
        read(tmp_path, table)


def test_a_good_may_take_half_of_a_linear_budget(tmp_path):
    table = survey(range(10_000, 130_000, 10_000)).drop("^x.*$")
    tenth = pl.col("income") / 10
    table = table.with_columns(x01=tenth + 1000, x04=tenth + 100, x12=2 * tenth + 1100)
    assert len(read(tmp_path, table)["goods"]) == 3


@pytest.mark.parametrize(("shares", "warned"), [("0.5\t0.1", False), ("0.15\t0.01", True)])
def test_typed_shares_are_not_taken_for_a_rounded_output(tmp_path, shares, warned):
    header = "idhh\tidperson\tdag\tdgn\tdwt\tles\tdeh\tils_dispy\txs01111\txs04511"
    rows = [f"{row}\t{row}01\t40\t1\t100\t3\t3\t1000\t{shares}" for row in range(1, 21)]
    (tmp_path / "es_2024_std.txt").write_text("\n".join([header, *rows]))
    tables = ingest(tmp_path / "es_2024_std.txt", "budget", "ES", format="euromod")
    assert len(tables["households"]) == 20
    assert ("rounded_shares" in counts(tables["notes"])) == warned
