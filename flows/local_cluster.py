"""A Dask cluster on this machine, for the length of one run."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import dask.config
from distributed import LocalCluster

from whopays.flows.outcomes import RunError

LOOPBACK = "127.0.0.1"
THREAD_VARIABLES = (
    "POLARS_MAX_THREADS",
    "NUMBA_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
)
# With no dashboard to show them, Dask's profiles and ticks would only take a tenth of a core.
_UNWATCHED = {"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "1s"}


def worker_command(scheduler: str, folder: Path) -> list[str]:
    """A worker with one thread that listens on loopback, and ends when its scheduler does."""
    options = {
        "nthreads": 1,
        "host": LOOPBACK,
        "dashboard-address": f"{LOOPBACK}:0",
        "memory-limit": 0,
        "death-timeout": 60,
        "local-directory": folder,
        "preload": "whopays.flows.stages",
    }
    command = [sys.executable, "-P", "-m", "distributed.cli.dask_worker", scheduler]
    return [*command, "--no-nanny", "--no-dashboard", *(f"--{k}={v}" for k, v in options.items())]


def worker_environment() -> dict[str, str]:
    return os.environ | dict.fromkeys(THREAD_VARIABLES, "1") | {"DO_NOT_TRACK": "1"}


@contextmanager
def local_cluster(workers: int) -> Iterator[tuple[str, Callable[[], None]]]:
    """Yield the scheduler's address, and a function that raises once every worker has died.

    The workers are new programs. Those of `LocalCluster` would import the user's script again,
    and change this process's environment.
    """
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="whopays-")))
        stack.enter_context(dask.config.set(_UNWATCHED))
        settings = {"DASK_INTERNAL_INHERIT_CONFIG": dask.config.serialize(dask.config.config)}
        cluster = stack.enter_context(
            LocalCluster(  # type: ignore[no-untyped-call]
                n_workers=0,
                host=LOOPBACK,
                dashboard_address=None,
                scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0", "dashboard": False},
                silence_logs="CRITICAL",
            )
        )
        log = stack.enter_context((folder / "workers.log").open("wb"))
        processes = []
        for _ in range(workers):
            process = subprocess.Popen(
                worker_command(cluster.scheduler_address, folder),
                env=worker_environment() | settings,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,  # Ctrl-C is for us, and we then end them
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            processes.append(process)

        def check_alive() -> None:
            if all(process.poll() is not None for process in processes):
                error = RunError(
                    f"Every worker has died (exit code {processes[0].returncode}). If memory ran "
                    "out, use fewer --workers. The next run resumes from the finished stages."
                )
                error.add_note((folder / "workers.log").read_text(errors="replace")[-1500:])
                raise error

        yield cluster.scheduler_address, check_alive
