from whopays.reports.figures import uncertainty_of as uncertainty_of  # OLD NAME
