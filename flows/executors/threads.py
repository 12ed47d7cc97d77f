"""Running stages side by side on this process's threads."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Barrier

from dask.system import CPU_COUNT  # which heeds the limits of Slurm and of containers

from whopays.flows.executors.dispatch import Executor, Started
from whopays.flows.executors.job import Job, perform
from whopays.flows.graph import Stage
from whopays.flows.outcomes import Finished


@contextmanager
def thread_executor(job: Job) -> Iterator[Executor]:
    """Yield an executor with a thread for each core. Leaving waits for the stages that run."""
    with ThreadPoolExecutor(CPU_COUNT, thread_name_prefix="whopays") as pool:
        _start_every_thread(pool, CPU_COUNT)

        def submit(stage: Stage, needed: dict[str, Finished]) -> Started:
            future = pool.submit(perform, stage, job, needed)
            return Started(future, lambda: future.result() if future.done() else None)

        yield Executor(submit, capacity=CPU_COUNT)


def _start_every_thread(pool: ThreadPoolExecutor, threads: int) -> None:
    """Start the threads before they have work.

    A pool that Ctrl-C interrupts while it starts a thread never waits for that thread, whose stage
    would then outlive the run.
    """
    barrier = Barrier(threads)
    try:
        for future in [pool.submit(barrier.wait) for _ in range(threads)]:
            future.result()
    finally:
        barrier.abort()
