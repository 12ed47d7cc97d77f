"""What a section of the report is, and the registry of the installed ones."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args

from whopays.catalog.errors import listed
from whopays.catalog.extensions import (
    REPORT_SECTION_GROUP,
    Registry,
)
from whopays.reports.context import ReportContext

# In the order of the page.
Place: TypeAlias = Literal[
    "summary",  # once, in the box that opens the report
    "study",  # once, before the countries
    "country",  # for each country with households, as `country`
    "reform_sentences",  # for each `reform` of each `country`, in the paragraph under its charts
    "reform",  # for each `reform` of each `country`, after that paragraph
    "other_country",  # for each `country` that is suppressed or has no households
    "appendix",  # once, after the countries
    "method",  # once, among the paragraphs under "Method"
]
PLACES: tuple[Place, ...] = get_args(Place)


@dataclass(frozen=True)
class ReportChart:
    """A kind of chart. It is described once, and the page draws it for each set of rows.

    Parameters
    ----------
    draw
        Returns an Altair chart of the data set `ROWS`. The page sets its width, and replaces its
        top-level configuration with the report's style.
    percent_columns
        The columns that hold fractions which the chart shows in %. The download has them in % too.
    drawing_columns
        The columns that only serve the drawing, such as labels. The download leaves them out.
    narrow_legend_columns
        The number of columns of the legend on a narrow page. None keeps it on one line.
    legend_column_width
        With this, the first layer's legend gets as many columns of so many pixels as fit.
    narrow_label_limit
        The most pixels that the labels of the layers' y axis may take in a very narrow chart.
    hides_unused_colours
        Whether the first layer's legend leaves out the colours that no row has.
    has_scenario_colours
        Whether a faceted chart gives each `scenario` the colour that it has in the other charts.
    is_square_matrix
        Whether the rows are the cells of a square, which scrolls sideways where it does not fit.

    Examples
    --------
    >>> import altair as alt
    >>> from whopays.extensions import ROWS, ReportChart
    >>> def bars():
    ...     return alt.Chart(ROWS).mark_bar().encode(x="decile:O", y="winners:Q")
    >>> ReportChart(bars, percent_columns=["winners"]).draw().mark
    'bar'
    """

    draw: Callable[[], Any]
    percent_columns: Sequence[str] = ()
    drawing_columns: Sequence[str] = ()
    narrow_legend_columns: int | None = 2
    legend_column_width: int | None = None
    narrow_label_limit: int | None = None
    hides_unused_colours: bool = False
    has_scenario_colours: bool = False
    is_square_matrix: bool = False


@dataclass(frozen=True)
class MenuEntry:
    """A section's link in the page's menu, and what the section adds to the page's selectors."""

    anchor: str  # the id of the element that the link leads to
    title: str
    countries: Mapping[str, str] = field(default_factory=dict)  # names by code
    scenarios: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class ReportSection:
    """A part of the report: where it stands, how it reads its figures, and how it shows them.

    Parameters
    ----------
    places
        The section's position in each place where it stands, such as `{"country": 75}`. Lower
        positions come first, and ours are multiples of ten. The places are:

        - `summary`, `study`, `appendix` and `method`, each once in the report;
        - `country`, for each country with households, and `other_country` for each of the rest;
        - `reform_sentences` and `reform`, for each reform of each country.
    template
        Jinja text, or the `Path` of a file that holds it. It is rendered once for each place,
        country and reform, and all values are escaped. It can use:

        - `figures`, which is what `read` returned, and `place`;
        - `country.code`, `country.name` and `reform.name`, in the places that have them;
        - `figure(kind, rows, title, unit)`, which draws one of `charts` from a Polars frame;
        - `table(header, rows)`, where each row is a list of texts;
        - `words.percent(share, decimals)` and `words.number(value, decimals)`, which write a
          figure, and `words.marked(text, flag)`, which marks it under the disclosure rules.

        Our own templates also use `report` and the rest of `words` and of page/macros.html, which
        may change between versions.
    read
        `read(tables)` returns the figures, once for the whole report. `tables.table(name)` is a
        published table as a Polars frame, under the disclosure rules: one that rests on households
        has a `flag`, and is null where suppressed, and microdata raise a `LookupError`. If `read`
        returns None, the section is left out.
    charts
        Each `ReportChart`, under the name by which the template asks `figure` for it.
    functions
        The functions that the template may call, each by its name.
    menu
        This is for our own sections. It takes the report and the figures, and returns the
        section's link in the page's menu, or None for no link.

    Examples
    --------
    >>> from whopays.extensions import ReportSection
    >>> SECTION = ReportSection(
    ...     places={"appendix": 95},
    ...     read=lambda tables: tables.table("inputs"),
    ...     template="<p>This run read {{ figures.height }} files.</p>",
    ... )
    """

    places: Mapping[Place, int]
    template: str | Path
    read: Callable[[Any], Any] | None = None
    charts: Mapping[str, ReportChart] = field(default_factory=dict)
    functions: Sequence[Callable[..., Any]] = ()
    menu: Callable[[ReportContext, Any], MenuEntry | None] | None = None

    def __post_init__(self) -> None:
        if not self.places or not set(self.places) <= set(PLACES):
            raise ValueError(f"A report section's places must be among {listed(PLACES)}.")


REPORT_SECTIONS: Registry[ReportSection] = Registry(REPORT_SECTION_GROUP, ReportSection)
