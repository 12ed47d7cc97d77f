"""What a reader must know before quoting a figure. It closes the report's opening box."""

from whopays.reports.registry import ReportSection
from whopays.reports.sections.projection import has_projection

TEMPLATE = """
{% if report.withheld %}
<p>Suppressed, with too few sample households: {{ report.withheld.values()|join(", ") }}.</p>
{% elif not report.countries and not has_projection(report) %}
<p class="lead">
  This study has no households. It estimates how demand responds to budgets and prices.
</p>
{% endif %}
<p class="remark quiet">
  {% if report.has_intervals %}
  Brackets, whiskers and small figures are {{ report.confidence }}
  <a href="#intervals">intervals</a>.
  {% elif report.countries %}
  These are estimates from samples, shown without <a href="#intervals">intervals</a>.
  {% endif %}
  {% if has_projection(report) %}
  The projection rests on <a href="#parameters">assumed parameters</a>, and is no forecast.
  {% endif %}
  {% set warnings = report.notes.warnings() %}
  {% if warnings %}
  <strong>
    Read the warning{{ "s" if warnings|length > 1 }} in the notes before you quote a figure.
    {% if warnings.has_topic("unverified") %}Some tax figures are unverified.{% endif %}
  </strong>
  {% endif %}
  {% if report.countries or report.withheld %}{{ report.disclosure_sentence }}{% endif %}
</p>
"""

SECTION = ReportSection(places={"summary": 90}, functions=(has_projection,), template=TEMPLATE)
