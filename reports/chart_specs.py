"""The Vega-Lite specifications of all sections' charts, and their cache."""

import hashlib
import json
from dataclasses import fields
from functools import cache
from importlib import import_module
from importlib.metadata import EntryPoint, version
from pathlib import Path
from typing import Any, TypeAlias

from whopays.catalog.extensions import REPORT_SECTION_GROUP, entry_points_in, package_of
from whopays.reports.chart_style import CONFIG, alt
from whopays.reports.registry import REPORT_SECTIONS, ReportChart, blaming_the_package
from whopays.storage.cache.source import source_hash
from whopays.storage.cache.user_cache import cached_text

# By section and kind of chart: its `spec`, and the `options` that the page's scripts follow.
ChartSpecs: TypeAlias = dict[str, dict[str, dict[str, Any]]]


def chart_specs() -> ChartSpecs:
    """Describe every chart in Vega-Lite. Validation is slow, so it is left to the tests."""
    specs: ChartSpecs = {}
    for name, section in REPORT_SECTIONS.items():
        with blaming_the_package(name), alt.utils.schemapi.debug_mode(False):
            specs[name] = {kind: _describe(chart) for kind, chart in section.charts.items()}
    return specs


@cache
def cached_chart_specs() -> ChartSpecs:
    """Return `chart_specs` from the user's cache, since Altair takes a second over them."""
    file_name = f"charts-{version('altair')}-{_hash_of_sections()[:16]}.json"
    specs: ChartSpecs = json.loads(cached_text(file_name, lambda: json.dumps(chart_specs())))
    return specs


def _describe(chart: ReportChart) -> dict[str, Any]:
    spec = chart.draw().to_dict(validate=False)
    spec["config"] = CONFIG
    if "layer" in spec or "mark" in spec:  # Vega-Lite can fit only a single panel to a width
        spec["autosize"] = {"type": "fit-x", "contains": "padding"}
    options = {option.name: getattr(chart, option.name) for option in fields(chart)}
    del options["draw"]
    return {"spec": spec, "options": options}


def _hash_of_sections() -> str:
    """Return a hash that changes when a section is added, removed, upgraded or edited."""
    digest = hashlib.sha256(source_hash("catalog", "reports", "storage").encode())
    for name, entry_point in entry_points_in(REPORT_SECTION_GROUP).items():
        digest.update(f"{name} = {entry_point.value}\n".encode())
        if package_of(entry_point) != "whopays":
            digest.update(entry_point.dist.version.encode() if entry_point.dist else b"")
            for path in _source_files(entry_point):
                digest.update(path.read_bytes())
    return digest.hexdigest()


def _source_files(entry_point: EntryPoint) -> list[Path]:
    """Return the Python files of an extension, whose author edits them under one version."""
    top_module = import_module(entry_point.module.partition(".")[0])
    if hasattr(top_module, "__path__"):
        paths = [path for folder in top_module.__path__ for path in Path(folder).rglob("*.py")]
    else:
        paths = [Path(top_module.__file__ or "")]
    return sorted(path for path in paths if path.is_file())
