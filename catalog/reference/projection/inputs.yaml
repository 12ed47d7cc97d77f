# This file declares the parameters and paths of the projection. Each entry can have these keys:
#
# about      Its description, without a final full stop. It appears in the reference, the editors'
#            help, the report and the notes.
# countries  It has a value for every country, unless this is false.
# by         What else it has a value for: each sector, each item of a set below, or both.
# default    One number, or one for each item. Defaults that differ by sector stand under `nace`, by
#            NACE code. With neither, the default comes from the input-output table, or from another
#            file in this folder. A path with no default is zero.
# source     The place of the default in Kratena et al. (2017). With none, it is our assumption.
# range      The lowest and the highest value that a user may give.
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
  paper_sectors: {about: "The weight of each of the 59 sectors of Kratena et al. (2017) in a sector of the table. The sector's default elasticities are the weighted means of theirs",
    countries: false, by: [sector, paper_sector], range: [0, 100]}
  budget_categories: {about: "The weights by which households' purchases from a sector are divided among the categories of consumption",
    countries: false, by: [sector, category], range: [0, 100]}
  fuels: {about: "Whether a sector sells a fuel: 1 if it does, and 0 if it does not",
    countries: false, by: [sector, fuel], range: [0, 1]}

  # Flows and prices
  price_level: {about: "A factor on the price levels of all countries at once, which scales every nominal anchor",
    default: 1, range: [0.001, 1000], source: definition}
  labour_share: {about: "A sector's labour costs, as a share of its value added",
    by: [sector], range: [0, 2],
    nace: {all: 0.58, A: 0.45, B: 0.25, "19": 0.3, "35": 0.3, "68": 0.08, "84-88": 0.8, "97-99": 0.95}}
  product_tax_rate: {about: "The taxes on households' purchases in a category, as a share of their basic price",
    by: [category], default: 0, range: [-0.9, 5]}
  dwellings_share: {about: "The share of all investment that households make, in their own homes",
    default: 0.25, range: [0, 0.6]}
  public_investment_share: {about: "The share of all investment that the government makes",
    default: 0.15, range: [0, 0.4]}
  depreciation: {about: "The share of a sector's capital that wears out in a year",
    by: [sector], nace: {all: 0.08, "68": 0.03}, range: [0.005, 0.9]}
  inventory_decay: {about: "The yearly rate at which the table's change in inventories fades. At 0, it repeats every year",
    default: 0, range: [0, 1]}

  # Consumption
  inhabitants: {about: "The number of people who live in the country in the base year",
    range: [1000, 2.0e+10]}
  household_size: {about: "The mean number of people in a household",
    default: 2.4, range: [1, 12]}
  financial_assets: {about: "Households' net financial assets, as a multiple of their yearly consumption",
    default: 1.5, range: [-1, 10]}
  household_debt: {about: "Households' debt, as a multiple of their yearly consumption",
    default: 0.9, range: [0, 6]}
  durable_depreciation: {about: "The share of households' stock of each durable good that wears out in a year",
    by: [durable], default: [0.02, 0.12, 0.12], range: [0.005, 0.9]}
  owner_occupied: {about: "The share of homes that are owned by the households who live in them",
    default: 0.7, range: [0, 1]}
  low_skill_wages: {about: "Each income quintile's share of the wages of low-skilled workers",
    by: [quintile], default: [0.09, 0.19, 0.25, 0.26, 0.21], range: [0, 1]}
  medium_skill_wages: {about: "Each income quintile's share of the wages of medium-skilled workers",
    by: [quintile], default: [0.04, 0.11, 0.2, 0.29, 0.36], range: [0, 1]}
  high_skill_wages: {about: "Each income quintile's share of the wages of high-skilled workers",
    by: [quintile], default: [0.01, 0.04, 0.1, 0.22, 0.63], range: [0, 1]}
  surplus_shares: {about: "Each income quintile's share of the operating surplus that goes to households",
    by: [quintile], default: [0.07, 0.11, 0.15, 0.21, 0.46], range: [0, 1]}
  transfer_shares: {about: "Each income quintile's share of pensions and other transfers",
    by: [quintile], default: [0.16, 0.2, 0.2, 0.2, 0.24], range: [0, 1]}
  benefit_shares: {about: "Each income quintile's share of unemployment benefits",
    by: [quintile], default: [0.3, 0.25, 0.19, 0.14, 0.12], range: [0, 1]}
  wealth_shares: {about: "Each income quintile's share of households' assets, debt and new homes",
    by: [quintile], default: [0.06, 0.1, 0.15, 0.22, 0.47], range: [0.001, 1]}
  income_tax_profile: {about: "Each income quintile's rate of income tax, relative to the other quintiles' rates",
    by: [quintile], default: [0.3, 0.55, 0.75, 0.95, 1.3], range: [0.01, 5]}
  housing_demand: {about: "The coefficients of the equation for households' investment in their own homes. Terms that start with short are those of the short run",
    by: [term], default: [1.417, -0.12, 0, -0.04, 0.9, -0.035, 0, -0.181], range: [-3, 3], source: Table 1}
  vehicle_demand: {about: "The coefficients of the equation for households' spending on vehicles. Terms that start with short are those of the short run",
    by: [term], default: [0.812, -0.02, 0.855, -0.017, 0.431, -0.017, 0.911, -0.356], range: [-3, 3], source: Table 1}
  nondurable_demand: {about: "The coefficients of the equation for households' spending on non-durable goods. Terms that start with short are those of the short run",
    by: [term], default: [0.819, -0.009, 0, 0, 0.232, 0, 0, -0.144], range: [-3, 3], source: Table 1}

  # Households' energy and other non-durables
  energy_price: {about: "The elasticity of households' spending on an energy service to the price of that service. The entry for public_transport is that of all transport",
    by: [energy], default: [0.132, 0.186, 0.229, 0.188], range: [-1, 1], source: Tables 2 and 3}
  energy_budget: {about: "The elasticity of households' demand for an energy service to their spending on all non-durable goods",
    by: [energy], default: [0.26, 0.2, 0.58, 0.47], range: [-1, 3], source: Table 8}
  energy_weather: {about: "The elasticity of households' spending on an energy service to the number of degree days",
    by: [energy], default: [0.509, 0.104, 0, 0], range: [-2, 2], source: Table 3}
  vehicle_density: {about: "The elasticity of the fuel used by each vehicle to the number of vehicles that a household has",
    default: -0.34, range: [-1, 1], source: Table 2}
  energy_persistence: {about: "The coefficient of last year's spending on an energy service, in the equation for this year's",
    by: [energy], default: 0, range: [0, 0.95]}
  appliance_demand: {about: "The elasticities of the quantity of appliances to their price, and to households' budget",
    by: [response], default: [-1, 1], range: [-3, 3]}
  heating_emissions: {about: "The share of households' own emissions that comes from heating",
    default: 0.45, range: [0, 1]}
  nondurable_price: {about: "The compensated elasticity of demand for a category of non-durable goods to its own price",
    by: [nondurable], default: [-0.142, -0.638, -1.057, -0.827, -0.886, -0.504, -0.937, -0.684], range: [-3, 0], source: Table 11}
  nondurable_budget: {about: "The elasticity of demand for a category of non-durable goods to the budget for all of them. The entry for other is replaced by the value that makes them add up",
    by: [nondurable], default: [0.612, 1.275, 1.463, 1.196, 0.678, 1.271, 1, 1], range: [-1, 4], source: Table 11}

  # Production
  substitution: {about: "The Allen elasticity of substitution between two of a sector's inputs",
    by: [sector, input_pair], range: [-10, 50]}
  fuel_substitution: {about: "The Allen elasticity of substitution between two of a sector's fuels",
    by: [sector, fuel_pair], nace: {all: 0.7, "19": 0}, range: [-10, 10]}
  tfp_growth: {about: "The yearly growth of a sector's total factor productivity, beyond that of the whole economy. It applies only as far as the path technical_change says",
    by: [sector], range: [-0.2, 0.2]}
  factor_bias: {about: "The yearly growth of an input's share in a sector's costs. It applies only as far as the path technical_change says",
    by: [sector, input], range: [-0.2, 0.2]}
  process_emissions: {about: "The share of a sector's CO2 that follows its output, and does not come from burning a fuel",
    by: [sector], range: [0, 1],
    nace: {all: 0, B: 0.5, "19": 0.5, "20": 0.4, "23": 0.6, "24": 0.6, "37-39": 0.7}}
  emission_factor: {about: "The tonnes of CO2 that a terajoule of a fuel emits",
    by: [fuel], default: [94.6, 74.1, 56.1, 0, 0], range: [0, 300]}
  fuel_price: {about: "The price of a gigajoule of a fuel, in the currency of the input-output table",
    by: [fuel], default: [4, 18, 9, 8, 28], range: [0.01, 1.0e+7]}

  # Trade
  armington_final: {about: "The elasticity of substitution between domestic and imported goods in final demand. The elasticity among foreign origins is twice as large",
    by: [sector], range: [0, 20], source: Table 13}
  armington_intermediate: {about: "Half of the elasticity of substitution among the foreign origins of industries' imported inputs",
    by: [sector], range: [0, 20], source: Table 13}
  supply_pull: {about: "The elasticity of an exporter's market share to its potential output. At 0.5, trade between two countries grows equally fast in both directions",
    countries: false, default: 0.5, range: [0, 2]}

  # Labour
  population_shares: {about: "Each group's share of the population in the base year. The young are 16 to 24, those of prime age 25 to 54, and the older 55 to 65",
    by: [group], default: [0.17, 0.055, 0.055, 0.21, 0.21, 0.068, 0.072, 0.16], range: [0, 1]}
  participation: {about: "The share of a population group that is in the labour force in the base year",
    by: [group], default: [0, 0.5, 0.43, 0.92, 0.78, 0.57, 0.41, 0], range: [0, 1]}
  participation_limit: {about: "The rate of participation that a group approaches in the long run, at the pace that the path participation_speed sets",
    by: [group], default: [0, 0.5, 0.48, 0.92, 0.88, 0.75, 0.7, 0], range: [0, 1]}
  unemployment_rate: {about: "The unemployment rate of each skill in the base year. It is also the rate at which wages are steady",
    by: [skill], default: [0.12, 0.08, 0.05], range: [0.005, 0.6]}
  skill_shares: {about: "Each skill's share of a sector's labour costs",
    by: [sector, skill], default: [0.17, 0.43, 0.4], range: [0, 1]}
  skill_pay: {about: "The wage of each skill, relative to the other skills' wages",
    by: [skill], default: [0.7, 0.9, 1.45], range: [0.05, 20]}
  sector_pay: {about: "The wage in each sector, relative to the other sectors' wages",
    by: [sector], default: 1, range: [0.02, 50]}
  skill_substitution: {about: "The Allen elasticity of substitution between two skills in a sector",
    by: [sector, skill_pair], default: 1.4, range: [-10, 10]}
  wage_curve: {about: "The short-run elasticities of a sector's hourly wage to consumer prices, productivity, unemployment and hours",
    by: [sector, wage_term], range: [-1, 1], source: Table 14}
  wage_adjustment: {about: "The smallest share of the gap to its long-run level that a wage closes in a year",
    default: 0.2, range: [0.01, 1]}
  baseline_absorption: {about: "The share of a lasting gap in employment or in prices that the baseline absorbs in a year, so that it stays near its trend. At 0, it absorbs nothing",
    default: 0.3, range: [0, 1]}
  replacement_rate: {about: "The benefit that an unemployed person receives, as a share of the net wage",
    default: 0.35, range: [0, 1]}

  # Government
  employer_contributions: {about: "Employers' social contributions, as a share of the gross wage",
    default: 0.2, range: [0, 0.9]}
  employee_contributions: {about: "Employees' social contributions, as a share of the gross wage",
    default: 0.08, range: [0, 0.6]}
  interest_tax: {about: "The rate of tax on the interest that households receive",
    default: 0.2, range: [0, 0.9]}
  social_transfers: {about: "Pensions and other transfers to households in the base year, as a share of GDP",
    default: 0.12, range: [0, 0.5]}
  public_debt: {about: "The government's debt in the base year, as a share of GDP",
    default: 0.6, range: [-3, 4]}
  excess_deficit: {about: "The base year's deficit beyond the one that would keep the debt ratio constant, as a share of GDP",
    default: 0, range: [-0.3, 0.3]}
  debt_limit: {about: "The public debt above which the closure debt_rule makes a government reduce it, as a share of GDP",
    default: 0.6, range: [0, 4], source: section 1.1}
  debt_adjustment: {about: "The share of the debt above debt_limit that the closure debt_rule cuts each year",
    default: 0.05, range: [0, 1], source: section 1.1}

