# whopays run examples/projection/study.yaml --data FOLDER
# docs/guide/projection.md says where to get the files, and how far to trust the results.
name: A rising carbon price in the EU, recycled into lower labour taxes
description: >-
  The world economy from 2011 to 2050, and Spain's households in 2030. Spain's surveys (INE), the World
  Input-Output Table of 2011 (WIOD) and its CO2 accounts (European Commission, JRC). All paths are assumed.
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
    Housing: ["04"]
    Electricity: ["0451"]
    Heating fuels: ["045"]
    Motor fuels: ["0722"]
    Other transport: ["07"]
    Leisure: ["09", "11"]

projection:
  from: 2011
  to: 2050
  households: [2030]
  paths:
    productivity: {all: 1%, CN: {2012: 6%, 2050: 2%}, IN: {2012: 5%, 2050: 3%}, ROW: 2%}
    population: {US: 0.6%, IN: {2012: 1.2%, 2050: 0.3%}, ROW: {2012: 1.6%, 2050: 0.9%}, JP: -0.5%}
    energy_efficiency: 1%
    household_efficiency: 1%
  parameters:   # Spain in 2011, model-recalled
    public_debt: {ES: 70%}
    unemployment_rate: {ES: {low: 29%, medium: 21%, high: 13%}}
    # WIOD has no taxes on products. Those on fuels matter most for the response to a carbon price.
    product_tax_rate: {EU: {vehicle_fuel: 80%, heating: 25%, electricity: 25%}}

scenarios:
  carbon:
    description: From 25 euros a tonne in 2021 to 100 in 2030 and 250 in 2050. Employers' contributions fall by as much.
    carbon_price: {per_tonne: {2021: 25, 2030: 100, 2050: 250}, countries: [EU]}
    recycling: labour_tax_cut
