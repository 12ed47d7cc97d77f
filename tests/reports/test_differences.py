"""The differences between outcomes that the disclosure rules look at."""

import numpy as np
import pytest

from whopays.reports.disclosure.cells import Affected
from whopays.reports.disclosure.differences import EarlierOutcomes
from whopays.reports.disclosure.outcomes import Outcome


def random_outcome(random):
    return Outcome(
        rates={"all": random.choice([0, 0.1, 0.2], (2, 3), p=[0.6, 0.3, 0.1])},
        income_change=random.choice([0.0, 50.0], 3) if random.random() < 0.2 else None,
        scheme=random.choice(["per_capita", "per_household"]),
        transfer=random.choice([0.0, 10.0, 20.0], 3) if random.random() < 0.6 else None,
    )


def affected_by_subtraction(outcome, other):
    differs = outcome.rates["all"] != other.rates["all"]
    affected = [Affected.buyers_of(goods) for goods in differs if goods.any()]
    if outcome.income_change is not None and other.income_change is not None:
        affected.append(Affected.marked(outcome.income_change != other.income_change))
    have_transfers = outcome.transfer is not None and other.transfer is not None
    if have_transfers and outcome.scheme == other.scheme:
        affected.append(Affected.marked((outcome.transfer > 0) != (other.transfer > 0)))
    return affected


@pytest.mark.parametrize("seed", range(3))
def test_no_pair_of_outcomes_is_missed(seed):
    random = np.random.default_rng(seed)
    outcomes = [random_outcome(random) for _ in range(40)]
    hidden = random.random((40, 2)) < 0.3
    earlier = EarlierOutcomes("all", len(outcomes))
    for position, outcome in enumerate(outcomes):
        expected = {
            (tuple(hidden[before]), affected)
            for before in range(position)
            for affected in affected_by_subtraction(outcome, outcomes[before])
        }
        found = {
            (tuple(hidden[before]), affected)
            for before, affected in earlier.differences(outcome)
            if before is not None
        }
        assert found == expected
        earlier.add(position, outcome, hidden[position])


def test_many_rates_on_the_same_goods_make_one_difference():
    outcomes = [Outcome({"all": np.array([[rate, 0.0]])}) for rate in np.linspace(0.1, 0.2, 100)]
    earlier = EarlierOutcomes("all", len(outcomes))
    for position, outcome in enumerate(outcomes[:-1]):
        earlier.add(position, outcome, np.zeros(3, np.bool_))
    buyers = Affected.buyers_of(np.array([True, False]))
    assert earlier.differences(outcomes[-1]) == [(None, buyers), (0, buyers)]
