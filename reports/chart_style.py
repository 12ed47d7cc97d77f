"""What the charts share: colours, type and axes."""

from typing import Any

import altair as alt

from whopays.reports.disclosure import SUPPRESSED
from whopays.reports.wording import (
    CARBON,
    COMPONENT_NAMES,
    INSTRUMENTS,
    PAID_OUT,
    SOURCES,
    TAX_NAMES,
)
from whopays.storage.writers.spreadsheet import HIDDEN

# Blue and orange stay apart for colour-blind readers.
GAIN, LOSS, NEITHER, INK = "#2a6fb0", "#d9662b", "#d9dde3", "#1c2733"
# So do these, after Okabe and Ito. The tests simulate three kinds of colour blindness.
PALETTE = NAVY, AMBER, SKY, GREEN, RUST, YELLOW, GREY = (
    *("#1f4e79", "#e69f00", "#56b4e9", "#128a6e", "#a63603", "#f5ea6e", "#c9ced4"),
)
REVENUE_COLOURS = dict(
    zip(
        [*TAX_NAMES.values(), *CARBON.values(), *PAID_OUT.values()],
        [NAVY, AMBER, SKY, GREEN, GREY, RUST],
        strict=True,
    )
)
INSTRUMENT_COLOURS = dict(
    zip(INSTRUMENTS.values(), [NAVY, AMBER, GREEN, SKY, GREY, RUST, YELLOW], strict=True)
)
SOURCE_COLOURS = dict(zip(SOURCES.values(), [AMBER, NAVY, SKY], strict=True))
COMPONENT_COLOURS = dict(zip(COMPONENT_NAMES.values(), [NAVY, SKY, AMBER], strict=True))

ROWS = alt.NamedData(name="rows")
CONFIG = {
    "font": "Inter, system-ui, -apple-system, 'Segoe UI', sans-serif",
    "background": "transparent",
    "mark": {"invalid": "break-paths-show-domains"},  # a suppressed figure keeps its place
    "view": {"stroke": None},
    "scale": {"barBandPaddingInner": 0.3},
    "axis": {
        "labelColor": "#55616e",
        "titleColor": "#55616e",
        "titleFontWeight": 400,
        "labelFontSize": 11,
        "titleFontSize": 11,
        "gridColor": "#e9ecf0",
        "domain": False,
        "ticks": False,
        "labelPadding": 6,
        "labelSeparation": 6,
    },
    "legend": {
        "orient": "top",
        "title": None,
        "labelFontSize": 11,
        "labelColor": "#55616e",
        "symbolType": "square",
    },
}


def decile_axis() -> alt.X:
    return alt.X(
        "decile:O",
        title="Decile, from poorest to richest",
        axis=alt.Axis(labelAngle=0),
        scale=alt.Scale(paddingInner=0.22),
    )


def share_axis(field: str, scale: alt.Scale | None = None) -> alt.Y:
    return alt.Y(
        f"{field}:Q",
        title=None,
        axis=alt.Axis(format="~%", tickCount=5),
        scale=scale or alt.Scale(),
    )


def label_axis(field: str) -> alt.Y:
    return alt.Y(f"{field}:N", sort=None, title=None, axis=alt.Axis(labelLimit=175))


def coloured(field: str, colours: dict[str, str]) -> alt.Color:
    return alt.Color(
        f"{field}:N", scale=alt.Scale(domain=list(colours), range=list(colours.values()))
    )


def zero_line() -> Any:
    return (
        alt.Chart(ROWS).mark_rule(color=INK, aria=False).transform_sample(1).encode(y=alt.datum(0))
    )


def suppressed_marks() -> Any:
    """For a chart by decile that has no labels."""
    return (
        alt.Chart(ROWS)
        .transform_filter(f"datum.flag == '{SUPPRESSED}'")
        .mark_text(text=HIDDEN, dy=-7, color=INK)
        .encode(decile_axis(), y=alt.datum(0))
    )
