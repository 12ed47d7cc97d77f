"""The table of the projection's parameters, with the assumed ones first."""

from typing import NamedTuple

import polars as pl

from whopays.catalog.study.projection import declared_inputs
from whopays.reports.disclosure import PublicWarehouse
from whopays.reports.registry import ReportSection

MOST_LISTED_VALUES = 8


class ParameterRow(NamedTuple):
    """One parameter in words."""

    name: str
    meaning: str
    values: str
    sources: list[str]


def read_parameters(public: PublicWarehouse) -> list[ParameterRow] | None:
    """Describe each parameter, if the study has a projection."""
    table = public.table("projection_parameters")
    if table.is_empty():
        return None
    parameters = [
        ParameterRow(
            name=str(name),
            meaning=declared_inputs()[str(name)].about,
            values=_describe_values(rows),
            sources=rows["source"].unique().sort().to_list(),
        )
        for (name,), rows in table.group_by("parameter", maintain_order=True)
    ]
    return sorted(parameters, key=lambda parameter: "assumed" not in parameter.sources)


def _describe_values(rows: pl.DataFrame) -> str:
    """List a parameter's values, or give their range if they are many or by country or sector."""
    is_by_country_or_sector = rows["country"].count() > 0 or rows["sector"].count() > 0
    if len(rows) > MOST_LISTED_VALUES or is_by_country_or_sector:
        values = rows["value"].sort()
        lowest = f"{values[0]:.3g}"
        highest = f"{values[-1]:.3g}"
        return lowest if lowest == highest else f"{lowest} to {highest}"
    items = rows.select("item", "value").iter_rows()
    return ", ".join(f"{item or ''} {value:.3g}".strip() for item, value in items)


TEMPLATE = """
<section id="parameters">
  <h2>The projection's parameters</h2>
  <p class="caption">
    Tables are those of Kratena et al. (2017). A study can replace any value, and
    projection_parameters has them all.
  </p>
  {% set text_columns = ["Meaning", "Values", "Source"] %}
  {% call table(["Parameter"] + text_columns, text_columns=text_columns, style="notes") %}
    {% for parameter in figures %}
    <tr>
      <th>{{ parameter.name|replace("_", " ") }}</th>
      <td class="text">{{ parameter.meaning }}</td>
      <td class="text">{{ parameter.values|replace("_", " ") }}</td>
      <td class="text">
        {% for source in parameter.sources %}
        {% set comma = "" if loop.last else "," %}
        {% if source == "assumed" %}
        <span class="tag">assumed</span>{{ comma }}
        {% else %}
        {{ source }}{{ comma }}
        {% endif %}
        {% endfor %}
      </td>
    </tr>
    {% endfor %}
  {% endcall %}
</section>
"""

SECTION = ReportSection(places={"appendix": 10}, read=read_parameters, template=TEMPLATE)
