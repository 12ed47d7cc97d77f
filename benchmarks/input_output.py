"""Prices and footprints for 100 carbon scenarios beside pymrio, and a table too large for a worker.

Each side runs in a process of its own, so that its peak memory is its own.
"""

import tempfile
import time
from pathlib import Path

import numpy as np
from commands import apart, peak
from timing import Comparison, Memory

FIGARO, EXIOBASE, LARGE = (46, 64), (49, 200), (64, 200)
SCENARIOS = 100
WORKERS, WORKER_GIB = 4, 1.0


def invent(regions, sectors, density=1.0):
    """Flows, households' demand by region, and emissions. Inputs are 30% to 70% of output."""
    rng, size = np.random.default_rng(0), regions * sectors
    output, flows = rng.lognormal(9, 0.3, size), np.empty((size, size))
    for start in range(0, size, sectors):
        block = rng.random((size, sectors)) ** 8 * (rng.random((size, sectors)) < density)
        block[start : start + sectors] *= 4 * regions  # most inputs are domestic
        own = slice(start, start + sectors)
        flows[:, own] = block * (output[own] * rng.uniform(0.3, 0.7, sectors) / block.sum(axis=0))
    final = rng.dirichlet(np.ones(regions), size) * (output - flows.sum(axis=1))[:, None]
    return flows, final, output, output * rng.lognormal(5, 1, size)


def clubs(regions):
    """Each scenario's price, and the regions that levy it."""
    rng = np.random.default_rng(1)
    return [(20.0 + s, [0, *np.flatnonzero(rng.random(regions) < 0.5)]) for s in range(SCENARIOS)]


def names(count, letter):
    return [f"{letter}{chr(65 + n // 26)}{chr(65 + n % 26)}X" for n in range(count)]


def cube_of_world(shape, flows, final, output, emitted):
    from whopays.catalog.tables.cubes import VARIABLES, cube_of

    arrays = {"intermediate": flows, "final_demand": final, "output": output}
    arrays |= {"primary_inputs": np.zeros(0), "final_inputs": np.zeros(0)}
    cube = cube_of(arrays, names(shape[0], "R"), names(shape[1], "S"), ["households"], [])
    gases = {
        "emissions": emitted.reshape(1, *shape),
        "household_emissions": np.zeros((1, shape[0])),
    }
    cube = cube.assign({name: (VARIABLES[name], own) for name, own in gases.items()})
    return cube.assign_coords(gas=np.array(["co2"], object)).assign_attrs(currency="EUR")


def ours(shape):
    from whopays.catalog import Notes
    from whopays.catalog.study.economy import EconomySettings
    from whopays.catalog.study.shocks import CarbonPrice
    from whopays.flows.economy_stages import solve
    from whopays.kernels import serial_blas

    regions = names(shape[0], "R")
    shocks = {
        f"s{s}": ([CarbonPrice(per_tonne=price, countries=[regions[r] for r in club])], [])
        for s, (price, club) in enumerate(clubs(shape[0]))
    }

    cubes, settings = [], EconomySettings(format="zarr", path="")

    def work(*world):
        cubes[:] = cubes or [cube_of_world(shape, *world)]  # labelling is part of reading
        table = {"cube": cubes[0]}
        with serial_blas():  # as in a study
            tables = solve(
                Notes("solve"), None, table, settings, {"XA": (None, regions[0])}, shocks
            )
        prices = tables["sector_prices"]["price_change"].to_numpy().reshape(SCENARIOS, -1)
        return prices, 1e6 * tables["sectors"]["emission_multiplier"].to_numpy() @ world[1]

    return work


def pymrios(shape):
    """Its own functions, with none of the accounts that `calc_all` would add."""
    import pymrio

    def work(flows, final, output, emitted):
        inverse = pymrio.calc_L(pymrio.calc_A(flows, output))
        intensity = pymrio.calc_S(emitted[None], output)
        levied = [np.repeat(np.isin(range(shape[0]), c), shape[1]) * p for p, c in clubs(shape[0])]
        solved = pymrio.calc_M(np.vstack([intensity, levied * intensity / 1e6]), inverse)
        return solved[1:], solved[0] @ final

    return work


def measure(side, shape, repeats):
    """The best time, the peak memory, what of that came after the imports, and the answers."""
    work = side(shape)
    imported, world, seconds, peaks = peak(), invent(*shape), [], []
    for _ in range(repeats):
        started = time.perf_counter()
        answers = work(*world)
        seconds.append(time.perf_counter() - started)
        peaks.append(peak())
    return min(seconds), peaks[0], peaks[0] - imported, answers


def write_large_study(folder):
    """Returns the table's bytes, and the costs and flows that its prices must satisfy."""
    from whopays.flows import save_economy

    world, regions = invent(*LARGE, density=0.02), names(LARGE[0], "R")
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
    """A whole study. A worker that passed its memory limit would be killed, and fail it."""
    from distributed import Client, LocalCluster

    from whopays.flows import run_study

    with tempfile.TemporaryDirectory() as name:
        size, expected = apart(write_large_study, folder := Path(name))
        assert size > WORKER_GIB * 2**30
        settings = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": name}
        limits = {"threads_per_worker": 1, "memory_limit": int(WORKER_GIB * 2**30)}
        with (
            LocalCluster(n_workers=WORKERS, **settings, **limits) as cluster,
            Client(cluster) as client,
        ):
            workers, started = set(client.nthreads()), time.perf_counter()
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
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.partition("VmHWM:")[2].split()[0])


def compare():
    (seconds, _, memory, answers), (their_seconds, _, their_memory, expected) = (
        apart(measure, side, FIGARO, 5) for side in (ours, pymrios)
    )
    for found, theirs in zip(answers, expected, strict=True):
        np.testing.assert_allclose(found, theirs, rtol=1e-8)
    yield Comparison("100 carbon scenarios, order 2,944", "pymrio", seconds, their_seconds, 5)
    yield Memory(
        f"The same, beside pymrio's {their_memory / 2**30:.2f} GiB", memory, their_memory / 2**31
    )
    seconds, memory, *_ = apart(measure, ours, EXIOBASE, 1)
    yield Memory(f"The same at order 9,800, in {seconds:.1f} s", memory, 2.5)
    yield on_small_workers()
