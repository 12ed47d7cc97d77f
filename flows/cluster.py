"""Running stages on a Dask cluster, once its workers have shown that they can do them."""

import asyncio
import importlib.metadata
import logging
import platform
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import Any

from distributed import Client, KilledWorker, Security
from distributed.comm.core import connect
from distributed.utils import silence_logging_cmgr
from distributed.versions import VersionMismatchWarning

from whopays.catalog import InputError, Problem
from whopays.catalog.errors import listed, refuse
from whopays.flows.dispatch import Started
from whopays.flows.execution import Job, other_versions, perform
from whopays.flows.graph import Stage
from whopays.flows.local_cluster import THREAD_VARIABLES, local_cluster
from whopays.flows.outcomes import Failed, Outcome, RunError
from whopays.storage.warehouse.output import Say

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 120  # for a cluster with no worker to get one
WATCH_SECONDS = 2


@dataclass
class Cluster:
    client: Any
    address: str
    job: Job
    say: Say
    check_alive: Callable[[], None] | None  # of our own workers
    token: str = field(default_factory=lambda: uuid.uuid4().hex)
    watched: float = field(default_factory=time.monotonic)
    empty_since: float | None = None

    def submit(self, stage: Stage, needed: list[Outcome]) -> Started:
        key = (f"{stage.name}-{self.token}", stage.id, uuid.uuid4().hex)
        future = self.client.submit(perform, stage, self.job, *needed, key=key)
        return Started(future, lambda: result_of(future))

    def watch(self) -> None:
        if self.check_alive:
            return self.check_alive()
        if (now := time.monotonic()) - self.watched < WATCH_SECONDS:
            return None
        self.watched = now
        if self.client.status != "running":
            raise RunError(
                f"The Dask scheduler at {self.address} has gone. Start it, and run again: the "
                "finished stages are kept."
            )
        if self.client.nthreads():
            self.empty_since = None
        elif self.empty_since is None:
            self.empty_since = now
            self.say(f"{self.address} has no worker. Waiting {PATIENCE_SECONDS} s for one.")
        elif now - self.empty_since > PATIENCE_SECONDS:
            raise RunError(
                f"{self.address} has no worker. Start one, and run again: the finished stages are "
                "kept."
            )
        return None


def result_of(future: Any) -> Any:
    """A Dask future's result, `Failed` if it has none, or None while it may still get one."""
    if not future.done():
        return None
    try:
        return future.result(timeout=WATCH_SECONDS)
    except TimeoutError:  # its worker has just died, and another is repeating it
        return None
    except KilledWorker:
        return Failed("other", "Each worker that tried it died. Give the workers more memory")
    except Exception as error:
        if future.cancelled():
            return Failed("io", "The Dask scheduler has gone, or has cancelled it")
        return Failed.by(error)


@contextmanager
def open_cluster(
    job: Job, scheduler: str | None, workers: int | None, say: Say
) -> Iterator[Cluster]:
    """The cluster at `scheduler`, or else a new one of so many `workers`."""
    with ExitStack() as stack:
        stack.enter_context(silence_logging_cmgr(logging.CRITICAL))
        check_alive = None
        if scheduler is None:
            scheduler, check_alive = stack.enter_context(local_cluster(workers or 1))
        client = stack.enter_context(_connect(scheduler))
        if check_alive is None:
            _check_workers(client, job)
        yield Cluster(client, scheduler, job, say, check_alive)


def _connect(address: str) -> Any:
    async def greet() -> None:
        security = Security().get_connection_args("client")  # type: ignore[no-untyped-call]
        (await connect(address, CONNECT_SECONDS, **security)).abort()  # type: ignore[no-untyped-call]

    try:
        # A client would wait for ever on a server of another kind. A notebook's thread has a loop.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(asyncio.run, asyncio.wait_for(greet(), CONNECT_SECONDS)).result()
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            return Client(  # type: ignore[no-untyped-call]
                address, timeout=CONNECT_SECONDS, set_as_default=False, name="whopays"
            )
    except Exception:  # what is no scheduler can answer anything
        message = "is no Dask scheduler that answers. Start it, or correct the address."
        raise InputError(Problem(message, address)) from None


def _check_workers(client: Any, job: Job) -> None:
    """Each question can be put to any worker that has passed those before it."""

    def ask(question: Callable[..., Any], *arguments: Any) -> dict[str, Any]:
        answers = client.run(question, *arguments, on_error="return").items()
        return {worker: a for worker, a in answers if not isinstance(a, OSError)}  # it has died

    def cap_threads(names: tuple[str, ...], dask_worker: Any) -> None:
        import os  # nested, so that it travels whole and runs before the worker imports Polars

        for name in names:
            os.environ.setdefault(name, str(dask_worker.state.nthreads))
        os.environ["DO_NOT_TRACK"] = "1"

    def check(name: str, answers: dict[str, Any]) -> None:
        _refuse_workers(
            {
                worker: other_versions({name: found}, job.versions)
                if isinstance(found, str)
                else f"has no {name}. Install {name} {job.versions[name]} there, and restart it."
                for worker, found in answers.items()
                if found != job.versions[name]
            }
        )

    check("python", {w: str(v).rpartition(".")[0] for w, v in ask(platform.python_version).items()})
    check("whopays", ask(importlib.metadata.version, "whopays"))
    ask(cap_threads, THREAD_VARIABLES)
    try:
        misfits = ask(Job.misfit, job)
    except Exception as error:  # other code may not even know what a `Job` is
        misfits = dict.fromkeys(client.nthreads(), error)
    _refuse_workers(
        {
            worker: misfit if isinstance(misfit, str) else other_versions({}, job.versions)
            for worker, misfit in misfits.items()
            if misfit is not None
        }
    )


def _refuse_workers(faults: dict[str, str]) -> None:
    workers: dict[str, list[str]] = {}
    for worker, fault in sorted(faults.items()):
        workers.setdefault(fault, []).append(worker)
    refuse([Problem(fault, f"Worker {listed(own, 3)}") for fault, own in workers.items()])
