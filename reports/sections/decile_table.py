"""The table of the baseline's tax and each reform's gain, by decile."""

from whopays.reports.registry import ReportSection

TEMPLATE = """
<p class="caption">The baseline's tax, and each reform's gain, as % of income, by decile</p>
{% call table(["Scenario"] + country.baseline.deciles["decile"].to_list() + ["All"]) %}
  {% for title, cells in words.decile_rows(country) %}
  {% call scenario_row(country.scenarios[loop.index0], country) %}
    <th>{{ title }}</th>{% for text in cells %}<td>{{ text }}</td>{% endfor %}
  {% endcall %}
  {% endfor %}
{% endcall %}
"""

SECTION = ReportSection(places={"country": 60}, template=TEMPLATE)
