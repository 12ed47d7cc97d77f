"""Demand systems. Each is one module that fills an interface in `system`.

`estimation` runs them for a country, and `frames` for a data frame. `consumer` has any system's
demand and derivatives. `response` applies one to households: the LES by itself, and any system of
a representative household through `anchored`. `tables` lays out any system's estimates.
"""
