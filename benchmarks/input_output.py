"""Prices and footprints for 100 carbon scenarios beside pymrio, and a table too large for a worker.

Each side runs in a process of its own, so that its peak memory is its own.
"""

import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from commands import apart, peak
from timing import Comparison, Memory

# The numbers of regions and of sectors.
FIGARO = (46, 64)
EXIOBASE = (49, 200)
LARGE = (64, 200)
SCENARIOS = 100
WORKERS = 4
WORKER_GIB = 1.0


class SideResult(NamedTuple):
    """What one side of the comparison took, and what it found."""

    seconds: float  # the best of the repeats
    peak: int  # the process's peak memory in the first repeat, in bytes
    memory: int  # what of that came after the imports
    answers: tuple  # the prices, and each region's footprint


def invent(regions, sectors, density=1.0):
    """Return flows, households' demand by region, output and emissions.

    Inputs are 30% to 70% of output, and `density` is the share of flows that are not zero.
    """
    rng = np.random.default_rng(0)
    size = regions * sectors
    output = rng.lognormal(9, 0.3, size)
    flows = np.empty((size, size))
    for start in range(0, size, sectors):
        block = rng.random((size, sectors)) ** 8 * (rng.random((size, sectors)) < density)
        block[start : start + sectors] *= 4 * regions  # most inputs are domestic
        buyers = slice(start, start + sectors)
        inputs = output[buyers] * rng.uniform(0.3, 0.7, sectors)
        flows[:, buyers] = block * (inputs / block.sum(axis=0))
    final = rng.dirichlet(np.ones(regions), size) * (output - flows.sum(axis=1))[:, None]
    return flows, final, output, output * rng.lognormal(5, 1, size)


def clubs(regions):
    """Return each scenario's price, and the regions that levy it."""
    rng = np.random.default_rng(1)
    return [(20.0 + s, [0, *np.flatnonzero(rng.random(regions) < 0.5)]) for s in range(SCENARIOS)]


def names(count, letter):
    """Return labels such as RAAX, which no classification knows."""
    return [f"{letter}{chr(65 + n // 26)}{chr(65 + n % 26)}X" for n in range(count)]


def cube_of_world(shape, flows, final, output, emitted):
    """Label the arrays of `invent` as a cube. `shape` is its regions and sectors."""
    from whopays.catalog.tables.cubes import VARIABLES, cube_of

    arrays = {"intermediate": flows, "final_demand": final, "output": output}
    arrays |= {"primary_inputs": np.zeros(0), "final_inputs": np.zeros(0)}
    cube = cube_of(arrays, names(shape[0], "R"), names(shape[1], "S"), ["households"], [])
    gases = {
        "emissions": emitted.reshape(1, *shape),
        "household_emissions": np.zeros((1, shape[0])),
    }
    cube = cube.assign({name: (VARIABLES[name], tonnes) for name, tonnes in gases.items()})
    return cube.assign_coords(gas=np.array(["co2"], object)).assign_attrs(currency="EUR")


def ours(shape):
    """Return the function that solves all scenarios as a study does, tables included."""
    from whopays.catalog import Notes
    from whopays.catalog.tables.cubes import regions_of
    from whopays.kernels import serial_blas
    from whopays.transforms.mrio.leontief import price_model
    from whopays.transforms.mrio.model import MrioModel
    from whopays.transforms.mrio.places import TableCurrency, places_of
    from whopays.transforms.mrio.prices import solve_economy
    from whopays.transforms.shocks.carbon_price import CarbonPrice
    from whopays.transforms.shocks.economy import CostShocks

    regions = names(shape[0], "R")
    shocks = {}
    for scenario, (price, club) in enumerate(clubs(shape[0])):
        carbon_price = CarbonPrice(per_tonne=price, countries=[regions[member] for member in club])
        shocks[f"s{scenario}"] = CostShocks([carbon_price], [])
    money = TableCurrency("EUR", {"EUR": 1.0}, 0)
    cube = None

    def work(*world):
        nonlocal cube
        if cube is None:  # labelling is part of reading, so the best repeat leaves it out
            cube = cube_of_world(shape, *world)
        with serial_blas():  # as in a study
            places = places_of({"XA": (None, regions[0])}, regions_of(cube), money)
            solver, multipliers = price_model(cube)
            model = MrioModel(cube, money, places, solver)
            tables = solve_economy(model, multipliers, shocks, Notes("solve"))
        prices = tables["sector_prices"]["price_change"].to_numpy().reshape(SCENARIOS, -1)
        return prices, 1e6 * tables["sectors"]["emission_multiplier"].to_numpy() @ world[1]

    return work


