"""Real processes for the tests, all on loopback."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil

WHOPAYS = [sys.executable, "-m", "whopays.cli"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(condition, seconds=120):
    """The condition's first true value. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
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
