"""FIDELIO 2 (Kratena et al. 2017): a dynamic model of many countries, solved year by year.

`table`, `inputs`, `defaults` and `years` say what is given. The blocks are `trade`, `production`
with its `fuels`, `investment`, `labour`, `government`, and for households `categories`,
`consumption`, `household_energy` and `nondurables`. `economy` calibrates them, `sweep` passes once
through all, and `solver` finds where a sweep changes nothing. `projection` takes the years in turn,
`accounts` measures and checks each, and `incidence` hands a year on to the household pass.
"""
