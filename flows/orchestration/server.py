"""`whopays run --prefect`: the study's flow, on the user's server or on a temporary one."""

import logging
import os
import socket
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import httpx
from prefect import get_client, settings
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker, PrefectConsoleHandler

from whopays.catalog import InputError, Problem
from whopays.flows.executors.engine import Request
from whopays.flows.executors.processes import (
    LOOPBACK,
    is_listening,
    last_words,
    proxy_exemptions,
    tethered,
)
from whopays.flows.orchestration import NO_TELEMETRY
from whopays.flows.orchestration.deployments import command_line, study_flow
from whopays.flows.orchestration.watch import ServerWatch
from whopays.flows.outcomes import RunError
from whopays.storage.warehouse.output import Say

START_SECONDS = 120


def run_under_prefect(request: Request, say: Say) -> tuple[Path, str]:
    """Run the study's flow, and return the output folder and the run's id."""
    with ExitStack() as stack:
        stack.enter_context(_quiet_console())
        stack.enter_context(_no_proxy_for_this_machine())
        temporary_files = stack.enter_context(ExitStack())
        if (url := settings.get_current_settings().api.url) is None:
            say("Starting a temporary Prefect server. PREFECT_API_URL names a lasting one.")
            url = temporary_files.enter_context(_temporary_server())
            stack.enter_context(settings.temporary_settings({settings.PREFECT_API_URL: url}))
        else:
            _check_server(url)

        watch = ServerWatch(url, say, clean_up=temporary_files)
        watch.start()
        stack.callback(watch.stop)
        stack.callback(_send_last_logs)
        stack.callback(command_line.reset, command_line.set(watch))
        try:
            out, run_id = study_flow(
                study=str(request.study),
                data=request.data and str(request.data),
                out=request.out and str(request.out),
                scheduler=request.scheduler,
                workers=request.workers,
                store=request.store,
                worker_wait=request.worker_wait,
            )
        except httpx.TransportError:
            raise RunError(watch.last_message()) from None
    return Path(out), run_id


@contextmanager
def _no_proxy_for_this_machine() -> Iterator[None]:
    """Have this process, and any workers that it starts, reach a server on loopback directly."""
    variables = proxy_exemptions()
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            os.environ.pop(name, None)
        os.environ.update(before)


def _check_server(url: str) -> None:
    with get_client(sync_client=True) as client:
        if client.api_healthcheck() is not None:
            message = (
                "is no Prefect server that answers. Start it, correct PREFECT_API_URL, or unset "
                "that for a temporary server."
            )
            raise InputError(Problem(message, url))


@contextmanager
def _temporary_server() -> Iterator[str]:
    """Start a Prefect server on loopback, and yield its URL. Its database goes when it does."""
    with socket.create_server((LOOPBACK, 0)) as probe:
        port = probe.getsockname()[1]
    url = f"http://{LOOPBACK}:{port}/api"
    # Nobody looks at this server, and nothing is scheduled on it, so it needs only its API.
    arguments = ["server", "start", "--host", LOOPBACK, "--port", str(port)]
    arguments += ["--no-ui", "--no-services"]
    with tempfile.TemporaryDirectory(prefix="whopays-", ignore_cleanup_errors=True) as folder:
        # The user's settings could name a lasting database.
        environment = {
            name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")
        }
        environment |= NO_TELEMETRY | {
            "PREFECT_HOME": folder,
            "PREFECT_API_URL": url,
            "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{folder}/prefect.db",
            "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        }
        log = Path(folder, "server.log")
        deadline = time.monotonic() + START_SECONDS
        with tethered("prefect", arguments, environment, log) as server:
            while not is_listening(port):
                if server.poll() is not None or time.monotonic() > deadline:
                    error = RunError("The temporary Prefect server did not start.")
                    error.add_note(last_words(log))
                    raise error
                time.sleep(0.1)
            yield url


def _send_last_logs() -> None:
    for worker in (APILogWorker, EventsWorker):
        worker.drain_all(timeout=30)


@contextmanager
def _quiet_console() -> Iterator[None]:
    """Keep Prefect's log off the terminal, which gets our own progress. It is on the server."""
    loggers = [logging.root, *map(logging.getLogger, list(logging.root.manager.loggerDict))]
    consoles: dict[logging.Handler, int] = {
        handler: handler.level
        for logger in loggers
        for handler in logger.handlers
        if isinstance(handler, PrefectConsoleHandler)
    }
    # Prefect would also print a line for each event and each log that a lost server did not get.
    for handler in logging.getLogger("prefect._internal").handlers:
        consoles[handler] = handler.level
    reports_lost_logs = logging.raiseExceptions

    logging.raiseExceptions = False
    for handler in consoles:
        handler.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logging.raiseExceptions = reports_lost_logs
        for handler, level in consoles.items():
            handler.setLevel(level)
