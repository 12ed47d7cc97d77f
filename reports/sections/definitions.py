"""The paragraphs under "Method" that define gain, deciles and revenue."""

from whopays.reports.registry import ReportSection

TEMPLATE = """
{% if report.countries %}
<p>
  <strong>Gain</strong> is the change in a household's welfare, in money a year, after any transfer.
  It is at baseline prices under constant shares, and otherwise the compensation that the new prices
  call for, which is somewhat larger. Only consumer prices and transfers move: wages, profits and
  benefits stay as they are, unless a reform brings new incomes, has feedback or is projected.
</p>
<p>
  <strong>Deciles</strong> hold a tenth of people each, ranked by their household's baseline
  {{ words.RANKED_BY[report.run.rank_by] }}.
  Amounts are divided by {{ words.SCALES[report.run.equivalence_scale] }}.
  A share of income is the decile's mean over its mean income.
  It is often high in the first decile, where many households spend more than their income.
</p>
<p>
  <strong>Revenue</strong> is what the survey's households pay. Surveys miss some spending, and
  firms, tourists and the state pay these taxes too, so it is below what the treasury collects.
</p>
{% endif %}
"""

SECTION = ReportSection(places={"method": 20}, template=TEMPLATE)
