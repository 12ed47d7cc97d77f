"""The answer to `whopays taxes`."""

import textwrap
from pathlib import Path

import click

from whopays.catalog import InputError, Problem
from whopays.catalog.reference.codes import ALL
from whopays.catalog.reference.tax_systems import TaxSystem, countries, tax_system, years
from whopays.catalog.study.taxes import STANDARD, VAT_CLASSES
from whopays.cli.terminal import print_table
from whopays.storage.files import write_new
from whopays.storage.study.tax_file import tax_file


def list_systems() -> None:
    systems = [tax_system(f"{code}-{years()[-1]}") for code in countries()]
    rows = (
        [
            system.name,
            system.country,
            ", ".join(figure.value for figure in system.figures if figure.kind == "VAT rate"),
            "yes" if system.has_goods else "no",
            str(len(system.taxes.excises)),
        ]
        for system in systems
    )
    print_table(
        ["System", "Country", "VAT rates", "VAT by good", "Goods with excises"],
        rows,
        [False] * 4 + [True],
    )
    click.echo(
        f"\nEach has the years {years()[0]} to {years()[-1]}. `whopays taxes ES-2024` shows one."
    )


def show_system(name: str, path: Path | None) -> None:
    try:
        system = tax_system(name)
    except InputError as error:
        raise InputError(Problem(f"The system {error}")) from None
    if path:
        write_new(path.parent, {path.name: tax_file(system).encode()})
        click.echo(f"Wrote {path}. Edit it, and name it in a study: taxes: {path.name}")
        return
    click.secho(f"{system.country}, on 30 June {system.taxes.year}\n", bold=True)
    rows = ([f.subject, f.kind, f.value, f.doubt or "", f.source] for f in system.figures)
    print_table(["Of", "Figure", "Value", "Unverified", "Source"], rows, [False] * 5)
    _show_classes(system)
    click.echo()
    for assumption in system.taxes.assumptions:
        click.echo(textwrap.fill(assumption, 100))
    click.echo(f"\nTo edit it: whopays taxes {system.name} --write taxes.yaml")


def _show_classes(system: TaxSystem) -> None:
    if not system.has_goods:
        click.echo("\nThe catalog does not know which goods are in which VAT class.")
        return
    click.echo(f"\nECOICOP codes by VAT class. All others are {STANDARD}.")
    for name in VAT_CLASSES:
        codes = [code for code, own in system.taxes.vat.items() if own == name and code != ALL]
        if codes:
            click.echo(
                textwrap.fill(f"{name:<15} {' '.join(codes)}", 100, subsequent_indent=" " * 16)
            )
