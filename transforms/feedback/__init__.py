"""The input-output micro-macro twins (Temursho and Weitzel 2025, §4). All changes are relative.

`model` holds the twins' equations, and solves them.

1. `first_round` sums each country's households, and `micro_twin` makes one consumer of the sums.
2. `macro_twin` is the table's side, and `final_demand` the shocks to its other final demand.
3. `coupling` ties the consumers to the table.
4. `results` solves a study's scenarios. `origins` splits a solution by where each shock began, and
   `effects`, `linearised` and `multipliers` make the tables.
"""
