"""The key `pass_through`: how much of a change in VAT or excises sellers pass on."""

from typing import Annotated

from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.values import ByCode, PassThrough, shorthand_for
from whopays.transforms.shocks.shock import PriceShock, Shock
from whopays.transforms.shocks.wording import lines_by_value

PASS_THROUGH: Shock[dict[str, float]] = Shock(
    settings=Annotated[ByCode[PassThrough], shorthand_for(ALL)],
    description=(
        "The share of a change in VAT or excises that reaches the consumer price, which the paper"
        " calls θ. Give one number, or one for each code. The default is 1."
    ),
    position=30,
    is_by_code=True,
    numbers_are="shares",
    describe=lambda shares: lines_by_value(
        {ALL: 1.0} | shares, "Assumed pass-through of {} for {}"
    ),
    apply=lambda shares, context: PriceShock(pass_through=shares),
)
