"""The shock `drought`: a smaller harvest, which makes food dearer."""

from whopays.extensions import PriceShock, Section, Share, Shock

FOOD = "01"
# Both numbers are assumed for this example, and rest on no estimate.
PRICE_FLEXIBILITY = 2.0  # the rise in crop prices, in %, for each 1% of the harvest that is lost
LARGEST_USUAL_LOSS = 0.3


class Drought(Section):
    """The keys that a scenario gives under `drought`."""

    harvest_loss: Share
    """This share of the harvest is lost."""
    crop_share: Share
    """Crops are this share of the price of food before tax."""


def apply(drought, context):
    """Raise the price of food before tax by `crop_share * PRICE_FLEXIBILITY * harvest_loss`."""
    is_unusual = drought.harvest_loss > LARGEST_USUAL_LOSS
    message = f"Over {LARGEST_USUAL_LOSS:.0%} of the harvest is lost, so prices may rise further."
    context.notes.warn("large_drought", is_unusual, message, context.scenario)
    rise = drought.crop_share * PRICE_FLEXIBILITY * drought.harvest_loss
    return PriceShock(producer=context.by_code({FOOD: rise}))


def describe(drought):
    """Return the report's lines. Here the settings come as a plain mapping."""
    return [
        f"A drought destroys {drought['harvest_loss'] * 100:g}% of the harvest",
        f"Crops are assumed to be {drought['crop_share'] * 100:g}% of the cost of food, and to get"
        f" {PRICE_FLEXIBILITY:g}% dearer for each 1% that is lost",
    ]


DROUGHT = Shock(
    settings=Drought,
    description="A loss of harvest, which raises the price of food before tax.",
    main_key="harvest_loss",
    apply=apply,
    describe=describe,
)
