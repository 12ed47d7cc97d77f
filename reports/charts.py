from whopays.reports.chart_style import GAIN as GAIN  # OLD NAME
from whopays.reports.chart_style import INK as INK  # OLD NAME
from whopays.reports.chart_style import LOSS as LOSS  # OLD NAME
