"""The HTML report, and the figures that it shares with the terminal, from the warehouse alone."""

from whopays.reports.figures import CountryFigures, ScenarioFigures, read_figures
from whopays.reports.html import merge_notes, rebuild_report, render_report

__all__ = [
    "CountryFigures",
    "ScenarioFigures",
    "merge_notes",
    "read_figures",
    "rebuild_report",
    "render_report",
]
