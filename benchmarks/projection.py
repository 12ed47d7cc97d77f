"""A projection at the size of Kratena et al. (2017), beside LU factorisations and Gauss-Seidel."""

import multiprocessing
import resource
import time

import numpy as np
from scipy.linalg import lu_factor
from timing import Comparison, Memory, best_of

REGIONS, YEARS, FACTORISATIONS = 34, 44, 150
SETTINGS = {
    "from": 2006,
    "to": 2006 + YEARS,
    "paths": {"productivity": {"all": "1.2%", "EU": "0.8%"}, "energy_efficiency": "1%"},
}
SCENARIO = {
    "carbon_price": {"per_tonne": {2015: 20, 2030: 100, 2050: 250}, "countries": "EU"},
    "recycling": "labour_tax_cut",
}


def invented_cube():
    """The paper's 59 sectors. Inputs are 30% to 70% of output, and a quarter of all is imported."""
    from whopays.catalog.reference.data import load
    from whopays.catalog.reference.regions import EU
    from whopays.catalog.tables.cubes import VARIABLES, cube_of

    codes = [own["nace"] for own in load("projection", "sectors.yaml")["sectors"].values()]
    rng, size = np.random.default_rng(0), REGIONS * len(codes)
    sizes = rng.lognormal(0, 1, REGIONS)
    origins = (sizes[:, None] + 3 * sizes.sum() * np.eye(REGIONS)).repeat(len(codes), axis=0)

    def bought(users):
        weights = rng.random((size, REGIONS * users)) ** 4 * origins.repeat(users, axis=1)
        return weights / weights.sum(axis=0)

    inputs = bought(len(codes)) * rng.uniform(0.3, 0.7, size)
    final = bought(3) * 1e6 * np.kron(sizes, [0.58, 0.2, 0.22])
    output = np.linalg.solve(np.eye(size) - inputs, final.sum(axis=1))
    arrays = {"intermediate": inputs * output, "final_demand": final, "output": output}
    arrays |= {"primary_inputs": np.zeros(0), "final_inputs": np.zeros(0)}
    regions = [*EU, "BR", "CN", "IN", "JP", "RU", "TR", "US"]
    cube = cube_of(arrays, regions, codes, ["households", "government", "investment"], [])
    gases = {
        "emissions": (output * rng.lognormal(4.5, 1, size)).reshape(1, REGIONS, -1),
        "household_emissions": 4e7 * sizes[None],
    }
    cube = cube.assign({name: (VARIABLES[name], own) for name, own in gases.items()})
    return cube.assign_coords(gas=np.array(["co2"], object)).assign_attrs(currency="EUR")


def projected(is_plain):
    """In a process of its own: the seconds, the last year's output, and the peak of memory."""
    from whopays.catalog import Notes
    from whopays.catalog.study.projection import Projection
    from whopays.catalog.study.schema import Scenario
    from whopays.kernels import serial_blas
    from whopays.transforms.mrio.model import MrioTable
    from whopays.transforms.mrio.places import TableCurrency
    from whopays.transforms.projection import model, projection, results, solver

    class GaussSeidel(solver.Anderson):
        """Each block takes what those before it found, from last year's solution on."""

        def solve(self, sweep, most):
            guess = self.solutions[-1]
            for count in range(1, 10_000):
                implied, result = sweep(guess)
                if (attempt := solver.Attempt(result, implied - guess, count)).has_converged:
                    self.solutions = [guess]
                    return attempt
                guess = implied
            return attempt

    if is_plain:
        projection.Anderson = GaussSeidel
    world, notes = (
        MrioTable(invented_cube(), TableCurrency("EUR", {"EUR": 1}, 0), {}),
        Notes("benchmark"),
    )

    def run(settings):
        with serial_blas():
            own = model.Model.of(world, Projection.model_validate(settings), [], notes)
            return results.run_projection(own, "s", Scenario.model_validate(SCENARIO), None, notes)

    run(SETTINGS | {"to": 2015, "paths": {}})  # loads the compiled kernels
    started = time.perf_counter()
    table = run(SETTINGS)["projections"].filter(variable="output", year=SETTINGS["to"])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    return time.perf_counter() - started, table["value"].to_numpy(), peak


def compare():
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        (ours, found, peak), (plain, expected, _) = pool.map(projected, [False, True], 1)
    np.testing.assert_allclose(found, expected, rtol=1e-6)
    matrix = np.random.default_rng(0).random((2006, 2006))
    (factoring,), _ = best_of(10, lambda: lu_factor(matrix, check_finite=False))
    work = f"A projection, {REGIONS} x 59, {YEARS} years"
    yield Comparison(
        work, f"{FACTORISATIONS} LU factorisations", ours, FACTORISATIONS * factoring, 1
    )
    yield Comparison("The same", "Gauss-Seidel", ours, plain, 3)
    yield Memory("The same", peak, 2)
