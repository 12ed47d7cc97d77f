"""What a run shows in the terminal: warnings, then each country's deciles, revenue and searches."""

from pathlib import Path

import click
import polars as pl

from whopays.catalog import BASELINE
from whopays.cli.terminal import print_table
from whopays.reports import CountryFigures, merge_notes, read_figures, wording
from whopays.reports.disclosure import PublicWarehouse
from whopays.reports.figures import uncertainty_of, withheld_countries, without_households
from whopays.reports.sections.demand import read_demand
from whopays.reports.sections.feedback import VARIABLES, read_feedback
from whopays.reports.sections.projection import ProjectionFigures, read_projection
from whopays.reports.sections.searches import read_searches
from whopays.storage.files import shown
from whopays.storage.warehouse.database import WAREHOUSE
from whopays.storage.warehouse.history import open_results
from whopays.storage.warehouse.output import REPORT
from whopays.storage.writers.spreadsheet import HIDDEN


def show_warnings(notes: pl.DataFrame) -> None:
    for note in merge_notes(notes.filter(level="warning")).iter_rows(named=True):
        about = [note["country"], note["survey"] and f"{note['survey']} survey", *note["scenarios"]]
        subject = ", ".join(filter(None, about)) or "study"
        click.echo(f"Warning ({subject}; count {note['count']:,}): {note['message']}", err=True)


def show_results(out: Path, run_id: str) -> None:
    with open_results(out, run_id) as whole:
        warehouse = PublicWarehouse.of(whole)
        run = warehouse.table("runs").row(0, named=True)
        notes, countries = warehouse.table("notes"), read_figures(warehouse)
        demand, feedback = read_demand(warehouse), read_feedback(warehouse)
        projection = read_projection(warehouse)
        others = without_households(warehouse)
        searches, withheld = read_searches(warehouse, countries), withheld_countries(warehouse)
        rules, confidence = warehouse.rules, uncertainty_of(warehouse).confidence
    show_warnings(notes)
    label = " (synthetic data)" if run["synthetic"] else ""
    click.secho(f"\n{run['name']}{label}", bold=True)
    if projection:
        _show_projection(projection)
    for country in countries:
        click.secho(f"\n{country.name}{label}: {country.sample:,} households", bold=True)
        _show_country(country, confidence)
        if changes := feedback.table(country):
            click.echo("\nThe economy with feedback, as % changes")
            print_table(["", *map(str.capitalize, VARIABLES)], changes)
        for search in searches[country.code]:
            click.echo(f"\n{search.name} ({search.kind}). {search.sentence()}")
    for name in withheld.values():
        click.secho(f"\n{name}{label}: suppressed, with too few sample households", bold=True)
    for code, name in others.items():
        for system in demand.get(code, ()):
            click.secho(f"\n{name}{label}: {system.name}, with 95% margins", bold=True)
            print_table(
                ["Elasticity to", "the budget", "its own price"], system.main_elasticities()
            )
    cells = (cell for own in countries for _, row in wording.decile_rows(own) for cell in row)
    if withheld or any(cell.endswith(("*", HIDDEN)) for cell in cells):
        click.echo(f"\n{wording.disclosure_sentence(rules)}")
    click.echo(f"\nRun:      {run['run_id']}")
    click.echo(f"Report:   {shown(out / REPORT)}")
    click.echo(f"Database: {shown(out / WAREHOUSE)}")
    click.echo(f"The report ends with {len(notes)} notes on repairs and assumptions.")


def _show_country(country: CountryFigures, confidence: float) -> None:
    click.echo("\nTax at the baseline, and each reform's gain, as % of income by decile")
    deciles = [str(decile) for decile in country.baseline.deciles["decile"]]
    print_table(
        ["", *deciles, "All"], ([name, *cells] for name, cells in wording.decile_rows(country))
    )
    unit, columns = wording.revenue_unit(country), wording.revenue_names(country)
    click.echo(f"\nRevenue at the baseline, and each reform's change, in {unit.name} a year")
    header, rows = ["", *(name.removesuffix(" excises") for name in columns.values())], []
    header += [f"{100 * confidence:g}% interval"] * bool(country.baseline.intervals)
    for own in (country.baseline, *country.reforms):
        is_reform = own is not country.baseline
        amounts = own.changes if is_reform else own.totals
        cells = [unit.show(amounts[column], is_reform) for column in columns]
        if country.baseline.intervals:
            interval = own.interval("totals", "net_revenue")
            cells.append(wording.span(interval, 1, is_reform, 1 / unit.size) or wording.UNDEFINED)
        rows.append([own.name, *(wording.starred(cell, country.flag) for cell in cells)])
    print_table(header, rows)


def _show_projection(projection: ProjectionFigures) -> None:
    years, scenarios = projection.years, [own["scenario"] for own in projection.scenarios]
    for code, name in projection.countries.items():
        for scenario in scenarios or [BASELINE]:
            unit = "% from the baseline" if scenarios else f"{years[0]} = 100"
            click.secho(f"\n{name}, {scenario}: {unit}, on assumed parameters", bold=True)
            print_table(["", *map(str, years)], projection.table(code, scenario))
