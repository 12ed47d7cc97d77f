"""How a study names a survey's files, and maps their columns and codes to ours."""

import codecs
import math
from itertools import permutations
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import Field, field_validator, model_validator

from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.reference.codes import ALL, covers
from whopays.catalog.study.forms import Also
from whopays.catalog.study.formulas import Formula
from whopays.catalog.study.sections import Section
from whopays.catalog.study.uncertainty import ReplicateWeights
from whopays.catalog.study.values import (
    ByCode,
    Code,
    PositiveAmount,
    Several,
    Share,
    Year,
    shorthand_for,
)

PERIODS_PER_YEAR = {"year": 1.0, "quarter": 4.0, "month": 12.0, "week": 52.0}

Period: TypeAlias = Literal["year", "quarter", "month", "week"]
Role: TypeAlias = Literal["budget", "income"]


class SavedFile(Section):
    path: str
    """The file, relative to the study or else to `--data`. `all.zip/h.csv` is a file inside an
    archive."""
    sheet: str | None = None
    """A workbook's sheet. The default is the one with the header."""
    encoding: str | None = None
    """A code page, such as `cp1250`. The default is Unicode, or else Windows-1252 with a
    warning."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. Needed only where no number shows whether `1.234` is a thousand."""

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
    """Gives our name, or the official one, to the file's column: `{weight: FACTOR}`."""
    missing: Annotated[dict[str, Several[str]], Also(Several[str])] = {}
    """Codes to blank: `{income: [-9, 999999]}`. A plain list serves all columns but the id."""
    recode: dict[str, dict[str, str | None]] = {}
    """Replaces values: `{tenure: {1: rent, 2 to 4: owner, else: other}}`. Those not listed stay,
    and are counted."""
    derive: dict[str, Formula] = {}
    """Makes columns: `{income: gross - tax}`. A formula has `+ - * /`, numbers, `exp(x)`,
    `left(column, 2)`, `join(a, b)` and `row()`. A missing input gives a missing result."""

    @field_validator("missing", mode="before")
    @classmethod
    def _for_every_column(cls, given: object) -> object:
        return given if isinstance(given, dict) else {ALL: given}

    @property
    def is_mapped(self) -> bool:
        return bool(self.columns or self.missing or self.recode or self.derive)


class Periods(Section):
    income: Period = "year"
    """The period of incomes."""
    spending: Period = "year"
    """The period of spending."""


class SurveySource(File):
    format: Literal["table", "eurostat-hbs", "eu-silc", "euromod", "ine-epf"] = "table"
    """The layout of the files. `path` is that of the households."""
    period: Annotated[Periods, shorthand_for("income", "spending")] = Periods()
    """What the amounts are for. A year has 52 weeks."""
    members: Annotated[File | None, shorthand_for("path")] = None
    """A file with a row for each person."""
    expenditures: Annotated[File | None, shorthand_for("path")] = None
    """A long file of `household_id`, `coicop` and `amount`, in place of the `x` columns."""
    year: Year | None = None
    """The year of its amounts. The default is the format's."""
    exchange_rate: PositiveAmount | None = None
    """Multiplies every amount."""
    missing_income: Literal["refuse", "drop"] = "refuse"
    """`drop` leaves households with no stated income out, with a warning."""
    classification: ClassificationName | None = None
    """The COICOP edition of its codes. The default is the format's."""
    items: dict[str, Annotated[Code | None, Also(Literal["none"])]] = {}
    """Gives the survey's own items their codes: `{cereales: "0111", gifts: none}`. Items are
    columns, or the values of a long file's `coicop`. Those that share a code are added up."""
    replicate_weights: ReplicateWeights | None = None
    """The survey's own, for standard errors."""
    split: ByCode[Annotated[ByCode[Share], Field(min_length=1)]] = {}
    """Shares for spending that is recorded only as an aggregate: `{"045": {"0451": 60%, "0452":
    40%}}`."""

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
    """A table of `household_id` and `income`, or a EUROMOD output."""
    period: Period = "year"
    """What a table's incomes are for."""

    @model_validator(mode="after")
    def _euromod_is_monthly(self) -> Self:
        if self.format == "euromod" and "period" in self.model_fields_set:
            raise ValueError("has period, which the format euromod fixes. Remove it.")
        return self
