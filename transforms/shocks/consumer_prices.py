"""The shock `consumer_prices`: changes in prices after tax."""

from typing import Annotated

from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.values import ByCode, Change, shorthand_for
from whopays.transforms.shocks.shock import PriceShock, Shock
from whopays.transforms.shocks.wording import lines_by_value

CONSUMER_PRICES: Shock[dict[str, float]] = Shock(
    settings=Annotated[ByCode[Change], shorthand_for(ALL)],
    description=(
        'Changes in the prices that consumers pay, by code, as in `{"0111": +5%}`. The tax rates'
        " stay as they are, so it is the producer price that moves."
    ),
    position=50,
    is_by_code=True,
    numbers_are="changes",
    describe=lambda changes: lines_by_value(changes, "Consumer prices {} for {}", sign="+"),
    apply=lambda changes, context: PriceShock(consumer=context.by_code(changes)),
)
