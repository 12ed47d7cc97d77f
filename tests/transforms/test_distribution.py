import numpy as np
import polars as pl
import pytest

from whopays.transforms.distribution import (
    assign_deciles,
    equivalence_scales,
    indicators,
    quantiles,
)

from studies import budget_survey, run


@pytest.mark.parametrize("seed", range(5))
def test_quantiles_are_those_of_the_sample_that_the_weights_stand_for(seed):
    rng = np.random.default_rng(seed)
    values, weights = rng.integers(0, 15, 20).astype(float), rng.permutation([0, 1, 1, 2, 6] * 4)
    probabilities = [0.125, 0.25, 0.5, 0.75, 0.8125]
    expected = np.quantile(
        np.repeat(values, weights), probabilities, method="averaged_inverted_cdf"
    )
    np.testing.assert_array_equal(quantiles(values, weights * 0.1, probabilities), expected)


def test_equal_values_share_a_decile():
    assert assign_deciles(np.array([1.0, 1, 1, 4, 5, 6, 7, 8, 9, 10]), np.ones(10)).tolist() == [
        1,
        1,
        1,
        4,
        5,
        6,
        7,
        8,
        9,
        10,
    ]


def test_equivalence_scales():
    persons, children = np.array([1.0, 4, 2]), np.array([0.0, 2, 2])
    expected = {
        "modified_oecd": [1, 2.1, 1.3],
        "square_root": [1, 2, 2**0.5],
        "per_capita": [1, 4, 2],
        "none": [1, 1, 1],
    }
    for scale, values in expected.items():
        assert equivalence_scales(persons, children, scale).tolist() == pytest.approx(values)


def test_gini_is_half_the_relative_mean_difference():
    rng = np.random.default_rng(0)
    values, weights = rng.lognormal(size=200).round(1), rng.random(200)
    differences = weights @ np.abs(values[:, None] - values) @ weights
    assert indicators.gini(values, weights) == pytest.approx(
        differences / (2 * weights.sum() * (weights @ values))
    )


def test_atkinson_of_two_persons():
    values, weights = np.array([1.0, 9.0]), np.ones(2)
    assert indicators.atkinson(values, weights, 1) == pytest.approx(1 - 3 / 5)
    assert indicators.atkinson(values, weights, 0.5) == pytest.approx(1 - 4 / 5)


def test_progressivity(tmp_path):
    survey = budget_survey().select(
        pl.exclude("^x.*$"), x01=pl.col("income") / 2, x02=1000 * pl.col("persons")
    )
    scenarios = {"flat": {"vat": {"01": "25%"}}, "poll": {"vat": {"02": "25%"}}}
    results = run(
        tmp_path,
        survey,
        country={"taxes": {"vat": "0%"}},
        scenarios=scenarios,
        equivalence_scale="per_capita",
    )
    value = {
        (scenario, name): value for scenario, _, name, value, *_ in results.indicators.iter_rows()
    }
    gini = value["baseline", "gini"]
    assert value["baseline", "kakwani"] is None
    assert [
        value["flat", name] for name in ("concentration", "kakwani", "reynolds_smolensky")
    ] == pytest.approx([gini, 0, 0], abs=1e-12)
    assert [value["poll", name] for name in ("concentration", "kakwani")] == pytest.approx(
        [0, -gini], abs=1e-12
    )
    totals = results.totals.row(2, named=True)
    rate = totals["vat"] / totals["income"]
    assert value["poll", "reynolds_smolensky"] == pytest.approx(
        -gini * rate / (1 - rate)
    )  # Kakwani's identity
    assert (value["poll", "winners"], value["poll", "losers"]) == (0, 1)
