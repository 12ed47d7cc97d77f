"""The answer to `whopays sql`."""

import csv
import itertools
import sys
from pathlib import Path

import click

from whopays.catalog.errors import listed
from whopays.cli.terminal import print_table
from whopays.storage.warehouse.history import open_results

MOST_ROWS = 1000

_NUMBERS = ("INT", "DOUBLE", "FLOAT", "DECIMAL")


def show_tables(out: Path, run: str | None, as_csv: bool) -> None:
    with open_results(out, run) as warehouse:
        columns, macros = warehouse.describe()
    if as_csv:
        click.echo(columns.write_csv(), nl=False)
        return
    for (table, about), own in columns.group_by("table", "about", maintain_order=True):
        click.echo(f"{click.style(table, bold=True)}: {about or ''}")
        rows = own.select("column", "type", "comment").fill_null("").iter_rows()
        print_table(["Column", "Type", "Meaning"], rows, [False] * 3)
        click.echo()
    print_table(["Macro", "Meaning"], macros.fill_null("").iter_rows(), [False] * 2)


def show_query(query: str, out: Path, run: str | None, as_csv: bool) -> None:
    with open_results(out, run) as warehouse:
        if warehouse.table("runs")["synthetic"][0]:
            click.echo("These results are of synthetic data.", err=True)
        if unverified := warehouse.unverified_countries():
            click.echo(
                f"Results for {listed(unverified)} rest on unverified tax figures: see notes.",
                err=True,
            )
        names, types, rows = warehouse.query_as_text(query)
        if not names:
            return
        if as_csv:
            first = list(itertools.islice(rows, 1))  # a query that fails must print no header
            csv.writer(sys.stdout, lineterminator="\n").writerows(
                itertools.chain([names], first, rows)
            )
            return
        shown = [
            ["NULL" if cell is None else cell for cell in row]
            for row in itertools.islice(rows, MOST_ROWS)
        ]
        print_table(names, shown, [any(number in kind for number in _NUMBERS) for kind in types])
        if next(rows, None) is not None:
            click.echo(
                f"These are the first {MOST_ROWS:,} rows. --csv writes all of them.", err=True
            )
