# whopays run examples/carbon/study.yaml --data FOLDER
# docs/methods/carbon.md says where to get the files, and how far to trust the results.
name: What would 100 euros a tonne cost Spain's households?
description: >-
  A price on all CO2 emitted in the EU, with and without a rebate. Spain's surveys (INE), the World
  Input-Output Table of 2011 (WIOD) and its CO2 accounts (European Commission, JRC).
behaviour: les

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
    Electricity: ["0451"]
    Heating fuels: ["045"]
    Furnishings: ["05"]
    Health: ["06"]
    Cars: ["07"]
    Motor fuels: ["0722"]
    Public transport: ["073"]
    Communication: ["08"]
    Leisure: ["09"]
    Education: ["10"]
    Restaurants and hotels: ["11"]
    Other: ["12"]

scenarios:
  no_rebate:
    description: The treasury keeps the revenue.
    carbon_price: &price {per_tonne: 100, countries: [EU]}

  equal_rebate:
    description: What households pay goes back in equal amounts per person.
    carbon_price: *price
    recycling: per_capita

  targeted_rebate:
    description: Half of it goes back to the poorest four tenths.
    carbon_price: *price
    recycling: {scheme: per_adult_equivalent, share: 50%, target: {deciles: [1, 2, 3, 4]}}

  vat_cut:
    description: It pays for lower VAT on everything.
    carbon_price: *price
    recycling: vat_cut
