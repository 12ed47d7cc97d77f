"""The SQL macros, against NumPy, closed forms and the warehouse's own tables."""

import re

import duckdb
import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from whopays.catalog.tables.schemas import declared_tables
from whopays.flows import Results
from whopays.storage.warehouse.in_memory import MemoryTables

from studies import ROOT, whopays

QUERIES = re.findall(
    r"```sql\n(.*?)```", (ROOT / "docs/how-to/query.md").read_text("utf-8"), re.DOTALL
)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    out = tmp_path_factory.mktemp("demo")
    whopays("demo", "--out", out)
    return Results(out)


@pytest.fixture(scope="module")
def database():
    """Yield a database with the macros and no rows."""
    with MemoryTables({}).open() as warehouse:
        yield warehouse.connection


def ask(database, expression, values, weights):
    """Return an aggregate of the values `x`, which have the weights `w`."""
    rows = "(SELECT unnest($values::DOUBLE[]) AS x, unnest($weights::DOUBLE[]) AS w)"
    lists = {"values": list(values), "weights": list(weights)}
    return database.execute(f"SELECT {expression} FROM {rows}", lists).fetchone()[0]


@pytest.mark.parametrize("seed", range(5))
def test_a_weight_counts_as_so_many_copies(database, seed):
    rng = np.random.default_rng(seed)
    values = rng.integers(-5, 40, 30).tolist()
    counts = rng.integers(0, 4, 30)
    counts[0] += -counts.sum() % 20  # cumulative weights then fall exactly on the cuts
    copies = np.repeat(values, counts)
    rows = [*values, None, 1e9], [*(counts * 0.1), 5, None]
    gini = np.abs(copies[:, None] - copies).mean() / 2 / copies.mean()
    assert ask(database, "weighted_gini(x, w)", *rows) == pytest.approx(gini, rel=1e-12)
    assert ask(database, "weighted_mean(x, w)", *rows) == pytest.approx(copies.mean(), rel=1e-12)
    assert ask(database, "weighted_median(x, w)", *rows) == np.median(copies)
    for share in (0, 0.25, 0.33, 0.75, 1):
        expected = np.quantile(copies, share, method="averaged_inverted_cdf")
        assert ask(database, f"weighted_quantile(x, w, {share})", *rows) == expected


@pytest.mark.parametrize("macro", ["mean", "median", "gini"])
def test_nobody_gives_null_and_a_negative_weight_an_error(database, macro):
    assert ask(database, f"weighted_{macro}(x, w)", [1, 2], [0, 0]) is None
    assert ask(database, f"weighted_{macro}(x, w)", [], []) is None
    with pytest.raises(duckdb.Error, match="negative"):
        ask(database, f"weighted_{macro}(x, w)", [1, 2], [3, -1])


def test_a_percentage_is_no_quantile(database):
    with pytest.raises(duckdb.Error, match="from 0 to 1"):
        ask(database, "weighted_quantile(x, w, 90)", [1], [1])


@pytest.mark.slow
@pytest.mark.parametrize("query", QUERIES, ids=range(len(QUERIES)))
def test_each_query_in_the_docs_has_an_answer(demo, query):
    result = whopays("sql", query, "--csv", "--out", demo.database.parent)
    assert result.exit_code == 0
    assert len(result.stdout.splitlines()) > 1


@pytest.mark.slow
def test_the_docs_queries_give_the_published_indicators_in_stock_duckdb(demo):
    key = ["country", "scenario"]
    with duckdb.connect(demo.database, read_only=True) as stock:
        found = pl.DataFrame(stock.sql(QUERIES[0])).join(
            pl.DataFrame(stock.sql(QUERIES[1])), on=key
        )
    published = demo.indicators.pivot("indicator", index=key, values="value")
    columns = [*key, "losers", "poverty_line", "gini"]
    assert_frame_equal(
        found.select(columns).sort(key),
        published.select(columns).sort(key),
        rel_tol=1e-10,
        abs_tol=0,
    )


@pytest.mark.slow
def test_sql_alone_lists_tables_columns_and_macros(demo):
    text = whopays("sql", "--out", demo.database.parent).stdout
    for name, table in declared_tables().items():
        assert f"{name}: {table.comment}" in text
        assert all(column.comment in text for column in table.columns.values())
    assert re.search(r"region +VARCHAR +A covariate", text)
    assert "weighted_quantile(value, weight, share)" in text
