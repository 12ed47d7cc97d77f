"""Timing ours beside a peer, in one run."""

import time
from dataclasses import dataclass


def best_of(repeats, *jobs):
    """Each job's shortest time and last result. Jobs take turns, so that they share any noise."""
    seconds, results = [float("inf")] * len(jobs), [None] * len(jobs)
    for _ in range(repeats):
        for i, job in enumerate(jobs):
            results[i] = None  # free it before the clock starts
            time.sleep(0.15)  # lets the last job's BLAS or OpenMP threads stop spinning
            started = time.perf_counter()
            results[i] = job()
            seconds[i] = min(seconds[i], time.perf_counter() - started)
    return seconds, results


@dataclass(frozen=True)
class Comparison:
    work: str
    peer: str
    ours: float
    theirs: float
    target: float  # the least that the peer's time may be, over ours

    @property
    def holds(self):
        return self.theirs / self.ours >= self.target

    def __str__(self):
        ratio, target, way = self.theirs / self.ours, self.target, "fast"
        if target < 1:
            ratio, target, way = 1 / ratio, 1 / target, "long"
        return (
            f"{self.work:<44} {self.ours:8.3f} s   {self.peer:<30} {self.theirs:8.3f} s   "
            f"{ratio:6.2f} times as {way} (target {target:g}: {'met' if self.holds else 'MISSED'})"
        )


@dataclass(frozen=True)
class Figure:
    """One that has no target."""

    what: str
    value: float
    unit: str
    holds = True

    def __str__(self):
        return f"{self.what:<44} {self.value:8.2f} {self.unit}"


@dataclass(frozen=True)
class Memory:
    work: str
    peak: int  # bytes
    limit: float  # GiB

    @property
    def holds(self):
        return self.peak / 2**30 < self.limit

    def __str__(self):
        return (
            f"{self.work:<44} {self.peak / 2**30:8.2f} GiB in the largest process "
            f"(limit {self.limit:.2f}: {'met' if self.holds else 'MISSED'})"
        )
