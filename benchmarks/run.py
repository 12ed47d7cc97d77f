"""Run the named benchmarks, or all: `python benchmarks/run.py [NAME ...]`.

It fails where a benchmark breaks, or its answers disagree. Missed targets are listed last.
"""

import importlib
import os
import sys
import traceback

from commands import apart, peak
from timing import Figure

BENCHMARKS = (
    *("start", "vectorisation", "nearest_donors", "two_part_model", "household_pass"),
    *("input_output", "taylor", "twins", "projection", "sweep", "whole_study", "scaling"),
    "intervals",
)


def run(name):
    """Returns the lines of the targets that it missed."""
    missed = []
    for comparison in importlib.import_module(name).compare():
        print(comparison, flush=True)
        missed += [] if comparison.holds else [str(comparison)]
    print(Figure("This benchmark's peak, with its peers", peak() / 2**30, "GiB"), flush=True)
    return missed


if __name__ == "__main__":
    print(f"{os.cpu_count()} cores. Each benchmark also checks that the answers agree.")
    missed, failed = [], []
    for name in sys.argv[1:] or BENCHMARKS:
        print(f"\n{name}", flush=True)
        try:
            missed += apart(run, name)
        except Exception:
            traceback.print_exc()
            failed.append(name)
    print(f"\nMissed targets: {len(missed)}", *missed, sep="\n")
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
