"""What a run shows in the terminal: warnings, then each country's deciles and revenue."""

from pathlib import Path

import click
import polars as pl

from whopays.catalog import BASELINE
from whopays.cli.terminal import print_table
from whopays.reports import CountryFigures, merge_notes, read_figures, wording
from whopays.reports.demand import read_demand, without_households
from whopays.reports.feedback import VARIABLES, read_feedback
from whopays.reports.projection import ProjectionFigures, read_projection
from whopays.storage.files import shown
from whopays.storage.history import open_results
from whopays.storage.output import REPORT
from whopays.storage.warehouse import WAREHOUSE


def show_warnings(notes: pl.DataFrame) -> None:
    for note in merge_notes(notes.filter(level="warning")).iter_rows(named=True):
        about = [note["country"], note["survey"] and f"{note['survey']} survey", *note["scenarios"]]
        subject = ", ".join(filter(None, about)) or "study"
        click.echo(f"Warning ({subject}; count {note['count']:,}): {note['message']}", err=True)


def show_results(out: Path, run_id: str) -> None:
    with open_results(out, run_id) as warehouse:
        run = warehouse.table("runs").row(0, named=True)
        notes, countries = warehouse.table("notes"), read_figures(warehouse)
        demand, feedback = read_demand(warehouse), read_feedback(warehouse)
        projection = read_projection(warehouse)
        others = without_households(warehouse)
    show_warnings(notes)
    label = " (synthetic data)" if run["synthetic"] else ""
    click.secho(f"\n{run['name']}{label}", bold=True)
    if projection:
        _show_projection(projection)
    for country in countries:
        click.secho(f"\n{country.name}{label}: {country.sample:,} households", bold=True)
        _show_country(country)
        if changes := feedback.table(country):
            click.echo("\nThe economy with feedback, as % changes")
            print_table(["", *map(str.capitalize, VARIABLES)], changes)
    for code, name in others.items():
        for system in demand.get(code, ()):
            click.secho(f"\n{name}{label}: {system.name}, with 95% margins", bold=True)
            print_table(["Elasticity to", "the budget", "its own price"], map(list, system.own))
    click.echo(f"\nRun:      {run['run_id']}")
    click.echo(f"Report:   {shown(out / REPORT)}")
    click.echo(f"Database: {shown(out / WAREHOUSE)}")
    click.echo(f"The report ends with {len(notes)} notes on repairs and assumptions.")


def _show_country(country: CountryFigures) -> None:
    click.echo("\nTax at the baseline, and each reform's gain, as % of income by decile")
    deciles = [str(decile) for decile in country.baseline.deciles["decile"]]
    print_table(
        ["", *deciles, "All"], ([name, *cells] for name, cells in wording.decile_rows(country))
    )
    unit, columns = wording.revenue_unit(country), wording.revenue_names(country)
    click.echo(f"\nRevenue at the baseline, and each reform's change, in {unit.name} a year")
    rows = [["baseline", *(unit.show(country.baseline.totals[column]) for column in columns)]]
    rows += [
        [reform.name, *(unit.show(reform.changes[column], signed=True) for column in columns)]
        for reform in country.reforms
    ]
    print_table(["", *(name.removesuffix(" excises") for name in columns.values())], rows)


def _show_projection(projection: ProjectionFigures) -> None:
    years, scenarios = projection.years, [own["scenario"] for own in projection.scenarios]
    for code, name in projection.countries.items():
        for scenario in scenarios or [BASELINE]:
            unit = "% from the baseline" if scenarios else f"{years[0]} = 100"
            click.secho(f"\n{name}, {scenario}: {unit}, on assumed parameters", bold=True)
            print_table(["", *map(str, years)], projection.table(code, scenario))
