# whopays run examples/spain/study.yaml --data FOLDER
# docs/spain.md says where to get the files, and how far to trust the results.
name: Who pays Spain's VAT and excises?
description: >-
  Spending from the budget survey of 2020 (EPF), matched to the households of the income survey
  of 2019 (ECV, incomes of 2018), under the taxes of 2020. Source: INE.

countries:
  ES:
    name: Spain
    currency: EUR
    budget_survey: {format: ine-epf, path: surveys/es-epf-2020/EPFhogar_2020_sub.csv.gz}
    income_survey: {format: eu-silc, path: surveys/es-ecv-2019/esudb19h.csv.gz}
    taxes: taxes-2020.yaml

scenarios:
  zero_rate_food:
    description: No VAT on food and soft drinks.
    vat: {"01": 0%}

  align_diesel:
    description: Diesel pays the excise of petrol, 47.3 cents a litre in place of 37.9.
    excises:
      "07221": {specific: 0.47269}
    behaviour: constant_quantities

  food_dividend:
    description: >-
      Food, restaurants and hotels pay the standard 21%, and all of the revenue goes back in
      equal amounts per person.
    vat: {"01": 21%, "11": 21%}
    recycling: {scheme: per_capita, budget_neutral: true}
