"""The flows. They share their parameters, and each first runs or reuses the earlier stages."""

from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from prefect import Flow, get_run_logger, states
from prefect.artifacts import create_table_artifact

from whopays.catalog.errors import listed
from whopays.flows.executors.engine import Request
from whopays.flows.orchestration.tasks import PrefectEngine, guarded
from whopays.flows.run import Goal, run
from whopays.reports.figures import public_deciles
from whopays.storage.warehouse.history import open_results
from whopays.storage.warehouse.output import Say

# Where the command line, which shows no log of Prefect's, wants the progress too.
terminal: ContextVar[Say] = ContextVar("terminal", default=lambda line: None)


def _flow(name: str, goal: Goal, description: str) -> Flow[..., Any]:
    """Return the flow that takes a study as far as the goal."""

    def whopays_flow(
        study: str,
        data: str | None = None,
        out: str | None = None,
        scheduler: str | None = None,
        workers: int | None = None,
        store: str | None = None,
    ) -> Any:
        """
        Args:
            study: The study file.
            data: Where to look for files that are not beside the study.
            out: The results' folder. The default is `results` beside the study.
            scheduler: A Dask scheduler's address. Without it, stages run on this machine.
            workers: Start a local Dask cluster of so many workers.
            store: A folder or URL for the artifacts. The default is in the results' folder.
        """

        def request() -> Request:  # an unset variable in prefect.yaml gives empty text
            return Request(
                study=Path(study),
                out=Path(out) if out else None,
                data=Path(data) if data else None,
                store=store or None,
                workers=workers,
                scheduler=scheduler or None,
            )

        return guarded(lambda: _run(request, goal))

    whopays_flow.__name__ = whopays_flow.__qualname__ = f"{name}_flow"
    return Flow(
        whopays_flow,
        name=f"whopays-{name}",
        description=description,
        retries=0,
        persist_result=False,
    )


def _run(request: Callable[[], Request], goal: Goal) -> Any:
    """Run the study, and attach its deciles to the flow's run if it has published them."""
    logger = get_run_logger()
    echo = terminal.get()

    def say(line: str) -> None:
        (logger.warning if line.startswith("Warning") else logger.info)("%s", line)
        echo(line)

    out, record = run(PrefectEngine(request(), say), goal)
    if record is None:
        return states.Completed(name="Unchanged") if goal == "refresh" else None
    with open_results(out, record.run_id) as warehouse:
        deciles = public_deciles(warehouse)
        label = " Synthetic data." if record.synthetic else ""
        if unverified := warehouse.unverified_countries():
            label += f" Results for {listed(unverified)} rest on unverified tax figures."
    create_table_artifact(
        deciles.to_dicts(),
        key="whopays-deciles",
        description=(
            f"Run {record.run_id}.{label} Means over persons of equivalised amounts a year. They "
            "are blank for a decile with too few sample households, as `flag` says."
        ),
    )
    return str(out.absolute()), record.run_id


ingest_flow = _flow("ingest", "ingest", "Read, harmonise and check every survey.")
impute_flow = _flow("impute", "impute", "Match each country's surveys.")
simulate_flow = _flow("simulate", "simulate", "Compute every result, and publish none.")
study_flow = _flow("study", "publish", "Run a study, and publish its database and report.")
refresh_flow = _flow("refresh", "refresh", "Run and publish a study only if an input has changed.")
