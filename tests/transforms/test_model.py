"""A country's model, used with no study and no pipeline."""

import tracemalloc

import numpy as np
import polars as pl
import pytest

from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.taxes import Taxes
from whopays.transforms import model
from whopays.transforms.households.baskets import Spending
from whopays.transforms.households.population import PopulationSettings
from whopays.transforms.prices.baseline import baseline_taxes
from whopays.transforms.prices.model import build_price_model
from whopays.transforms.reform import Reform

from economies import GOODS, households

HOUSEHOLDS = 5000


@pytest.fixture(scope="module")
def survey():
    return households(HOUSEHOLDS)


@pytest.fixture(scope="module")
def country(survey):
    goods = pl.DataFrame({"coicop": GOODS, "buyers": 1})
    surveys = pl.DataFrame({"classification": ["ecoicop"]})
    taxes = baseline_taxes("XA", goods, surveys, Taxes(vat={"all": 0.25}), study_edition=None)
    spending = Spending.from_baskets(survey.select("^x.*$").to_numpy(order="c"))
    prices = build_price_model(taxes, economy=None)
    return model.CountryModel.of(prices, survey, spending, PopulationSettings())


def reform_with(vat):
    settings = {"vat": float(vat), "behaviour": "constant_quantities", "recycling": "per_capita"}
    return Reform(f"VAT of {vat}", Scenario.model_validate(settings))


def test_reforms_come_back_in_order_across_batches(country, survey, monkeypatch):
    monkeypatch.setattr(model, "ROWS_AT_ONCE", 2 * HOUSEHOLDS)
    monkeypatch.setattr(model, "FEWEST_REFORMS_AT_ONCE", 1)
    rates = [0.3, 0.0, 0.1, 0.25, 0.2]
    net_spending = survey["weight"].dot(survey.select(pl.sum_horizontal("^x.*$"))[:, 0]) / 1.25
    simulations = country.simulate(reform_with(rate) for rate in rates)
    revenues = [simulation.figures().totals["vat"] for simulation in simulations]
    assert revenues == pytest.approx([rate * net_spending for rate in rates], rel=1e-12)


def test_memory_does_not_grow_with_the_number_of_reforms(country, monkeypatch):
    monkeypatch.setattr(model, "ROWS_AT_ONCE", 2 * HOUSEHOLDS)
    monkeypatch.setattr(model, "FEWEST_REFORMS_AT_ONCE", 1)

    def peak_bytes(reforms):
        rates = np.linspace(0.3, 0.4, reforms)
        tracemalloc.start()
        try:
            for simulation in country.simulate(reform_with(rate) for rate in rates):
                simulation.figures()
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak_bytes(1)  # which loads the kernels
    few = peak_bytes(4)
    many = peak_bytes(20)
    one_column = 8 * HOUSEHOLDS
    assert few > 20 * one_column  # so NumPy's arrays are traced
    # To keep a single column of each reform would add 16 of them.
    assert many < few + 4 * one_column
