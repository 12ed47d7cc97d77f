"""Demand systems. Each is one module that fills an interface in `system`.

`estimation` runs them for a country. `response` applies one to households: the LES by itself, and
any system of a representative household through `anchored`. `consumer` has the demand and its
derivatives that the twins take.
"""
