# The inputs of the projection. Each has a value for every country, unless `countries` is false, and
# for whatever `by` names. `default` is one number, one for each item, or under `nace` one for each
# activity; with none it comes from the table or another file here. `source` is a table of Kratena et
# al. (2017), and otherwise the default is our assumption. A user's value must be within `range`.
items:
  skill: [low, medium, high]
  quintile: [q1, q2, q3, q4, q5]
  group: [children, young_men, young_women, prime_men, prime_women, older_men, older_women, retired]
  input: [capital, labour, energy, imported, domestic]
  fuel: [coal, oil, gas, renewables, electricity]
  energy: [heating, electricity, vehicle_fuel, public_transport]
  nondurable: [food, clothing, furniture, health, communication, recreation, financial, other]
  durable: [housing, vehicles, appliances]
  term: [cash, down_payment, price, stock, short_cash, short_down_payment, short_price, error_correction]
  wage_term: [prices, productivity, unemployment, hours]
  response: [price, budget]

parameters:
  # The table's sectors
  paper_sectors: {about: "Weights of the paper's 59 sectors in a sector", countries: false, by: [sector, paper_sector], range: [0, 100]}
  budget_categories: {about: "How households' purchases from a sector divide among categories", countries: false, by: [sector, category], range: [0, 100]}
  fuels: {about: "1 where a sector sells that fuel", countries: false, by: [sector, fuel], range: [0, 1]}

  # Flows and prices
  price_level: {about: "All nominal anchors at once", default: 1, range: [0.001, 1000], source: definition}
  labour_share: {about: "Labour costs over value added", by: [sector], range: [0, 2],
    nace: {all: 0.58, A: 0.45, B: 0.25, "19": 0.3, "35": 0.3, "68": 0.08, "84-88": 0.8, "97-99": 0.95}}
  product_tax_rate: {about: "Taxes on households' purchases, over their basic price", by: [category], default: 0, range: [-0.9, 5]}
  dwellings_share: {about: "Households' share of investment", default: 0.25, range: [0, 0.6]}
  public_investment_share: {about: "The government's share of investment", default: 0.15, range: [0, 0.4]}
  depreciation: {about: "Of a sector's capital, a year", by: [sector], nace: {all: 0.08, "68": 0.03}, range: [0.005, 0.9]}
  inventory_decay: {about: "How fast the table's change in inventories fades, a year", default: 0, range: [0, 1]}

  # Consumption
  inhabitants: {about: "People in the base year", range: [1000, 2.0e+10]}
  household_size: {about: "People in a household", default: 2.4, range: [1, 12]}
  financial_assets: {about: "Households' net financial assets, over their consumption", default: 1.5, range: [-1, 10]}
  household_debt: {about: "Their debt, over their consumption", default: 0.9, range: [0, 6]}
  durable_depreciation: {about: "A year", by: [durable], default: [0.02, 0.12, 0.12], range: [0.005, 0.9]}
  owner_occupied: {about: "The share of homes that households own", default: 0.7, range: [0, 1]}
  low_skill_wages: {about: "Each quintile's share of them", by: [quintile], default: [0.09, 0.19, 0.25, 0.26, 0.21], range: [0, 1]}
  medium_skill_wages: {about: "Each quintile's share of them", by: [quintile], default: [0.04, 0.11, 0.2, 0.29, 0.36], range: [0, 1]}
  high_skill_wages: {about: "Each quintile's share of them", by: [quintile], default: [0.01, 0.04, 0.1, 0.22, 0.63], range: [0, 1]}
  surplus_shares: {about: "Each quintile's share of households' operating surplus", by: [quintile], default: [0.07, 0.11, 0.15, 0.21, 0.46], range: [0, 1]}
  transfer_shares: {about: "Each quintile's share of pensions and other transfers", by: [quintile], default: [0.16, 0.2, 0.2, 0.2, 0.24], range: [0, 1]}
  benefit_shares: {about: "Each quintile's share of unemployment benefits", by: [quintile], default: [0.3, 0.25, 0.19, 0.14, 0.12], range: [0, 1]}
  wealth_shares: {about: "Each quintile's share of assets, debt and new homes", by: [quintile], default: [0.06, 0.1, 0.15, 0.22, 0.47], range: [0.001, 1]}
  income_tax_profile: {about: "Each quintile's rate of income tax, relative to the others'", by: [quintile], default: [0.3, 0.55, 0.75, 0.95, 1.3], range: [0.01, 5]}
  housing_demand: {about: "Coefficients of investment in own homes", by: [term], default: [1.417, -0.12, 0, -0.04, 0.9, -0.035, 0, -0.181], range: [-3, 3], source: Table 1}
  vehicle_demand: {about: "Coefficients of spending on vehicles", by: [term], default: [0.812, -0.02, 0.855, -0.017, 0.431, -0.017, 0.911, -0.356], range: [-3, 3], source: Table 1}
  nondurable_demand: {about: "Coefficients of spending on non-durables", by: [term], default: [0.819, -0.009, 0, 0, 0.232, 0, 0, -0.144], range: [-3, 3], source: Table 1}

  # Households' energy and other non-durables
  energy_price: {about: "Elasticity of spending to the service's price. That of public_transport is all transport's", by: [energy], default: [0.132, 0.186, 0.229, 0.188], range: [-1, 1], source: Tables 2 and 3}
  energy_budget: {about: "Elasticity to all non-durables", by: [energy], default: [0.26, 0.2, 0.58, 0.47], range: [-1, 3], source: Table 8}
  energy_weather: {about: "Elasticity to degree days", by: [energy], default: [0.509, 0.104, 0, 0], range: [-2, 2], source: Table 3}
  vehicle_density: {about: "Elasticity of each vehicle's fuel to a household's vehicles", default: -0.34, range: [-1, 1], source: Table 2}
  energy_persistence: {about: "Coefficient of last year's spending on energy", by: [energy], default: 0, range: [0, 0.95]}
  appliance_demand: {about: "Elasticities of the quantity of appliances", by: [response], default: [-1, 1], range: [-3, 3]}
  heating_emissions: {about: "Heating's share of households' own emissions", default: 0.45, range: [0, 1]}
  nondurable_price: {about: "Compensated own-price elasticity", by: [nondurable], default: [-0.142, -0.638, -1.057, -0.827, -0.886, -0.504, -0.937, -0.684], range: [-3, 0], source: Table 11}
  nondurable_budget: {about: "Elasticity to their budget. That of other is what makes them add up", by: [nondurable], default: [0.612, 1.275, 1.463, 1.196, 0.678, 1.271, 1, 1], range: [-1, 4], source: Table 11}

  # Production
  substitution: {about: "Allen elasticity between two inputs", by: [sector, input_pair], range: [-10, 50]}
  fuel_substitution: {about: "Allen elasticity between two fuels", by: [sector, fuel_pair], nace: {all: 0.7, "19": 0}, range: [-10, 10]}
  tfp_growth: {about: "A sector's yearly growth in productivity beyond the economy's, under technical_change", by: [sector], range: [-0.2, 0.2]}
  factor_bias: {about: "Yearly growth of an input's cost share, under technical_change", by: [sector, input], range: [-0.2, 0.2]}
  process_emissions: {about: "The share of a sector's CO2 that follows its output and no fuel", by: [sector], range: [0, 1],
    nace: {all: 0, B: 0.5, "19": 0.5, "20": 0.4, "23": 0.6, "24": 0.6, "37-39": 0.7}}
  emission_factor: {about: "Tonnes of CO2 in a terajoule", by: [fuel], default: [94.6, 74.1, 56.1, 0, 0], range: [0, 300]}
  fuel_price: {about: "Of a gigajoule, in the table's money", by: [fuel], default: [4, 18, 9, 8, 28], range: [0.01, 1.0e+7]}

  # Trade
  armington_final: {about: "Elasticity between home and imports in final demand. Among origins it is double", by: [sector], range: [0, 20], source: Table 13}
  armington_intermediate: {about: "Half the elasticity among origins of intermediate imports", by: [sector], range: [0, 20], source: Table 13}
  supply_pull: {about: "Elasticity of an origin's market share to its potential output. At a half, trade between two countries grows alike both ways", countries: false, default: 0.5, range: [0, 2]}

  # Labour
  population_shares: {about: "Young is 16 to 24, prime 25 to 54 and older 55 to 65", by: [group], default: [0.17, 0.055, 0.055, 0.21, 0.21, 0.068, 0.072, 0.16], range: [0, 1]}
  participation: {about: "The share of a group that is in the labour force", by: [group], default: [0, 0.5, 0.43, 0.92, 0.78, 0.57, 0.41, 0], range: [0, 1]}
  participation_limit: {about: "Where its logistic trend leads, under participation_speed", by: [group], default: [0, 0.5, 0.48, 0.92, 0.88, 0.75, 0.7, 0], range: [0, 1]}
  unemployment_rate: {about: "In the base year, and where wages are steady", by: [skill], default: [0.12, 0.08, 0.05], range: [0.005, 0.6]}
  skill_shares: {about: "Each skill's share of labour costs", by: [sector, skill], default: [0.17, 0.43, 0.4], range: [0, 1]}
  skill_pay: {about: "Each skill's relative wage", by: [skill], default: [0.7, 0.9, 1.45], range: [0.05, 20]}
  sector_pay: {about: "Each sector's relative wage", by: [sector], default: 1, range: [0.02, 50]}
  skill_substitution: {about: "Allen elasticity between two skills", by: [sector, skill_pair], default: 1.4, range: [-10, 10]}
  wage_curve: {about: "Short-run elasticities of the hourly wage", by: [sector, wage_term], range: [-1, 1], source: Table 14}
  wage_adjustment: {about: "The least share of the gap to its long run that a wage closes in a year", default: 0.2, range: [0.01, 1]}
  baseline_absorption: {about: "The share of its gaps in employment and in prices that the baseline takes up in a year", default: 0.3, range: [0, 1]}
  replacement_rate: {about: "Benefits for each unemployed person, over the net wage", default: 0.35, range: [0, 1]}

  # Government
  employer_contributions: {about: "Over the gross wage", default: 0.2, range: [0, 0.9]}
  employee_contributions: {about: "Over the gross wage", default: 0.08, range: [0, 0.6]}
  interest_tax: {about: "On households' interest", default: 0.2, range: [0, 0.9]}
  social_transfers: {about: "Pensions and other transfers, over GDP", default: 0.12, range: [0, 0.5]}
  public_debt: {about: "Over GDP", default: 0.6, range: [-3, 4]}
  excess_deficit: {about: "The base year's deficit beyond that which keeps the debt ratio, over GDP", default: 0, range: [-0.3, 0.3]}
  debt_limit: {about: "Of the debt rule, over GDP", default: 0.6, range: [0, 4], source: section 1.1}
  debt_adjustment: {about: "The share of the debt above that limit to be cut each year", default: 0.05, range: [0, 1], source: section 1.1}

