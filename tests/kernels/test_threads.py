"""BLAS has one thread inside `serial_blas`, whichever thread enters or leaves it."""

from concurrent.futures import ThreadPoolExecutor

from threadpoolctl import threadpool_info, threadpool_limits

from whopays.kernels import serial_blas


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def threads_inside():
    with serial_blas():
        return blas_threads()


def test_each_of_several_living_threads_gets_the_limit_and_lifts_it():
    with (
        threadpool_limits(2, "blas"),
        ThreadPoolExecutor(1) as first,
        ThreadPoolExecutor(1) as second,
    ):
        before = blas_threads()
        for thread in (first, second, first):
            assert thread.submit(threads_inside).result() == {1}
            assert blas_threads() == before
