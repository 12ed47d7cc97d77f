"""The Vega-Lite specifications of all sections' charts, and their cache."""

import hashlib
import json
from dataclasses import fields
from functools import cache
from importlib.metadata import version
from typing import Any, TypeAlias

from whopays.catalog.extensions import REPORT_SECTION_GROUP
from whopays.reports.chart_style import CONFIG, alt
from whopays.reports.registry import REPORT_SECTIONS, ReportChart
from whopays.storage.cache.source import extension_hash, source_hash
from whopays.storage.cache.user_cache import cached_text

# By section and kind of chart: its `spec`, and the `options` that the page's scripts follow.
ChartSpecs: TypeAlias = dict[str, dict[str, dict[str, Any]]]


def chart_specs() -> ChartSpecs:
    """Describe every chart in Vega-Lite. Validation is slow, so it is left to the tests."""
    specs: ChartSpecs = {}
    for name, section in REPORT_SECTIONS.items():
        with REPORT_SECTIONS.blaming_the_package(name), alt.utils.schemapi.debug_mode(False):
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
    hashes = source_hash("catalog", "reports", "storage") + extension_hash(REPORT_SECTION_GROUP)
    return hashlib.sha256(hashes.encode()).hexdigest()
