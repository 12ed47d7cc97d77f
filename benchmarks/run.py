"""Run the named benchmarks, or all: `python benchmarks/run.py [NAME ...]`."""

import importlib
import os
import sys

BENCHMARKS = (
    "nearest_donors",
    "two_part_model",
    "household_pass",
    "input_output",
    "taylor",
    "twins",
    "projection",
    "sweep",
    "intervals",
    "whole_study",
)

if __name__ == "__main__":
    print(f"{os.cpu_count()} cores. Each benchmark first checks that the answers agree.")
    holds = True
    for name in sys.argv[1:] or BENCHMARKS:
        for comparison in importlib.import_module(name).compare():
            print(comparison, flush=True)
            holds &= comparison.holds
    sys.exit(not holds)
