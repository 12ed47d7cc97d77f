"""Demand systems: how households divide their budgets when prices move.

Each system is an entry of a registry, as `entries` explains. Ours are `les`, `taylor`,
`elasticities`, `aids`, `cbs` and `rotterdam`. `system` has what they all take and give.

`estimation` has the steps that estimate any system for a country, on a `sample` of households or on
a series, and `frames` runs those steps on a plain data frame. `response` applies a system to
households in a scenario. The LES does that by itself. Every other system describes a representative
household, and `anchored` ties it to each household's budget shares.
"""
