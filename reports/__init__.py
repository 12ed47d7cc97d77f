"""Everything that shows results to a reader, made from the warehouse alone.

`html` assembles report.html from the skeleton in `page/` and the entries of `sections/`, and
`registry` says what such an entry is. `figures`, `wording` and `notes` hold what the sections share
with the terminal, and `chart_style`, `chart_rows` and `chart_specs` what their charts share.
`disclosure/` decides what may be shown, `exports/` writes workbooks and data files, and `explorer/`
is the explorer's page.
"""

from whopays.catalog.notes import merge_notes
from whopays.reports.figures import CountryFigures, ScenarioFigures, read_figures
from whopays.reports.html import rebuild_report, render_report

__all__ = [
    "CountryFigures",
    "ScenarioFigures",
    "merge_notes",
    "read_figures",
    "rebuild_report",
    "render_report",
]