# A path is of one of three kinds. A `growth` is a yearly rate. A `level` holds in the base year too,
# if it is the baseline that gives it. A `change` is measured from the base year, in which it is zero.
paths:
  population: {kind: growth, about: "The yearly growth of each group of the population",
    by: [group], range: [-0.1, 0.1]}
  productivity: {kind: growth, about: "The yearly growth of what an hour of work produces",
    range: [-0.2, 0.3]}
  hours: {kind: growth, about: "The yearly growth of the hours that each worker works",
    range: [-0.2, 0.2]}
  skill_supply: {kind: growth, about: "The yearly growth of a skill's weight in the labour force",
    by: [skill], range: [-0.1, 0.1]}
  inflation: {kind: growth, about: "The yearly growth of the country's nominal anchor, which is its underlying price level. The exchange rate moves to offset it",
    range: [-0.2, 0.5]}
  exchange_rate: {kind: growth, about: "The yearly growth of the currency's value, beyond the movement that offsets inflation",
    range: [-0.5, 0.5]}
  world_prices: {kind: growth, about: "The yearly growth of a sector's price relative to its costs. The sector's owners receive the difference",
    by: [sector], range: [-0.5, 0.9]}
  household_efficiency: {kind: growth, about: "The yearly growth of the service, such as heat or travel, that households get from a unit of energy",
    by: [energy], range: [-0.2, 0.5]}
  energy_efficiency: {kind: growth, about: "The yearly growth of the service that a sector gets from a unit of energy",
    by: [sector], range: [-0.2, 0.5]}
  interest: {kind: level, about: "The real rate of interest",
    default: 0.03, range: [-0.004, 0.3]}
  down_payment: {kind: level, about: "The share of the price of a home or a vehicle that households cannot borrow",
    default: 0.4, range: [0, 1]}
  degree_days: {kind: level, about: "The number of degree days, which measures the need for heating. Any unit will do, if the baseline also gives the base year's number",
    default: 1, range: [0.01, 20000]}
  deficit: {kind: level, about: "The government's deficit under the closure deficit, as a share of GDP",
    default: 0, range: [-0.3, 0.3]}
  participation_speed: {kind: level, about: "The yearly speed of the logistic trend that takes each group's participation to participation_limit. At 0, participation stays as it is",
    default: 0, range: [0, 0.9]}
  technical_change: {kind: level, about: "The extent to which tfp_growth and factor_bias apply. At 0 they do not, and at 1 they apply in full",
    default: 0, range: [0, 2]}
  product_tax: {kind: change, about: "The change in the rate of tax on a category of households' purchases. A change of 2% adds two percentage points",
    by: [category], range: [-0.9, 0.99]}
  employer_tax: {kind: change, about: "The change in the rate of employers' social contributions. A change of 2% adds two percentage points",
    range: [-0.5, 0.5]}
  employee_tax: {kind: change, about: "The change in the rate of employees' social contributions. A change of 2% adds two percentage points",
    range: [-0.5, 0.5]}
  income_tax: {kind: change, about: "The change in an income quintile's rate of income tax. A change of 2% adds two percentage points",
    by: [quintile], range: [-0.5, 0.5]}
  transfers: {kind: change, about: "The relative change in the pensions and other transfers that an income quintile receives",
    by: [quintile], range: [-1, 0.99]}
  public_spending: {kind: change, about: "The relative change in public spending, on top of what the closure decides. The government borrows to pay for it",
    range: [-0.9, 0.99]}
  structural_unemployment: {kind: change, about: "The relative change in the unemployment rate at which wages are steady",
    range: [-0.9, 0.99]}
  tariffs: {kind: change, about: "The change in the rate of tariff on a country's imports from a sector and an origin. A change of 25% adds 25 percentage points",
    by: [sector, origin], range: [-0.5, 5]}
  transport_margins: {kind: change, about: "The change in the cost of carrying a country's imported goods, as a share of their value",
    by: [sector], range: [-0.3, 0.9]}
