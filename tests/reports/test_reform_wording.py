"""What the report says of recycling and of joint reforms."""

import pytest
import yaml

from whopays.flows import run_study

from economies import write_economy
from miniatures import EUROMOD_OUTPUT, write

pytestmark = pytest.mark.slow  # each test publishes a run


def test_a_loss_of_revenue_and_a_balanced_budget_are_put_into_words(tmp_path):
    balanced = {"scheme": "per_capita", "pool": "government", "budget_neutral": True}
    scenarios = {
        "loss": {"excises": {"07221": {"specific": 0}}, "recycling": "vat_cut"},
        "balanced": {"carbon_price": {"per_tonne": 20, "countries": "EU"}, "recycling": balanced},
    }
    page = run_study(write_economy(tmp_path, scenarios)).report.read_text(encoding="utf-8")
    for words in ("VAT rates rise by", "Households pay back 100%", "its balance does not change"):
        assert words in page


def test_a_joint_reform_shows_its_higher_incomes(tmp_path):
    baseline = write(tmp_path, EUROMOD_OUTPUT)
    (tmp_path / "reform.txt").write_text(baseline.read_text().replace("1300", "1430"))
    joint = {"incomes": {"path": "reform.txt", "format": "euromod"}, "vat": "10%"}
    study = {
        "disclosure": {"suppress_below": 0},
        "countries": {"BE": {"budget_survey": {"format": "euromod", "path": baseline.name}}},
        "scenarios": {"joint": joint},
    }
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    assert "Higher incomes</th>" in run_study(tmp_path).report.read_text(encoding="utf-8")
