"""This package says what each quintile of households buys (Kratena et al. 2017, §2.1).

Households choose in three stages, which `choice` takes in turn:

1. `consumption` sets homes, vehicles and all non-durables, by the buffer-stock model (§2.1.1).
2. `energy` sets heating, electricity, vehicle fuel, public transport and appliances (§2.1.2).
3. `nondurables` divides the rest among eight categories, by an AIDS (§2.1.3).

`categories` links these categories to the table's sectors.
"""
