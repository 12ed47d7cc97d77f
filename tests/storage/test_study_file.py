import pytest

from whopays.catalog import InputError
from whopays.storage.study_file import read_study

STUDY = """\
name: 2024
countries:
  NO:
    name: Norge på tur
    budget_survey: budget.csv
    taxes:
      vat: {all: 0.25, 01121: 15 %, 011.2.2: "5,5%", CP0112A: 0, 10: 0%}
scenarios:
  2030: &first
    vat: {01: 10%}
    pass_through: 80%
  second:
    <<: *first
    vat:
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_codes_and_names_stay_text(tmp_path, encoding):
    (tmp_path / "study.yaml").write_text(STUDY, encoding=encoding, newline="\r\n")
    file = read_study(tmp_path / "study.yaml")
    assert file.problems == []
    norway = file.study.countries["NO"]
    assert (file.study.name, norway.name) == ("2024", "Norge på tur")
    assert norway.taxes.vat == {"all": 0.25, "01121": 0.15, "01122": 0.055, "0112A": 0, "10": 0}
    assert file.study.scenarios["2030"].vat == {"01": 0.1}
    assert (file.study.scenarios["second"].vat, file.study.scenarios["second"].pass_through) == (
        {},
        {"all": 0.8},
    )


def test_aliases_that_multiply_without_end_are_refused(tmp_path):
    levels = [f"a{i}: &a{i} [{', '.join([f'*a{i - 1}' if i else 'x'] * 10)}]" for i in range(12)]
    (tmp_path / "study.yaml").write_text("\n".join(levels))
    with pytest.raises(InputError, match="aliases"):
        read_study(tmp_path / "study.yaml")
