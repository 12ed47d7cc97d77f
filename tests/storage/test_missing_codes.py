"""Codes for a missing value are warned of, and real numbers that resemble them are not."""

import re

import numpy as np
import pandas as pd
import polars as pl
import pyreadstat
import pytest
import yaml

from whopays import InputError

from studies import counts, ingest

TOPICS = {"suspect_codes", "covariate_codes"}


def survey(size=200, seed=0, decimals=2):
    rng = np.random.default_rng(seed)
    income = rng.lognormal(10.2, 0.6, size)
    return pl.DataFrame(
        {
            "household_id": [f"h{row}" for row in range(size)],
            "weight": rng.uniform(50, 1500, size).round(decimals),
            "income": income.round(decimals),
            "persons": rng.integers(2, 7, size).astype(float),
            "children": rng.integers(0, 2, size).astype(float),
            "age": rng.integers(18, 100, size).astype(float),
            "x01": (income * rng.uniform(0.1, 0.4, size)).round(decimals),
            "x07": (income * rng.uniform(0, 0.3, size)).round(decimals),
            "x11": (rng.lognormal(6, 1, size) * (rng.random(size) < 0.4)).round(decimals),
        }
    )


def planted(table, column, value, rows=(3,)):
    return table.with_columns(table[column].clone().scatter(list(rows), value))


@pytest.fixture
def read(tmp_path):
    def read(table, **settings):
        table.write_csv(tmp_path / "budget.csv")
        return ingest(tmp_path / "budget.csv", **settings)

    return read


def warnings(tables):
    return tables["notes"].filter(pl.col("topic").is_in(TOPICS), level="warning")


def advice(tables):
    """Return the entry of `missing` that the only warning gives."""
    message = warnings(tables)["message"].item()
    return yaml.load(re.search(r"missing: (\{.*\}|\[.*\])", message)[1], yaml.BaseLoader)


@pytest.mark.parametrize(
    ("column", "code", "cells"),
    [
        *(("income", code, 1) for code in (9999999, 999999.99, 9999998, 99999, -1, -9, -999)),
        *(("x01", code, 1) for code in (999999, 8888888, -2, -8, -99, -9999999)),
        ("x07", 9999, 4),
        ("weight", 9999, 1),
        ("weight", 99999, 1),
        ("persons", 99, 1),
        ("persons", 98, 1),
        ("age", 999, 1),
        ("age", -9, 2),
    ],
)
def test_a_code_is_named_and_can_be_called_real(read, column, code, cells):
    table = planted(survey(), column, code, range(cells))
    tables = read(table)
    assert warnings(tables)["count"].to_list() == [cells]
    assert advice(tables) == {column: [str(code)]}
    assert warnings(read(table, not_missing=advice(tables))).is_empty()


def test_following_the_advice_on_income_leaves_the_households_out(read):
    table = planted(survey(), "income", 9999999, (3, 50))
    mended = read(table, missing=advice(read(table)), missing_income="drop")
    assert warnings(mended).is_empty()
    assert mended["households"]["income"].sum() == pytest.approx(table["income"].sum() - 19999998)


def test_a_code_is_found_before_a_formula_hides_it(read):
    table = planted(survey(), "income", -9).rename({"income": "Gross"})
    assert advice(read(table, derive={"income": "gross * 0.8"})) == {"Gross": ["-9"]}


def test_many_columns_share_one_warning(read):
    goods = {f"x02{digit}": pl.col("x01") + digit for digit in range(1, 9)}
    table = survey().with_columns(**goods)
    for column in goods:
        table = planted(table, column, -99)
    assert advice(read(table)) == ["-99"]


def test_a_code_in_a_long_file(read, tmp_path):
    table = survey()
    long = table.unpivot(["x01", "x07"], index="household_id", variable_name="coicop")
    long = long.select("household_id", pl.col("coicop").str.slice(1), amount="value")
    planted(long, "amount", -99).write_csv(tmp_path / "long.csv")
    assert advice(read(table.drop("^x.*$"), expenditures="long.csv")) == {"amount": ["-99"]}


def test_labels(shared):
    path = shared / "faults" / "labelled-dont-know" / "budget.dta"
    messages = " ".join(warnings(ingest(path))["message"])
    assert "missing: {x11: [99999]}" in messages
    assert "missing: {income: [-9]} and missing_income: drop" in messages
    for code in ("99999", "Don't know"):
        spending = ingest(path, missing={"x11": [code]})["expenditures"]["amount"].sum()
        assert 100 * spending / 6 == 2_800_000


@pytest.mark.parametrize(
    ("value", "label", "is_code"),
    [
        (5000, "Weiß nicht", True),
        (5000, "Refused", True),
        (5000, "Refuse collector", False),
        (9998, "Bilmiyor", True),
        (99999, "99999 or more", False),
    ],
)
def test_a_label_decides(tmp_path, value, label, is_code):
    table = pd.DataFrame(planted(survey(), "income", value).to_dict(as_series=False))
    path = tmp_path / "budget.sav"
    pyreadstat.write_sav(table, path, variable_value_labels={"income": {value: label}})
    assert len(warnings(ingest(path))) == is_code


def test_what_stata_and_spss_call_missing_is_blank(tmp_path, read):
    table = pd.DataFrame(planted(survey(20), "x01", -5).to_dict(as_series=False))
    pyreadstat.write_sav(table, tmp_path / "b.sav", missing_ranges={"x01": [{"lo": -9, "hi": -1}]})
    table["x01"] = table["x01"].astype(object).replace(-5, "a")
    pyreadstat.write_dta(table, tmp_path / "b.dta", missing_user_values={"x01": ["a"]})
    exported = planted(survey(20).cast({"x01": pl.String}), "x01", ".a")
    for tables in (ingest(tmp_path / "b.sav"), ingest(tmp_path / "b.dta"), read(exported)):
        assert counts(tables["notes"])["blank_spending"] == 1


@pytest.mark.parametrize(
    ("column", "value"),
    [
        *(("weight", value) for value in (-9, 1e18)),
        *(("persons", value) for value in (-9, 99999)),
        *(("x01", value) for value in (1e308, -1e308, 1e16)),
        ("income", 1e200),
        ("children", 99),
        ("age", 8.988e307),
    ],
)
def test_what_cannot_be_true_is_refused(read, column, value):
    with pytest.raises(InputError, match=rf"line 5: {column} .* under missing"):
        read(planted(survey(20), column, value))


def test_an_exchange_rate_cannot_overflow(read):
    with pytest.raises(InputError, match="too large to be true"):
        read(survey(20), exchange_rate=1e200)


@pytest.mark.parametrize("decimals", [0, 2])
def test_real_numbers_are_left_alone(read, decimals):
    for seed in range(5):
        table = survey(1000, seed, decimals)
        losses = np.random.default_rng(seed).exponential(400, 40).round(decimals) + 10
        table = planted(table, "income", [-9.0, *-losses], range(41))
        table = planted(table, "x11", 999)  # a price
        table = table.with_columns(
            pl.col("income").clip(upper_bound=100_000), mood=pl.int_range(pl.len()) % 7 - 3
        )
        assert warnings(read(table)).is_empty()
