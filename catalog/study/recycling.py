"""How a scenario hands its extra revenue back to households."""

import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from whopays.catalog.study.forms import Also, Written
from whopays.catalog.study.sections import Section
from whopays.catalog.study.values import Amount, Code, Several, Share

# The schemes that lower prices and pay no transfer, each with the name of the tax that it cuts.
TAX_CUTS = {"vat_cut": "VAT", "excise_cut": "excises"}

_SPAN = re.compile(r"(\d\d?) ?(?:to|-) ?(\d\d?)")


def _expand_span(given: object) -> object:
    """Turn a span of deciles, such as "1 to 3", into a list."""
    span = _SPAN.fullmatch(given) if isinstance(given, str) else None
    if span is None:
        return given
    return list(range(int(span[1]), int(span[2]) + 1))


Decile = Annotated[int, Field(ge=1, le=10)]
DecileSpan = Annotated[
    str, Written("a span, `1 to 3`", type="string", pattern=r"^\d\d? ?(to|-) ?\d\d?$")
]
Deciles = Annotated[
    Several[Decile], Field(min_length=1), BeforeValidator(_expand_span), Also(DecileSpan)
]


class Target(Section):
    """This section says which households receive a transfer. They must meet every condition."""

    deciles: Deciles | None = None
    """Only households in these deciles of the baseline receive the transfer. Decile 1 is the
    poorest. Write a list such as `[1, 2, 3]`, or a span such as `1 to 3`. The default is all
    deciles."""
    poor: bool | None = None
    """With `true`, only households below the baseline's poverty line receive the transfer. With
    `false`, only the others do. By default poverty does not matter."""
    where: dict[str, Annotated[Several[str], Field(min_length=1)]] = {}
    """Only households with these values in the survey's columns receive the transfer. Give each
    column one value, a list or a range, as in `{region: [ES6, ES7], children: 1 to 9}`."""

    @model_validator(mode="after")
    def _check_there_is_a_condition(self) -> Self:
        if self.deciles is None and self.poor is None and not self.where:
            raise ValueError("names nobody. Give deciles, poor or where.")
        return self


class Recycling(Section):
    """This section says how much of a scenario's extra revenue goes back, how, and to whom."""

    scheme: Literal[
        "own_extra_tax",
        "per_capita",
        "per_household",
        "per_adult_equivalent",
        "share_of_income",
        "direct_tax_cut",
        "vat_cut",
        "excise_cut",
        "labour_tax_cut",
    ]
    """The way in which the money goes back. `own_extra_tax` refunds each household its own extra
    tax. The three schemes that start with `per_` pay equal amounts, and `share_of_income` pays in
    proportion to income. The others cut a tax, and `labour_tax_cut` works only in a projection."""
    share: Share = 1.0
    """The share of the scenario's extra revenue that goes back, such as `50%`. The treasury keeps
    the rest."""
    amount: Annotated[Amount, Field(ge=0)] | None = None
    """A fixed amount of money a year for each person, household or adult equivalent, whatever the
    scenario raises. Only the three schemes that start with `per_` take it, and it cannot go with
    `share`, `pool` or `budget_neutral`. By default the revenue decides the amount."""
    target: Target | None = None
    """The conditions that a household must meet, all of them, to receive the transfer, as in
    `{deciles: 1 to 3}`. By default every household receives it."""
    budget_neutral: bool = False
    """Households pay some tax when they spend a transfer. With `true`, all transfers are scaled by
    one factor, so that their cost less that tax equals `share` of the extra revenue. At a share of
    100%, net revenue is then the baseline's. With `pool: government`, it is the government's
    balance that stays the baseline's."""
    pool: Literal["households", "government"] = "households"
    """The revenue that there is to hand back. With `households`, it is what households pay more in
    VAT, excises and the carbon cost of their purchases. With `government`, the carbon price that
    the country collects from its industries and at its border takes the place of the industries'
    carbon cost in those purchases."""
    tax: str | None = None
    """The name of the survey's column that holds the direct tax to cut, such as `income_tax`. The
    scheme `direct_tax_cut` needs it, and no other takes it."""
    goods: Annotated[Several[Code], Field(min_length=1)] | None = None
    """The codes of the goods whose rates fall under the schemes `vat_cut` and `excise_cut`, as in
    `["01", "045"]`. The default is all goods."""

    @model_validator(mode="after")
    def _check_keys_fit_the_scheme(self) -> Self:
        if (self.scheme == "direct_tax_cut") != (self.tax is not None):
            raise ValueError(
                "needs both scheme: direct_tax_cut and tax, the survey's column of the tax to cut."
            )
        if self.amount is not None:
            if not self.scheme.startswith("per_"):
                raise ValueError("has amount, which only per_capita and its like take. Give share.")
            if self.share != 1 or self.budget_neutral or self.pool != "households":
                raise ValueError(
                    "fixes the amount, so share, pool and budget_neutral cannot size it."
                )
        if self.goods and self.scheme not in TAX_CUTS:
            raise ValueError("has goods, which only vat_cut and excise_cut take.")
        if self.target and self.scheme in TAX_CUTS:
            raise ValueError("has a target, but everybody pays the same prices. Name goods.")
        if self.pool == "government" and self.scheme == "own_extra_tax":
            raise ValueError("gives each household its own extra tax, which needs no pool.")
        return self

    @property
    def is_transfer(self) -> bool:
        """Return whether the revenue goes back as money, and not through lower prices."""
        return self.scheme not in TAX_CUTS

    @property
    def covariates(self) -> list[str]:
        """Return the survey's columns that this recycling needs."""
        columns = list(self.target.where) if self.target else []
        if self.tax:
            columns.append(self.tax)
        return columns
