import numpy as np
import polars as pl
import pytest

from whopays.catalog.tables.schemas import declared_tables
from whopays.reports.disclosure import aggregates

from exporting import RARE, SCARCE, edited, shared_run, tables_of, with_rules, workbook
from studies import REFORM, budget_survey, income_survey, run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return shared_run(tmp_path_factory)


def exported(results, folder, **options):
    paths = results.export("parquet", folder, **options)
    return {path.stem: pl.read_parquet(path) for path in paths if path.suffix == ".parquet"}


@pytest.fixture(scope="module")
def tables(results, tmp_path_factory):
    return exported(results, tmp_path_factory.mktemp("parquet"))


def test_every_table_is_classed_once():
    """Add a new table to `MICRODATA`, `OPEN` or `SAMPLED` in reports/disclosure/aggregates.py."""
    assert sorted([*aggregates.MICRODATA, *aggregates.OPEN, *aggregates.SAMPLED]) == sorted(
        declared_tables()
    )


def test_a_table_with_ids_or_a_sample_is_not_open():
    for name, table in declared_tables().items():
        assert ("household_id" in table.columns) == (name in aggregates.MICRODATA)
        assert name not in aggregates.OPEN or not {"sample", "decile"} & set(table.columns)


def test_a_table_that_is_not_classed_stays_in(results, tmp_path, monkeypatch):
    monkeypatch.setattr(aggregates, "OPEN", {"runs"})
    monkeypatch.setattr(aggregates, "SAMPLED", {})
    assert list(exported(results, tmp_path)) == ["runs"]


def test_no_household_leaves_by_default(tables):
    assert {"deciles", "totals", "match_ventiles", "notes"} <= set(tables)
    assert [name for name, table in tables.items() if "household_id" in table.columns] == []


def eurostats_flag(sample):
    if sample < 20:
        return "suppressed"
    return "small sample" if sample < 50 else None


def test_flags_follow_the_sample_and_other_figures_are_the_warehouses(results, tables):
    for name in set(tables) & set(aggregates.SAMPLED) - {"match_quantiles"}:
        key = declared_tables()[name].key
        table = tables[name].sort(key)
        stored = results[name].sort(key)
        stored = stored.with_columns(pl.col(r"^p\d+$").round_sig_figs(3))  # percentiles
        flags = [eurostats_flag(sample) for sample in table["sample"]]
        # A row with enough households may be suppressed too, so that it gives away no other.
        assert all(
            flag in (expected, "suppressed")
            for flag, expected in zip(table["flag"], flags, strict=True)
        ), name
        figures = stored.select(pl.col(pl.Float64).exclude(aggregates._NOT_OF_HOUSEHOLDS)).columns
        shown = table["flag"].ne_missing("suppressed")
        assert table.filter(shown)[figures].equals(stored.filter(shown)[figures]), name
        assert not any(table.filter(~shown)[figure].count() for figure in figures), name


def test_a_good_rests_on_the_donors_who_buy_it(results, tables):
    bought = (
        results.household_results.filter(scenario="baseline")
        .join(results.matches, on="household_id")
        .join(results.expenditures, left_on="donor_id", right_on="household_id", suffix="_donor")
    )
    for name, key in (("good_totals", ["coicop"]), ("decile_goods", ["coicop", "decile"])):
        counts = bought.group_by(key).agg(n=pl.col("donor_id").n_unique())
        both = tables[name].join(counts, on=key, how="left")
        assert both["sample"].to_list() == both["n"].fill_null(0).to_list()
    flags = dict(tables["good_totals"].select("coicop", "flag").iter_rows())
    # The scarce good is the rare one's complement, since their division would give either.
    assert (flags[RARE], flags[SCARCE]) == ("suppressed", "suppressed")
    for name in ("group_budgets", "inflation_contributions", "spending_factors"):
        assert set(tables[name].filter(coicop=RARE)["flag"]) == {"suppressed"}


