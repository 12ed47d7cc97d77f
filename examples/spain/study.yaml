# whopays run examples/spain/study.yaml --data FOLDER
# docs/tutorial.md says where to get the files, and how far to trust the results.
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
    taxes:
      extends: ES-2020    # `whopays taxes ES-2020` gives its figures and their sources
      # The catalog's classes of goods are those of 2025. These differed in 2020.
      vat:
        "01112": super_reduced    # flour
        "01153": reduced          # olive oil
        "0122": reduced           # soft drinks
      unverified:
        the 2020 classes of flour, olive oil and soft drinks (model-recalled): ["01112", "01153", "0122"]
      assumptions:
        - Spending is that of 2020, the pandemic year, with little transport, leisure and eating out.
        - The revenue in the table of coverage is compared with model-recalled receipts, which are unverified.
    national_accounts: accounts-2020.yaml

scenarios:
  zero_rate_food:
    description: No VAT on food and soft drinks.
    vat: {"01": zero}

  align_diesel:
    description: Diesel pays the excise of petrol, 47.3 cents a litre in place of 37.9.
    excises:
      "07221": {specific: 472.69, per: 1000 l}
    behaviour: constant_quantities

  food_dividend:
    description: >-
      Food, restaurants and hotels pay the standard 21%, and all of the revenue goes back in
      equal amounts per person.
    vat: {"01": standard, "11": standard}
    recycling: {scheme: per_capita, budget_neutral: true}
