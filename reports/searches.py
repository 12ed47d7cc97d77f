from whopays.reports.sections.searches import read_searches as read_searches  # OLD NAME
