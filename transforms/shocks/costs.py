"""The shock `costs`: a rise in some sectors' unit costs, which travels down the supply chain.

`transforms/mrio` solves the input-output table for it.
"""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, TypeAlias, TypeVar

from pydantic import AfterValidator

from whopays.catalog.reference.codes import ALL
from whopays.catalog.study.economy import Members
from whopays.catalog.study.phrases import reach_in_words
from whopays.catalog.study.sections import Section
from whopays.catalog.study.values import OneOrMore, PassThrough, SignedChange, shorthand_for
from whopays.transforms.shocks.shock import Shock
from whopays.transforms.shocks.wording import pass_through_in_words

Value = TypeVar("Value")
SectorLabel = Annotated[
    str, AfterValidator(lambda label: ALL if label.casefold() == ALL else label)
]
BySector: TypeAlias = Annotated[dict[SectorLabel, Value], shorthand_for(ALL)]


class CostPush(Section):
    """A rise in the unit cost of some sectors in some countries.

    Parameters
    ----------
    change
        The rise as a share of the sector's price, as text with its sign, such as "+20%".
    countries, sectors
        Where costs rise. The defaults are the study's countries, and all sectors.
    pass_through
        The share of the cost that a sector puts on its price, as one number or by sector.
    buyers
        Who pays the rise: `all` of the sector's buyers, or `industries` alone.

    Examples
    --------
    >>> from whopays.extensions import CostPush
    >>> def dearer_mining(rise: float) -> list[CostPush]:
    ...     return [CostPush(change=f"{100 * rise:+}%", sectors=["B"])]
    >>> dearer_mining(0.25)[0].change
    0.25
    """

    change: SignedChange
    """The rise in the sector's unit cost, as a share of its price, such as `+20%`."""
    countries: Members | None = None
    """Where costs rise: regions of the table, `EU` or `all`. The default is the study's
    countries."""
    sectors: Members | None = None
    """The sectors whose costs rise, by the table's labels or by NACE codes. The default is all
    sectors."""
    pass_through: BySector[PassThrough] = {}
    """The share of this cost that a sector puts on its price. Give one number, or one for each
    sector. The default is 1."""
    buyers: Literal["all", "industries"] = "all"
    """Who pays the rise. With `industries`, only industries' purchases from these sectors become
    dearer, and households pay only what comes down the supply chain. Use it where another shock,
    such as an excise, already sets the price of what households buy from these sectors."""


def describe(pushes: Sequence[Mapping[str, Any]]) -> list[str]:
    """Describe each cost push."""
    lines = []
    for push in pushes:
        line = f"Unit costs {push['change'] * 100:+g}% for {reach_in_words(push)}"
        if push.get("buyers") == "industries":
            line += ", on sales to industries alone"
        lines.append(f"{line}. {pass_through_in_words(push)}")
    return lines


COSTS: Shock[Sequence[CostPush]] = Shock(
    settings=OneOrMore[CostPush],
    description=(
        "One or more rises in sectors' costs, which reach prices through the study's `economy`."
        " They add to each other, and to `producer_prices`."
    ),
    position=70,
    is_list=True,
    main_key="change",
    describe=describe,
    in_economy=tuple,
)
