# The headings of docs/reference/study.md in their order, by the name of each section's class, with
# the page that explains the section. Other pages link to these headings, so keep their words.
#
# A section need not be listed. It then comes last, under a heading made from its class's name.
StudySettings: {heading: The study, see: guide/study.md}
CountrySettings: {heading: A country}
SurveySource: {heading: A survey, see: guide/surveys.md}
Periods: {heading: Periods}
ReplicateWeights: {heading: Replicate weights, see: "methods/uncertainty.md#the-surveys-design"}
Matching: {heading: Matching, see: methods/imputation.md}
Taxes: {heading: Taxes, see: guide/taxes.md}
Excise: {heading: An excise, see: "guide/taxes.md#excises"}
Uprating: {heading: Uprating, see: "guide/surveys.md#uprating"}
NationalAccounts: {heading: National accounts, see: "guide/study.md#national-accounts"}
Revenue: {heading: Revenue}
SeriesSource: {heading: A series, see: "methods/aids.md#the-series"}
FuelPrice: {heading: A fuel price, see: "methods/carbon.md#method"}
Scenario: {heading: A scenario, see: "guide/study.md#scenarios"}
CarbonPrice: {heading: A carbon price, see: methods/carbon.md}
BorderAdjustment: {heading: A border adjustment, see: "methods/carbon.md#method"}
CostPush: {heading: A cost push, see: methods/carbon.md}
Inflation: {heading: Inflation, see: methods/inflation.md}
PriceIndexFile: {heading: A price index, see: "methods/inflation.md#the-price-index"}
IncomeSource: {heading: New incomes, see: "guide/study.md#joint-reforms"}
Recycling: {heading: Recycling, see: "guide/study.md#recycling"}
Target: {heading: Recipients}
Feedback: {heading: Feedback, see: methods/twins.md}
FinalDemand: {heading: Final demand}
EconomySettings: {heading: The economy, see: guide/economy.md}
EmissionAccounts: {heading: Emission accounts, see: "guide/economy.md#emissions"}
BridgeFile: {heading: A bridge, see: "guide/economy.md#the-bridge"}
Margins: {heading: Margins}
Demand: {heading: Demand, see: methods/demand.md}
Les: {heading: The LES, see: methods/les.md}
Taylor: {heading: Taylor, see: methods/taylor.md, keeps_capital: true}
Aids: {heading: The AIDS, see: methods/aids.md}
Allocation: {heading: CBS and Rotterdam, see: methods/allocation.md, keeps_capital: true}
Elasticities: {heading: Elasticities, see: "methods/aids.md#your-own-elasticities"}
Projection: {heading: A projection, see: guide/projection.md}
Uncertainty: {heading: Uncertainty, see: methods/uncertainty.md}
Disclosure: {heading: Disclosure, see: "guide/exports.md#disclosure"}
Sweep: {heading: A sweep, see: "guide/search.md#sweep"}
Steps: {heading: Steps}
Solve: {heading: A solution, see: "guide/search.md#solve"}
Range: {heading: A range}
Goal: {heading: A goal, see: "guide/search.md#figures"}
Optimise: {heading: A frontier, see: "guide/search.md#optimise"}
Objective: {heading: An objective, see: "guide/search.md#figures"}
SavedFile: {heading: A file, see: "guide/surveys.md#files"}
File: {heading: A mapped file, see: "guide/surveys.md#mapping"}
