"""What a scenario's shocks ask of the economy, in the two forms that its models know."""

from typing import NamedTuple

from whopays.catalog.study.scenario import Scenario
from whopays.transforms.shocks.carbon_price import CarbonPrice
from whopays.transforms.shocks.costs import CostPush
from whopays.transforms.shocks.shock import SHOCKS


class CostShocks(NamedTuple):
    """The carbon prices and cost pushes of one scenario."""

    carbon_prices: tuple[CarbonPrice, ...]
    cost_pushes: tuple[CostPush, ...]


def cost_shocks_of(scenario: Scenario) -> CostShocks:
    """Gather what each of a scenario's shocks does `in_economy`."""
    carbon_prices = []
    cost_pushes = []
    for key, settings in scenario.shocks.items():
        in_economy = SHOCKS[key].in_economy
        for cost in in_economy(settings) if in_economy else ():
            if isinstance(cost, CarbonPrice):
                carbon_prices.append(cost)
            elif isinstance(cost, CostPush):
                cost_pushes.append(cost)
            else:
                raise TypeError(f"The shock {key} gave neither a CarbonPrice nor a CostPush.")
    return CostShocks(tuple(carbon_prices), tuple(cost_pushes))
