import shutil

import pytest

from whopays.cli import main
from whopays.reports.exports import formats, tables
from whopays.storage.writers.export_folder import RECORD

from exporting import edited, shared_run
from studies import whopays


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return shared_run(tmp_path_factory)


@pytest.fixture
def export(results, tmp_path):
    def command(*options, out=results.database.parent):
        return whopays("export", "--out", out, "--to", tmp_path, *options)

    return command


TOTALS = ("--format", "csv", "--table", "totals")


def names(folder):
    return sorted(path.name for path in folder.iterdir() if not path.name.startswith("."))


@pytest.mark.slow
def test_the_default_is_workbooks_beside_the_results(results, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(results.database.parent, "results")
    done = whopays("export")
    assert done.stdout.replace("\\", "/").splitlines() == [
        "Wrote results/exports/results-XA.xlsx",
        "Wrote results/exports/imputation-XA.xlsx",
    ]
    assert "synthetic data and unverified tax figures" in done.stderr
    assert "microdata" not in done.stderr


def test_the_formats_are_those_that_can_be_written():
    (option,) = (option for option in main.commands["export"].params if "--format" in option.opts)
    assert tuple(option.type.choices) == formats.FORMATS


@pytest.mark.slow
def test_microdata_come_when_asked_for_with_a_warning(export, tmp_path):
    done = export("--format", "parquet", "--microdata")
    assert {"deciles.parquet", "household_goods.parquet"} <= set(names(tmp_path))
    assert "holds microdata" in done.stderr
    assert "holds microdata" in export(*TOTALS).stderr


@pytest.mark.slow
def test_a_past_run_is_read_from_its_artifacts(results, export, tmp_path, tmp_path_factory):
    out = shutil.copytree(results.database.parent, tmp_path_factory.mktemp("past") / "results")
    (out / "whopays.duckdb").unlink()
    options = ("--format", "csv", "--table", "decile_goods", "--table", "match_ventiles")
    export(*options)
    published = {name: (tmp_path / name).read_bytes() for name in names(tmp_path)}
    assert export(*options, "--run", results.run_id, out=out).exit_code == 0
    assert {name: (tmp_path / name).read_bytes() for name in names(tmp_path)} == published


@pytest.mark.slow
def test_results_older_than_a_table(results, export, tmp_path, tmp_path_factory):
    old = edited(results, tmp_path_factory.mktemp("old"), "DROP TABLE intervals; DROP TABLE bridge")
    assert export("--format", "csv", "--table", "bridge", out=old.database.parent).exit_code == 0
    assert (tmp_path / "bridge.csv").read_text() == '"country","coicop","sector",share,"caveat"\n'
    assert "Who pays" in old._repr_html_()


@pytest.mark.slow
def test_a_strangers_file_stays_and_nothing_is_written(export, tmp_path):
    (tmp_path / "totals.csv").write_text("mine")
    done = export(*TOTALS, "--table", "deciles")
    assert (done.exit_code, names(tmp_path)) == (2, ["totals.csv"])
    assert "was not written by whopays" in done.stderr
    assert (tmp_path / "totals.csv").read_text() == "mine"


@pytest.mark.slow
def test_an_edited_file_is_kept_and_an_untouched_one_replaced(export, tmp_path):
    export(*TOTALS)
    ours = (tmp_path / "totals.csv").read_text()
    assert "Warning" not in export(*TOTALS).stderr
    (tmp_path / "totals.csv").write_text("edited")
    done = export(*TOTALS)
    (kept,) = tmp_path.glob("totals-edited-*.csv")
    assert kept.name in done.stderr
    assert (kept.read_text(), (tmp_path / "totals.csv").read_text()) == ("edited", ours)


@pytest.mark.slow
def test_files_of_another_run_are_pointed_out(results, export, tmp_path_factory):
    export(*TOTALS)
    later = edited(results, tmp_path_factory.mktemp("later"), "UPDATE runs SET run_id = 'later'")
    done = export("--format", "csv", "--table", "deciles", out=later.database.parent)
    assert "still holds files of another run: totals.csv." in done.stderr


@pytest.mark.slow
def test_a_failure_leaves_the_folder_as_it_was(export, tmp_path, monkeypatch):
    def full(text, path):
        raise OSError("No space left on device")

    monkeypatch.setattr(formats, "write_text", full)
    assert export(*TOTALS).exit_code == 1
    assert [path.name for path in tmp_path.iterdir() if path.suffix != ".lock"] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--table", "decile"], "Did you mean deciles?"),
        (["--format", "pdf"], "'pdf' is not one of"),
        (["--format", "euromod", "--table", "deciles"], "Name no table"),
        (["--microdata"], "would not fit"),
        (["--table", "prices"], "more rows than a sheet"),
        (["--run", "1999"], "1999"),
        (["--out", "nowhere"], "Run a study first"),
        (["--to", __file__], "cannot be used as a folder"),
    ],
)
def test_bad_input(export, tmp_path, monkeypatch, options, words):
    monkeypatch.setattr(tables, "_MOST_ROWS_IN_SHEET", 10)
    done = export(*options)
    assert (done.exit_code, names(tmp_path)) == (2, [])
    assert words in done.stderr


@pytest.mark.slow
def test_a_damaged_record_replaces_nothing(export, tmp_path):
    (tmp_path / RECORD).write_text("[1]")
    done = export(*TOTALS)
    assert (done.exit_code, names(tmp_path)) == (2, [])
