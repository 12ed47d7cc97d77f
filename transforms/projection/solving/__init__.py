"""This package solves the model.

`sweep` passes once through all the blocks, from a guess of a year's unknowns to the values that
they imply. `anderson` finds the guess that a sweep leaves unchanged. `years` does that for each
year in turn, and carries the stocks and lags forward.
"""
