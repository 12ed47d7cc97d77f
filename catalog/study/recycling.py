"""How a scenario hands its extra revenue back."""

import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from whopays.catalog.study.forms import Also, Written
from whopays.catalog.study.sections import Section
from whopays.catalog.study.values import Amount, Code, Several, Share

TAX_CUTS = {"vat_cut": "VAT", "excise_cut": "excises"}


Decile = Annotated[int, Field(ge=1, le=10)]


def _spelt_out(given: object) -> object:
    span = re.fullmatch(r"(\d\d?) ?(?:to|-) ?(\d\d?)", given) if isinstance(given, str) else None
    return list(range(int(span[1]), int(span[2]) + 1)) if span else given


Span = Annotated[str, Written("a span, `1 to 3`", type="string", pattern=r"^\d\d? ?(to|-) ?\d\d?$")]
Deciles = Annotated[Several[Decile], Field(min_length=1), BeforeValidator(_spelt_out), Also(Span)]


class Target(Section):
    """A household must meet every condition."""

    deciles: Deciles | None = None
    """The baseline's deciles that receive it."""
    poor: bool | None = None
    """`true` for those below the baseline's poverty line."""
    where: dict[str, Annotated[Several[str], Field(min_length=1)]] = {}
    """Values of the survey's columns: `{region: [ES6, ES7], children: 1 to 9}`."""

    @model_validator(mode="after")
    def _names_somebody(self) -> Self:
        if self.deciles is None and self.poor is None and not self.where:
            raise ValueError("names nobody. Give deciles, poor or where.")
        return self


class Recycling(Section):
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
    """How the money goes back."""
    share: Share = 1.0
    """How much of the extra revenue goes back."""
    amount: Annotated[Amount, Field(ge=0)] | None = None
    """For the three schemes of equal amounts: a fixed one for each year, whatever the revenue."""
    target: Target | None = None
    """Who receives it: those who meet all of its conditions. The default is everybody."""
    budget_neutral: bool = False
    """Scales all transfers by one factor, so that their cost, less the tax paid out of them, is
    `share` of the extra revenue. At 100%, net revenue is the baseline's, or with the government's
    pool its balance is."""
    pool: Literal["households", "government"] = "households"
    """`households` is what they pay more in VAT, excises and carbon cost. With `government`, the
    carbon price that the country collects from industries and at the border takes the place of that
    in households' purchases."""
    tax: str | None = None
    """Under `direct_tax_cut`: the population's column with the tax to cut, such as `income_tax`."""
    goods: Annotated[Several[Code], Field(min_length=1)] | None = None
    """Under `vat_cut` and `excise_cut`: the goods whose rates fall. The default is all."""

    @model_validator(mode="after")
    def _keys_fit_the_scheme(self) -> Self:
        if (self.scheme == "direct_tax_cut") != (self.tax is not None):
            raise ValueError(
                "needs both scheme: direct_tax_cut and tax, the survey's column of the tax to cut."
            )
        if self.amount is not None and not self.scheme.startswith("per_"):
            raise ValueError("has amount, which only per_capita and its like take. Give share.")
        if self.amount is not None and (
            self.share != 1 or self.budget_neutral or self.pool != "households"
        ):
            raise ValueError("fixes the amount, so share, pool and budget_neutral cannot size it.")
        if self.goods and self.scheme not in TAX_CUTS:
            raise ValueError("has goods, which only vat_cut and excise_cut take.")
        if self.target and self.scheme in TAX_CUTS:
            raise ValueError("has a target, but everybody pays the same prices. Name goods.")
        if self.pool == "government" and self.scheme == "own_extra_tax":
            raise ValueError("gives each household its own extra tax, which needs no pool.")
        return self

    @property
    def is_transfer(self) -> bool:
        return self.scheme not in TAX_CUTS

    @property
    def covariates(self) -> list[str]:
        return [*(self.target.where if self.target else ()), *filter(None, [self.tax])]
