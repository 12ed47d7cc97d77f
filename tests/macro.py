"""An invented world with every kind of sector, for the macro model."""

import numpy as np

from whopays.catalog import Notes
from whopays.catalog.study.projection import Projection
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.tables.cubes import VARIABLES, cube_of
from whopays.transforms.mrio.model import MrioTable
from whopays.transforms.mrio.places import TableCurrency
from whopays.transforms.projection import accounts
from whopays.transforms.projection.model import ProjectionModel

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
R, S = len(REGIONS), len(SECTORS)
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


def invented_cube(has_taxes=True, seed=0):
    rng, size = np.random.default_rng(seed), R * S
    at_home = (1 + 7 * np.eye(R)).repeat(S, axis=0)
    sold = np.tile([0.3 if own in ("B", "C19", "D35") else 1 for own in SECTORS], R)[:, None]

    def bought(users):
        weights = rng.uniform(0.3, 1, (size, R * users)) * at_home.repeat(users, axis=1) * sold
        return weights / weights.sum(axis=0)

    inputs = bought(S) * rng.uniform(0.35, 0.55, size)
    final = bought(len(USES)) * np.kron([1e6, 2.5e6, 9e6], [0.56, 0.2, 0.22, 0.004])
    final[::5, 3] *= -1
    output = np.linalg.solve(np.eye(size) - inputs, final.sum(axis=1))
    added, rate = output * (1 - inputs.sum(axis=0)), 0.1 * has_taxes
    arrays = {
        "intermediate": inputs * output,
        "final_demand": final,
        "output": output,
        "primary_inputs": np.outer([rate / 4, rate / 8, 0.55], added),
        "final_inputs": np.outer([rate, 0, 0], final.sum(axis=0)),
    }
    cube = cube_of(
        arrays, REGIONS, SECTORS, USES, ["product_taxes", "production_taxes", "compensation"]
    )
    gases = {
        "emissions": (output * rng.lognormal([[4.3], [2]], 0.7, (2, size))).reshape(2, R, S),
        "household_emissions": np.outer([1, 0.01], [2e7, 5e7, 2e8]),
    }
    cube = cube.assign({name: (VARIABLES[name], own) for name, own in gases.items()})
    return cube.assign_coords(gas=np.array(["co2", "ch4"], object)).assign_attrs(
        currency="EUR", year=2020, unit="million"
    )


CUBE, UNTAXED = invented_cube(), invented_cube(has_taxes=False)


def model_of(cube=CUBE, notes=None, **settings):
    world = MrioTable(cube, TableCurrency("EUR", {"EUR": 1}, 0), {})
    return ProjectionModel.of(
        world, Projection.model_validate({"to": 2024} | settings), [], notes or Notes("test")
    )


def solve(model, **scenario):
    """Each year of a scenario, after its baseline."""
    baseline = list(model.solve("baseline", Scenario()))
    drift = [own.setting.drift for own in baseline]
    return (
        list(model.solve("s", Scenario.model_validate(scenario), drift)) if scenario else baseline
    )


def paths_of(years):
    """Each variable of whole countries, by year and country."""
    found = [accounts.by_country(own, ["co2", "ch4"]) for own in years]
    return {name: np.array([own[name] for own in found]) for name in found[0]}
