"""Programs that run until Ctrl-C, and then end together."""

import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from whopays.flows.executors.processes import LOOPBACK, is_listening

START_SECONDS = 120


class Services(ExitStack):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        for number in (signal.SIGINT, signal.SIGTERM):  # Polars' own handler would not end a wait
            signal.signal(number, signal.default_int_handler)
        self.enter_context(suppress(KeyboardInterrupt))

    def start(self, name: str, command: list[str], environment: dict[str, str]) -> None:
        """Its output goes to `<name>.log`."""
        with self.log(name).open("wb") as log:
            self.processes[name] = subprocess.Popen(
                command, env=environment, stdout=log, stderr=log, start_new_session=True
            )
        self.callback(_stop, self.processes[name])

    def log(self, name: str) -> Path:
        return self.folder / f"{name}.log"

    def wait_for(self, name: str, port: int) -> None:
        deadline = time.monotonic() + START_SECONDS
        while not is_listening(port):
            if self.processes[name].poll() is not None or time.monotonic() > deadline:
                sys.exit(f"The {name} did not start. See {self.log(name)}")
            time.sleep(0.2)

    def outlast(self, name: str) -> None:
        self.processes[name].wait()
        sys.exit(f"The {name} has stopped. See {self.log(name)}")


def refuse_taken(port: int) -> None:
    """Otherwise we would take somebody else's server for our own."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((LOOPBACK, port))
        except OSError:
            sys.exit(f"Port {port} is in use. Name another, as in: make ... PORT={port + 10}")


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    try:
        process.wait(15)
    except subprocess.TimeoutExpired:
        process.kill()
