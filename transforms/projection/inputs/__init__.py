"""This package holds what a projection is given, as arrays.

`base_year` reads the input-output table. `entries` checks the parameters and paths that a study
gives, `defaults` supplies the other parameters, and `overlay` lays the first over the second.
`timeline` turns the paths into what each year takes from outside the model.
"""
