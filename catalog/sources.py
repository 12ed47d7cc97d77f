"""How a study names a survey's files, and maps their columns and codes to ours."""

import codecs
import math
from itertools import permutations
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, field_validator, model_validator

from whopays.catalog.classifications import ClassificationName
from whopays.catalog.codes import ALL, covers
from whopays.catalog.formulas import Formula
from whopays.catalog.sections import Section
from whopays.catalog.uncertainty import ReplicateWeights
from whopays.catalog.values import ByCode, Code, PositiveAmount, Several, Share, Year, shorthand_for

PERIODS_PER_YEAR = {"year": 1.0, "quarter": 4.0, "month": 12.0, "week": 52.0}

Period: TypeAlias = Literal["year", "quarter", "month", "week"]
Role: TypeAlias = Literal["budget", "income"]


class SavedFile(Section):
    path: str
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str) -> str:
        try:
            "".encode(encoding)
        except LookupError:
            raise ValueError(
                f"is {encoding}. Write a code page such as cp1250, or utf-8."
            ) from None
        return codecs.lookup(encoding).name


class File(SavedFile):
    columns: dict[str, str] = {}
    missing: dict[str, Several[str]] = {}
    recode: dict[str, dict[str, str | None]] = {}
    derive: dict[str, Formula] = {}

    @field_validator("missing", mode="before")
    @classmethod
    def _for_every_column(cls, given: object) -> object:
        return given if isinstance(given, dict) else {ALL: given}

    @property
    def is_mapped(self) -> bool:
        return bool(self.columns or self.missing or self.recode or self.derive)


class Periods(Section):
    income: Period = "year"
    spending: Period = "year"


class SurveySource(File):
    format: Literal["table", "eurostat-hbs", "eu-silc", "euromod", "ine-epf"] = "table"
    period: Annotated[Periods, shorthand_for("income", "spending")] = Periods()
    members: Annotated[File | None, shorthand_for("path")] = None
    expenditures: Annotated[File | None, shorthand_for("path")] = None
    year: Year | None = None
    exchange_rate: PositiveAmount | None = None
    missing_income: Literal["refuse", "drop"] = "refuse"
    classification: ClassificationName | None = None
    items: dict[str, Code | None] = {}
    replicate_weights: ReplicateWeights | None = None
    split: ByCode[Annotated[ByCode[Share], Field(min_length=1)]] = {}

    @field_validator("items", mode="before")
    @classmethod
    def _none_is_no_code(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        return {k: None if str(code).casefold() == "none" else code for k, code in given.items()}

    @field_validator("items")
    @classmethod
    def _items_do_not_overlap(cls, items: dict[str, str | None]) -> dict[str, str | None]:
        by_code = {code: item for item, code in items.items() if code}
        for total, part in permutations(by_code, 2):
            if covers(total, part):
                raise ValueError(
                    f"has {by_code[total]} as {total}, which would be the total of {by_code[part]}"
                    f" ({part}). Give it a more specific code, or leave it out if it is a total."
                )
        return items

    @field_validator("split")
    @classmethod
    def _shares_are_of_parts(
        cls, split: dict[str, dict[str, float]]
    ) -> dict[str, dict[str, float]]:
        for total, shares in split.items():
            for part in shares:
                if part == total or not covers(total, part):
                    raise ValueError(f"gives {total} a part, {part}, that is not under it.")
            if not math.isclose(sum(shares.values()), 1, abs_tol=1e-9):
                raise ValueError(
                    f"has shares of {total} that add up to {sum(shares.values()):.2%}. Make that"
                    " 100%."
                )
        return split

    @model_validator(mode="after")
    def _fixed_layouts_stay(self) -> Self:
        fixed = {
            "table": (),
            "ine-epf": ("period", "items"),
            "eurostat-hbs": ("items", "expenditures"),
        }.get(self.format, ("period", "items", "members", "expenditures"))
        for key in fixed:
            if key in self.model_fields_set:
                raise ValueError(f"has {key}, which the format {self.format} fixes. Remove it.")
        return self


class IncomeSource(File):
    """A reform's disposable incomes, for the households of the population."""

    format: Literal["table", "euromod"] = "table"
    period: Period = "year"

    @model_validator(mode="after")
    def _euromod_is_monthly(self) -> Self:
        if self.format == "euromod" and "period" in self.model_fields_set:
            raise ValueError("has period, which the format euromod fixes. Remove it.")
        return self
