"""How a scenario hands its extra revenue back."""

import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from whopays.catalog.sections import Section
from whopays.catalog.values import Amount, Code, Several, Share

TAX_CUTS = {"vat_cut": "VAT", "excise_cut": "excises"}


Decile = Annotated[int, Field(ge=1, le=10)]


def _spelt_out(given: object) -> object:
    span = re.fullmatch(r"(\d\d?) ?(?:to|-) ?(\d\d?)", given) if isinstance(given, str) else None
    return list(range(int(span[1]), int(span[2]) + 1)) if span else given


Deciles = Annotated[Several[Decile], Field(min_length=1), BeforeValidator(_spelt_out)]


class Target(Section):
    """A household must meet every condition."""

    deciles: Deciles | None = None
    poor: bool | None = None
    where: dict[str, Annotated[Several[str], Field(min_length=1)]] = {}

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
    share: Share = 1.0
    amount: Annotated[Amount, Field(ge=0)] | None = None
    target: Target | None = None
    budget_neutral: bool = False
    pool: Literal["households", "government"] = "households"
    tax: str | None = None
    goods: Annotated[Several[Code], Field(min_length=1)] | None = None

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
