from whopays.reports.sections.feedback import VARIABLES as VARIABLES  # OLD NAME
from whopays.reports.sections.feedback import read_feedback as read_feedback  # OLD NAME
