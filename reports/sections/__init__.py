"""The report's sections. Each module holds one section's data, charts, wording and template.

A module exposes one `ReportSection`, and an entry point in the group `whopays.report_sections`
names it. A long template is the HTML file of the same name. `decile_table` is the shortest example,
and `demand` a short one with charts. Another package's section imports what it needs from
`whopays.extensions`.
"""

from whopays.reports.chart_rows import derive
from whopays.reports.chart_style import ROWS
from whopays.reports.registry import ReportChart, ReportSection

__all__ = ["ROWS", "ReportChart", "ReportSection", "derive"]
