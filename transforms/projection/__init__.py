"""FIDELIO 2 (Kratena et al. 2017) is a dynamic model of many countries, solved year by year.

Start with `model`, whose `ProjectionModel` ties the rest together in this order:

- `inputs/` holds what is given: the base year's table, the parameters and the paths.
- `blocks/` holds the economics, with one module for each block of the paper.
- `calibration` fits the blocks to the base year, with the incomes and stocks of `balances`.
- `solving/` passes through all the blocks until a year is consistent, and takes the years in turn.
- `accounts` measures a solved year, and `identities` checks it.
- `results` makes the tables, and `advice` the notes on doubtful inputs.
- `incidence` hands a year's prices and incomes on to the surveys' households.

`estimators/` estimates the paper's equations on a user's data. `shares` has the safe divisions
that all of these use. docs/methods/fidelio.md describes the model.
"""