def test_a_ventile_rests_on_its_own_households(results, tables):
    """The sample's households, in order of income, must have the ventile's mean income."""
    donors = results.households.filter(pl.col("income") > 100, survey="budget").sort("income")
    where = {"survey": "budget", "category": "all"}
    sizes = tables["match_ventiles"].filter(**where).sort("ventile")["sample"]
    cuts = sizes.cum_sum().to_list()
    parts = zip(
        *(np.split(donors[n].to_numpy(), cuts[:-1]) for n in ("income", "weight")), strict=True
    )
    assert cuts[-1] == len(donors)
    assert [np.average(y, weights=w) for y, w in parts] == pytest.approx(
        results.match_ventiles.filter(**where).sort("ventile")["mean_income"].to_list()
    )


def test_percentiles_are_rounded_and_their_tails_suppressed(tables):
    incomes = tables["match_quantiles"].filter(variable="income").drop_nulls("budget")
    assert incomes["percentile"].to_list() == list(range(7, 94))  # 7% of 300 is 21
    assert all(float(f"{value:.3g}") == pytest.approx(value) for value in incomes["budget"])


def test_the_poverty_gap_rests_on_the_poor(results, tables):
    indicators = tables["indicators"].filter(scenario="up").rows_by_key("indicator", named=True)
    real = (pl.col("income") + pl.col("gain")) / pl.col("equivalence_scale")
    line = indicators["poverty_line"][0]["value"]
    poor = results.household_results.filter(real < line, scenario="up")
    assert indicators["poverty_gap"][0]["sample"] == len(poor)
    assert indicators["gini"][0]["sample"] == 400


def test_a_rare_level_is_suppressed_with_its_dummy(results, tmp_path):
    level = results.match_covariates.filter(covariate="region")["level"][-1]
    thinned = edited(
        results,
        tmp_path,
        f"DELETE FROM households WHERE lower(region) = '{level}' AND hash(household_id) % 20 > 0",
    )
    found = exported(thinned, tmp_path, tables=["match_covariates", "match_coefficients"])
    hidden = found["match_covariates"].filter(flag="suppressed")
    assert hidden["level"].to_list()[1:] == ["a rare value"]  # after its complement
    assert level not in found["match_covariates"]["level"]
    dummies = found["match_coefficients"].filter(regressor="region a rare value")
    assert set(dummies["flag"]) == {"suppressed"}


def test_the_rules_are_the_studys(results, tmp_path):
    lax = exported(edited(results, tmp_path, with_rules(0, 0)), tmp_path, tables="good_totals")
    assert lax["good_totals"]["flag"].count() == lax["good_totals"]["vat"].null_count() == 0


@pytest.mark.slow
def test_nothing_shows_of_a_tiny_country(tmp_path):
    tiny = run(
        tmp_path,
        budget_survey(40),
        scenarios={"up": REFORM},
        demand={"les": {"frisch": -2}},
        disclosure={"suppress_below": 41},
    )
    found = exported(tiny, tmp_path / "files")
    assert {"totals", "elasticities", "demand_parameters", "rebates"} <= set(found)
    for name in set(found) & set(aggregates.SAMPLED):
        assert set(found[name]["flag"]) == {"suppressed"}, name
    for sheet in workbook(tiny, tmp_path / "files").worksheets[1:]:
        for table in tables_of(sheet).values():
            figures = [c.value for row in table.values() for n, c in row.items() if n != "Sample"]
            assert not [value for value in figures if isinstance(value, int | float)]
    assert "%</td>" not in tiny._repr_html_()
    (bars,) = tiny.chart().to_dict()["datasets"].values()
    assert {bar["gain"] for bar in bars} == {None}


@pytest.mark.slow
def test_many_recipients_do_not_hide_few_donors(tmp_path):
    matched = run(
        tmp_path, budget_survey(30), income_survey(600), {"matching": {"method": "engel"}}
    )
    found = exported(matched, tmp_path / "files")
    assert found["totals"].select("sample", "flag").rows() == [(30, "small sample")]
    assert found["good_totals"]["sample"].to_list() == matched.goods["buyers"].to_list()
    assert found["match_coefficients"]["sample"].min() > 0
