"""This package holds the model's economics, one module for each block of Kratena et al. (2017).

    households/   §2.1   what each quintile buys, eq. 3 to 29
    incomes       §2.1   each quintile's income and direct taxes, eq. 4, 5 and 57
    production    §2.2   unit costs and the demand for inputs, on `translog`, eq. 35 to 41
    fuels         §2.2.3 each sector's fuels and emissions, eq. 42 to 44
    investment    §1.1   firms' investment and the user cost of capital
    trade         §2.3   Armington trade, eq. 45 to 51
    labour        §2.4   skills, wage curves and labour supply, eq. 52 to 56
    government    §2.5   the public budget and its closure, eq. 58 and 59
    policy               a scenario's carbon price and cost push, and the recycling

A block is a frozen dataclass of calibrated arrays, and its methods are its equations. Its flag
`is_on` says in which countries it applies. `solving/sweep.py` calls the blocks in turn.

The first axis of an array is the country, unless a comment says otherwise. A volume is in the base
year's money, and money is in millions. The subscripts of `einsum` are `d` for the buying country,
`s` the selling sector, `o` the origin, `u` the user, `f` the fuel, `g` the gas and `c` the
category of consumption.
"""
