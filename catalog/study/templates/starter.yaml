# yaml-language-server: $schema=study.schema.json
# Check this study with `whopays check study.yaml`, and run it with `whopays run study.yaml`.
# It runs as it stands, on the two synthetic files beside it.
name: My first study
synthetic: true                     # labels every result: remove it once you use real surveys

# These are the defaults.
behaviour: constant_income_shares   # or constant_expenditure_shares, constant_quantities
equivalence_scale: modified_oecd    # or square_root, per_capita, none
rank_by: income                     # or expenditure, real_income
seed: 0

countries:
  XA:                               # your country's two letters
    currency: EUR

    # One row for each household: household_id, weight, income, persons, children (under 14),
    # any covariates, and spending as x01121 and so on. Paths are relative to this file or,
    # failing that, to the folder that --data names.
    budget_survey:
      path: budget.csv
      # columns: {household_id: HHID, income: NETINC}   # our name: the file's
      # period: month                                   # amounts are for a year by default
      # members: members.csv                            # household_id, age, sex, activity
      # expenditures: spending.csv                      # household_id, coicop, amount

    # Optional. Each of its households gets the spending pattern of a similar one above.
    income_survey:
      path: income.csv
      # format: eu-silc                                 # or euromod

    # Optional, with an income survey.
    # matching:
    #   method: cross_validated                         # keeps differences between subgroups
    #   covariates: [persons, children, region]         # besides income

    # The taxes in force. A COICOP code covers all goods under it, and the most specific wins.
    # Or name a system that `whopays taxes` lists, as in taxes: ES-2024.
    taxes:
      vat: {standard: 21%, reduced: 6%, all: standard, "01": reduced, "041": exempt}
      excises:
        "02201": {price: 300, specific: 60, ad_valorem: 40%, unit: 1000 cigarettes}
        "0722": {price: 1.60, specific: 0.50, unit: litre}

# "baseline" is always there. What a scenario does not name keeps its baseline value.
scenarios:
  no_vat_on_food:
    description: Food is zero-rated, and shops pass on 80% of the cut.
    vat: {"01": zero}               # or a rate; reduced: 9% would change a class
    pass_through: 0.8

  fuel_dividend:
    description: Ten cents more on a litre of fuel, handed back in equal amounts per person.
    excises:
      "0722": {specific: 0.60}      # or "0722": +20%
    behaviour: constant_quantities
    recycling: per_capita           # or per_household, own_extra_tax

  # energy_shock:
  #   producer_prices: {"045": +30%}    # before tax
  #   consumer_prices: {"01": +5%}      # after tax

# uncertainty: {replicates: 200}    # standard errors and intervals
# groupings: [region]               # results by these columns
# solve:                            # also sweep and optimise
#   pay_for_food:
#     scenario: no_vat_on_food
#     vary: {vat.standard: {from: 21%, to: 30%}}
#     target: net_revenue           # as at the baseline
