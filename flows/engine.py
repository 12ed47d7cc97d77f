"""What to run, and who runs it: this process and Dask directly, or Prefect around them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from whopays.catalog import InputError, Problem
from whopays.flows.dispatch import dispatch
from whopays.flows.execution import Job, run_on_threads
from whopays.flows.outcomes import Runner
from whopays.storage.warehouse.output import Say

Result = TypeVar("Result")


@dataclass(frozen=True)
class Request:
    """The arguments of `whopays run`."""

    study: Path
    out: Path | None = None
    data: Path | None = None
    store: str | None = None
    workers: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.workers is not None and self.workers < 1:
            raise InputError(Problem(f"workers is {self.workers}. Give 1 or more."))
        if self.workers and self.scheduler:
            message = "workers starts a cluster, and scheduler names one. Give one of the two."
            raise InputError(Problem(message))

    @property
    def uses_cluster(self) -> bool:
        return bool(self.workers or self.scheduler)


@dataclass(frozen=True)
class Engine:
    request: Request
    say: Say

    def step(self, name: str, work: Callable[[], Result]) -> Result:
        """Do what only this process can, such as reading the study or publishing."""
        return work()

    @contextmanager
    def runner(self, job: Job) -> Iterator[Runner]:
        if not self.request.uses_cluster:
            yield partial(run_on_threads, job)
            return
        from whopays.flows.cluster import open_cluster

        with open_cluster(job, self.request.scheduler, self.request.workers, self.say) as cluster:
            yield partial(dispatch, cluster.submit, cluster.watch)
