from whopays.reports.sections.projection import ProjectionFigures as ProjectionFigures  # OLD NAME
from whopays.reports.sections.projection import read_projection as read_projection  # OLD NAME
