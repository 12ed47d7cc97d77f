# Production defaults, printed by examples/estimation/us_costs.py. See docs/methods/estimation.md.
# Source: WIOD, November 2016 release (CC BY 4.0): the United States, 55 industries, 2000-2014.
# Method: translog cost shares by group, with industry fixed effects and a trend.
# The rule: each estimate is averaged with an assumed prior, weighted by their precisions. Its
# error is the larger of the regression's and a jackknife's over 5 blocks of years.
# - substitution: the prior is 0.5 +/- 0.25, and the result is kept within 0 to 1.5.
# - factor_bias: the trend that those elasticities leave, at a constant wage per hour. The prior
#   is 0 +/- 0.005, and the results are shifted so that the group's mean shares still sum to one.
# - tfp_growth: as measured, less labour's share of labour-augmenting growth of 0.0073 a year.
# A line's comment gives the data's mean weight in it. The rest is the prior's.
substitution:
  "A": {capital-labour: 0.50, capital-energy: 0.50, capital-materials: 0.48, labour-energy: 0.50, labour-materials: 0.52, energy-materials: 0.49}  # agriculture, 2%
  "B": {capital-labour: 0.50, capital-energy: 0.49, capital-materials: 0.57, labour-energy: 0.51, labour-materials: 0.48, energy-materials: 0.50}  # mining, 1%
  "10-15;18;25-33": {capital-labour: 0.81, capital-energy: 0.50, capital-materials: 0.00, labour-energy: 0.48, labour-materials: 0.07, energy-materials: 0.50}  # other manufacturing, 18%
  "16-17;20-24": {capital-labour: 0.72, capital-energy: 0.50, capital-materials: 0.42, labour-energy: 0.50, labour-materials: 0.14, energy-materials: 0.46}  # basic materials, 9%
  "19": {capital-labour: 0.50, capital-energy: 0.40, capital-materials: 0.49, labour-energy: 0.48, labour-materials: 0.50, energy-materials: 0.46}  # refining, 4%
  "D": {capital-labour: 0.51, capital-energy: 0.46, capital-materials: 0.50, labour-energy: 0.37, labour-materials: 0.49, energy-materials: 0.50}  # electricity and gas, 2%
  "E-F": {capital-labour: 0.46, capital-energy: 0.48, capital-materials: 0.51, labour-energy: 0.46, labour-materials: 0.48, energy-materials: 0.53}  # water, waste and construction, 3%
  "H": {capital-labour: 0.47, capital-energy: 0.47, capital-materials: 0.53, labour-energy: 0.32, labour-materials: 0.49, energy-materials: 0.41}  # transport, 10%
  "G;I-N": {capital-labour: 0.42, capital-energy: 0.50, capital-materials: 0.19, labour-energy: 0.56, labour-materials: 0.75, energy-materials: 0.49}  # market services, 17%
  "O-T": {capital-labour: 0.71, capital-energy: 0.52, capital-materials: 0.36, labour-energy: 0.12, labour-materials: 0.98, energy-materials: 0.50}  # public and personal services, 18%
tfp_growth:
  "A": 0.0052  # agriculture
  "B": 0.0024  # mining
  "10-15;18;25-33": 0.0095  # other manufacturing
  "16-17;20-24": -0.0027  # basic materials
  "19": -0.0061  # refining
  "D": -0.0197  # electricity and gas
  "E-F": -0.0127  # water, waste and construction
  "H": 0.0027  # transport
  "G;I-N": 0.0025  # market services
  "O-T": -0.0060  # public and personal services
factor_bias:
  "A": {capital: 0.0115, labour: 0.0071, energy: -0.0007, materials: -0.0115}  # agriculture, 33%
  "B": {capital: 0.0025, labour: 0.0004, energy: -0.0013, materials: -0.0041}  # mining, 10%
  "10-15;18;25-33": {capital: 0.0061, labour: -0.0062, energy: -0.0056, materials: 0.0016}  # other manufacturing, 58%
  "16-17;20-24": {capital: 0.0059, labour: -0.0112, energy: -0.0097, materials: 0.0024}  # basic materials, 55%
  "19": {capital: -0.0071, labour: -0.0032, energy: 0.0022, materials: 0.0029}  # refining, 19%
  "D": {capital: 0.0100, labour: -0.0006, energy: -0.0075, materials: -0.0115}  # electricity and gas, 21%
  "E-F": {capital: 0.0079, labour: 0.0025, energy: 0.0000, materials: -0.0062}  # water, waste and construction, 36%
  "H": {capital: -0.0043, labour: -0.0067, energy: 0.0067, materials: 0.0051}  # transport, 51%
  "G;I-N": {capital: 0.0054, labour: -0.0047, energy: -0.0016, materials: 0.0007}  # market services, 58%
  "O-T": {capital: 0.0049, labour: -0.0024, energy: -0.0055, materials: 0.0024}  # public and personal services, 65%
