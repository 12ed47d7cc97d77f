"""Programs that a run starts, and that end with it however it ends."""

import socket
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

LOOPBACK = "127.0.0.1"

# Standard input is a pipe from the run, which closes even if the run is killed. Collecting garbage
# less often takes a fifth off the time that Prefect and Dask need to start.
_TETHERED = """
import gc, os, runpy, sys, threading
gc.set_threshold(20_000)
threading.Thread(target=lambda: (os.read(0, 1), os._exit(1)), daemon=True).start()
runpy.run_module(sys.argv.pop(1), run_name="__main__", alter_sys=True)
"""


@contextmanager
def tethered(
    module: str, arguments: Sequence[str], environment: Mapping[str, str], log: Path
) -> Iterator[subprocess.Popen[bytes]]:
    """Run `python -m module`. Ctrl-C does not reach it, since the run may need it to stop."""
    command = [sys.executable, "-P", "-c", _TETHERED, module, *arguments]
    with (
        log.open("ab") as file,
        subprocess.Popen(
            command,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=file,
            stderr=file,
            start_new_session=True,
        ) as process,
    ):
        try:
            yield process
        finally:
            process.kill()
            process.wait()


def is_listening(port: int) -> bool:
    """Return whether a server on this machine accepts connections on the port."""
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0


def last_words(log: Path) -> str:
    """Return the end of a program's log, which usually says why it stopped."""
    return log.read_text(errors="replace")[-1500:]
