"""Standard errors by replication, from three sources that are taken to be independent.

`design` resamples a survey, `donors` matches again, and `parameters` draws the demand systems.
`replicates` runs the model under each draw, and `intervals` adds up their variances.
`replicate_weights` reads and checks the replicate weights that come with a survey.
"""
