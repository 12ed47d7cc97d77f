"""This times the prices and footprints of 100 carbon scenarios, beside pymrio.

It also runs a whole study on a table that is too large for any one of its workers.

Each side runs in a process of its own, and imports only its own library there, so that its peak
memory holds nothing of the other's.
"""

import tempfile
import time
from itertools import islice, product
from pathlib import Path
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
from commands import in_new_process, peak_memory
from timing import GIB, Comparison, Memory


class TableShape(NamedTuple):
    """These are the numbers of regions and of sectors in a table."""

    regions: int
    sectors: int

    @property
    def order(self):
        return self.regions * self.sectors


FIGARO = TableShape(46, 64)
EXIOBASE = TableShape(49, 200)
LARGE = TableShape(64, 200)
SCENARIOS = 100
WORKERS = 4
WORKER_GIB = 1.0


class WorldArrays(NamedTuple):
    """This is an input-output table in bare arrays."""

    shape: TableShape
    flows: np.ndarray
    household_demand: np.ndarray  # with a column for each region
    output: np.ndarray
    emissions: np.ndarray


class CarbonAnswers(NamedTuple):
    """These are what both sides must find."""

    price_changes: np.ndarray  # scenarios by sectors
    footprints: np.ndarray  # of each region's households


class SideResult(NamedTuple):
    """This is what one side of the comparison took, and what it found."""

    seconds: float  # the best of the repeats
    peak_bytes: int  # of the process, in the first repeat
    bytes_after_imports: int  # the part of that peak that the imports did not take
    answers: CarbonAnswers


def compare():
    """Yield the time and the memory beside pymrio's, and then the memory on larger tables."""
    ours = in_new_process(measure, whopays_solver, FIGARO, 5)
    theirs = in_new_process(measure, pymrio_solver, FIGARO, 5)
    for found, expected in zip(ours.answers, theirs.answers, strict=True):
        np.testing.assert_allclose(found, expected, rtol=1e-8)
    work = f"{SCENARIOS} carbon scenarios, order {FIGARO.order:,}"
    yield Comparison(work, "pymrio", ours.seconds, theirs.seconds, target=5)
    their_gib = theirs.bytes_after_imports / GIB
    work = f"The same, beside pymrio's {their_gib:.2f} GiB"
    yield Memory(work, ours.bytes_after_imports, limit_gib=their_gib / 2)

    larger = in_new_process(measure, whopays_solver, EXIOBASE, 1)
    work = f"The same at order {EXIOBASE.order:,}, in {larger.seconds:.1f} s"
    yield Memory(work, larger.peak_bytes, limit_gib=2.5)
    yield _run_on_small_workers()


def measure(make_solver, shape, repeats):
    """Run one side several times on a table of this shape."""
    solve = make_solver(shape)
    after_imports = peak_memory()
    world = invent_world(shape)
    seconds = []
    peaks = []
    for _ in range(repeats):
        started = time.perf_counter()
        answers = solve(world)
        seconds.append(time.perf_counter() - started)
        peaks.append(peak_memory())
    return SideResult(min(seconds), peaks[0], peaks[0] - after_imports, answers)


def whopays_solver(shape):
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

    regions = _labels(shape.regions, "R")
    shocks = {}
    for scenario, (price, club) in enumerate(_carbon_clubs(shape.regions)):
        carbon_price = CarbonPrice(per_tonne=price, countries=[regions[member] for member in club])
        shocks[f"s{scenario}"] = CostShocks([carbon_price], [])
    currency = TableCurrency("EUR", {"EUR": 1.0}, 0)
    cube = None

    def solve(world):
        nonlocal cube
        if cube is None:  # labelling is part of reading, so the best repeat leaves it out
            cube = cube_of_world(world)
        with serial_blas():  # as in a study
            places = places_of({"XA": (None, regions[0])}, regions_of(cube), currency)
            solver, multipliers = price_model(cube)
            model = MrioModel(cube, currency, places, solver)
            tables = solve_economy(model, multipliers, shocks, Notes("solve")).published
        price_changes = tables["sector_prices"]["price_change"].to_numpy().reshape(SCENARIOS, -1)
        tonnes_per_million = 1e6 * tables["sectors"]["emission_multiplier"].to_numpy()
        return CarbonAnswers(price_changes, tonnes_per_million @ world.household_demand)

    return solve


def pymrio_solver(shape):
    """Return the same by pymrio's functions, without the accounts that `calc_all` would add."""
    import pymrio

    def solve(world):
        inverse = pymrio.calc_L(pymrio.calc_A(world.flows, world.output))
        intensity = pymrio.calc_S(world.emissions[None], world.output)
        carbon_prices = [
            np.where(np.isin(range(shape.regions), club), price, 0).repeat(shape.sectors)
            for price, club in _carbon_clubs(shape.regions)
        ]
        solved = pymrio.calc_M(np.vstack([intensity, carbon_prices * intensity / 1e6]), inverse)
        return CarbonAnswers(solved[1:], solved[0] @ world.household_demand)

    return solve


