# whopays run examples/demand/study.yaml --data FOLDER
# docs/methods/allocation.md says where to get the file, and how far to trust the results.
name: How US consumers divide their spending
description: >-
  The CBS and Rotterdam systems on a tree of twelve goods, 1980 to 2019. Source: Bureau of Economic
  Analysis.

countries:
  US:
    name: United States
    consumption_series:
      format: bea
      path: economy/us_pce/Section2All_xls.xlsx
      from: 1980
      to: 2019
      goods: {food: 3, clothing: 7, housing: 18, furnishings: 30, health: 37, transport: 53,
              communication: 66, recreation: 73, education: 95, restaurants: 100, finance: 105, other: 117}

demand:
  cbs: &tree
    tree:
      necessities: [food, housing, health]
      durables: [clothing, furnishings, transport]
      leisure: [recreation, restaurants, communication]
      services: [education, finance, other]
  rotterdam: *tree
