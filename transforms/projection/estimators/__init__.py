"""These are the macro model's estimators, for panels with fixed effects (Kratena et al. 2017).

`translog` fits cost shares, and `error_correction` fits a long-run relation with the adjustment to
it. `fixed_effects` has what both do to a panel. Where the data identify nothing, both raise
`LinAlgError` with a cause and a remedy.
"""
