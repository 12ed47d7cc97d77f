"""A run's tables, from a country's model and its simulations.

`country` has those that hold for every scenario, and `scenario` those of each. `by_good` and
`gain_parts` do the sums behind two of them, and `budget_survey` gives each group's figures without
the match.
"""
