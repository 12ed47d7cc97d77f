# The warehouse's tables. Each column is [type, comment], then any value that it has where a stored
# table lacks it, being older or of a study with no use for it; `~` takes all from `shared`.
# A table of data or results has a `key`: the columns that tell its rows apart.
shared:
  scenario: [text, "The scenario's name in the study; baseline is always there"]
  country: [text, Two-letter code]
  survey: [text, budget or income]
  household_id: [text, "The household's id in its survey, unique within a country's survey"]
  coicop: [text, "The good's COICOP code, without dots"]
  weight: [float, Households in the population that this one stands for]
  persons: [float, Members of the household]
  income: [float, "Disposable income a year, before any transfer"]
  decile: [integer, "Decile of persons, 1 (poorest) to 10, fixed at the baseline"]
  expenditure: [float, "Spending a year, taxes included"]
  vat: [float, VAT paid a year]
  excise_specific: [float, Specific excises paid a year]
  excise_ad_valorem: [float, Ad valorem excises paid a year]
  tax: [float, "VAT, excises and the carbon cost a year"]
  carbon_cost: [float, "The carbon price contained in what is bought and burnt, a year", 0]
  carbon_direct: [float, "Of carbon_cost, on households' own fuel; null without an economy", null]
  carbon_domestic: [float, "Of carbon_cost, on emissions of the country's industries", null]
  carbon_imported: [float, "Of carbon_cost, on emissions abroad, with any border charge", null]
  emissions: [float, "Tonnes of CO2 equivalent a year in what is bought and burnt; null without emissions", null]
  emissions_direct: [float, "Of emissions, from households' own fuel", null]
  emissions_domestic: [float, "Of emissions, from the country's industries", null]
  emissions_imported: [float, "Of emissions, from industries abroad", null]
  compensating_variation: [float, "What would restore its utility at the new prices; null unless it follows a demand system", null]
  equivalent_variation: [float, "The loss of money at the old prices that would hurt as much", null]
  fixed_basket_cost: [float, "Of compensating_variation, what its baseline basket costs more", null]
  behavioural_cost: [float, "The rest: negative where the system is regular, since it saves by buying another basket", null]
  sector: [text, A sector of the table]
  system: [text, "The demand system, such as les"]
  good: [text, "A group of goods: its division's code, or its name in the study"]
  other: [text, "The second good, if there is one"]
  kind: [text, "income (to the budget), uncompensated or compensated (to the price of other); short_run_ before it for the first period's, summed_ for all households' together, pooled_ for the pool's demand"]
  grouping: [text, "all, decile, household_type, or a covariate under the study's groupings"]
  level: [text, The group]
  budget_share: [float, The good's share in all that the group spends at the baseline]
  sample: [integer, Households in the sample]
  transfer: [float, Revenue handed back a year]
  income_change: [float, "Change in disposable income a year, under a joint reform", 0]
  feedback_income: [float, "Change in income a year that the twins or a projection give, with any exogenous shock", 0]
  gain: [float, "Change in welfare a year, negative for a loss: at baseline prices under constant shares, and otherwise at the new ones"]
  run_id: [text, The run's id]
  lower: [float, "The start of the confidence interval; null where none was estimated", null]
  upper: [float, Its end, null]
  source: [text, "The table that a run has the figure in: indicators, totals or deciles"]
  variable: [text, "Its indicator or column; in deciles, also gain_share and tax_share, which are over income"]
  search: [text, "Its name under the study's sweep, solve or optimise"]
  point: [integer, "Its number in the search, from 1"]

tables:
  households:
    comment: The harmonised households of both surveys. Further columns are the surveys' covariates
    key: [country, survey, household_id]
    columns:
      country: ~
      survey: ~
      household_id: ~
      weight: ~
      income: ~
      persons: ~
      children: [float, Members under 14]
  expenditures:
    comment: The budget survey's spending, repaired, uprated and without imputed rent; under the method engel, the income survey's too. No row means no purchase
    key: [country, survey, household_id, coicop]
    columns:
      country: ~
      survey: ~
      household_id: ~
      coicop: ~
      amount: [float, "Spending a year, taxes included"]
  goods:
    comment: The goods of each country's budget survey
    key: [country, coicop]
    columns:
      country: ~
      coicop: ~
      category: [text, "Its broad category (Capéau et al. 2022, Appendix C); null if none covers it"]
      buyers: [integer, Sample households that spend on it]
  surveys:
    comment: What each survey was read as
    key: [country, survey]
    columns:
      country: ~
      survey: ~
      format: [text, Its format]
      classification: [text, "The edition of COICOP of its codes, if known"]
      income_year: [integer, "The year of its incomes, if known"]
      income_factor: [float, What uprating and the exchange rate multiplied its incomes by]
      simulated: [boolean, Whether its incomes are EUROMOD's simulated ones]
  spending_factors:
    comment: What scaling to the national accounts multiplies every household's spending by
    key: [country, coicop]
    columns:
      country: ~
      coicop: ~
      factor: [float, 1 unless the study scales]
  matches:
    comment: Each income survey household's donor in the budget survey
    key: [country, household_id]
    columns:
      country: ~
      household_id: ~
      donor_id: [text, The donor's household_id in the budget survey]
      distance: [float, "The distance between them: by default Mahalanobis, between their fitted shares"]
      scale: [float, The household's baseline spending on each good is the donor's times this]
  match_categories:
    comment: The two-part model of each category of spending
    key: [country, category]
    columns:
      country: ~
      category: [text, The category's name]
      buyers: [integer, Donors that spend on it]
      model: [text, "probit, penalised probit, bought by all, or why it was not fitted"]
      pseudo_r2: [float, "Share of the variance of its income share that the model explains"]
      used: [boolean, Whether it enters the distance]
  match_coefficients:
    comment: The regressions behind the imputation
    key: [country, category, equation, regressor]
    columns:
      country: ~
      category: [text, "The category, or all for total spending"]
      equation: [text, "probit and log share; or under engel, log spending, logit and budget share"]
      regressor: [text, Its name. Regressors are centred on the donors' means]
      coefficient: [float, Its estimate]
      standard_error: [float, "Unweighted, and not robust; null where the data do not identify it"]
  match_covariates:
    comment: Each covariate's weighted mean, or each level's share of households, in both surveys
    key: [country, covariate, level]
    columns:
      country: ~
      covariate: [text, Its name]
      level: [text, One of its values; empty for a number]
      budget: [float, In the budget survey]
      income: [float, In the income survey]
  match_quantiles:
    comment: Weighted percentiles over households in both surveys, for Q-Q plots
    key: [country, variable, percentile]
    columns:
      country: ~
      variable: [text, "income, or spending: observed in the budget survey, and imputed in the other"]
      percentile: [integer, 1 to 99]
      budget: [float, In the budget survey]
      income: [float, In the income survey]
  match_ventiles:
    comment: Income shares by twentieth of households, observed in the budget survey and imputed in the other
    key: [country, survey, category, ventile]
    columns:
      country: ~
      survey: ~
      category: [text, "The category, or all for total spending"]
      ventile: [integer, "1 (lowest household income) to 20, of the donors or the recipients"]
      mean_income: [float, Of its households]
      share: [float, Its spending over its income]
      mean_share: [float, The mean of its households' own shares]
  match_correlations:
    comment: Weighted correlations among numeric covariates and the categories' income shares, in both surveys
    key: [country, first, second]
    columns:
      country: ~
      first: [text, A covariate or category]
      second: [text, Another]
      block: [text, "within covariates, between, or within spending"]
      budget: [float, In the budget survey]
      income: [float, In the income survey]
  match_reuse:
    comment: How often donors are used
    key: [country, uses]
    columns:
      country: ~
      uses: [integer, Recipients of one donor]
      donors: [integer, Donors with so many]
  match_scores:
    comment: Split-sample errors in mean spending by subgroup, as shares of the truth
    key: [country, category, grouping]
    columns:
      country: ~
      category: [text, The category of spending]
      grouping: [text, "What forms the subgroups, such as decile or children"]
      error: [float, "Of one half of the budget survey imputed from the other, against its own spending"]
      sampling_error: [float, Of the other half's own means against the same]
  match_statistics:
    comment: Summaries of the match's quality
    key: [country, statistic]
    columns:
      country: ~
      statistic: [text, "Its name, such as median_distance or split_error"]
      value: [float, Its value]
  coverage:
    comment: Baseline totals beside the budget survey's and the national accounts', without imputed rent
    key: [country, item]
    columns:
      country: ~
      item: [text, "Spending on a COICOP division or on all, or the revenue of vat or excises"]
      results: [float, "In the population, before any scaling to the accounts"]
      budget_survey: [float, "In the budget survey, for the population's number of households"]
      national_accounts: [float, "As the study gives them, if it does"]
  prices:
    comment: Each good's prices and tax rates. Unit prices where the taxes give one, else an index with baseline producer price 1
    key: [scenario, country, coicop]
    columns:
      scenario: ~
      country: ~
      coicop: ~
      consumer_price: [float, Price with all taxes]
      producer_price: [float, Price without them]
      price_change: [float, "Consumer price over the baseline's, minus one"]
      implicit_tax_rate: [float, "Consumer price over producer price, minus one"]
      vat_rate: [float, VAT as a share of the price before VAT]
      specific_rate: [float, "Specific excise per unit, with any top-up to a minimum"]
      ad_valorem_rate: [float, Ad valorem excise as a share of the consumer price]
      unit: [text, "The unit of the prices, where the taxes name one"]
      vat_class: [text, "Its VAT class, such as reduced or exempt, if it has just one"]
      unverified: [text, "The unverified figures that its baseline taxes rest on, if any"]
      carbon_direct: [float, "Of the producer price, the carbon price on burning one unit; null without an economy", null]
      carbon_domestic: [float, "Of the producer price, that on the country's industries", null]
      carbon_imported: [float, "Of the producer price, that on industries abroad", null]
      emissions_direct: [float, Tonnes from burning one unit, null]
      emissions_domestic: [float, Tonnes from making one unit in the country, null]
      emissions_imported: [float, Tonnes from making one unit abroad, null]
  household_results:
    comment: Every household under every scenario, in money per household
    key: [scenario, country, household_id]
    columns:
      scenario: ~
      country: ~
      household_id: ~
      weight: ~
      persons: ~
      equivalence_scale: [float, Adult equivalents]
      decile: ~
      behaviour: [text, "The behaviour that it follows: the scenario's, unless its income or spending rules that out"]
      income: ~
      transfer: ~
      income_change: ~
      feedback_income: ~
      expenditure: ~
      saving: [float, "Income, its change and the transfer, less expenditure"]
      vat: ~
      excise_specific: ~
      excise_ad_valorem: ~
      welfare: [float, "Real budget a year (Capéau et al. 2022, Table 7); null without spending"]
      gain: ~
      carbon_cost: ~
      carbon_direct: ~
      carbon_domestic: ~
      carbon_imported: ~
      emissions: ~
      emissions_direct: ~
      emissions_domestic: ~
      emissions_imported: ~
      compensating_variation: ~
      equivalent_variation: ~
      fixed_basket_cost: ~
      behavioural_cost: ~
  household_goods:
    comment: A view of household_results by good. No row means no purchase
    key: [scenario, country, household_id, coicop]
    view: household_goods.sql
    columns:
      scenario: ~
      country: ~
      household_id: ~
      coicop: ~
      weight: ~
      persons: ~
      equivalence_scale: [float, Adult equivalents]
      decile: ~
      expenditure: ~
      quantity: [float, Expenditure over the consumer price in the table prices]
      vat: ~
      excise_specific: ~
      excise_ad_valorem: ~
      carbon_cost: ~
      carbon_direct: ~
      carbon_domestic: ~
      carbon_imported: ~
      emissions: ~
      emissions_direct: ~
      emissions_domestic: ~
      emissions_imported: ~
  household_responses:
    comment: Under a demand system, each household's change in the quantity of each group that it buys
    key: [scenario, country, household_id, good]
    columns:
      scenario: ~
      country: ~
      household_id: ~
      good: ~
      quantity_change: [float, "Over the baseline's, minus one"]
  deciles:
    comment: Means over persons of equivalised amounts, by decile
    key: [scenario, country, decile]
    columns:
      scenario: ~
      country: ~
      decile: ~
      income: ~
      expenditure: ~
      tax: ~
      gain: ~
      transfer: ~
      income_change: ~
      feedback_income: ~
      vat: ~
      excise_specific: ~
      excise_ad_valorem: ~
      winners: [float, Share of persons whose household gains more than 0.005 a year]
      losers: [float, Share of persons whose household loses more than 0.005 a year]
      population: [float, Persons in the population]
      sample: ~
      carbon_cost: ~
      carbon_direct: ~
      carbon_domestic: ~
      carbon_imported: ~
      emissions: ~
      emissions_direct: ~
      emissions_domestic: ~
      emissions_imported: ~
      compensating_variation: ~
      equivalent_variation: ~
      fixed_basket_cost: ~
      behavioural_cost: ~
  unrecycled_deciles:
    comment: The gain in deciles that a scenario with a carbon price would have without its recycling, and before any feedback
    key: [scenario, country, decile]
    columns:
      scenario: ~
      country: ~
      decile: ~
      gain: ~
  rebates:
    comment: What each scenario with recycling hands back
    key: [scenario, country]
    columns:
      scenario: ~
      country: ~
      pool: [float, The revenue to hand back a year]
      amount: [float, "For each person, household or adult equivalent; else the share of income, or of the tax that is cut"]
  decile_goods:
    comment: Means over persons of equivalised spending and tax, by decile and good
    key: [scenario, country, decile, coicop]
    columns:
      scenario: ~
      country: ~
      decile: ~
      coicop: ~
      expenditure: ~
      tax: ~
      carbon_cost: ~
      emissions: ~
  totals:
    comment: Weighted sums over households
    key: [scenario, country]
    columns:
      scenario: ~
      country: ~
      vat: ~
      excise_specific: ~
      excise_ad_valorem: ~
      transfer: ~
      income_change: ~
      feedback_income: ~
      net_revenue: [float, "All of these taxes and carbon_cost, less transfers and the change in incomes"]
      income: ~
      expenditure: ~
      gain: ~
      households: [float, Households in the population]
      population: [float, Persons in the population]
      carbon_cost: ~
      carbon_direct: ~
      carbon_domestic: ~
      carbon_imported: ~
      emissions: ~
      emissions_direct: ~
      emissions_domestic: ~
      emissions_imported: ~
      compensating_variation: ~
      equivalent_variation: ~
      fixed_basket_cost: ~
      behavioural_cost: ~
  good_totals:
    comment: Weighted sums over households, by good
    key: [scenario, country, coicop]
    columns:
      scenario: ~
      country: ~
      coicop: ~
      expenditure: ~
      vat: ~
      excise_specific: ~
      excise_ad_valorem: ~
      carbon_cost: ~
      emissions: ~
  indicators:
    comment: Inequality, poverty and progressivity, over persons
    key: [scenario, country, indicator]
    columns:
      scenario: ~
      country: ~
      indicator: [text, "Its name, such as gini or poverty_rate"]
      value: [float, "Rates and indices are fractions; null where it is undefined"]
      standard_error: [float, Null where none was estimated]
      lower: ~
      upper: ~
  intervals:
    comment: "Under uncertainty, the errors of indicators, totals and deciles, and of their differences from the baseline"
    key: [scenario, country, source, decile, variable, measure]
    columns:
      scenario: ~
      country: ~
      source: ~
      decile: [integer, "Its decile; null for everybody"]
      variable: ~
      measure: [text, "level, or change: the scenario's less the baseline's"]
      value: [float, The estimate]
      standard_error: [float, From all three sources together]
      lower: ~
      upper: ~
      sampling_error: [float, "The standard error from resampling the population's survey alone"]
      imputation_error: [float, "That from resampling the donors, refitting and rematching alone; null without a match"]
      demand_error: [float, "That from the demand system's parameters alone; null without one"]
  group_results:
    comment: Means over persons of equivalised amounts, and shares of persons, by group of households
    key: [scenario, country, grouping, level]
    columns:
      scenario: ~
      country: ~
      grouping: ~
      level: ~
      sample: ~
      population: [float, Persons in the population]
      income: ~
      expenditure: ~
      tax: ~
      transfer: ~
      gain: ~
      winners: [float, Share of persons whose household gains more than 0.005 a year]
      losers: [float, Share of persons whose household loses more than 0.005 a year]
      poverty_rate: [float, "Share below the baseline's poverty line, by income plus gain"]
      energy_poverty: [float, "Share whose baseline home energy, at the new prices, costs over twice the baseline's median share of income"]
      transport_poverty: [float, "The same for motor fuel and local transport"]
  decile_spread:
    comment: Quantiles over persons of the gain inside each decile
    key: [scenario, country, decile, measure]
    columns:
      scenario: ~
      country: ~
      decile: ~
      measure: [text, "gain, equivalised; or gain_share, over the income of households that have over 100 a year"]
      sample: ~
      p10: [float, The first decile]
      p25: [float, The lower quartile]
      p50: [float, The median]
      p75: [float, The upper quartile]
      p90: [float, The ninth decile]
  gain_parts:
    comment: The mean over persons of the equivalised gain, split by instrument. The parts add up to gain in deciles
    key: [scenario, country, decile, instrument]
    columns:
      scenario: ~
      country: ~
      decile: ~
      instrument: [text, "vat, excises, carbon, prices (before tax), transfer, income, or response (to the new prices)"]
      sample: ~
      gain: ~
  search_points:
    comment: The scenarios that a sweep tried, that solve found, or that optimise found on the frontier
    key: [search, country, point]
    columns:
      search: ~
      kind: [text, "sweep, solve or optimise"]
      country: ~
      point: ~
      settings: [text, "The values that vary, by their keys, as JSON"]
      reached: [text, "The target's figure or the objectives, by their names, as JSON; null in a sweep"]
      definition: [text, "The whole scenario, as JSON that a study can take"]
      sample: ~
  search_results:
    comment: The figures at each of search_points
    key: [search, country, point, source, decile, variable]
    columns:
      search: ~
      country: ~
      point: ~
      source: ~
      decile: [integer, "Its decile; null for everybody"]
      variable: ~
      value: [float, Its value]
      change: [float, That less the baseline's]
  group_budgets:
    comment: Each group's baseline basket
    key: [country, grouping, level, coicop]
    columns:
      country: ~
      grouping: ~
      level: ~
      coicop: ~
      budget_share: ~
      sample: ~
  inflation_rates:
    comment: A view of each group's own inflation, which is the rise in the cost of its baseline basket
    key: [scenario, country, grouping, level]
    view: inflation_rates.sql
    columns:
      scenario: ~
      country: ~
      grouping: ~
      level: ~
      inflation: [float, The sum of its goods' contributions]
      sample: ~
  inflation_contributions:
    comment: A view of inflation_rates by good
    key: [scenario, country, grouping, level, coicop]
    view: inflation_contributions.sql
    columns:
      scenario: ~
      country: ~
      grouping: ~
      level: ~
      coicop: ~
      budget_share: ~
      price_change: [float, "Consumer price over the baseline's, minus one"]
      contribution: [float, Their product]
  economy:
    comment: The input-output table, if the study has one
    columns:
      format: [text, Its format]
      year: [integer, "Its year, if known"]
      currency: [text, Of its money]
      regions: [integer, After any aggregation]
      sectors: [integer, In each region]
      emissions: [text, "Where they come from: accounts, fuel inputs or the table's own; null if it has none"]
      gases: [text, Those that they cover]
  sectors:
    comment: The table's sectors, in its own money
    key: [country, sector]
    columns:
      country: &region [text, "A region of the table: two letters, ROW for the rest of the world, or the study's group"]
      sector: ~
      output: [float, At basic prices]
      emissions: [float, Its own tonnes of CO2 equivalent]
      output_multiplier: [float, World output for one unit of final demand]
      emission_multiplier: [float, Tonnes in the world for one unit of final demand]
  sector_prices:
    comment: The change in each sector's basic price, in scenarios with a carbon price or costs
    key: [scenario, country, sector]
    columns:
      scenario: ~
      country: *region
      sector: ~
      price_change: [float, "Over the baseline's, minus one, before any border charge on it"]
  carbon_revenue:
    comment: Who collects the carbon price on industries and whose purchases hold it, in the table's money and year
    key: [scenario, country]
    columns:
      scenario: ~
      country: *region
      industries: [float, Collected on its industries' emissions]
      border: [float, Collected on its imports]
      in_final_demand: [float, "Contained in all of its final demand, the table's discrepancies included"]
  carbon_terms:
    comment: The carbon price in each country of the study, in the survey's money
    key: [scenario, country]
    columns:
      scenario: ~
      country: ~
      direct_price: [float, "For a tonne from households' own fuel, above any existing price"]
      revenue: [float, "What its government collects from industries and at the border; null where it has a proxy"]
  bridge:
    comment: The sectors behind each good, at basic prices
    key: [country, coicop, sector]
    columns:
      country: ~
      coicop: ~
      sector: ~
      share: [float, Of what is spent on the good before tax]
  sector_coverage:
    comment: The population's baseline totals beside the table's household demand, in the survey's money
    key: [country, sector]
    columns:
      country: ~
      sector: [text, A sector of the table; null for the fuel that households burn]
      survey_spending: [float, "Before tax, through the bridge"]
      table_spending: [float, "With imputed rent; null where the country has a proxy"]
      survey_emissions: [float, Tonnes]
      table_emissions: [float, "Tonnes; for households' own fuel, the accounts' if they have it"]
  demand_groups:
    comment: Each good's group in the demand systems
    key: [country, coicop]
    columns:
      country: ~
      coicop: ~
      good: ~
  demand_parameters:
    comment: The demand systems' parameters
    key: [country, system, parameter, good, other]
    columns:
      country: ~
      system: ~
      parameter: [text, "Its name in the paper, such as beta or xi"]
      good: ~
      other: ~
      value: [float, Its value]
      standard_error: [float, Null where none was estimated]
  elasticities:
    comment: The demand systems' elasticities, at the country's means or, for CBS and Rotterdam, its last shares
    key: [country, system, kind, good, other]
    columns:
      country: ~
      system: ~
      kind: ~
      good: ~
      other: ~
      value: [float, Its value]
      standard_error: [float, Null where none was estimated]
  demand_statistics:
    comment: The fit, stability and tests of estimated demand systems, and the gaps in given elasticities
    key: [country, system, statistic, good]
    columns:
      country: ~
      system: ~
      statistic: [text, "Its name, such as r_squared or symmetry"]
      good: ~
      value: [float, Its value]
      p_value: [float, Null where it is no test]
  adjustment_paths:
    comment: Elasticities by period after a lasting change, in systems with error correction
    key: [country, system, kind, good, other, period]
    columns:
      country: ~
      system: ~
      kind: ~
      good: ~
      other: ~
      period: [integer, From 1]
      value: [float, Its value]
  group_elasticities:
    comment: The same at the means of each group of households, where a system has groups
    key: [country, system, households, kind, good, other]
    columns:
      country: ~
      system: ~
      households: [text, "The group, such as single, below median"]
      kind: ~
      good: ~
      other: ~
      value: [float, Its value]
      standard_error: [float, Null where none was estimated]
      sample: ~
  macro_results:
    comment: Relative changes from the baseline under feedback, in every region of the table
    key: [scenario, country, variable, component, sector]
    columns:
      scenario: ~
      country: *region
      variable: &variable [text, "consumption at baseline prices, for countries with a survey; income; output; or emissions on its territory"]
      component: [text, "total, or its parts: direct, own_feedback and spillover"]
      sector: [text, "Null for the whole country. Under emissions, households is their own fuel"]
      value: [float, The relative change]
  spillovers:
    comment: Each whole country's spillover in macro_results, by the region where the shock began. No row means none
    key: [scenario, country, variable, origin]
    columns:
      scenario: ~
      country: *region
      variable: *variable
      origin: [text, The region whose households or other final demand were shocked]
      value: [float, The relative change in the country]
  linearised_results:
    comment: The linearised twins' relative changes, beside the exact ones
    key: [scenario, steps, country, variable, good]
    columns:
      scenario: ~
      steps: [text, "Their number, or the numbers that Richardson's extrapolation combines, as in 1, 2, 4"]
      country: ~
      variable: [text, "consumption, income or output"]
      good: [text, "For consumption: the group, or under constant shares the good's code"]
      value: [float, The linearised change]
      exact: [float, The exact change]
      error: [float, "value over exact, less 1; null where exact is zero"]
  multipliers:
    comment: The twins' multipliers at the baseline, where a scenario asks for them, as elasticities with all feedback
    key: [scenario, cause, effect, country, item, origin, origin_item]
    columns:
      scenario: ~
      cause: [text, "What changes in origin: price, income, consumption, output, or final_demand as a share of the seller's output"]
      effect: [text, "What responds in country: income, consumption or output"]
      country: *region
      item: [text, "The group of goods or the sector that responds; null for income"]
      origin: [text, The region of the cause]
      origin_item: [text, "Its group of goods or its sector; null for income"]
      value: [float, The relative change in the effect for a relative change of 1 in the cause]
  projections:
    comment: The macro model's levels over time, in the table's money
    key: [scenario, country, year, variable, sector]
    columns:
      scenario: ~
      country: *region
      year: &year [integer, From the table's own]
      variable: [text, "Such as gdp, employment or emissions. Volumes are at the first year's prices"]
      sector: [text, Null for the whole country]
      value: [float, Its level]
  projection_quintiles:
    comment: The accounts of each fifth of households in the macro model, in the table's money
    key: [scenario, country, year, quintile, variable]
    columns:
      scenario: ~
      country: *region
      year: *year
      quintile: [integer, "By income, 1 (poorest) to 5"]
      variable: [text, "income, spending, new_homes, assets and debt at current prices; consumption and the stocks of durables at the first year's"]
      value: [float, Their sum]
  projection_parameters:
    comment: Every parameter that the macro model used
    key: [parameter, country, sector, item]
    columns:
      parameter: [text, Its name in a study]
      country: [text, Null where it is the same in all]
      sector: [text, Null where it is the same in all]
      item: [text, "Such as a skill or a pair of inputs; null where it is the same for all"]
      value: [float, Its value]
      source: [text, "assumed, estimated, table, study, or where it stands in Kratena et al. (2017)"]
  projection_checks:
    comment: How closely each year was solved
    key: [scenario, year, measure]
    columns:
      scenario: ~
      year: *year
      measure: [text, "iterations; a block, for its largest residual; or an identity, for its largest relative gap"]
      value: [float, Its value]
  scenarios:
    comment: The study's scenarios
    columns:
      scenario: ~
      position: [integer, Its place in the study; the baseline is 0]
      description: [text, The study's words for it]
      settings: [text, "What it changes, as JSON"]
  countries:
    comment: The study's countries
    columns:
      country: ~
      name: [text, Its name in the study]
      currency: [text, "The currency of its amounts, if the study names it"]
      settings: [text, "Its surveys' layouts, its matching and its baseline taxes, as JSON"]
  runs:
    comment: The run that made these results
    columns:
      run_id: ~
      name: [text, The study's name]
      description: [text, The study's description]
      synthetic: [boolean, Whether the study says that its data are synthetic]
      started: [timestamp, "When it started, in UTC"]
      seconds: [float, How long the stages took]
      seed: [integer, The seed of the draws among equally near donors]
      equivalence_scale: [text, The study's equivalence scale]
      rank_by: [text, What the deciles rank]
      whopays_version: [text, The version of whopays]
      format_version: [integer, The version of this database's format]
      versions: [text, "The versions of Python and the libraries, and the start of the code's hash, as JSON"]
      stage_seconds: [text, "Seconds by stage, summed over countries, as JSON"]
      settings: [text, "The study's settings that are of no one country or scenario, as JSON", null]
  stages:
    comment: The run's stages, and which of them it had to compute
    columns:
      run_id: ~
      stage: [text, "Its kind, such as ingest or simulate"]
      country: [text, Two-letter code; null for the whole study]
      part: [text, "The survey or block, where a country has several such stages"]
      reused: [boolean, Whether its tables came from an earlier run]
      seconds: [float, How long it took]
      key: [text, "The hash of its inputs' content, its settings and the code"]
  inputs:
    comment: The files that the run read
    columns:
      run_id: ~
      country: [text, Two-letter code; null for the study's own files]
      role: [text, What the file is to the study]
      path: [text, The file's name]
      bytes: [integer, Its size]
      sha256: [text, The hash of its content]
  notes:
    comment: Every repair, exclusion and assumption
    columns:
      country: [text, Two-letter code; null for the whole study]
      stage: [text, The stage that made the note]
      survey: [text, "budget or income, if it is about one survey"]
      scenario: [text, "The scenario, if it is about one"]
      level: [text, "warning if it needs a look before results are quoted, else info"]
      topic: [text, A fixed name for this kind of note]
      count: [integer, "How many households, goods or other things the message is about"]
      message: [text, "What was found, and what was done"]
