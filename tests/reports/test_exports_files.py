import csv
import json
import re
from datetime import datetime

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyreadstat
import pytest
import yaml

from whopays.flows import run_study
from whopays.storage.warehouse import household_batches
from whopays.storage.writers import stata

import miniatures
from exporting import FORMULA, MARKUP, edited, shared_run

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore:.*(microdata|COICOP|_na):UserWarning"),
]

CAVEAT = "synthetic data; unverified tax figures"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return shared_run(tmp_path_factory)


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_csv_disarms_formulas_and_keeps_negative_numbers(results, tmp_path):
    renamed = edited(results, tmp_path, 'ALTER TABLE households RENAME region TO "=cmd"')
    renamed.export("csv", tmp_path, tables=["totals", "households", "goods"])
    totals = rows_of(tmp_path / "totals.csv")
    assert [row["scenario"] for row in totals] == ["baseline", "up", f"'{FORMULA}", MARKUP, "UP"]
    assert [float(row["gain"]) for row in totals] == results.totals["gain"].to_list()
    assert results.totals["gain"].min() < 0
    assert {row["caveat"] for row in totals} == {CAVEAT}
    households = rows_of(tmp_path / "households.csv")
    assert {"'@SUM(A1)", "-1"} <= {cell for row in households for cell in row.values()}
    assert "'=cmd" in households[0]
    codes = duckdb.read_csv(tmp_path / "goods.csv").select("coicop").fetchall()
    assert [code for (code,) in codes] == results.goods["coicop"].to_list()
    assert "Synthetic data" in (tmp_path / "README-csv.txt").read_text(encoding="utf-8")


def test_parquet_is_exact_and_says_what_it_is(results, tmp_path):
    path, _ = results.export("parquet", tmp_path / "it's [a] *=b", tables="household_results")
    table = pl.read_parquet(path.read_bytes())
    assert table.drop("caveat").equals(results.household_results)
    about = json.loads(pl.read_parquet_metadata(path.read_bytes())["whopays"])
    assert (about["run_id"], about["caveat"]) == (results.run_id, CAVEAT)
    assert about["columns"]["vat"] == "VAT paid a year"


def test_stata_files_are_labelled(results, tmp_path):
    paths = results.export(
        "stata", tmp_path, tables=["totals", "good_totals", "households", "runs", "economy"]
    )
    for path in paths[:-1]:
        table, about = pyreadstat.read_dta(path, row_limit=2000)
        assert about.file_label.startswith(f"Caution: {CAVEAT}.")
        assert all(re.fullmatch(r"[A-Za-z]\w{0,31}", name) for name in table.columns)
        assert all(0 < len(label) <= 80 for label in about.column_labels)
    totals, about = pyreadstat.read_dta(tmp_path / "totals.dta")
    assert totals["scenario"].tolist() == results.totals["scenario"].to_list()
    assert totals["gain"].tolist() == results.totals["gain"].to_list()
    assert about.column_names_to_labels["vat"] == "VAT paid a year"
    goods, _ = pyreadstat.read_dta(tmp_path / "good_totals.dta")
    assert (goods["vat"].isna() == (goods["flag"] == "suppressed")).all()
    _, about = pyreadstat.read_dta(tmp_path / "households.dta")
    assert any("longer_than_stata_allows" in label for label in about.column_labels)


@pytest.mark.parametrize("read", [pd.read_stata, lambda path: pyreadstat.read_dta(path)[0]])
def test_stata_holds_every_type_across_batches(tmp_path, monkeypatch, read):
    monkeypatch.setattr(stata, "ROWS_PER_BATCH", 2)
    columns = {
        "text": ["ñ€😀", None, "=1+1"],
        "essay": ["a", None, "é" * 3000],
        "whole": [-5, None, 2_147_483_620],
        "large": [1, None, 2_147_483_621],
        "truth": [True, None, False],
        "real": [-1e-300, float("inf"), 0.1],
        "time": [datetime(2026, 1, 2, 3, 4, 5), None, datetime(1960, 1, 1)],
    }
    path = tmp_path / "types.dta"
    stata.write_stata(pl.LazyFrame(columns), path, "😀" * 99, dict.fromkeys(columns, "😀" * 99))
    table = read(path)
    for name, (first, _, last) in columns.items():
        assert [table[name][0], table[name][2]] == [first, last]
        assert table[name][1] == "" if isinstance(first, str) else pd.isna(table[name][1])


