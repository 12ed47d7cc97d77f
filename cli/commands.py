"""The commands. Each imports what it needs when it runs, so that `--help` answers at once."""

import io
import sys
from pathlib import Path
from typing import Any

import click

BAD_INPUT, FAILURE = 2, 1

_PATH = click.Path(path_type=Path, readable=False)
_study = click.argument("study", type=_PATH)
_data = click.option(
    "--data",
    type=_PATH,
    metavar="DIR",
    help="Where to look for files that are not beside the study.  [default: $WHOPAYS_DATA]",
)
_results = click.option(
    "--out",
    type=_PATH,
    metavar="DIR",
    default="results",
    show_default=True,
    help="The folder of a run's results.",
)


class _Commands(click.Group):
    """Turns bad input, and faults of the disk, into messages."""

    def invoke(self, context: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")  # a narrow code page must not end a run
        try:
            return super().invoke(context)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except OSError as error:
            click.echo(f"Error: {error}. Earlier results are as they were.", err=True)
            context.exit(FAILURE)
        except Exception as error:
            from whopays.catalog import InputError

            if not isinstance(error, InputError):
                raise
            count = len(error.problems)
            click.echo(f"Error: {error}" if count == 1 else f"{count} problems:\n{error}", err=True)
            context.exit(BAD_INPUT)


@click.group(
    cls=_Commands, name="whopays", context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="whopays", prog_name="whopays", message="%(prog)s %(version)s")
def main() -> None:
    """Who pays when VAT, excises or prices move.

    Start with `whopays demo`, then `whopays init` for a study of your own.
    """


@main.command()
@click.option(
    "--out",
    type=_PATH,
    metavar="DIR",
    default="whopays-demo",
    show_default=True,
    help="Where to write the study and its results.",
)
def demo(out: Path) -> None:
    """Run a study of three synthetic countries."""
    from whopays.flows.samples import write_demo

    study = write_demo(out)
    click.echo(f"Wrote a synthetic study to {study}", err=True)
    _run_and_show(study, out, data=None, workers=None)


@main.command()
@click.argument("folder", type=_PATH, metavar="[DIR]", default=".")
def init(folder: Path) -> None:
    """Write a commented study to start from."""
    from whopays.flows.samples import write_starter

    study = write_starter(folder)
    click.echo(
        f"Wrote {study}, with two synthetic surveys beside it.\nEdit it, then: whopays run {study}"
    )


@main.command()
@_study
@_data
def check(study: Path, data: Path | None) -> None:
    """List every problem of a study and its files."""
    from whopays.cli.display import show_warnings
    from whopays.flows import check_study

    show_warnings(check_study(study, data=data))
    click.echo(f"{study} is ready to run.")


@main.command()
@_study
@click.option(
    "--out",
    type=_PATH,
    metavar="DIR",
    help="Where to write the results.  [default: results, beside the study]",
)
@_data
@click.option(
    "--workers",
    type=click.IntRange(min=1),
    metavar="N",
    help="Stages to run at once.  [default: one for each core]",
)
def run(study: Path, out: Path | None, data: Path | None, workers: int | None) -> None:
    """Run a study, and write its database and report."""
    _run_and_show(study, out, data, workers)


@main.command()
@click.argument("query")
@_results
@click.option("--csv", "as_csv", is_flag=True, help="Write every row as CSV.")
def sql(query: str, out: Path, as_csv: bool) -> None:
    """Query a run's database."""
    from whopays.cli.queries import show_query

    show_query(query, out, as_csv)


@main.command()
@_results
def report(out: Path) -> None:
    """Write a run's report again, from its database."""
    from whopays.reports import rebuild_report

    click.echo(f"Report: {rebuild_report(out).absolute()}")


def _run_and_show(study: Path, out: Path | None, data: Path | None, workers: int | None) -> None:
    from whopays.cli.display import show_results
    from whopays.flows.run import run

    show_results(run(study, out, data, workers, progress=lambda line: click.echo(line, err=True)))
