"""The explorer's page. Its figures come from the server, as the sliders move."""

from collections.abc import Mapping
from typing import Any

from whopays.reports.chart_style import GAIN, LOSS
from whopays.reports.html import templates, vega_script

__all__ = ["render_explorer"]


def render_explorer(about: Mapping[str, Any]) -> str:
    """Return the page's HTML. `about` gives the study's name, countries and assumptions."""
    page = templates().get_template("explorer/explorer.html")
    return page.render(about=about, colours={"gain": GAIN, "loss": LOSS}, vega=vega_script())
