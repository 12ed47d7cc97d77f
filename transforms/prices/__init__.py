"""From tax law and shocks to each good's price (Capéau et al. 2022, §5.1.1).

`baseline` splits a survey's goods into `parts`, and gives each part its taxes under the `law`.
`price_formation` finds the prices after a shock, and `model` gives them for the survey's goods.
`checks` says where a study's codes miss their goods, and `concordance` translates other codes.
`unknown_excises` and `unverified` say how gaps and doubts in the taxes bear on each scenario, and
`overlaps` warns of two shocks that may count one thing twice.
"""
