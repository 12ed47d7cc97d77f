"""The input-output micro-macro twins (Temursho and Weitzel 2025, §4). All changes are relative.

`first_round` sums one country's households into a consumer, and `links` ties the consumers to the
table. `model` solves the two together, and `origins` splits the solution by where a shock began.
`results` takes a study through these, to the tables of `effects`, `linearised` and `multipliers`.
"""
