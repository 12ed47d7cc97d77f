"""The report's sections. Each module holds one section's data, charts, wording and template.

A module exposes one `ReportSection`, and an entry point in the group `whopays.report_sections`
names it. A long template is the HTML file of the same name. `decile_table` is the shortest example,
and `demand` a short one with charts. This package exports what a new section needs.
"""

from whopays.reports.chart_rows import ChartRows, derive
from whopays.reports.chart_style import ROWS
from whopays.reports.context import PublishedTables, ReportContext
from whopays.reports.registry import MenuEntry, ReportChart, ReportSection

__all__ = [
    "ROWS",
    "ChartRows",
    "MenuEntry",
    "PublishedTables",
    "ReportChart",
    "ReportContext",
    "ReportSection",
    "derive",
]
