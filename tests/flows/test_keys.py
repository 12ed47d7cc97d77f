"""A stage's key hashes the code that computes, and no other."""

import ast
import os
import shutil
import subprocess
import sys
from importlib.resources import files

import pytest

from whopays import Results
from whopays.flows.keys import COMPUTING_SOURCE

from studies import ROOT, computed, write_countries

PACKAGES = ("catalog", "cli", "flows", "kernels", "reports", "storage", "transforms")


def is_hashed(path):
    return any(path.is_relative_to(ROOT / place) for place in COMPUTING_SOURCE)


def imported_files(path):
    """Yield each of our modules that a file imports, wherever in the file it does so."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("whopays."):
            module = ROOT.joinpath(*node.module.split(".")[1:])
            for name in node.names:
                candidates = [module / f"{name.name}.py", module.with_suffix(".py"), module]
                yield next(candidate for candidate in candidates if candidate.exists())


def test_the_hashed_code_imports_none_that_is_not_hashed():
    sources = [path for name in PACKAGES for path in (ROOT / name).rglob("*.py") if is_hashed(path)]
    assert len(sources) > 200
    escapes = {
        (source.name, str(imported.relative_to(ROOT)))
        for source in sources
        for imported in imported_files(source)
        if not is_hashed(imported)
    }
    assert escapes == set()


@pytest.mark.slow
def test_an_edit_to_the_report_publishes_again_and_one_to_a_method_computes_again(tmp_path):
    site = tmp_path / "site" / "whopays"
    site.mkdir(parents=True)
    for path in (ROOT / "api").glob("*.py"):
        shutil.copy(path, site)
    for package in PACKAGES:
        shutil.copytree(str(files(f"whopays.{package}")), site / package)
    study = write_countries(tmp_path, ["XA"])
    search_path = os.pathsep.join([str(site.parent), *sys.path])

    def run_after_editing(path, comment):
        with (site / path).open("a", encoding="utf-8") as file:
            file.write(comment)
        command = [sys.executable, "-m", "whopays.cli", "run", study]
        subprocess.run(command, env=os.environ | {"PYTHONPATH": search_path}, check=True)
        return Results(tmp_path / "results")

    run_after_editing("reports/page/report.css", "")
    restyled = run_after_editing("reports/page/report.css", "/* restyled */\n")
    assert "restyled" in restyled.report.read_text(encoding="utf-8")
    assert computed(restyled) == {}
    assert "impute" in computed(run_after_editing("transforms/impute/pmm.py", "# edited\n"))["XA"]
