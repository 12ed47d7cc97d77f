"""Whether two databases hold the same figures."""

import duckdb
import polars as pl
from polars.testing import assert_frame_equal

from whopays.catalog.tables.schemas import declared_tables

RECORDS = {"runs", "stages", "inputs", "notes", "scenarios", "countries", "surveys"}
CONSTANTS = {"spending_factors"}  # all are 1, without national accounts
# Of these the script leaves out rows that are zero, or are sums or means of others.
IN_PART = {"gain_parts", "coverage", "match_statistics"}


def assert_same_figures(ours, theirs):
    """A run's and the plain script's: every table, in the columns that both have."""
    with duckdb.connect(ours, read_only=True) as run, duckdb.connect(theirs, read_only=True) as own:
        filled = "SELECT table_name FROM duckdb_tables() WHERE estimated_size > 0"
        for name in {name for (name,) in run.sql(filled).fetchall()} - RECORDS - CONSTANTS:
            for (country,) in run.sql("SELECT country FROM countries").fetchall():
                query = f"FROM {name} WHERE country = '{country}'"
                _assert_same(name, *(pl.DataFrame(each.sql(query)) for each in (run, own)))


def assert_same_summaries(one, other):
    """To the last bit, of two runs."""
    with duckdb.connect(one, read_only=True) as a, duckdb.connect(other, read_only=True) as b:
        for name in ("totals", "deciles", "indicators"):
            tables = (pl.DataFrame(each.sql(f"FROM {name}")) for each in (a, b))
            assert_frame_equal(*tables, check_exact=True)


def _assert_same(name, ours, theirs):
    key = declared_tables()[name].key
    if name == "match_correlations":  # a pair may be in either order
        pair = pl.concat_list("first", "second").list.sort().list
        ours, theirs = (
            t.with_columns(first=pair.first(), second=pair.last()) for t in (ours, theirs)
        )
    if name == "match_categories":
        ours = ours.filter(pl.col("buyers") > 0)
    if name in IN_PART:
        ours = ours.join(theirs, key, how="semi")
    both = [column for column in theirs.columns if column in ours.columns]
    ours, theirs = (own.select(both).sort(key) for own in (ours, theirs))
    try:
        assert_frame_equal(ours, theirs, check_dtypes=False, rel_tol=1e-7, abs_tol=1e-7)
    except AssertionError as error:
        error.add_note(f"In the table {name}")
        raise
