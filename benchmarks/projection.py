"""This times a projection at the size of Kratena et al. (2017), beside LU and Gauss-Seidel."""

import time
from functools import partial
from typing import NamedTuple

import numpy as np
from commands import in_new_process, peak_memory
from scipy.linalg import lu_factor
from timing import Comparison, Memory, best_of

REGIONS = 34
SECTORS = 59
YEARS = 44
FACTORISATIONS = 150
SETTINGS = {
    "from": 2006,
    "to": 2006 + YEARS,
    "paths": {"productivity": {"all": "1.2%", "EU": "0.8%"}, "energy_efficiency": "1%"},
}
SCENARIO = {
    "carbon_price": {"per_tonne": {2015: 20, 2030: 100, 2050: 250}, "countries": "EU"},
    "recycling": "labour_tax_cut",
}


class TimedProjection(NamedTuple):
    """This is what one projection took, with the last year's output to compare solvers by."""

    seconds: float
    output: np.ndarray
    peak_bytes: int


def invented_cube():
    """Return a table of the paper's 59 sectors.

    Inputs are 30% to 70% of output, and a quarter of all purchases are imported.
    """
    from whopays.catalog.reference.data import load
    from whopays.catalog.reference.regions import EU
    from whopays.catalog.tables.cubes import VARIABLES, cube_of

    codes = [sector["nace"] for sector in load("projection", "sectors.yaml")["sectors"].values()]
    rng = np.random.default_rng(0)
    size = REGIONS * SECTORS
    region_sizes = rng.lognormal(0, 1, REGIONS)
    home_bias = 3 * region_sizes.sum() * np.eye(REGIONS)
    origin_weights = (region_sizes[:, None] + home_bias).repeat(SECTORS, axis=0)

    def purchase_shares(user_count):
        weights = rng.random((size, REGIONS * user_count)) ** 4
        weights *= origin_weights.repeat(user_count, axis=1)
        return weights / weights.sum(axis=0)

    coefficients = purchase_shares(SECTORS) * rng.uniform(0.3, 0.7, size)
    final = purchase_shares(3) * 1e6 * np.kron(region_sizes, [0.58, 0.2, 0.22])
    output = np.linalg.solve(np.eye(size) - coefficients, final.sum(axis=1))
    arrays = {
        "intermediate": coefficients * output,
        "final_demand": final,
        "output": output,
        "primary_inputs": np.zeros(0),
        "final_inputs": np.zeros(0),
    }
    regions = [*EU, "BR", "CN", "IN", "JP", "RU", "TR", "US"]
    cube = cube_of(arrays, regions, codes, ["households", "government", "investment"], [])
    emissions = {
        "emissions": (output * rng.lognormal(4.5, 1, size)).reshape(1, REGIONS, -1),
        "household_emissions": 4e7 * region_sizes[None],
    }
    cube = cube.assign({name: (VARIABLES[name], tonnes) for name, tonnes in emissions.items()})
    return cube.assign_coords(gas=np.array(["co2"], object)).assign_attrs(currency="EUR")


def switch_to_gauss_seidel():
    """Make this process solve each year by plain sweeps, from the last year's solution on."""
    from whopays.transforms.projection.solving import years
    from whopays.transforms.projection.solving.anderson import AndersonSolver, FixedPointAttempt

    class GaussSeidel(AndersonSolver):
        def solve(self, sweep, max_sweeps):
            guess = self.solutions[-1]
            for sweep_count in range(1, 10_000):
                implied, result = sweep(guess)
                attempt = FixedPointAttempt(result, implied - guess, sweep_count)
                if attempt.has_converged:
                    self.solutions = [guess]
                    break
                guess = implied
            return attempt

    years.AndersonSolver = GaussSeidel


def time_projection(use_gauss_seidel):
    """Calibrate and project. It needs a process of its own, to measure the peak of memory."""
    from whopays.catalog import Notes
    from whopays.catalog.study.projection import Projection
    from whopays.catalog.study.scenario import Scenario
    from whopays.kernels import serial_blas
    from whopays.transforms.mrio.model import MrioTable
    from whopays.transforms.mrio.places import TableCurrency
    from whopays.transforms.projection.model import ProjectionModel
    from whopays.transforms.projection.results import run_projection

    if use_gauss_seidel:
        switch_to_gauss_seidel()
    world = MrioTable(invented_cube(), TableCurrency("EUR", {"EUR": 1}, 0), {})
    scenario = Scenario.model_validate(SCENARIO)

    def run(settings):
        with serial_blas():
            model = ProjectionModel.calibrate(world, Projection.model_validate(settings), [])
            return run_projection(model, "carbon", scenario, None, Notes("benchmark")).published

    run(SETTINGS | {"to": 2015, "paths": {}})  # loads the compiled kernels
    started = time.perf_counter()
    table = run(SETTINGS)["projections"].filter(variable="output", year=SETTINGS["to"])
    seconds = time.perf_counter() - started
    return TimedProjection(seconds, table["value"].to_numpy(), peak_memory())


def compare():
    """Yield the projection's time beside its two peers', and its memory."""
    anderson = in_new_process(partial(time_projection, use_gauss_seidel=False))
    gauss_seidel = in_new_process(partial(time_projection, use_gauss_seidel=True))
    np.testing.assert_allclose(anderson.output, gauss_seidel.output, rtol=1e-6)

    size = REGIONS * SECTORS
    matrix = np.random.default_rng(0).random((size, size))
    (factorisation,) = best_of(10, lambda: lu_factor(matrix, check_finite=False))
    work = f"A projection, {REGIONS} x {SECTORS}, {YEARS} years"
    peer = f"{FACTORISATIONS} LU factorisations"
    yield Comparison(work, peer, anderson.seconds, FACTORISATIONS * factorisation.seconds, target=1)
    yield Comparison("The same", "Gauss-Seidel", anderson.seconds, gauss_seidel.seconds, target=3)
    yield Memory("The same", anderson.peak_bytes, limit_gib=2)
