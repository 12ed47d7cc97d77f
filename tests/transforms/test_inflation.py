"""Each group's inflation, and the published figures that it reproduces."""

import polars as pl
import pytest
from numpy.testing import assert_allclose

from whopays.flows import InputError, check_study

from economies import column, households
from studies import counts, run

PERIODS = {"from": 2020, "to": 2022}


def inflate(folder, budget, rates, scenario=None, **study):
    folder.mkdir(exist_ok=True)
    rows = "".join(f"{code},100,{100 + rate}\n" for code, rate in rates.items())
    (folder / "index.csv").write_text(f"coicop,2020,2022\n{rows}")
    scenarios = {"s": {"inflation": {"path": "index.csv"} | PERIODS} | (scenario or {})}
    return run(
        folder,
        budget,
        country={"taxes": {"vat": "10%"}},
        scenarios=scenarios,
        behaviour="constant_quantities",
        **study,
    )


def household(**spent):
    return pl.DataFrame({"household_id": "a", "weight": 1, "income": 2000, "persons": 1} | spent)


def test_table_2_of_prices(tmp_path):
    """Its shares are rounded to a thousandth, which moves a contribution by up to 0.04."""
    budget = household(x01=417, x0722=47, x045=7, x12=529)
    results = inflate(tmp_path, budget, {"01": 42.89, "0722": 79.27, "045": 63.65, "12": 36.61})
    ours = results.inflation_contributions.filter(scenario="s", grouping="all").sort("coicop")
    assert_allclose(100 * ours["contribution"], [17.89, 0.44, 3.74, 19.36], atol=0.015, rtol=0)
    (rate,) = column(results.inflation_rates, "inflation", scenario="s", grouping="all")
    assert 100 * rate == pytest.approx(41.43, abs=0.01)


def test_the_most_detailed_series_and_each_groups_own_rate(tmp_path):
    people = households()
    rates = {"00": 5, "01": 10, "0112": 30, "0451": 80, "07": 20}
    results = inflate(
        tmp_path, people, rates, {"consumer_prices": {"07": "+50%"}}, groupings=["region"]
    )
    changes = [0.1, 0.3, 0.05, 0.8, 1.2 * 1.5 - 1, 0.05]
    assert_allclose(column(results.prices, "price_change", scenario="s"), changes)
    assert counts(results.notes)["general_index"] == 2
    spent = people.select(pl.selectors.starts_with("x")).to_numpy()
    deciles = results.household_results["decile"][: len(people)]
    groups = {
        ("region", "south"): people["region"] == "south",
        ("decile", "10"): deciles == 10,
        ("household_type", "single"): people["persons"] == 1,
    }
    for (grouping, level), is_in in groups.items():
        basket = (people["weight"] * is_in).to_numpy() @ spent
        found = column(
            results.inflation_rates, "inflation", scenario="s", grouping=grouping, level=level
        )
        assert found[0] == pytest.approx(basket @ changes / basket.sum())


def test_a_good_takes_its_own_series_and_a_gap_is_noted(tmp_path):
    rates = {"045": 40, "0451": 90, "0452": 10, "01": 5}
    study = inflate(tmp_path, household(x0111=1, x045=1), rates)
    assert_allclose(column(study.prices, "price_change", scenario="s"), [0.05, 0.4])
    with (tmp_path / "index.csv").open("a") as index:
        index.write("0111,100,\n")
    assert counts(check_study(tmp_path / "study.yaml"))["index_gaps"] == 1


@pytest.mark.parametrize(("on_energy", "level"), [(98, "warning"), (100, "info")])
def test_a_gap_is_a_warning_from_one_per_cent_of_spending(tmp_path, on_energy, level):
    inflate(tmp_path, household(x0111=1, x045=on_energy), {"045": 40, "01": 5})
    with (tmp_path / "index.csv").open("a") as index:
        index.write("0111,100,\n")
    notes = check_study(tmp_path / "study.yaml")
    assert notes.filter(topic="index_gaps")["level"].to_list() == [level]


def test_goods_that_no_series_covers_are_refused(tmp_path):
    with pytest.raises(InputError, match="has no index for 12 in XA"):
        inflate(tmp_path, household(x01=1, x12=1), {"01": 3})


@pytest.mark.slow
def test_the_official_weights_give_the_official_rate(shared, tmp_path):
    """The HICP is chained each December, so within a year it is a fixed basket: 9.2% in 2022."""
    folder = shared / "data/economy/hicp_euro_area"
    weights = pl.read_csv(folder / "hicp_weights.csv.gz", infer_schema=False)
    rows = weights.filter(
        pl.col("coicop").str.contains(r"^CP(0[1-9]|1[0-2])$"),
        pl.any_horizontal(pl.all().str.starts_with("2022")),
    )
    budget = household(
        **{
            f"x{code[2:]}": float(weight)
            for code, weight in zip(rows["coicop"], rows[:, -1], strict=True)
        }
    )
    index = {"path": str(folder / "hicp_monthly.csv.gz"), "from": "2021-12", "to": "2022-12"}
    with pytest.raises(InputError, match="It has EA: name one as geo"):
        run(tmp_path, budget, country={"taxes": {}}, scenarios={"s": {"inflation": index}})
    results = run(
        tmp_path,
        budget,
        country={"taxes": {}},
        scenarios={"s": {"inflation": index | {"geo": "EA"}}},
    )
    (rate,) = column(results.inflation_rates, "inflation", scenario="s", grouping="all")
    assert rate == pytest.approx(0.092, abs=0.001)
