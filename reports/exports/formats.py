"""Which files each format writes."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from whopays.catalog.errors import Problem, did_you_mean, listed, refuse
from whopays.catalog.tables.schemas import declared_tables
from whopays.reports.disclosure import Samples
from whopays.reports.exports.about import About
from whopays.reports.exports.euromod import euromod_files
from whopays.reports.exports.imputation import Imputation
from whopays.reports.exports.presenter import result_tabs
from whopays.reports.exports.statistics import Statistics
from whopays.reports.exports.tables import TableFiles
from whopays.storage.warehouse.database import Warehouse
from whopays.storage.warehouse.output import Say
from whopays.storage.writers.export_folder import Export, write_exports
from whopays.storage.writers.spreadsheet import Tab, write_workbook
from whopays.storage.writers.table_files import write_text

FORMATS = ("xlsx", "csv", "parquet", "stata", "euromod")


def export(
    warehouse: Warehouse, kind: str, folder: Path, tables: Sequence[str], microdata: bool, say: Say
) -> list[Path]:
    """Aggregates only, unless `tables` names a table of households or `microdata` is set."""
    refuse(_problems(kind, tables, microdata))
    samples, about = Samples(warehouse), About.of(warehouse)
    with TemporaryDirectory(prefix="whopays-") as scratch:
        if kind == "euromod":
            files = euromod_files(warehouse, about, say)
        elif kind == "xlsx" and not tables and (workbooks := _workbooks(samples, about)):
            files = workbooks
        else:
            own = TableFiles(samples, about, Path(scratch))
            files = own.files(kind, own.chosen(tables, microdata))
            if kind != "xlsx":
                files.append(Export(f"README-{kind}.txt", partial(write_text, about.text())))
        paths = write_exports(folder, files, about.run["run_id"], say)
    if caveat := about.caveat():
        say(f"These results rest on {caveat.replace(';', ' and')}, and the files say so.")
    return paths


def _problems(kind: str, tables: Sequence[str], microdata: bool) -> list[Problem]:
    messages = [
        f"There is no table {name}."
        + (did_you_mean(name, declared_tables()) or " `whopays sql` lists them.")
        for name in tables
        if name not in declared_tables()
    ]
    if kind not in FORMATS:
        messages.append(f"There is no format {kind}. The formats are {listed(FORMATS)}.")
    if kind == "euromod" and tables:
        messages.append("EUROMOD's files have a layout of their own. Name no table.")
    if kind == "xlsx" and microdata:
        messages.append(
            "All microdata would not fit in a workbook. Name its tables, or choose csv, parquet or"
            " stata."
        )
    return [Problem(message) for message in messages]


def _workbooks(samples: Samples, about: About) -> list[Export]:
    """None for a run without households."""
    statistics, imputation = Statistics(samples, about), Imputation(samples, about)

    def write(tabs: Callable[[str], list[Tab]], country: str, path: Path) -> None:
        write_workbook(tabs(country), about.banner(country), path)

    return [
        Export(f"{name}-{country}.xlsx", partial(write, tabs, country))
        for name, tabs, countries in (
            ("results", partial(result_tabs, statistics), list(statistics.scenarios)),
            ("imputation", imputation.tabs, imputation.countries),
        )
        for country in countries
    ]
