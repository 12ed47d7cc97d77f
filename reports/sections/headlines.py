"""The sentences that open the report: who pays at the baseline, and what each reform does."""

from pathlib import Path

from whopays.reports.registry import ReportSection
from whopays.reports.sections.comparison import compare_countries
from whopays.reports.sections.projection import has_projection
from whopays.reports.sections.reforms import people_sentence, verdict

SECTION = ReportSection(
    places={"summary": 10},
    functions=(compare_countries, has_projection, people_sentence, verdict),
    template=Path(__file__).with_suffix(".html"),
)
