# whopays run examples/decisions/study.yaml --data FOLDER
# It takes the files of examples/carbon. docs/guide/search.md and docs/methods/uncertainty.md explain it.
name: Food, carbon and rebates in Spain
description: >-
  Spain's surveys (INE), the World Input-Output Table of 2011 (WIOD) and its CO2 accounts
  (European Commission, JRC).
uncertainty: {replicates: 200}
groupings: [region, tenure, urbanisation]

countries:
  ES:
    name: Spain
    currency: EUR
    budget_survey: {format: ine-epf, path: surveys/es-epf-2020/EPFhogar_2020_sub.csv.gz}
    income_survey: {format: eu-silc, path: surveys/es-ecv-2019/esudb19h.csv.gz}
    taxes:
      extends: ES-2020
      assumptions:
        - Spending is that of 2020, the pandemic year, with little transport, leisure and eating out.
        - One dollar of 2011 is 0.718 euros (model-recalled), and prices rose 9.8% to 2020, as the euro area's HICP did.

economy:
  format: wiod
  path: economy/wiod2013
  year: 2011
  exchange_rates: {EUR: 0.718}
  price_growth: +9.8%
  emissions: {format: wiod, path: economy/wiod2016_co2/CO2 emissions.xlsx}

scenarios:
  zero_rate_food:
    vat: {"01": zero}
  dividend:
    carbon_price: {per_tonne: 100, countries: [EU]}
    recycling: per_capita

solve:
  pay_for_food:
    description: The standard rate that pays for zero-rating food.
    scenario: zero_rate_food
    vary: {vat.standard: {from: 21%, to: 30%}}
    target: net_revenue
  protect_the_poor:
    description: The rebate that leaves 90% of the poorest three deciles no worse off.
    scenario: dividend
    vary: {recycling.amount: {from: 0, to: 1000}}
    target: {figure: no_worse_off, deciles: 1 to 3, value: 90%}

sweep:
  price_and_rebate:
    scenario: dividend
    vary:
      carbon_price: {from: 0, to: 200, steps: 9}
      recycling.share: [0%, 50%, 100%]

optimise:
  revenue_or_equality:
    scenario: dividend
    vary:
      carbon_price: {from: 0, to: 150}
      vat.reduced: {from: 4%, to: 21%}
      recycling.share: {from: 0%, to: 100%}
    maximise: net_revenue
    minimise: [gini, emissions]
    evaluations: 500
