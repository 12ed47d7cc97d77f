"""What we know: the study's schema, the tables' schemas, classifications, and dated tax rates.

It reads no user's file and computes no result. Every other package may import it.
"""

from whopays.catalog.errors import InputError, Key, Problem
from whopays.catalog.notes import Notes
from whopays.catalog.study.scenario import BASELINE
from whopays.catalog.study.schema import StudySettings
from whopays.catalog.tables.schemas import Tables

__all__ = ["BASELINE", "InputError", "Key", "Notes", "Problem", "StudySettings", "Tables"]
