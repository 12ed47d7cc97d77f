"""`report.html`: one file that needs no network."""

import json
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import jinja2
import polars as pl

from whopays.reports import chart_rows, wording
from whopays.reports.comparison import compare
from whopays.reports.demand import read_demand, without_households
from whopays.reports.diagnostics import read_diagnostics
from whopays.reports.disclosure import PublicWarehouse
from whopays.reports.economy import read_economy_figures, welfare_sentence
from whopays.reports.feedback import read_feedback
from whopays.reports.figures import read_figures, withheld_countries
from whopays.reports.goods import read_goods
from whopays.reports.groups import read_groups
from whopays.reports.inflation import read_inflation
from whopays.reports.intervals import error_rows, uncertainty_of
from whopays.reports.projection import read_projection
from whopays.reports.searches import read_searches
from whopays.reports.settings import describe_paths, describe_settings
from whopays.storage.cache.source import source_hash
from whopays.storage.cache.user_cache import cached_text
from whopays.storage.warehouse.database import Warehouse
from whopays.storage.warehouse.history import open_results, require_results
from whopays.storage.warehouse.output import REPORT, Say, locked, write_report


def render_report(warehouse: Warehouse) -> str:
    warehouse = PublicWarehouse.of(warehouse)
    countries = read_figures(warehouse)
    return (
        templates()
        .get_template("report.html")
        .render(
            run=warehouse.table("runs").row(0, named=True),
            countries=countries,
            withheld=withheld_countries(warehouse),
            disclosure=wording.disclosure_sentence(warehouse.rules),
            uncertainty=uncertainty_of(warehouse),
            has_intervals=any(country.baseline.intervals for country in countries),
            comparisons=compare(countries),
            goods=read_goods(warehouse),
            groups=read_groups(warehouse),
            searches=read_searches(warehouse, countries),
            demand=read_demand(warehouse),
            without_households=without_households(warehouse),
            projection=read_projection(warehouse),
            feedback=read_feedback(warehouse),
            economy=read_economy_figures(warehouse),
            prices=read_inflation(warehouse, countries),
            diagnostics=read_diagnostics(warehouse),
            notes=merge_notes(warehouse.table("notes")).to_dicts(),
            inputs=warehouse.table("inputs").to_dicts(),
            specs=json.loads(_chart_specs()),
            vega=vega_script(),
        )
    )


def rebuild_report(out: Path, run: str | None, say: Say) -> Path:
    """A past run's report gets its own name, beside the published one."""
    require_results(out)
    with locked(out, say), open_results(out, run) as warehouse:
        path = out / (REPORT if run is None else f"report-{warehouse.run_id()}.html")
        write_report(path, render_report(warehouse), say)
    return path


def merge_notes(notes: pl.DataFrame) -> pl.DataFrame:
    """One row for a note that several scenarios share, with `scenarios`; warnings come first."""
    same = ["country", "stage", "survey", "level", "topic", "count", "message"]
    merged = notes.group_by(same, maintain_order=True).agg(
        scenarios=pl.col("scenario").drop_nulls()
    )
    return merged.sort(pl.col("level") != "warning", maintain_order=True)


@cache
def templates() -> jinja2.Environment:
    page = files("whopays.reports").joinpath("page")
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: page.joinpath(name).read_text(encoding="utf-8")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.globals.update(
        words=wording,
        rows=chart_rows,
        error_rows=error_rows,
        describe_paths=describe_paths,
        describe_settings=describe_settings,
        welfare_sentence=welfare_sentence,
    )
    return environment


@cache
def _chart_specs() -> str:
    """Altair takes a second over them, and they change only with it and with our source."""

    def describe() -> str:
        from whopays.reports.charts import chart_specs

        return json.dumps(chart_specs())

    name = f"charts-{version('altair')}-{source_hash('catalog', 'reports', 'storage')[:16]}.json"
    return cached_text(name, describe)


def vega_script() -> str:
    """Vega, Vega-Lite and `vegaEmbed`, fit to stand inside a script element."""
    return cached_text(f"vega-{version('vl-convert-python')}.js", _vega_bundle)


def _vega_bundle() -> str:
    import vl_convert

    return vl_convert.javascript_bundle().replace("</script", r"<\/script")  # type: ignore[call-arg]
