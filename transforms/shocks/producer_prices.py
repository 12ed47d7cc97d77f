"""The shock `producer_prices`: changes in prices before tax."""

from typing import Annotated

from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.values import ByCode, Change, shorthand_for
from whopays.transforms.shocks.shock import PriceShock, Shock
from whopays.transforms.shocks.wording import lines_by_value

PRODUCER_PRICES: Shock[dict[str, float]] = Shock(
    settings=Annotated[ByCode[Change], shorthand_for(ALL)],
    description=(
        'Changes in prices before tax, by code, as in `{"045": +10%}`. VAT and excises then apply'
        " to the new prices."
    ),
    position=40,
    is_by_code=True,
    numbers_are="changes",
    describe=lambda changes: lines_by_value(changes, "Producer prices {} for {}", sign="+"),
    apply=lambda changes, context: PriceShock(producer=context.by_code(changes)),
)
