"""Start a Dask scheduler and two workers on loopback: `make cluster`."""

import argparse
import sys
from pathlib import Path

from whopays.flows.executors.local_cluster import worker_environment
from whopays.flows.executors.processes import LOOPBACK

from services import Services, refuse_taken

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=8786)
    parser.add_argument("--folder", type=Path, default=Path("build/cluster"))
    options = parser.parse_args()
    address = f"tcp://{LOOPBACK}:{options.port}"
    dask = [sys.executable, "-P", "-m", "dask"]
    on_loopback = ["--host", LOOPBACK, "--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]

    refuse_taken(options.port)
    with Services(options.folder.absolute()) as services:
        scheduler = [*dask, "scheduler", "--port", str(options.port), *on_loopback]
        services.start("scheduler", scheduler, worker_environment())
        services.wait_for("scheduler", options.port)
        for name in ("worker-1", "worker-2"):
            worker = [*dask, "worker", address, "--name", name, "--nthreads", "1", *on_loopback]
            scratch = ["--local-directory", str(services.folder)]
            services.start(name, [*worker, *scratch], worker_environment())
        print(
            f"A Dask cluster of two workers is up. Ctrl-C stops it.\n"
            f"  Use it:  whopays run STUDY --scheduler {address}\n"
            f"  Logs:    {services.folder}",
            flush=True,
        )
        services.outlast("scheduler")
