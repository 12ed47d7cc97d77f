"""The shock `excises`: new or changed duties on goods."""

from collections.abc import Mapping
from typing import Any

from whopays.catalog.study.phrases import goods_in_words
from whopays.catalog.study.scenario import Scenario
from whopays.catalog.study.taxes import Excises
from whopays.transforms.shocks.shock import PriceShock, Shock


def excises_of(scenario: Scenario) -> Excises:
    """Return a scenario's changes to excises."""
    return dict(scenario.shocks.get("excises", {}))


def describe(excises: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """Describe each code's new excise."""
    return [
        f"Excise on {goods_in_words([code])}: {_in_words(excise)}"
        for code, excise in excises.items()
    ]


def _in_words(excise: Mapping[str, Any]) -> str:
    unit = excise.get("per") or excise.get("unit") or "unit of the baseline's"
    phrases = []
    if "scale" in excise:
        phrases.append(f"{excise['scale'] * 100:+g}%")
    if "specific" in excise:
        phrases.append(f"{excise['specific']:g} per {unit}")
    if "ad_valorem" in excise:
        phrases.append(f"{excise['ad_valorem'] * 100:g}% of the price")
    if "minimum" in excise:
        phrases.append(f"at least {excise['minimum']:g} per {unit}")
    return " and ".join(phrases) or "unchanged"


EXCISES: Shock[Excises] = Shock(
    settings=Excises,
    description=(
        "The scenario's changes to excises, by code. What it does not name keeps its baseline"
        " value. A new specific excise also needs the good's baseline `price`."
    ),
    position=20,
    is_by_code=True,
    main_key="scale",
    describe=describe,
    apply=lambda excises, context: PriceShock(excises=excises),
)