# A `growth` is yearly. A `level` holds in the base year too, where the baseline gives it. A `change` is
# from the base year, where it is zero.
paths:
  population: {kind: growth, about: "Of each group", by: [group], range: [-0.1, 0.1]}
  productivity: {kind: growth, about: "Of an hour's work", range: [-0.2, 0.3]}
  hours: {kind: growth, about: "Of each worker's hours", range: [-0.2, 0.2]}
  skill_supply: {kind: growth, about: "Of a skill's weight in the labour force", by: [skill], range: [-0.1, 0.1]}
  inflation: {kind: growth, about: "Of the nominal anchor. The exchange rate offsets it", range: [-0.2, 0.5]}
  exchange_rate: {kind: growth, about: "Of the currency's value, beyond that", range: [-0.5, 0.5]}
  world_prices: {kind: growth, about: "Of a sector's price over its costs. Its owners get the difference", by: [sector], range: [-0.5, 0.9]}
  household_efficiency: {kind: growth, about: "Of the service from a unit of energy", by: [energy], range: [-0.2, 0.5]}
  energy_efficiency: {kind: growth, about: "The same in a sector", by: [sector], range: [-0.2, 0.5]}
  interest: {kind: level, about: "The real rate", default: 0.03, range: [-0.004, 0.3]}
  down_payment: {kind: level, about: "The share of a home or a vehicle that cannot be borrowed", default: 0.4, range: [0, 1]}
  degree_days: {kind: level, about: "In any unit, if the baseline gives the base year's too", default: 1, range: [0.01, 20000]}
  deficit: {kind: level, about: "Over GDP, under the closure deficit", default: 0, range: [-0.3, 0.3]}
  participation_speed: {kind: level, about: "Of its logistic trend, a year", default: 0, range: [0, 0.9]}
  technical_change: {kind: level, about: "How much of tfp_growth and factor_bias applies", default: 0, range: [0, 2]}
  product_tax: {kind: change, about: "Of the rate on a category, in points", by: [category], range: [-0.9, 0.99]}
  employer_tax: {kind: change, about: "Of employers' contributions, in points", range: [-0.5, 0.5]}
  employee_tax: {kind: change, about: "Of employees' contributions, in points", range: [-0.5, 0.5]}
  income_tax: {kind: change, about: "Of its rate, in points", by: [quintile], range: [-0.5, 0.5]}
  transfers: {kind: change, about: "Relative", by: [quintile], range: [-1, 0.99]}
  public_spending: {kind: change, about: "Relative, on top of the closure's, and borrowed", range: [-0.9, 0.99]}
  structural_unemployment: {kind: change, about: "Relative, of the rate at which wages are steady", range: [-0.9, 0.99]}
  tariffs: {kind: change, about: "Of the rate on a country's imports", by: [sector, origin], range: [-0.5, 5]}
  transport_margins: {kind: change, about: "Of the cost of carrying a country's imported goods, over their value", by: [sector], range: [-0.3, 0.9]}
