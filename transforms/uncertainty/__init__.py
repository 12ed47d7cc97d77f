"""Standard errors by replication, from three sources that are taken to be independent.

The `design` resamples a survey, `donors` matches again, `parameters` draws the demand systems,
`replicates` runs the scenarios under each, and `intervals` adds up their variances.
"""
