"""All that it takes to add a survey format, a shock, a demand system or a section of the report.

An extension is one module in an installed package. The package names it under one of the entry
point groups `whopays.survey_formats`, `whopays.shocks`, `whopays.demand_systems` and
`whopays.report_sections`.
"""
