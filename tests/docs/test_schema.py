"""The study's JSON Schema, on YAML as an editor reads it, agrees with whopays itself."""

import copy
import json
import re

import pytest
from jsonschema import Draft7Validator
from ruamel.yaml import YAML

from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.schema import CountrySettings, StudySettings
from whopays.catalog.study.taxes import Taxes
from whopays.catalog.study.validation import validate_study
from whopays.storage.study.yaml_tree import parse_yaml

import generate
from manual import PAGES, blocks, text
from studies import ROOT, whopays

SCHEMA = json.loads(text(generate.SCHEMA))
EDITOR = Draft7Validator(SCHEMA)
STUDIES = sorted(
    path.relative_to(ROOT).as_posix()
    for pattern in (
        "examples/*/study.yaml",
        "tests/cases/*/study.yaml",
        "catalog/study/templates/*.yaml",
    )
    for path in ROOT.glob(pattern)
)
COUNTRY = {"budget_survey": "b.csv"}


def as_editor(content):
    """Parse YAML 1.2, where 01121 is the number 1121 and NO is text. As in JSON, keys are text."""
    return json.loads(json.dumps(YAML(typ="safe").load(content), default=str))


def faults(study):
    return [f"{error.json_path}: {error.message}" for error in EDITOR.iter_errors(study)]


def as_study(part):
    """Return a whole study around a part, since a page may show only a country or a scenario."""
    if part.keys() <= StudySettings.model_fields.keys():
        return {"countries": {"XA": COUNTRY}} | part
    if part.keys() <= CountrySettings.model_fields.keys():
        country = COUNTRY | {"taxes": "ES-2024"}
        if "matching" in part:
            country["income_survey"] = "i.csv"
        return {"countries": {"XA": country | part}}
    if part.keys() <= Taxes.model_fields.keys():
        return as_study({"taxes": part})
    is_scenario = part.keys() <= set(Scenario.known_keys())
    return as_study({"scenarios": {"s": part} if is_scenario else part})


def verdicts(content):
    """Return the editor's faults, and whopays's."""
    problems = validate_study(as_study(parse_yaml(content.encode(), "study").value))[1]
    return faults(as_study(as_editor(content))), problems


def test_it_is_a_json_schema():
    Draft7Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("path", STUDIES)
def test_our_studies_are_valid(path):
    assert faults(as_editor(text(path))) == []


def test_the_shared_cases_are_valid(shared):
    studies = [path.read_text("utf-8") for path in shared.glob("cases/*/study.yaml")]
    assert studies
    assert [fault for study in studies for fault in faults(as_editor(study))] == []


def test_the_manuals_studies_are_valid():
    found = [
        (page, verdicts(content))
        for page in PAGES
        for language, content in blocks(page)
        if language == "yaml" and as_editor(content)
    ]
    assert len(found) > 25
    assert [(page, verdict) for page, verdict in found if verdict != ([], [])] == []


def test_the_starters_commented_keys_are_valid():
    study = re.sub(
        r"(?m)^( *)# (?= *[a-z_]+:( |$))", r"\1", text("catalog/study/templates/starter.yaml")
    )
    assert "uncertainty" in as_editor(study)
    assert faults(as_editor(study)) == []


@pytest.mark.parametrize(
    "content",
    [
        "countries: {NO: {budget_survey: b.csv, taxes: ES-2024, uprate: 2024}}",
        "taxes: {vat: {01121: 0.21, 01.1.2.2: '5,5 %', CP02: reduced, 0117A: 4%, reduced: 6%}}",
        "uprate: {to: 2024, prices: {2020: 100, 2024: 119}}",
        "budget_survey: {path: b.csv, missing: -9, items: {gifts: none, bread: 0111}, members: }",
        "scenarios: {a: {vat: 25%, pass_through: 80%, excises: {0722: +10%}}, empty: }",
        "recycling: {scheme: per_capita, target: {deciles: 1 to 3, where: {children: 2}}}",
        "recycling: none",
        "incomes: reform.csv",
        "inflation: {path: p.csv, from: 2021-01-01, to: 2022}",
        "carbon_price: [50, {per_tonne: {2030: 100}, countries: EU, border_adjustment: direct}]",
        "demand: {groups: divisions, les: , cbs: {covariates: old}}",
        "projection: {to: 2030, off: all, closure: trend, households: 2030}",
        "uncertainty: 200",
        "sweep: {s: {vary: {behaviour: [les, taylor], vat: 20%}}}",
    ],
)
def test_both_take_the_short_and_unquoted_forms(content):
    assert verdicts(content) == ([], [])


@pytest.mark.parametrize(
    "content",
    [
        "behaviour: constant_shares",
        "countries: {Spain: {budget_survey: b.csv}}",
        "budget_survey: {format: table}",
        "taxes: {vat: {standrad: 21%}}",
        "taxes: {vat: {01: 21}}",
        "taxes: {vat: {01: reducd}}",
        "taxes: {excises: {0722: {specific: 5%}}}",
        "recycling: per_head",
        "recycling: {scheme: per_capita, target: {deciles: [11]}}",
        "seed: -1",
        "solve: {s: {vary: {vat: {from: 1%, to: 2%}}, target: revenue}}",
    ],
)
def test_both_refuse_a_wrong_value(content):
    assert all(verdicts(content))


@pytest.mark.slow
def test_any_misspelt_key_is_refused():
    sections = [SCHEMA, *SCHEMA["definitions"].values()]
    known = {key for section in sections for key in section["properties"]}
    # Under these, users choose the names.
    free = {
        "categories",
        "columns",
        "derive",
        "goods",
        "groups",
        "items",
        "recode",
        "scenarios",
        "vary",
    }

    def places(value, path=()):
        for key, inner in value.items() if isinstance(value, dict) else ():
            if (key in known or path[-1:] == ("paths",)) and not free & set(path[-1:]):
                yield path, key
            if key != "tree":
                yield from places(inner, (*path, key))

    tried = set()
    for study in (as_editor(text(path)) for path in STUDIES):
        for path, key in places(study):
            depth_and_key = (path[:1], len(path), key)
            if depth_and_key not in tried:
                tried.add(depth_and_key)
                parent = wrong = copy.deepcopy(study)
                for step in path:
                    parent = parent[step]
                parent[key + "x"] = parent[key]
                assert not EDITOR.is_valid(wrong), (path, key)
    assert len(tried) > 80


def test_a_merge_that_the_editor_leaves_in_place_is_no_bad_code():
    assert faults(as_study({"scenarios": {"s": {"vat": {"<<": None}}}})) == []


def test_init_writes_the_schema_that_its_study_names(tmp_path):
    whopays("init", tmp_path)
    first = (tmp_path / "study.yaml").read_text("utf-8").splitlines()[0]
    name = first.removeprefix("# yaml-language-server: $schema=")
    assert json.loads((tmp_path / name).read_bytes()) == SCHEMA
