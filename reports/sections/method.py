"""The report's last part: each section's paragraph on its method, and the input files."""

from whopays.reports.context import ReportContext
from whopays.reports.disclosure import PublicWarehouse
from whopays.reports.registry import MenuEntry, ReportSection


def read_input_files(public: PublicWarehouse) -> list[dict[str, str | None]]:
    """Return each input file's path, country, role and hash."""
    return public.table("inputs").select("path", "country", "role", "sha256").to_dicts()


def _menu_entry(report: ReportContext, figures: object) -> MenuEntry:
    return MenuEntry("method", "Method")


TEMPLATE = """
<section id="method">
  <h2>Method</h2>
  {{ sections("method") }}
  {% if report.countries %}
  {% if report.disclosure_sentence %}
  <p>
    <strong>Disclosure.</strong> {{ report.disclosure_sentence }} A figure for some goods rests on
    the households that buy them, and a change on those that it affects. Values of a grouping that
    few households have are joined as "a rare value". Sentences leave suppressed figures out.
  </p>
  {% endif %}
  <p>
    The model is that of Capéau, Decoster and Güner (2022),
    <cite>Extension of the EUROMOD-ITT Tool</cite>. Carbon, inflation and the linear expenditure
    system follow the PRICES model (doi 10.34196/ijm.00327).
  </p>
  {% endif %}
  <p class="caption">Input files</p>
  {% set text_columns = ["Country", "Role", "SHA-256 begins"] %}
  {% call table(["File"] + text_columns, text_columns=text_columns) %}
    {% for file in figures %}
    <tr>
      <th>{{ file.path }}</th>
      <td class="text">{{ file.country or "" }}</td>
      <td class="text">{{ file.role }}</td>
      <td class="text"><code>{{ file.sha256[:12] }}</code></td>
    </tr>
    {% endfor %}
  {% endcall %}
</section>
"""

SECTION = ReportSection(
    places={"appendix": 90}, read=read_input_files, menu=_menu_entry, template=TEMPLATE
)
