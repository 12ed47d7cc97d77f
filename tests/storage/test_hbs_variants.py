"""What only some countries' files of Eurostat's budget survey have."""

import polars as pl
import pytest

from studies import ingest


def test_z_codes_slovenias_education_and_income_in_kind(tmp_path):
    households = {"YEAR": 2020, "HA04": [1, 2], "HA10": 10, "HA09": ["Z3", "Z9"]}
    amounts = {"EUR_HH095": 1000, "EUR_HH023": [100, 0], "EUR_HE01111": 900}
    members = {"MA04": [1, 2], "MB03_Recoded_5Classes": "30_44", "MC02B_Recoded_3Categ": [5, 3]}
    pl.DataFrame(households | amounts).write_csv(tmp_path / "hh.csv")
    pl.DataFrame(members).write_csv(tmp_path / "hm.csv")
    tables = ingest(tmp_path, country="SI", format="eurostat-hbs")
    traits = tables["households"].select("urbanisation", "higher_education")
    assert traits.rows() == [("thin", 1), (None, 0)]
    note = tables["notes"].filter(topic="spending_in_kind", level="warning")
    assert note.select("count", "amount", "share").row(0) == pytest.approx((1, 1000, 0.05))
