"""Readers of household surveys.

A format is one module that exposes a `SurveyFormat` (see `formats`), and is listed as an entry
point in the group whopays.survey_formats. Ours are `table`, `eurostat_hbs`, `eu_silc`, `euromod`
and `ine_epf`. They find their files with `locating`, open them through the study's `mapping`, and
share the column readers in `checks` and `spending`. `incomes` reads the incomes of a reform.

The mapping's steps are in `column_mapping` and `leaving_out`. After the reader, `losses` counts
what they took, and `further_columns` adds the columns that the study keeps. A format's `layout`
tells them where its files have their money and their households.

Another package's format imports what it needs from `whopays.extensions`.
"""

from whopays.catalog.study.sections import Section
from whopays.catalog.tables.surveys import Survey
from whopays.storage.surveys import checks
from whopays.storage.surveys.formats import SURVEY_FORMATS, SurveyFormat, read_survey
from whopays.storage.surveys.incomes import ReformIncomes, read_reform_incomes
from whopays.storage.surveys.mapping import open_sheet
from whopays.storage.surveys.spending import wide_amounts
from whopays.storage.tabular.sheet import raise_problems

__all__ = [
    "SURVEY_FORMATS",
    "ReformIncomes",
    "Section",
    "Survey",
    "SurveyFormat",
    "checks",
    "open_sheet",
    "raise_problems",
    "read_reform_incomes",
    "read_survey",
    "wide_amounts",
]