def test_stata_names():
    long = "x" * 32
    assert stata.stata_names(["año", "ano", "in", "2nd", "a b", "_n", "税", f"{long}y", long]) == [
        *("ano_2", "ano", "v_in", "v_2nd", "a_b", "v__n", "v_", f"{long[:30]}_2", long)
    ]


def euromod_run(folder, survey=None, **country):
    path = miniatures.write(folder, miniatures.EUROMOD_OUTPUT)
    taxes = {"vat": "25%", "excises": {"07221": {"price": 2, "specific": 0.5, "unit": "litre"}}}
    source = {"format": "euromod", "path": path.name} | (survey or {})
    study = {
        "countries": {"BE": {"budget_survey": source, "taxes": taxes} | country},
        "scenarios": {"up": {"vat": "50%", "behaviour": "constant_quantities"}},
    }
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    results = run_study(folder / "study.yaml")
    paths = results.export("euromod")
    assert [p.name for p in paths] == ["be_baseline_hh.txt", "be_up_hh.txt", "README-euromod.txt"]
    baseline = pd.read_csv(paths[0], sep="\t")
    reform = pd.read_csv(paths[1], sep="\t")
    return results, pd.read_csv(path), baseline, reform


@pytest.mark.parametrize("rate", [1, 4])
def test_euromod_files_merge_by_idhh_in_euromods_own_money(tmp_path, rate):
    _, persons, baseline, reform = euromod_run(tmp_path, {"exchange_rate": rate})
    merged = persons.merge(baseline, on="idhh", suffixes=("", "_ours"), validate="m:1")
    assert len(merged) == len(persons)
    assert merged["dwt_ours"].equals(merged["dwt"])
    theirs = persons.groupby("idhh").sum()
    assert baseline["idhh"].tolist() == theirs.index.tolist()
    bread, fuel, income = (theirs[name].to_numpy() for name in ("x01112", "x07221", "ils_dispy"))
    expected = {
        "wp_income": income,
        "x01112": bread,
        "x07221": fuel,
        "xs01112": bread / income,
        "tva01112": bread / 5,
        "xx07221": fuel * rate / 2,  # litres a month
        "txa07221": fuel / 4,
        "il_exp": bread + fuel,
        "il_x07": fuel,
        "il_tva": (bread + fuel) / 5,
        "il_tx": fuel / 4,
    }
    for name, values in expected.items():
        np.testing.assert_allclose(baseline[name], values, err_msg=name)
    np.testing.assert_allclose(reform["x01112"], bread * 1.2)
    np.testing.assert_allclose(reform["wp_gain"], -0.2 * (bread + fuel))
    assert "txa01112" not in baseline
    assert all(map(pd.api.types.is_numeric_dtype, baseline.dtypes))
    assert not baseline.isna().any(axis=None)


def test_spending_scaled_to_the_accounts_goes_in_na(tmp_path):
    total = 12 * (100 * 120.5 + 130 * 80)
    accounts = {"unit": "one", "spending": {"01": 1.5 * total}, "scale": True}
    results, _, baseline, _ = euromod_run(tmp_path, national_accounts=accounts)
    np.testing.assert_allclose(baseline[["x01112", "x01112_na"]], [[100, 150], [130, 195]])
    vat = results.totals.filter(scenario="baseline")["vat"][0]
    assert 12 * baseline["il_tva_na"] @ baseline["dwt"] == pytest.approx(vat)


def test_euromod_files_of_a_match_add_up_in_batches(results, tmp_path, monkeypatch):
    monkeypatch.setattr(household_batches, "HOUSEHOLDS_PER_BATCH", 150)
    with pytest.warns(UserWarning) as warned:
        *paths, readme = results.export("euromod", tmp_path)
    messages = " ".join(str(warning.message) for warning in warned)
    assert all(words in messages for words in ("microdata", "idorighh", "COICOP of 2003"))
    assert len({path.name.casefold() for path in paths}) == 5
    for path, totals in zip(paths, results.totals.iter_rows(named=True), strict=True):
        assert re.fullmatch(r"xa_[\w+-]+\.txt", path.name)
        assert f"{path.name}: {totals['scenario']}\n" in readme.read_text(encoding="utf-8")
        table = pd.read_csv(path, sep="\t")
        assert table["idhh"].nunique() == len(table) == 400
        assert table["wp_synthetic"].all() and table["wp_unverified"].all()
        columns = {"il_tva": "vat", "il_txa": "excise_specific", "wp_gain": "gain"}
        for variable, column in columns.items():
            assert 12 * table[variable] @ table["dwt"] == pytest.approx(totals[column])
