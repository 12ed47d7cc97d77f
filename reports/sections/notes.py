"""The notes that close each country's part: every repair, exclusion and assumption."""

from whopays.reports.registry import ReportSection

TEMPLATE = """
<h3 id="{{ country.code }}-notes">Notes</h3>
{% if place == "country" %}
{% set notes = report.notes.bearing_on(country.code) %}
{{ notes_table(notes, scenario_count=country.scenarios|length, currency=country.currency) }}
{% else %}
{{ notes_table(report.notes.only_of(country.code), scenario_count=1) }}
{% endif %}
"""

SECTION = ReportSection(places={"country": 140, "other_country": 30}, template=TEMPLATE)
