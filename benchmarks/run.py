"""Run the named benchmarks, or all: `python benchmarks/run.py [NAME ...]`."""

import importlib
import os
import subprocess
import sys

BENCHMARKS = (
    *("start", "vectorisation", "nearest_donors", "two_part_model", "household_pass"),
    *("input_output", "taylor", "twins", "projection", "sweep", "whole_study", "scaling"),
    "intervals",
)


def run(name):
    """Whether it met its targets."""
    holds = True
    for comparison in importlib.import_module(name).compare():
        print(comparison, flush=True)
        holds &= comparison.holds
    return holds


if __name__ == "__main__":
    if len(names := sys.argv[1:] or BENCHMARKS) == 1:
        sys.exit(not run(*names))
    print(f"{os.cpu_count()} cores. Each benchmark also checks that the answers agree.", flush=True)
    # Each has a process of its own, so that none counts another's memory.
    failed = [name for name in names if subprocess.call([sys.executable, __file__, name])]
    sys.exit(f"Missed or failed: {', '.join(failed)}" if failed else 0)
