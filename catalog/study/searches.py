"""How a study asks for a sweep, a solution or a frontier."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from whopays.catalog.errors import did_you_mean, listed
from whopays.catalog.study.forms import Also, Written, fraction
from whopays.catalog.study.recycling import Deciles
from whopays.catalog.study.scenario import BASELINE, Scenario
from whopays.catalog.study.sections import Section
from whopays.catalog.study.values import Change, OneOrMore, no_synonyms, number, shorthand_for
from whopays.catalog.study.variations import Setting, is_economic, label, plain_key, varied
from whopays.catalog.tables.figures import INDICATORS, MEANS, NO_WORSE_OFF, SHARES, TOTALS
from whopays.catalog.tables.surveys import column_name

MOST_POINTS = 100_000
DIGITS = 12  # significant ones in a value that is tried, so that its text gives it back

# A scenario leaves `income` and `poverty_line` as they are.
_OF_PERSONS = (*(name for name in MEANS if name != "income"), *SHARES, NO_WORSE_OFF)
_FIGURES = tuple(
    n for n in dict.fromkeys((*TOTALS, *INDICATORS, *_OF_PERSONS)) if n != "poverty_line"
)
_FRACTIONS = (NO_WORSE_OFF, "winners", "losers", "gini", "poverty_rate", "poverty_gap", *SHARES)
_OF_NAMES = {"goods", "target", "sectors", "countries"}  # whose values may look like numbers


def rounded(value: float) -> float:
    return float(f"{value:.{DIGITS}g}")


def _is_a_number(text: str) -> str:
    number(text)
    return text


def _meaning(key: str) -> str:
    """A scenario's only carbon price is also its first."""
    key = plain_key(key)
    return key.replace(".1.", ".", 1) if is_economic(key) else key


def _figure(text: str) -> str:
    if (name := column_name(text)) not in _FIGURES:
        hint = did_you_mean(name, _FIGURES) or f" There are {listed(_FIGURES, 40)}."
        raise ValueError(f"is {text}, which is no figure of the results.{hint}")
    return name


Bound = Annotated[str, BeforeValidator(str), AfterValidator(_is_a_number), fraction("value")]
Figure = Annotated[str, AfterValidator(_figure), Written("figure", enum=list(_FIGURES))]
Number = Annotated[float, BeforeValidator(number), fraction("value")]
Key = Annotated[str, AfterValidator(plain_key)]


class Range(Section):
    """Its ends stay text, so that the scenario's own rules can judge how they are written."""

    model_config = ConfigDict(serialize_by_alias=True)

    start: Annotated[Bound, Field(alias="from")]
    """The lowest value, written as the scenario would."""
    to: Bound
    """The highest value."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if number(self.start) >= number(self.to):
            raise ValueError(f"runs from {self.start} to {self.to}. Give the lower value as from.")
        return self

    @property
    def written(self) -> tuple[str, ...]:
        return self.start, self.to

    def at(self, share: float) -> float:
        """This far from its start to its end."""
        low, high = number(self.start), number(self.to)
        value = rounded(low + share * (high - low))
        return 0.0 if abs(value) < 1e-13 * (high - low) else value

    def spaced(self, count: int) -> tuple[float, ...]:
        return tuple(self.at(share) for share in np.linspace(0, 1, count))


class Steps(Range):
    steps: Annotated[int, Field(ge=2)] = 11
    """How many evenly spaced values to take."""


def _steps_or_values(given: object, handler: ValidatorFunctionWrapHandler) -> object:
    """Each form gets its own message, where a union would give both."""
    if isinstance(given, dict):
        return Steps.model_validate(given)
    values = given if isinstance(given, list | tuple) else [given]
    if not values or any(value is None or isinstance(value, dict | list) for value in values):
        raise ValueError("needs a list of values, or from, to and steps.")
    if len({_setting(str(value)) for value in values}) < len(values):
        raise ValueError("has a value twice. Keep one.")
    return tuple(map(str, values))


def _setting(text: str) -> Setting:
    try:
        return number(text)
    except ValueError:
        return text


class Search(Section):
    kind: ClassVar[str]

    description: str | None = None
    """A line for the report."""
    scenario: str = BASELINE
    """The one to start from. It may not have feedback, or be projected."""

    @property
    def axes(self) -> dict[str, tuple[Setting, ...]]:
        """By key: a sweep's values, or else the ends and the middle."""
        raise NotImplementedError

    @property
    def written(self) -> dict[str, tuple[str, ...]]:
        """By key, the values that the study spells out."""
        raise NotImplementedError


