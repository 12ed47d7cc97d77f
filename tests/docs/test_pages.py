"""The generated files are current, and what the pages and the code point to exists."""

import re
import tomllib

import pytest
import yaml

import generate
from manual import PAGES, text
from studies import ROOT

FOLDERS = (
    "benchmarks|catalog|cli|deploy|docs|examples|flows|kernels|reports|storage|tests|transforms"
)


@pytest.mark.parametrize("path", [*generate.PAGES, generate.SCHEMA])
def test_a_generated_file_is_current(path):
    is_current = generate.content(path) == text(path)
    assert is_current, f"{path} is stale. Run make generated."


@pytest.mark.parametrize("page", PAGES)
def test_links_and_paths_lead_somewhere(page):
    """`make docs` checks the anchors."""
    links = re.findall(r"\]\((?!https?:)([^)#]+)", text(page))
    assert [link for link in links if not ((ROOT / page).parent / link).exists()] == []
    paths = re.findall(rf"`((?:{FOLDERS})/[\w./-]+)`", text(page))
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_pages_that_code_and_examples_name_exist():
    files = [*ROOT.glob("*.yaml")] + [
        file
        for folder in FOLDERS.split("|")
        for file in (ROOT / folder).rglob("*")
        if file.suffix in (".py", ".yaml", ".html", ".js", ".sql")
    ]
    named = {
        page for file in files for page in re.findall(r"docs/[\w/-]+\.md", file.read_text("utf-8"))
    }
    assert len(named) > 10
    assert named - set(PAGES) == set()


def test_the_architecture_names_what_the_code_has():
    places = re.findall(r"`(\w+)`\s\(`([\w/.]+)`\)", text("docs/architecture.md"))
    assert len(places) > 5
    assert [
        name for name, path in places if not re.search(rf"(?m)^(class )?{name}\b", text(path))
    ] == []


def test_each_row_of_the_validation_names_a_test():
    sources = "".join(file.read_text("utf-8") for file in ROOT.glob("tests/**/test_*.py"))
    tests = " ".join(re.findall(r"(?m)^def (test_\w+)", sources))
    checked = text("docs/validation.md").partition("## What we do not")[0]
    cells = re.findall(r"(?m)^\| .* \| (.*) \|$", checked)
    names = [name.strip("`") for cell in cells if cell != "Test" for name in cell.split(", ")]
    assert len(names) > 50
    assert [name for name in names if name not in tests] == []


def test_the_citation_is_of_this_version():
    citation, project = yaml.safe_load(text("CITATION.cff")), tomllib.loads(text("pyproject.toml"))
    for key in ("version", "license"):
        assert citation[key] == project["project"][key]
