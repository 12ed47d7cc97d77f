# whopays run examples/inflation/study.yaml --data FOLDER
# docs/methods/inflation.md says where to get the files, and how far to trust the results.
name: Whom did Spain's inflation of 2021 to 2023 hit?
description: >-
  The consumer price index by subclass, on each household's own basket, with incomes held still.
  Source: INE.
behaviour: les
groupings: [region]
demand:
  groups:
    Food: ["01"]
    Electricity: ["0451"]
    Heating fuels: ["045"]
    Motor fuels: ["0722"]
    Housing: ["04"]
    Transport: ["07"]
    Restaurants and hotels: ["11"]
    Other: [all]

countries:
  ES:
    name: Spain
    currency: EUR
    budget_survey: {format: ine-epf, path: surveys/es-epf-2020/EPFhogar_2020_sub.csv.gz}
    income_survey: {format: eu-silc, path: surveys/es-ecv-2019/esudb19h.csv.gz}
    # At the prices of 2021, the households' losses rest on the same basket as their inflation.
    uprate:
      to: 2021
      prices: &index
        path: economy/spain_cpi/ipc_clasif.csv.gz
        columns: {coicop: grupo, period: periodo, index: valor}
        only: {dato: indice}
        prefix: G
    taxes:
      extends: ES-2021
      assumptions:
        - Quantities are those of 2020, the pandemic year, with little transport, leisure and eating out.
        - The index includes the tax cuts of 2021 to 2023, but revenue here is at the rates of 2021.

scenarios:
  in_2022:
    description: The mean of 2022 over that of 2021.
    inflation: {<<: *index, from: 2021, to: 2022}

  two_years:
    description: From March 2021 to March 2023.
    inflation: {<<: *index, from: 2021-03, to: 2023-03}
