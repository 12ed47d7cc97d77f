"""What an export discloses of a search."""

import polars as pl
import pytest

from studies import budget_survey, publish


@pytest.mark.slow
def test_every_table_of_a_search_is_exported_under_the_disclosure_rules(tmp_path):
    target = {"figure": "gain", "deciles": 1, "value": -10}
    solve = {"s": {"vary": {"vat.01": {"from": 0, "to": "30%"}}, "target": target}}
    survey = budget_survey(120)
    results = publish(tmp_path, survey, solve=solve, groupings="employed", uncertainty=20)
    files = {path.stem: path for path in results.export("csv")}
    assert pl.read_csv(files["search_points"])["reached"].to_list() == [None]
    figures = pl.read_csv(files["search_results"], infer_schema_length=None).filter(variable="gain")
    assert figures["value"].is_null().equals(figures["decile"].is_not_null(), check_names=False)
    groups = pl.read_csv(files["group_results"], infer_schema=False).filter(grouping="employed")
    # The smallest other group is suppressed too, so that subtraction gives nothing.
    assert set(groups.filter(flag="suppressed")["level"]) == {"2", "a rare value"}
