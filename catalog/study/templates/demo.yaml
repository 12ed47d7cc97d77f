name: Greener food and fuel taxes
description: >-
  The food tax scenarios of Capéau, Decoster and Güner (2022), and a rise in fuel excises,
  in three invented countries.
synthetic: true

countries:
  XA:
    name: Norland
    currency: EUR
    budget_survey: {path: data/XA-budget.csv}
    income_survey: {path: data/XA-income.csv}
    taxes:
      vat: {all: 21%, "01": 6%, "041": 0%, "0441": 6%, "06": 6%, "073": 6%, "10": 0%, "11": 12%, "125": 0%}
      excises:
        "02201": {price: 400, specific: 100, ad_valorem: 40%, unit: 1000 cigarettes}
        "07221": {price: 1.70, specific: 0.56, unit: litre}
        "07222": {price: 1.75, specific: 0.60, unit: litre}
  XB:
    name: Midland
    currency: EUR
    budget_survey: {path: data/XB-budget.csv}
    income_survey: {path: data/XB-income.csv}
    taxes:
      vat: {all: 19%, "01": 7%, "041": 0%, "0441": 7%, "073": 7%, "10": 0%, "125": 0%}
      excises:
        "02201": {price: 320, specific: 110, ad_valorem: 22%, unit: 1000 cigarettes}
        "07221": {price: 1.55, specific: 0.47, unit: litre}
        "07222": {price: 1.70, specific: 0.62, unit: litre}
  XC:
    name: Southland
    currency: EUR
    budget_survey: {path: data/XC-budget.csv}
    income_survey: {path: data/XC-income.csv}
    taxes:
      vat: {all: 23%, "01": 5%, "041": 0%, "06": 5%, "10": 0%, "11": 8%, "125": 0%}
      excises:
        "02201": {price: 220, specific: 55, ad_valorem: 35%, unit: 1000 cigarettes}
        "07221": {price: 1.40, specific: 0.38, unit: litre}
        "07222": {price: 1.50, specific: 0.47, unit: litre}

scenarios:
  direct:
    description: VAT of 36% on beef and lamb, and of 9% on pork, poultry, milk, cheese and butter.
    vat: &by_emissions
      "01121": 36%
      "01123": 36%
      "01122": 9%
      "01124": 9%
      "01141": 9%
      "01145": 9%
      "01151": 9%
  balanced:
    description: The same rises, with no VAT on fruit and vegetables.
    vat:
      <<: *by_emissions
      "0116": 0%
      "01171": 0%
  compensated:
    description: The same rises, and each household gets its extra tax back.
    vat: *by_emissions
    recycling: own_extra_tax
  fuel_excise:
    description: The excise on diesel and petrol rises to 70 cents a litre.
    excises:
      "0722": {specific: 0.70}
    behaviour: constant_quantities
