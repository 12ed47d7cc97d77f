"""All that it takes to add a survey format, a shock, a demand system or a section of the report.

An extension is one module in an installed package. The package names the module's entry under one
of four groups of entry points. docs/how-to/extend.md has an example of each.

    whopays.survey_formats     a `SurveyFormat`
    whopays.shocks             a `Shock`
    whopays.demand_systems     a `SurveyDemandSystem` or a `SeriesDemandSystem`
    whopays.report_sections    a `ReportSection`

The names in `__all__` keep working in later versions, and so does whatever their docstrings
describe. Any other module of whopays may change, so an extension should import from this one only.

Three of the names are types for the keys of a `Section`, or data, and so have no docstring:

    Change    a relative change, which a study writes as `+10%` or `0.1`, and which is read as 0.1
    Share     a share from 0% to 100%, which is read as a number from 0 to 1
    ROWS      the data of every `ReportChart`, which the page fills with the rows of each figure
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from whopays.catalog.errors import InputError, Problem
    from whopays.catalog.study.sections import Section
    from whopays.catalog.study.taxes import Excise
    from whopays.catalog.study.values import Change, Share
    from whopays.catalog.tables.surveys import Survey
    from whopays.reports.chart_rows import derive
    from whopays.reports.chart_style import ROWS
    from whopays.reports.registry import ReportChart, ReportSection
    from whopays.storage.surveys.formats import SurveyFormat
    from whopays.storage.surveys.mapping import open_sheets
    from whopays.storage.tabular.sheet import raise_problems
    from whopays.transforms.demand.entries import SeriesDemandSystem, SurveyDemandSystem
    from whopays.transforms.demand.system import Estimates, Preferences
    from whopays.transforms.shocks.carbon_price import CarbonPrice
    from whopays.transforms.shocks.costs import CostPush
    from whopays.transforms.shocks.shock import PriceShock, Shock, ShockContext

__all__ = [
    "ROWS",
    "CarbonPrice",
    "Change",
    "CostPush",
    "Estimates",
    "Excise",
    "InputError",
    "Preferences",
    "PriceShock",
    "Problem",
    "ReportChart",
    "ReportSection",
    "Section",
    "SeriesDemandSystem",
    "Share",
    "Shock",
    "ShockContext",
    "Survey",
    "SurveyDemandSystem",
    "SurveyFormat",
    "derive",
    "open_sheets",
    "raise_problems",
]

# Each name is imported when it is first used. Validating a study imports the modules of its shocks,
# and that should not wait for the report's libraries.
_MODULES = {
    # For settings, and for refusing bad input.
    "Change": "catalog.study.values",
    "InputError": "catalog.errors",
    "Problem": "catalog.errors",
    "Section": "catalog.study.sections",
    "Share": "catalog.study.values",
    # For survey formats.
    "Survey": "catalog.tables.surveys",
    "SurveyFormat": "storage.surveys.formats",
    "open_sheets": "storage.surveys.mapping",
    "raise_problems": "storage.tabular.sheet",
    # For shocks.
    "CarbonPrice": "transforms.shocks.carbon_price",
    "CostPush": "transforms.shocks.costs",
    "Excise": "catalog.study.taxes",
    "PriceShock": "transforms.shocks.shock",
    "Shock": "transforms.shocks.shock",
    "ShockContext": "transforms.shocks.shock",
    # For demand systems.
    "Estimates": "transforms.demand.system",
    "Preferences": "transforms.demand.system",
    "SeriesDemandSystem": "transforms.demand.entries",
    "SurveyDemandSystem": "transforms.demand.entries",
    # For sections of the report.
    "ROWS": "reports.chart_style",
    "ReportChart": "reports.registry",
    "ReportSection": "reports.registry",
    "derive": "reports.chart_rows",
}

if not TYPE_CHECKING:  # a type checker would take it that the module has every name

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'whopays.extensions' has no attribute {name!r}")
        return getattr(import_module(f"whopays.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
