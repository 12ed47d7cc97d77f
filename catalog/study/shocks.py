# ruff: noqa
from whopays.transforms.shocks.carbon_price import CarbonPrice as CarbonPrice  # OLD NAME
from whopays.transforms.shocks.costs import CostPush as CostPush  # OLD NAME
from whopays.transforms.shocks.inflation import Inflation as Inflation  # OLD NAME
