"""Real processes for the tests, all on loopback."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil

WHOPAYS = [sys.executable, "-m", "whopays.cli"]
# With no dashboard to show them, Dask's profiles and ticks only take a tenth of a core a process.
UNWATCHED = {
    "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
    "DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL": "1s",
}
_DASK = [sys.executable, "-m", "dask"]
_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(condition, seconds=120, every=0.1):
    """The condition's first true value. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(every)
    return value


@contextmanager
def running(command, log, **options):
    """A process whose output goes to `log`. It ends with the block, and so do its children."""
    with log.open("wb") as file:
        process = psutil.Popen(list(map(str, command)), stdout=file, stderr=file, **options)
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for member in [*process.children(recursive=True), process]:
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        process.wait()


@contextmanager
def dask_scheduler(folder, port=None):
    port, log = port or free_port(), folder / "scheduler.log"
    command = [*_DASK, "scheduler", "--port", port, *_LOOPBACK]
    with running(command, log, env=os.environ | UNWATCHED) as process:
        eventually(lambda: "Scheduler at" in log.read_text())
        yield f"tcp://127.0.0.1:{port}", process


@contextmanager
def dask_worker(address, folder, **environment):
    command = [*_DASK, "worker", address, "--nthreads", 1, "--no-nanny", *_LOOPBACK]
    command += ["--local-directory", folder]
    log = folder / "worker.log"
    with running(command, log, env=os.environ | UNWATCHED | environment, cwd=folder) as process:
        eventually(lambda: "Registered to" in log.read_text())
        yield process


def listening(process):
    """The addresses that a process and its children listen on."""
    addresses = set()
    for member in [process, *process.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            addresses |= {c.laddr.ip for c in member.net_connections() if c.status == "LISTEN"}
    return addresses


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def command(*arguments, **options):
    """Run whopays in a process of its own."""
    return subprocess.run(
        [*WHOPAYS, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options
    )
