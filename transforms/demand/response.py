"""How households respond to one scenario under a demand system.

Within a group of goods a household keeps its own mix, so it has its own price for the group.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl

from whopays.catalog import Tables
from whopays.catalog.study.demand import DEMAND_SYSTEMS, model_name, systems_among
from whopays.catalog.tables.schemas import conform
from whopays.kernels import Flags, Floats, Ints, Outcomes
from whopays.transforms.demand.entries import DemandEntry, entry_of
from whopays.transforms.demand.system import Choices, DemandSystem
from whopays.transforms.households.baskets import Spending, positions


@dataclass(frozen=True)
class Systems:
    """A country's estimated demand systems, and the groups of goods that they share."""

    by_name: Mapping[str, DemandSystem]
    names: pl.Series  # of the groups, in alphabetical order
    groups: Ints  # for each of the survey's goods, the position of its group among those

    @classmethod
    def restore(cls, groups: pl.DataFrame, models: Mapping[str, pl.DataFrame]) -> Self:
        """Return the systems from the table `demand_groups`, and each one's model by its name."""
        systems = {
            name: entry_of(name, DemandEntry).restore(models[name])
            for name in systems_among(models)
        }
        names = groups["good"].unique().sort()
        return cls(systems, names, positions(groups["good"], names))

    @classmethod
    def of(cls, estimated: Tables | None) -> Self | None:  # OLD NAME
        if estimated is None:
            return None
        names = [name for name in DEMAND_SYSTEMS if model_name(name) in estimated]
        models = {name: estimated[model_name(name)] for name in names}
        return cls.restore(estimated["demand_groups"], models)


@dataclass(frozen=True)
class Response:
    """Households that face one scenario's prices, by group of goods, under a demand system."""

    system: DemandSystem
    people: pl.DataFrame  # a row for each household
    follows: Flags  # whether a household follows the system. The others keep their quantities
    spent: Floats  # households by groups, at the baseline
    prices: Floats  # households by groups, over the baseline's
    # Kinds of amount, such as VAT, by households by groups, at new prices and old quantities.
    amounts: Floats

    @classmethod
    def of(
        cls,
        systems: Systems,
        name: str,
        people: pl.DataFrame,
        spending: Spending,
        follows: Flags,
        price_change: Floats,
        shares: Floats,
    ) -> Self:
        """Sum the households' spending by group, for the system of this name.

        `price_change` is by good. `shares` is kinds of amount by goods, and has each kind's part in
        one unit of spending at the new prices.
        """
        # For one unit of baseline spending on a good: itself, its extra cost, and each amount.
        rates = np.vstack([np.ones_like(price_change), price_change, shares * (1 + price_change)])
        membership = np.eye(len(systems.names))[systems.groups].T  # groups by goods
        sums = spending.sums(membership[:, None] * rates).transpose(1, 2, 0)
        spent = sums[0]
        extra_cost = sums[1]
        prices = 1 + extra_cost / np.where(spent != 0, spent, np.inf)
        # Refunds inside a group can leave it with no price that means anything.
        has_prices = (prices > 0).all(axis=1) & ((spent != 0) | (extra_cost == 0)).all(axis=1)
        return cls(systems.by_name[name], people, follows & has_prices, spent, prices, sums[2:])

    def choose(self, extra: Floats) -> Choices:
        """Return the households' choices when each has this `extra` money to spend."""
        # A system leaves alone a household that spends nothing.
        spent = np.where(self.follows[:, None], self.spent, 0.0)
        return self.system.choose(self.people, spent, self.prices, extra)

    def induced(self, quantities: Floats) -> Floats:
        """Return what a move to these quantities adds to each kind of amount, by household."""
        added: Floats = np.einsum("khg,hg->kh", self.amounts, quantities - 1)
        return added


@dataclass(frozen=True)
class ResponseEffects:
    """What the households' response adds to the results at constant quantities."""

    follows: Flags
    quantities: Floats  # households by groups, over the baseline's. NaN where none is bought
    amounts: Floats  # kinds of amount by households
    spending: Floats
    # By household, and NaN unless it follows the system: the compensating variation, the equivalent
    # variation, the cost of the fixed basket, and the behavioural cost.
    variations: Floats

    @classmethod
    def of(cls, response: Response, extra: Floats, fixed_basket_cost: Floats) -> Self:
        """Return the effects when households have this `extra` money to spend.

        `fixed_basket_cost` is what each would pay more for its baseline quantities.
        """
        choices = response.choose(extra)
        behavioural_cost = choices.compensating - fixed_basket_cost
        variations = [choices.compensating, choices.equivalent, fixed_basket_cost, behavioural_cost]
        has_quantity = response.follows[:, None] & (response.spent != 0)
        return cls(
            follows=response.follows,
            quantities=np.where(has_quantity, choices.quantities, np.nan),
            amounts=response.induced(choices.quantities),
            spending=(response.spent * response.prices * (choices.quantities - 1)).sum(axis=1),
            variations=np.where(response.follows, variations, np.nan),
        )

    @property
    def behavioural_cost(self) -> Floats:
        """The compensating variation less the fixed basket's cost, which substitution lowers."""
        return np.asarray(self.variations[-1])

    def amend(self, outcomes: Outcomes, scenario: int, baseline_spending: Floats) -> None:
        """Add the effects to the outcomes at constant quantities of the scenario in this place."""
        outcomes.amounts[:, scenario] += self.amounts
        outcomes.expenditure[scenario] += self.spending
        outcomes.gain[scenario, self.follows] -= self.behavioural_cost[self.follows]
        welfare = baseline_spending + outcomes.gain[scenario]
        outcomes.welfare[scenario, self.follows] = welfare[self.follows]

    def table(
        self, people: pl.DataFrame, groups: pl.Series, scenario: str, country: str
    ) -> pl.DataFrame:
        """Return the rows of `household_responses`: one for each group that a household buys."""
        rows, columns = np.nonzero(~np.isnan(self.quantities))
        responses = pl.DataFrame(
            {
                "household_id": people["household_id"].gather(rows),
                "good": groups.gather(columns),
                "quantity_change": self.quantities[rows, columns] - 1,
            }
        )
        return conform("household_responses", responses, scenario=scenario, country=country)


Responded = ResponseEffects  # OLD NAME
