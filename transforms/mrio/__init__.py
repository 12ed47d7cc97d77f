"""The input-output model of PRICES (doi 10.34196/ijm.00327).

`economy` makes a provider's cube fit to use: `supply_use`, `balance`, `emissions`, `aggregate`.
`prices` carries each scenario's `costs` through it with `leontief`. `goods` takes the result to one
country's goods, by the `bridge` and its `fuels`. Import the module that you need: xarray is slow to
load, and `goods` does without it.
"""
