"""What we know: the study's schema, the tables' schemas, classifications, and dated tax rates.

It reads no user's file and computes no result. Every other package may import it.
"""

from whopays.catalog.notes import Notes
from whopays.catalog.problems import InputError, Key, Problem
from whopays.catalog.scenario import BASELINE
from whopays.catalog.study import Study
from whopays.catalog.tables import Tables

__all__ = ["BASELINE", "InputError", "Key", "Notes", "Problem", "Study", "Tables"]
