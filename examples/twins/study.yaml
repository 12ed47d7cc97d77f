# whopays run examples/twins/study.yaml --data FOLDER
# docs/methods/twins.md says where to get the files, and how far to trust the results.
name: When prices rise, spending, output and incomes fall
description: >-
  Spain's households with Taylor's demand model, coupled to the world economy. Spain's surveys (INE),
  the World Input-Output Table of 2011 (WIOD) and its CO2 accounts (European Commission, JRC).
behaviour: taylor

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

demand:
  groups:
    Food: ["01"]
    Alcohol and tobacco: ["02"]
    Clothing: ["03"]
    Housing: ["04"]
    Home energy: ["045"]
    Furnishings: ["05"]
    Health: ["06"]
    Transport: ["07"]
    Communication: ["08"]
    Leisure: ["09"]
    Restaurants and hotels: ["11"]
    Other: ["10", "12"]

scenarios:
  energy:
    description: Home energy costs 4.43% more.
    consumer_prices: {"045": +4.43%}
    feedback: {model: twins, multipliers: true}

  climate_package:
    description: The EU's prices under its climate target for 2030 (Temursho and Weitzel 2025, Table 4).
    consumer_prices:
      {"01": +0.12%, "02": +0.12%, "03": +0.07%, "04": +4.43%, "05": +0.09%, "06": +0.06%,
       "07": +1.26%, "08": +0.02%, "09": +0.20%, "10": +0.03%, "11": +0.20%, "12": +0.03%}
    feedback: {model: twins, keep_budget: false}   # as in the paper

  carbon_rebated:
    description: 100 euros a tonne in the EU. What households pay goes back in equal amounts per person.
    carbon_price: {per_tonne: 100, countries: [EU]}
    recycling: per_capita
    feedback: twins

  slump_next_door:
    description: All final demand in France and Germany falls by 5%.
    feedback:
      model: twins
      final_demand: {change: -5%, countries: [FR, DE]}
