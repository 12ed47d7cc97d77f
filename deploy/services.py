"""Programs that run until Ctrl-C, and then end together."""

import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from whopays.flows.executors.processes import LOOPBACK, is_listening

SECONDS_TO_START = 120
SECONDS_TO_STOP = 15


class Services(ExitStack):
    """This runs programs with their logs in one folder, and stops them all when its block ends."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        # Both signals are to raise KeyboardInterrupt. Polars' own handler would not end a wait.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.default_int_handler)
        self.enter_context(suppress(KeyboardInterrupt))

    def start(self, name: str, command: list[str], environment: dict[str, str]) -> None:
        """Start a program, with its output in `<name>.log`."""
        with self.log_path(name).open("wb") as log:
            self.processes[name] = subprocess.Popen(
                command, env=environment, stdout=log, stderr=log, start_new_session=True
            )
        self.callback(_stop, self.processes[name])

    def log_path(self, name: str) -> Path:
        return self.folder / f"{name}.log"

    def wait_for(self, name: str, port: int) -> None:
        """Return once a program listens on its port, or exit if it fails to."""
        deadline = time.monotonic() + SECONDS_TO_START
        while not is_listening(port):
            has_ended = self.processes[name].poll() is not None
            if has_ended or time.monotonic() > deadline:
                sys.exit(f"The {name} did not start. See {self.log_path(name)}")
            time.sleep(0.2)

    def run_until_stopped(self, name: str) -> None:
        """Wait for Ctrl-C, or exit with a message if this program ends first."""
        self.processes[name].wait()
        sys.exit(f"The {name} has stopped. See {self.log_path(name)}")


def require_free_port(port: int) -> None:
    """Exit if the port is in use, since we would take somebody else's server for our own."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, port))
        except OSError:
            sys.exit(f"Port {port} is in use. Name another, as in: make ... PORT={port + 10}")


def _stop(process: subprocess.Popen[bytes]) -> None:
    """Ask a process to end, and kill it if it takes too long."""
    process.terminate()
    try:
        process.wait(SECONDS_TO_STOP)
    except subprocess.TimeoutExpired:
        process.kill()
