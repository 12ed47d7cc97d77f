"""The answers to `whopays runs`, `runs diff` and `gc`."""

from pathlib import Path
from typing import Any

import click

from whopays.catalog.errors import listed
from whopays.cli.terminal import print_table, say
from whopays.reports.differences import compare_runs
from whopays.reports.wording import number
from whopays.storage.cache.garbage import collect_garbage
from whopays.storage.files import shown
from whopays.storage.warehouse.history import History, Run, require_results
from whopays.storage.warehouse.output import locked


def show_runs(out: Path) -> None:
    require_results(out)
    history = History.of(out)
    for path in history.damaged:
        say(f"Warning: {shown(path)} is damaged, so its run is not listed.")
    rows = [
        [
            run.run_id,
            run.started[:19].replace("T", " "),
            f"{run.seconds:.1f}",
            str(run.countries),
            str(run.scenarios),
            f"{run.computed} of {run.stages}",
            _title(run),
            f"same as {run.same_as}" if run.same_as else "published" * (run == history.published),
        ]
        for run in history.runs
    ]
    header = ["Run", "Started (UTC)", "Seconds", "Countries", "Scenarios", "Stages computed"]
    print_table([*header, "Study", "Results"], rows, [False, False, *[True] * 4, False, False])


def _title(run: Run) -> str:
    return run.name + " (synthetic data)" * run.synthetic


def show_differences(out: Path, first: str, second: str) -> None:
    require_results(out)
    history = History.of(out)
    before, after = history.find(first), history.find(second)
    differences = compare_runs(history, before, after)
    click.echo(f"From {before.run_id}: {_title(before)}\nTo   {after.run_id}: {_title(after)}")

    _heading("Inputs", bool(differences.files))
    for (country, role), (old, new) in differences.files.items():
        click.echo(f"{' '.join(filter(None, (country, role)))}: {_file_change(old, new)}")
    _heading("Settings", bool(differences.settings))
    for key, (old, new) in differences.settings.items():
        click.echo(f"{key}: {_setting_change(old, new)}")
    _heading("Results", bool(differences.rows))
    if len(differences.headlines):
        print_table(
            ["Country", "Scenario", "Figure", "From", "To", "Change"],
            (
                [country, scenario, figure, *_figures(figure, old, new)]
                for country, scenario, figure, old, new in differences.headlines.iter_rows()
            ),
            [False] * 3 + [True] * 3,
        )
        click.echo()
    if differences.rows:
        print_table(
            ["Country", "Table", "Rows added", "Removed", "Changed", "In scenarios"],
            (
                [
                    *(rows.country, rows.table),
                    *map(number, (rows.added, rows.removed, rows.changed)),
                    listed(rows.scenarios, 5),
                ]
                for rows in differences.rows
            ),
            [False, False, True, True, True, False],
        )
        if differences.unchanged:
            click.echo(f"\nNo result changed for {listed(differences.unchanged, 30)}.")


def _heading(title: str, has_changes: bool) -> None:
    click.secho(f"\n{title}", bold=True)
    if not has_changes:
        click.echo("No change.")


def _file_change(old: tuple[str, str] | None, new: tuple[str, str] | None) -> str:
    if old is None or new is None:
        return f"{new[0]} added" if new else f"{old and old[0]} removed"
    if old[0] == new[0]:
        return f"{new[0]} changed"
    return f"{old[0]} {'renamed to' if old[1] == new[1] else 'replaced by'} {new[0]}"


def _setting_change(old: Any, new: Any) -> str:
    if isinstance(old, dict) or isinstance(new, dict):
        return "added" if old is None else "removed"
    return " to ".join("not set" if value is None else str(value) for value in (old, new))


def _figures(figure: str, old: float | None, new: float | None) -> list[str]:
    decimals = 0 if figure in ("net_revenue", "gain") else 5
    change = "n/a" if old is None or new is None else f"{new - old:+.3g}"
    if decimals == 0 and old is not None and new is not None and abs(new - old) >= 1:
        change = number(new - old, signed=True)
    return [number(old, decimals), number(new, decimals), change]


def free_artifacts(out: Path, keep: int | None, dry_run: bool) -> None:
    require_results(out)
    with locked(out, say):
        freed = collect_garbage(History.of(out), keep, dry_run)
    verbs = ("Would free", "forget", "keep") if dry_run else ("Freed", "forgot", "kept")
    click.echo(
        f"{verbs[0]} {freed.size / 1e6:,.1f} MB in {freed.files:,} files, {verbs[1]} "
        f"{freed.forgotten} of the runs and {verbs[2]} {freed.kept}."
    )
    if keep is None and freed.kept > 1:
        click.echo("To free past runs too, add --keep with the number to keep.")
