"""The explorer's page. Its figures come from the server, as the sliders move."""

from collections.abc import Mapping
from typing import Any

from whopays.reports.html import templates, vega_script


def render_explorer(about: Mapping[str, Any]) -> str:
    from whopays.reports.charts import GAIN, LOSS  # Altair is slow to import

    page = templates().get_template("explorer.html")
    return page.render(about=about, colours=[GAIN, LOSS], vega=vega_script())
