"""How a study, or the catalog, states VAT and excises."""

import re
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import AfterValidator, BeforeValidator, model_validator

from whopays.catalog.errors import did_you_mean
from whopays.catalog.reference.classifications import ClassificationName
from whopays.catalog.reference.codes import ALL, parse_code
from whopays.catalog.study.forms import CODE_TEXT, Also, Written
from whopays.catalog.study.sections import Section
from whopays.catalog.study.values import (
    Amount,
    ByCode,
    Code,
    PositiveAmount,
    Rate,
    Several,
    Share,
    SignedChange,
    Year,
    no_synonyms,
    shorthand_for,
    study_code,
    tax_rate,
)
from whopays.catalog.tables.surveys import column_name

EXEMPT, ZERO, STANDARD = "exempt", "zero", "standard"
VAT_CLASSES = (
    *(STANDARD, "parking", "intermediate", "reduced", "second_reduced", "super_reduced"),
    *(ZERO, EXEMPT),
)
SYSTEM_NAME = re.compile(r"([A-Za-z]{2})-(\d{4})")


def _vat_key(text: str) -> str:
    if (name := column_name(text)) in VAT_CLASSES:
        return name
    if name != ALL and parse_code(text) is None:
        hint = did_you_mean(name, VAT_CLASSES) or ' Write digits such as "01121", all, or reduced.'
        raise ValueError(f"is not a COICOP code or a VAT class.{hint}")
    return study_code(text)


def _rate_or_class(value: object) -> float | str:
    if isinstance(value, str) and (name := column_name(value)) in VAT_CLASSES:
        return name
    if isinstance(value, str) and (hint := did_you_mean(value, VAT_CLASSES)):
        raise ValueError(f"is {value}, which is no rate or VAT class.{hint}")
    return tax_rate(value)


def _classes_have_rates(vat: dict[str, float | str]) -> dict[str, float | str]:
    if EXEMPT in vat:
        raise ValueError("gives exempt goods a rate. Move them to a class, by their codes.")
    for key, value in vat.items():
        if key in VAT_CLASSES and isinstance(value, str):
            raise ValueError(f"gives the class {key} another class. Give it a rate.")
    return vat


# Each class's rate, and each code's rate or class.
Vat: TypeAlias = Annotated[
    dict[
        Annotated[
            str,
            AfterValidator(_vat_key),
            Written("code or class", anyOf=[{"pattern": CODE_TEXT}, {"enum": list(VAT_CLASSES)}]),
        ],
        Annotated[
            float | str,
            BeforeValidator(_rate_or_class),
            Written("class", enum=list(VAT_CLASSES)),
            Also(Rate),
        ],
    ],
    no_synonyms(_vat_key),
    AfterValidator(_classes_have_rates),
    shorthand_for(ALL),
]


class Excise(Section):
    price: PositiveAmount | None = None
    """What consumers pay for one `unit` at the baseline, with all taxes. `specific` and `minimum`
    need it."""
    unit: str | None = None
    """What `price` is for, such as `l` or `1000 pieces`."""
    specific: Amount | None = None
    """Money for each `per`. Negative for a subsidy."""
    minimum: Amount | None = None
    """A floor on both excises together, for each `per`. The top-up counts as specific."""
    per: str | None = None
    """The law's unit. The default is the baseline's, or else `unit`."""
    strength: Share | None = None
    """Alcohol by volume. 1% counts as 2.5 degrees Plato."""
    ad_valorem: Rate | None = None
    """A share of the price."""
    ad_valorem_of: Literal["retail_price", "net_price"] | None = None
    """`retail_price`, the default, has all taxes. `net_price` is before VAT and this tax."""
    scale: SignedChange | None = None
    """Changes all of the excise. `"0722": +10%` is short for it."""

    @model_validator(mode="before")
    @classmethod
    def _a_percentage_scales(cls, given: object) -> object:
        return {"scale": given} if isinstance(given, str) and given.endswith("%") else given

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        duties = (self.specific, self.ad_valorem, self.minimum)
        if all(value is None for value in (*duties, self.price, self.scale)):
            raise ValueError("sets no excise. Give specific or ad_valorem; 0 abolishes one.")
        if self.scale is not None and duties != (None, None, None):
            raise ValueError("both scales the excise and sets it. Keep one of the two.")
        return self


Scaling = Annotated[str, Written("a change, `+10%`", type="string", pattern=r"^[+\u2212-].*%$")]
Excises: TypeAlias = ByCode[Annotated[Excise, Also(Scaling)]]


class Taxes(Section):
    extends: str | None = None
    """A system of the catalog, such as `ES-2024`. The other keys amend it, as a scenario would."""
    classification: ClassificationName | None = None
    """The COICOP edition of these codes. The default is the study's, or else the survey's own."""
    year: Year | None = None
    """The year of these taxes, for uprating."""
    vat: Vat = {}
    """Each class's rate, and each code's class or rate. A good with none gets 0%, and a warning."""
    exempt_inputs: Annotated[ByCode[Share], shorthand_for(ALL)] = {}
    """For exempt goods: standard-rated inputs, as a share of the price without their VAT. The
    default is 0."""
    excises: Excises = {}
    """The excises on each good."""
    assumptions: Several[str] = ()
    """Sentences for the report's notes."""
    unverified: dict[str, Several[Code]] = {}
    """Each unverified figure, with the codes that it affects."""

    @property
    def policy_year(self) -> int | None:
        named = SYSTEM_NAME.fullmatch(self.extends or "")
        return self.year or (int(named[2]) if named else None)