class Sweep(Search):
    kind = "sweep"

    vary: Annotated[
        dict[Key, Annotated[Steps | tuple[str, ...], WrapValidator(_steps_or_values), Also(str)]],
        Field(min_length=1),
        no_synonyms(_meaning),
    ]
    """Each key of the scenario, such as `vat.standard`, with a range or with values, which may be
    words."""

    @model_validator(mode="after")
    def _is_not_endless(self) -> Self:
        if self.size > MOST_POINTS:
            raise ValueError(f"has {self.size:,} points. Take at most {MOST_POINTS:,}.")
        return self

    @property
    def size(self) -> int:
        return math.prod(v.steps if isinstance(v, Steps) else len(v) for v in self.vary.values())

    @property
    def axes(self) -> dict[str, tuple[Setting, ...]]:
        def values(key: str, own: Steps | tuple[str, ...]) -> tuple[Setting, ...]:
            if isinstance(own, Steps):
                return own.spaced(own.steps)
            return own if _OF_NAMES & set(key.split(".")) else tuple(map(_setting, own))

        return {key: values(key, own) for key, own in self.vary.items()}

    @property
    def written(self) -> dict[str, tuple[str, ...]]:
        return {k: own.written if isinstance(own, Steps) else own for k, own in self.vary.items()}


class Bounded(Search):
    vary: Annotated[dict[Key, Range], Field(min_length=1), no_synonyms(_meaning)]
    """Each key of the scenario, such as `vat.standard`, with its range. `solve` takes one."""

    @property
    def axes(self) -> dict[str, tuple[Setting, ...]]:
        return {key: own.spaced(3) for key, own in self.vary.items()}

    @property
    def written(self) -> dict[str, tuple[str, ...]]:
        return {key: own.written for key, own in self.vary.items()}


class Explore(Bounded):
    """The explorer's, which is in no study. Its sliders may move other keys too."""

    kind = "explore"

    vary: dict[Key, Range] = Field(default_factory=dict)


class Objective(Section):
    figure: Figure
    """A total, an indicator, or a mean or share over persons."""
    deciles: Deciles | None = None
    """Take that mean or share over these deciles only."""

    @model_validator(mode="after")
    def _deciles_have_it(self) -> Self:
        if self.deciles and self.figure not in _OF_PERSONS:
            raise ValueError(f"has deciles, which have only {listed(_OF_PERSONS, 20)}.")
        return self

    @property
    def name(self) -> str:
        deciles = ", ".join(map(str, self.deciles or ()))
        return f"{self.figure} in deciles {deciles}" if deciles else self.figure


class Goal(Objective):
    """With none of the three, the figure is to stay the baseline's."""

    value: Number | None = None
    """The level to reach. Give at most one of this and the two changes. With none, the figure is to
    stay the baseline's."""
    change: Number | None = None
    """From the baseline, in the figure's unit."""
    relative_change: Change | None = None
    """From the baseline, as a share of it."""

    @model_validator(mode="before")
    @classmethod
    def _a_change_is_in_its_unit(cls, given: object) -> object:
        if isinstance(given, dict) and str(given.get("change")).endswith("%"):
            raise ValueError(
                "has a change in %, which could be points or a share of the baseline's. Write a"
                " number in the figure's unit, such as -0.01, or give relative_change."
            )
        return given

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        if sum(own is not None for own in (self.value, self.change, self.relative_change)) > 1:
            raise ValueError("takes only one of value, change and relative_change.")
        if self.figure in _FRACTIONS and (size := abs(self.value or self.change or 0)) > 1:
            raise ValueError(
                f"has {size:g}, but {self.figure} is a fraction. Write {size / 100:g}."
            )
        return self

    def level(self, baseline: float) -> float:
        if self.value is not None:
            return self.value
        return baseline * (1 + (self.relative_change or 0)) + (self.change or 0)


class Solve(Bounded):
    kind = "solve"

    target: Annotated[Goal, shorthand_for("figure")]
    """The figure to meet."""

    @model_validator(mode="after")
    def _has_one_unknown(self) -> Self:
        if len(self.vary) > 1:
            raise ValueError("varies several values, and one target fixes only one. Use optimise.")
        return self


class Optimise(Bounded):
    kind = "optimise"

    maximise: OneOrMore[Annotated[Objective, shorthand_for("figure")]] = ()
    """Figures of which more is better."""
    minimise: OneOrMore[Annotated[Objective, shorthand_for("figure")]] = ()
    """Figures of which less is better."""
    evaluations: Annotated[int, Field(ge=20, le=MOST_POINTS)] = 1000
    """How many points to try."""

    @model_validator(mode="after")
    def _has_objectives(self) -> Self:
        names = [own.name for own in (*self.maximise, *self.minimise)]
        if not names or len(set(names)) < len(names):
            raise ValueError("needs figures to maximise or minimise, each of them once.")
        return self


def points_of(axes: Mapping[str, Sequence[Setting]]) -> Iterator[dict[str, Setting]]:
    """The last axis moves fastest."""
    return (dict(zip(axes, values, strict=True)) for values in product(*axes.values()))


def anchors_of(name: str, search: Search, start: Scenario) -> dict[str, Scenario]:
    """Those for which the economy is solved: one for each of its carbon prices and costs."""
    axes = {key: own if is_economic(key) else own[:1] for key, own in search.axes.items()}
    return {label(name, point): varied(start, point) for point in points_of(axes)}
