"""The report section `fifths`: each reform's gain by fifth of the population."""

import altair as alt
import polars as pl

from whopays.extensions import ROWS, ReportChart, ReportSection, derive


def read(tables):
    """Return each fifth's gain as a share of its income, from the two deciles that form it."""
    deciles = tables.table("deciles").with_columns(fifth=(pl.col("decile") + 1) // 2)
    gain = pl.col("gain").dot("population")
    income = pl.col("income").dot("population")
    return derive(deciles.sort("decile"), ["scenario", "country", "fifth"], gain=gain / income)


def bars():
    """Draw a bar for each fifth. The page supplies the rows."""
    fifth = alt.X("fifth:O", title="Fifth, from poorest to richest").axis(labelAngle=0)
    gain = alt.Y("gain:Q", title=None).axis(format="%")
    return alt.Chart(ROWS, height=160).mark_bar(color="teal").encode(fifth, gain)


TEMPLATE = """
{% set fifths = figures.filter(scenario=reform.name, country=country.code) %}
{{ figure("bars", fifths.drop("scenario", "country"), "Gain or loss by fifth", "% of income") }}
{% call table(["Fifth", "Gain, as a share of income"]) %}
  {% for row in fifths.to_dicts() %}
  <tr><th>{{ row.fifth }}</th><td>{{ words.marked(words.percent(row.gain, 2), row.flag) }}</td></tr>
  {% endfor %}
{% endcall %}
"""

FIFTHS = ReportSection(
    places={"reform": 55},
    read=read,
    charts={"bars": ReportChart(bars, percent_columns=["gain"])},
    template=TEMPLATE,
)
