"""The multi-regional input-output (MRIO) model of PRICES (doi 10.34196/ijm.00327).

`leontief` holds the price and quantity equations, and `solver` the linear algebra behind them.

1. `economy` prepares a provider's table, through `supply_use`, `balance`, `emissions` and
   `aggregate`.
2. `model` joins the table to a study, whose countries `places` finds in it.
3. `costs` turns carbon prices and cost pushes into unit costs, and `prices` solves for the prices.
4. `goods` takes those prices to one country's goods, by the `bridge` and its `fuels`.

Import the module that you need: xarray is slow to load, and `goods` does without it.
"""
