"""From prices to each household's taxes and welfare (Capéau et al. 2022, §5.1.2 and §5.1.3).

The `population` holds the households and their `baskets`, scaled to any `national_accounts`. A
scenario's prices become `rates` on baseline spending, and these give each household's `budgets`,
with any `demand_response`. `recycling` hands the extra revenue back. The result is a `simulation`.
The formulas for spending, gain and welfare are in `kernels/households.py`.
"""
