"""All kernels use one thread pool, so that countries which run side by side share the cores."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

import scipy.linalg  # noqa: F401 - loads the BLAS that Numba calls, so that it can be capped
from numba.core.config import NUMBA_NUM_THREADS  # type: ignore[attr-defined]
from threadpoolctl import OpenBLASController, ThreadpoolController

Item = TypeVar("Item")
Result = TypeVar("Result")

_blas_lock = threading.Lock()
_working_threads: list[int] = []  # the threads that are inside `serial_blas`
_blas_limit = None


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """Return a process's pool. Each has one, as a forked child inherits a pool without threads."""
    return ThreadPoolExecutor(NUMBA_NUM_THREADS, thread_name_prefix="whopays-kernel")


@cache
def _blas_libraries() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def serial_blas() -> Iterator[None]:
    """Hold BLAS to one thread, so that its sums do not depend on the number of cores.

    The limit is global to the process: the first thread in sets it, and the last one out lifts it.
    """
    global _blas_limit
    with _blas_lock:
        if not _working_threads:
            with _in_control_of_openblas():
                _blas_limit = _blas_libraries().limit(limits=1, user_api="blas")
        _working_threads.append(threading.get_ident())
    try:
        yield
    finally:
        with _blas_lock:
            _working_threads.remove(threading.get_ident())
            if not _working_threads and _blas_limit is not None:
                with _in_control_of_openblas():
                    _blas_limit.restore_original_limits()


@contextmanager
def _in_control_of_openblas() -> Iterator[None]:
    """Let this thread set OpenBLAS's limit.

    threadpoolctl obeys only the thread that set it first, and silently ignores all others.
    """
    OpenBLASController.clear_controlling_thread(force=True)
    try:
        yield
    finally:
        OpenBLASController.clear_controlling_thread(force=True)


def in_parallel(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Map `work` over `items` on the pool. `work` must not use the pool itself."""
    with serial_blas():
        items = list(items)
        # Where every core has a stage at work already, handing over would only cost time.
        are_all_cores_busy = len(set(_working_threads)) >= NUMBA_NUM_THREADS
        if len(items) < 2 or are_all_cores_busy:
            return list(map(work, items))
        return list(_pool(os.getpid()).map(work, items))


def in_slices(work: Callable[[int, int], None], rows: int, size: int) -> None:
    """Call `work(start, stop)` on slices whose bounds do not depend on the number of threads."""
    in_parallel(lambda start: work(start, min(start + size, rows)), range(0, rows, size))
