"""The docs list the whole public surface, and their examples work."""

import re
import runpy
import shlex

import click
import pytest

from whopays import flows
from whopays.catalog import (
    aids,
    allocation,
    demand,
    economy,
    feedback,
    projection,
    recycling,
    searches,
    series,
    shocks,
    sources,
    study,
    tax_rules,
    uncertainty,
)
from whopays.cli import main

from studies import ROOT, whopays


def text(*names):
    return "".join((ROOT / name).read_text(encoding="utf-8") for name in names)


@pytest.mark.parametrize(
    ("script", "page"), [("tables", "tables"), ("inputs", "projection-inputs")]
)
def test_a_generated_page_is_current(script, page):
    assert runpy.run_path(ROOT / f"docs/{script}.py")["page"]() == text(f"docs/{page}.md")


def test_every_study_key_is_listed():
    modules = (
        study,
        sources,
        tax_rules,
        demand,
        economy,
        feedback,
        projection,
        recycling,
        shocks,
        aids,
        allocation,
        series,
        searches,
        uncertainty,
    )
    classes = [c for module in modules for c in vars(module).values() if isinstance(c, type)]
    sections = [c for c in classes if issubclass(c, study.Section) and c is not study.ProjectedYear]
    pages = (
        "study",
        "surveys",
        "taxes",
        "imputation",
        "economy",
        "carbon",
        "inflation",
        "demand",
        "aids",
        "allocation",
        "taylor",
        "twins",
        "projection",
        "search",
        "uncertainty",
    )
    docs = text(*(f"docs/{page}.md" for page in pages))
    keys = [own.alias or key for section in sections for key, own in section.model_fields.items()]
    assert [key for key in keys if not re.search(rf"`{key}[`:]|[{{ ]{key}: ", docs)] == []


def test_every_command_option_and_function_is_listed():
    docs = text("docs/commands.md")
    for name, command in (
        main.commands | {"runs diff": main.commands["runs"].commands["diff"]}
    ).items():
        row = re.search(rf"^\| `whopays {name}\b.*", docs, re.MULTILINE)[0]
        assert [
            p.opts[0]
            for p in command.params
            if isinstance(p, click.Option) and p.opts[0] not in row
        ] == []
    assert [name for name in flows.__all__ if not re.search(rf"(?m)^\| [^|]*`{name}", docs)] == []


@pytest.mark.parametrize(
    "page", [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_readmes_commands_and_the_python_example_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"^whopays (.*my-study.*)", text("README.md"), re.MULTILINE)
    assert [whopays(*shlex.split(line, comments=True)).exit_code for line in commands] == [0, 0, 0]
    exec(re.search(r"```python\n(.*?)```", text("docs/commands.md"), re.DOTALL)[1], {})