def invent_world(shape, density=1.0):
    """Return a table whose inputs are 30% to 70% of output.

    `density` is the share of flows that are not zero.
    """
    rng = np.random.default_rng(0)
    regions, sectors = shape
    order = shape.order
    output = rng.lognormal(9, 0.3, order)
    flows = np.empty((order, order))
    for start in range(0, order, sectors):
        region = slice(start, start + sectors)
        purchases = rng.random((order, sectors)) ** 8
        purchases[rng.random((order, sectors)) >= density] = 0
        purchases[region] *= 4 * regions  # most inputs are domestic
        inputs = output[region] * rng.uniform(0.3, 0.7, sectors)
        flows[:, region] = purchases * (inputs / purchases.sum(axis=0))
    demand = rng.dirichlet(np.ones(regions), order) * (output - flows.sum(axis=1))[:, None]
    emissions = output * rng.lognormal(5, 1, order)
    return WorldArrays(shape, flows, demand, output, emissions)


def cube_of_world(world):
    """Label an invented table's arrays as a cube."""
    from whopays.catalog.tables.cubes import VARIABLES, cube_of

    regions, sectors = world.shape
    arrays = {
        "intermediate": world.flows,
        "final_demand": world.household_demand,
        "output": world.output,
        "primary_inputs": np.zeros(0),
        "final_inputs": np.zeros(0),
    }
    cube = cube_of(arrays, _labels(regions, "R"), _labels(sectors, "S"), ["households"], [])
    gases = {
        "emissions": world.emissions.reshape(1, regions, sectors),
        "household_emissions": np.zeros((1, regions)),
    }
    cube = cube.assign({name: (VARIABLES[name], tonnes) for name, tonnes in gases.items()})
    return cube.assign_coords(gas=np.array(["co2"], object)).assign_attrs(currency="EUR")


def _carbon_clubs(regions):
    """Yield each scenario's price, and the regions that levy it: the first, and about half."""
    rng = np.random.default_rng(1)
    for scenario in range(SCENARIOS):
        members = np.flatnonzero(rng.random(regions) < 0.5)
        yield 20.0 + scenario, [0, *members]


def _labels(count, letter):
    """Return labels such as RAAX, which no classification knows."""
    pairs = islice(product(ascii_uppercase, repeat=2), count)
    return [f"{letter}{first}{second}X" for first, second in pairs]


def _run_on_small_workers():
    """Run a whole study. A worker that passed its memory limit would be killed, and fail it."""
    from distributed import Client, LocalCluster

    from whopays.flows import run_study

    worker_bytes = int(WORKER_GIB * GIB)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        table_bytes, expected = in_new_process(_write_large_study, folder)
        assert table_bytes > worker_bytes
        cluster = LocalCluster(
            n_workers=WORKERS,
            threads_per_worker=1,
            memory_limit=worker_bytes,
            host="127.0.0.1",
            dashboard_address=None,
            local_directory=name,
        )
        with cluster, Client(cluster) as client:
            workers = set(client.nthreads())
            started = time.perf_counter()
            results = run_study(folder / "study.yaml", scheduler=cluster.scheduler_address)
            seconds = time.perf_counter() - started
            assert set(client.nthreads()) == workers
            largest_peak = max(client.run(_high_water_mark).values())
        np.testing.assert_allclose(results.sector_prices["price_change"], expected, rtol=1e-8)
    work = f"A table of {table_bytes / GIB:.2f} GiB, {WORKERS} workers, {seconds:.0f} s"
    return Memory(work, largest_peak, WORKER_GIB)


def _write_large_study(folder):
    """Write a study on a large table, and return the table's bytes and the prices to expect."""
    import whopays

    world = invent_world(LARGE, density=0.02)
    whopays.save_economy(cube_of_world(world), folder / "table.zip")
    (folder / "budget.csv").write_text("household_id,weight,income,persons,x01\n1,1,9,1,9\n")
    (folder / "bridge.csv").write_text("coicop,sector,share\nall,SAAX,1\n")
    (folder / "study.yaml").write_text(
        "countries: {XA: {budget_survey: budget.csv, proxy: RAAX}}\n"
        "economy: {format: zarr, path: table.zip, bridge: bridge.csv}\n"
        "scenarios: {s: {carbon_price: {per_tonne: 100, countries: all}}}\n"
    )
    carbon_costs = 100 * world.emissions / world.output / 1e6
    leontief_matrix = np.eye(LARGE.order) - world.flows / world.output
    return world.flows.nbytes, np.linalg.solve(leontief_matrix.T, carbon_costs)


def _high_water_mark():
    """Return this process's peak memory in bytes, without what it inherited from its parent."""
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.partition("VmHWM:")[2].split()[0])
