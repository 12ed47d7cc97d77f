"""This is an invented world with every kind of sector, for the macro model's tests."""

from functools import cache

import numpy as np
import polars as pl
import yaml

from whopays.catalog.study.projection import Projection
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.tables.cubes import VARIABLES, cube_of
from whopays.kernels import serial_blas
from whopays.storage.economy.cubes import cube_bytes
from whopays.transforms.mrio.model import MrioTable
from whopays.transforms.mrio.places import TableCurrency
from whopays.transforms.projection import accounts
from whopays.transforms.projection.model import ProjectionModel

from economies import TAXES, column, households

REGIONS = ["ES", "DE", "US"]
SECTORS = [
    "A01",
    "B",
    "C10T12",
    "C13T15",
    "C19",
    "C26T28",
    "C29",
    "D35",
    "F",
    "G",
    "H49",
    "I",
    "J61",
    "K",
    "L",
    "O",
    "Q",
]
REGION_COUNT = len(REGIONS)
SECTOR_COUNT = len(SECTORS)
USES = ["households", "government", "investment", "inventories"]
GROWTH = {
    "productivity": {"all": "1%", "US": "2%"},
    "population": {"DE": "-0.3%"},
    "inflation": "2%",
}
EVERYTHING = {
    "carbon_price": {"per_tonne": {2021: 30, 2030: 120}, "countries": "EU"},
    "costs": {"change": "+2%", "sectors": "C29"},
    "recycling": "labour_tax_cut",
    "paths": {
        "tariffs": {"US": {"C29": "25%"}},
        "transport_margins": "3%",
        "exchange_rate": {"US": "1%"},
        "world_prices": {"B": "3%"},
        "product_tax": {"food": "-3%"},
        "income_tax": {"q5": "2%"},
        "transfers": {"q1": "10%"},
        "public_spending": {"ES": "2%"},
        "down_payment": "50%",
        "interest": "4%",
        "household_efficiency": "1%",
        "technical_change": 1,
    },
}
RISING_PRICE = {"per_tonne": {2022: 50, 2024: 100}, "countries": "EU"}
CARBON_SCENARIO = {"carbon_price": RISING_PRICE, "recycling": "labour_tax_cut"}
SPAIN = {
    "ES": {
        "budget_survey": {"path": "budget.csv", "classification": "ecoicop"},
        "taxes": TAXES,
        "currency": "EUR",
    }
}


def invented_cube(has_taxes=True, seed=0):
    """Return a table of 2020 with two gases, in which each region buys mostly from itself."""
    rng = np.random.default_rng(seed)
    size = REGION_COUNT * SECTOR_COUNT
    home_bias = (1 + 7 * np.eye(REGION_COUNT)).repeat(SECTOR_COUNT, axis=0)
    sector_sizes = [0.3 if sector in ("B", "C19", "D35") else 1 for sector in SECTORS]
    seller_sizes = np.tile(sector_sizes, REGION_COUNT)[:, None]

    def purchase_shares(user_count):
        draws = rng.uniform(0.3, 1, (size, REGION_COUNT * user_count))
        weights = draws * home_bias.repeat(user_count, axis=1) * seller_sizes
        return weights / weights.sum(axis=0)

    coefficients = purchase_shares(SECTOR_COUNT) * rng.uniform(0.35, 0.55, size)
    final = purchase_shares(len(USES)) * np.kron([1e6, 2.5e6, 9e6], [0.56, 0.2, 0.22, 0.004])
    final[::5, 3] *= -1  # Some of the first region's inventories fall.
    output = np.linalg.solve(np.eye(size) - coefficients, final.sum(axis=1))
    value_added = output * (1 - coefficients.sum(axis=0))
    rate = 0.1 if has_taxes else 0.0
    arrays = {
        "intermediate": coefficients * output,
        "final_demand": final,
        "output": output,
        "primary_inputs": np.outer([rate / 4, rate / 8, 0.55], value_added),
        "final_inputs": np.outer([rate, 0, 0], final.sum(axis=0)),
    }
    primary_inputs = ["product_taxes", "production_taxes", "compensation"]
    cube = cube_of(arrays, REGIONS, SECTORS, USES, primary_inputs)

    intensities = rng.lognormal([[4.3], [2]], 0.7, (2, size))
    emissions = {
        "emissions": (output * intensities).reshape(2, REGION_COUNT, SECTOR_COUNT),
        "household_emissions": np.outer([1, 0.01], [2e7, 5e7, 2e8]),
    }
    cube = cube.assign({name: (VARIABLES[name], tonnes) for name, tonnes in emissions.items()})
    cube = cube.assign_coords(gas=np.array(["co2", "ch4"], object))
    return cube.assign_attrs(currency="EUR", year=2020, unit="million")


CUBE = invented_cube()
UNTAXED = invented_cube(has_taxes=False)


def model_of(cube=CUBE, **settings):
    """Return a model that runs to 2024, unless the settings say otherwise."""
    mrio = MrioTable(cube, TableCurrency("EUR", {"EUR": 1}, 0), {})
    return ProjectionModel.calibrate(mrio, Projection.model_validate({"to": 2024} | settings), [])


# As in a run, BLAS keeps to one thread. On a busy machine, more would slow the solver tenfold.
@serial_blas()
def solve(model, **scenario):
    """Return each year of the scenario `s`, or of the baseline if no scenario is given."""
    baseline = list(model.solve(model.prepare("baseline", Scenario())))
    if not scenario:
        return baseline
    drift = [year.equations.drift for year in baseline]
    return list(model.solve(model.prepare("s", Scenario.model_validate(scenario)), drift))


def paths_of(years):
    """Return each variable of whole countries, by year and country."""
    by_year = [accounts.by_country(year, ["co2", "ch4"]) for year in years]
    return {name: np.array([variables[name] for variables in by_year]) for name in by_year[0]}


@cache
def _saved_cube(has_taxes):
    return cube_bytes(CUBE if has_taxes else UNTAXED)


def write_projection(folder, projection=None, scenarios=None, has_taxes=True, **study):
    """Write a study that projects the invented world from 2020 to 2025, and return its path."""
    (folder / "table.zarr.zip").write_bytes(_saved_cube(has_taxes))
    households().write_csv(folder / "budget.csv")
    study = {
        "economy": {"format": "zarr", "path": "table.zarr.zip"},
        "projection": {"from": 2020, "to": 2025} | (projection or {}),
        "scenarios": scenarios or {},
    } | study
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
    return folder / "study.yaml"


def national_path(results, variable, scenario="baseline", country="ES"):
    """Return a variable of a whole country in a study's results, by year."""
    rows = results.projections.filter(pl.col("sector").is_null())
    return column(rows, "value", variable=variable, scenario=scenario, country=country)
