"""The explorer's page. Its figures come from the server, as the sliders move."""

from collections.abc import Mapping
from importlib.metadata import version
from importlib.resources import files
from typing import Any

import jinja2

from whopays.reports.html import _vega_bundle
from whopays.storage.user_cache import cached_text


def render_explorer(about: Mapping[str, Any]) -> str:
    from whopays.reports.charts import GAIN, LOSS  # Altair is slow to import

    page = files("whopays.reports").joinpath("page")
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: page.joinpath(name).read_text(encoding="utf-8")),
        autoescape=True,
    )
    vega = cached_text(f"vega-{version('vl-convert-python')}.js", _vega_bundle)
    return environment.get_template("explorer.html").render(
        about=about, colours=[GAIN, LOSS], vega=vega
    )
