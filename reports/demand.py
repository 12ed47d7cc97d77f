from whopays.reports.figures import without_households as without_households  # OLD NAME
from whopays.reports.sections.demand import read_demand as read_demand  # OLD NAME
