"""The README, the tutorial and the how-tos are followed from top to bottom."""

import re
import shlex
import shutil
from contextlib import chdir
from pathlib import Path

import click
import polars as pl
import pytest

from whopays.cli import main
from whopays.flows import Results

from manual import PAGES, blocks, commands, text
from studies import ROOT, budget_survey, counts, income_survey, whopays

HOW_TOS = [page for page in PAGES if page.startswith("docs/how-to/")]
NOT_RUN = {
    r"^pip install|^python3 -m venv": ".ci/installs installs whopays",
    r"^make cluster|^dask worker|--workers|--scheduler": "test_cluster.py starts such clusters",
    r"make prefect|^prefect |--prefect": "test_prefect.py starts a server, and deploys to it",
    r"^export ": "it sets up those servers",
    r"^duckdb ": "that program is no dependency; test_macros.py opens the file in stock DuckDB",
    r"examples/mexico": "test_real_surveys.py runs it",
}


def follow(page):
    """In the working folder. Returns the Python blocks' variables."""
    printed, out, variables = "", None, {}
    for language, content in blocks(page):
        if language == "sh":
            printed = "".join(execute(words) for words in commands(content))
            out = Path(found[1]).parent if (found := re.search("Database: (.*)", printed)) else out
        elif language == "text":
            lines = [line.split() for line in ["", *printed.splitlines()]]
            assert [own for own in content.splitlines() if own.split() not in lines] == [], printed
        elif language == "python":
            exec(content, variables)
        elif language == "sql":
            execute(["whopays", "sql", content, "--out", str(out)])
        elif named := re.match(r"# (At the end of )?(\S+\.yaml)\n", content):
            with Path(named[2]).open("a" if named[1] else "w", encoding="utf-8") as file:
                file.write(content)
    return variables


def execute(words):
    line = shlex.join(words)
    if any(re.search(pattern, line) for pattern in NOT_RUN):
        return ""
    if words[:2] == ["cp", "-r"]:
        shutil.copytree(ROOT / words[2], words[3], ignore=shutil.ignore_patterns("results"))
        return ""
    assert words[0] == "whopays", f"Run {line} here, or give NOT_RUN the reason why not."
    result = whopays(*words[1:])
    assert result.exit_code == 0, f"{line}\n{result.output}"
    return result.stdout


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """One for all pages, so that a study which two of them run is computed once."""
    folder = tmp_path_factory.mktemp("manual")
    write_the_readers_files(folder / "confidential")
    return folder


def write_the_readers_files(folder):
    """Synthetic stand-ins, for the how-tos on files that a reader brings."""
    folder.mkdir()
    budget, incomes = budget_survey(), income_survey()
    budget.write_csv(folder / "budget.csv")
    monthly = pl.col("income") / 12
    budget.select(
        HHID="household_id",
        FACTOR="weight",
        SIZE="persons",
        KIDS="children",
        GROSS=1.25 * monthly,
        TAX=0.25 * monthly,
    ).write_csv(folder / "households.csv")
    budget.unpivot(pl.selectors.starts_with("x"), index="household_id").select(
        HHID="household_id", ITEM=pl.col("variable").str.slice(1), VALUE=pl.col("value") / 12
    ).write_csv(folder / "spending.csv")
    members = incomes.with_columns(member=pl.int_ranges(pl.col("persons").cast(int)))
    idhh, member = pl.col("household_id").cast(int), pl.col("member")
    for name, factor in (("es_2024_std.txt", 1), ("es_2024_reform_std.txt", 1.01)):
        members.explode("member").select(
            idhh=idhh,
            idperson=100 * idhh + member,
            dwt="weight",
            dag=pl.when(member < pl.col("persons") - pl.col("children")).then(40).otherwise(8),
            ils_dispy=factor * monthly * (member == 0),
        ).write_csv(folder / name, separator="\t")


@pytest.mark.filterwarnings("ignore:.*holds microdata")
@pytest.mark.parametrize("page", ["README.md", *HOW_TOS])
def test_a_page_works(page, folder):
    with chdir(folder):
        variables = follow(page)
    if page.endswith("euromod.md"):
        merged, households = variables["merged"], variables["households"]
        assert len(merged) > len(households)
        assert merged["il_tva"].sum() == pytest.approx(households["il_tva"].sum())


def test_the_tutorial_works_and_quotes_its_results(shared, tmp_path):
    (tmp_path / "data").symlink_to(shared / "data")
    page = " ".join(text("docs/tutorial.md").split())
    for name in re.findall(r"`(\w+\.csv\.gz)`", page):
        assert any(shared.glob(f"data/surveys/es-*/{name}"))
    with chdir(tmp_path):
        follow("docs/tutorial.md")
    results = Results(tmp_path / "spain/results")

    def share(column, scenario, decile):
        row = results.deciles.filter(scenario=scenario, decile=decile).row(0, named=True)
        return row[column] / row["income"]

    burden = (
        f"take {share('tax', 'baseline', 1):.1%} of income in the poorest tenth, and"
        f" {share('tax', 'baseline', 10):.1%} in the richest"
    )
    assert burden in " ".join(text("README.md").split())
    revenue, notes = dict(results.totals["scenario", "net_revenue"].rows()), counts(results.notes)
    cost = (revenue["baseline"] - revenue["zero_rate_food"]) / 1e9
    quoted = [
        burden,
        f"{share('gain', 'zero_rate_food', 1):.2%} of their income, and costs {cost:.1f} billion",
        f"gives the poorest {share('gain', 'food_dividend', 1):.2%}",
        f"Only {notes['categories_used']} of the 20 categories",
        f"{notes['income_floor']} households, with incomes below",
    ] + [
        f"| {ours / survey:.0%} | {ours / accounts:.0%} |"
        for _, item, ours, survey, accounts in results.coverage.rows()
        if item in ("all", "01", "02", "11", "vat", "excises")
    ]
    assert [own for own in quoted if own not in page] == []


def parse(command, arguments):
    context = command.make_context("whopays", list(arguments))
    if isinstance(command, click.Group) and arguments and arguments[0] in command.commands:
        parse(command.commands[arguments[0]], arguments[1:])
    elif isinstance(command, click.Group):
        assert not context.args and all(not own.isalpha() for own in arguments[:1]), arguments


@pytest.mark.parametrize("page", PAGES)
def test_every_command_and_snippet_parses(page):
    for language, content in blocks(page):
        if language == "python":
            compile(content, page, "exec")
        for words in commands(content) if language == "sh" else ():
            if words[0] == "whopays":
                parse(main, words[1:])
            assert all((ROOT / own).exists() for own in words if own.startswith("examples/"))
    for target in re.findall(r"(?m)(?:^|`|=\S+ )make (\w+)(?=`|  |$)", text(page)):
        assert f"\n{target}:" in text("Makefile")


def test_every_reason_not_to_run_is_needed():
    lines = [
        shlex.join(words)
        for page in ("README.md", *HOW_TOS)
        for language, content in blocks(page)
        if language == "sh"
        for words in commands(content)
    ]
    assert [own for own in NOT_RUN if not any(re.search(own, line) for line in lines)] == []
