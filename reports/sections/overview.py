"""The opening of a country's part: its sample, and the warnings that bear on all its figures."""

from pathlib import Path

from whopays.reports.registry import ReportSection
from whopays.reports.sections.projection import has_projection

SECTION = ReportSection(
    places={"country": 10, "other_country": 10},
    functions=(has_projection,),
    template=Path(__file__).with_suffix(".html"),
)
