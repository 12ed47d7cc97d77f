import pytest

from whopays.catalog import InputError
from whopays.storage.study.study_file import read_study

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
    assert file.study.scenarios["2030"].shocks["vat"] == {"01": 0.1}
    assert file.study.scenarios["second"].shocks == {"pass_through": {"all": 0.8}}


def test_aliases_that_multiply_without_end_are_refused(tmp_path):
    levels = [f"a{i}: &a{i} [{', '.join([f'*a{i - 1}' if i else 'x'] * 10)}]" for i in range(12)]
    (tmp_path / "study.yaml").write_text("\n".join(levels))
    with pytest.raises(InputError, match="aliases"):
        read_study(tmp_path / "study.yaml")


PLAIN = """\
rank_by: real_income
countries:
  BE:
    budget_survey:
      path: budget.csv
    taxes:
      vat: {"01": 5.5%}
      excises:
        "0722":
          price: 1.5
"""


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("  ", "\t"),
        f"```yaml\n{PLAIN}```\n",
        PLAIN.replace('"01"', "\u201c01\u201d"),
        PLAIN.replace("rank_by: real_income", "Rank by: Real-Income").replace("taxes", "TAXES"),
        PLAIN.replace("1.5", "1,5").replace('{"01": 5.5%}', "\n        01: 5,5 %"),
    ],
)
def test_as_people_type_it(tmp_path, text):
    (tmp_path / "plain.yaml").write_text(PLAIN, encoding="utf-8")
    (tmp_path / "study.yaml").write_text(text, encoding="utf-8")
    found = read_study(tmp_path)
    assert (found.study, found.problems) == (read_study(tmp_path / "plain.yaml").study, [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("#" * 3_000_000, "over 2 MiB"),
        ("a: " + "[" * 60 + "]" * 60, "deeper than 50"),
        (
            "a0: &a0 [1, 1]\n"
            + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40)),
            "aliases",
        ),
    ],
    ids=["size", "depth", "aliases"],
)
def test_limits(tmp_path, text, words):
    (tmp_path / "study.yaml").write_text(text)
    with pytest.raises(InputError, match=words):
        read_study(tmp_path)