def pymrios(shape):
    """Return the same by pymrio's functions, without the accounts that `calc_all` would add."""
    import pymrio

    def work(flows, final, output, emitted):
        inverse = pymrio.calc_L(pymrio.calc_A(flows, output))
        intensity = pymrio.calc_S(emitted[None], output)
        regions, sectors = shape
        levied = [
            np.repeat(np.isin(range(regions), club), sectors) * price
            for price, club in clubs(regions)
        ]
        solved = pymrio.calc_M(np.vstack([intensity, levied * intensity / 1e6]), inverse)
        return solved[1:], solved[0] @ final

    return work


def measure(side, shape, repeats):
    """Run one side several times on a table of this shape."""
    work = side(shape)
    after_imports = peak()
    world = invent(*shape)
    seconds = []
    peaks = []
    for _ in range(repeats):
        started = time.perf_counter()
        answers = work(*world)
        seconds.append(time.perf_counter() - started)
        peaks.append(peak())
    return SideResult(min(seconds), peaks[0], peaks[0] - after_imports, answers)


def write_large_study(folder):
    """Write a study on a large table, and return the table's bytes and the prices to expect."""
    from whopays.flows import save_economy

    world = invent(*LARGE, density=0.02)
    regions = names(LARGE[0], "R")
    save_economy(cube_of_world(LARGE, *world), folder / "table.zip")
    (folder / "budget.csv").write_text("household_id,weight,income,persons,x01\n1,1,9,1,9\n")
    (folder / "bridge.csv").write_text("coicop,sector,share\nall,SAAX,1\n")
    (folder / "study.yaml").write_text(
        f"countries: {{XA: {{budget_survey: budget.csv, proxy: {regions[0]}}}}}\n"
        "economy: {format: zarr, path: table.zip, bridge: bridge.csv}\n"
        "scenarios: {s: {carbon_price: {per_tonne: 100, countries: all}}}\n"
    )
    flows, _, output, emitted = world
    costs = 100 * emitted / output / 1e6
    return flows.nbytes, np.linalg.solve(np.eye(len(output)) - (flows / output).T, costs)


def on_small_workers():
    """Run a whole study. A worker that passed its memory limit would be killed, and fail it."""
    from distributed import Client, LocalCluster

    from whopays.flows import run_study

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        size, expected = apart(write_large_study, folder)
        assert size > WORKER_GIB * 2**30
        settings = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": name}
        limits = {"threads_per_worker": 1, "memory_limit": int(WORKER_GIB * 2**30)}
        with (
            LocalCluster(n_workers=WORKERS, **settings, **limits) as cluster,
            Client(cluster) as client,
        ):
            workers = set(client.nthreads())
            started = time.perf_counter()
            results = run_study(folder / "study.yaml", scheduler=cluster.scheduler_address)
            seconds = time.perf_counter() - started
            assert set(client.nthreads()) == workers
            largest = max(client.run(_high_water).values())
        np.testing.assert_allclose(results.sector_prices["price_change"], expected, rtol=1e-8)
    return Memory(
        f"A table of {size / 2**30:.2f} GiB, {WORKERS} workers, {seconds:.0f} s",
        largest,
        WORKER_GIB,
    )


def _high_water():
    """Return this process's peak memory in bytes."""
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.partition("VmHWM:")[2].split()[0])


def compare():
    """Yield the time and the memory beside pymrio's, and then the memory on larger tables."""
    our_side = apart(measure, ours, FIGARO, 5)
    their_side = apart(measure, pymrios, FIGARO, 5)
    for found, expected in zip(our_side.answers, their_side.answers, strict=True):
        np.testing.assert_allclose(found, expected, rtol=1e-8)
    title = "100 carbon scenarios, order 2,944"
    yield Comparison(title, "pymrio", our_side.seconds, their_side.seconds, 5)
    their_gib = their_side.memory / 2**30
    yield Memory(f"The same, beside pymrio's {their_gib:.2f} GiB", our_side.memory, their_gib / 2)
    larger = apart(measure, ours, EXIOBASE, 1)
    yield Memory(f"The same at order 9,800, in {larger.seconds:.1f} s", larger.peak, 2.5)
    yield on_small_workers()
