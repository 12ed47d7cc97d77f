"""How a study names the file of a consumption series, and the periods to take from it."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from whopays.catalog.errors import InputError, Problem
from whopays.catalog.reference import periods
from whopays.catalog.study.forms import OR_ONE
from whopays.catalog.study.sources import File


def _parse_period(text: str) -> str:
    period = periods.plain_period(text)
    if period is None:
        raise ValueError(f"is {text}. {periods.PERIOD_ADVICE}")
    return period


def _as_list(given: object) -> object:
    return [given] if isinstance(given, str | int) else given


SeriesPeriod = Annotated[str, BeforeValidator(str), AfterValidator(_parse_period)]
LineNumbers = Annotated[tuple[int, ...], Field(min_length=1), BeforeValidator(_as_list), OR_ONE]


class SeriesSource(File):
    """This section names a country's spending and prices over time, for estimating demand."""

    model_config = ConfigDict(serialize_by_alias=True)

    format: Literal["table", "bea"] = "table"
    """The layout of the file. A `table` has the columns `period`, `good`, `expenditure` and
    `price`. `bea` reads the annual tables of spending by function from the workbook of section 2 of
    the US national accounts."""
    goods: dict[str, LineNumbers] | None = None
    """The format `bea` needs this, and no other takes it. It gives each good a name and its lines
    in table 2.5.5, as in `{food: 3}`. A good with several lines gets a chained Törnqvist price
    index. Lines that overlap are refused."""
    start: Annotated[SeriesPeriod | None, Field(alias="from")] = None
    """The first period to use, written as `2021`, `2021-Q3` or `2021-07`. A year stands for all of
    its quarters or months. By default the series starts with the file's first period."""
    to: SeriesPeriod | None = None
    """The last period to use, written as `2021`, `2021-Q3` or `2021-07`. By default the series ends
    with the file's last period."""

    @model_validator(mode="after")
    def _check_keys_fit_the_format(self) -> Self:
        if self.format == "table" and self.goods is not None:
            raise ValueError("has goods, which only the format bea takes. Add that, or remove it.")
        if self.format == "bea" and not self.goods:
            raise ValueError("needs goods: each name with its lines of table 2.5.5, as in food: 3.")
        if self.format == "bea" and (self.is_mapped or self.sheet):
            raise ValueError(
                "has a sheet, or changes columns, which the format bea fixes. Remove that."
            )
        return self

    @model_validator(mode="after")
    def _check_periods_are_in_order(self) -> Self:
        if not (self.start and self.to):
            return self
        if periods.month_span(self.start).start >= periods.month_span(self.to).stop:
            raise ValueError(
                f"runs from {self.start} to {self.to}. Give the earlier period as from."
            )
        return self

    def chosen(self, available: list[str], place: str) -> list[str]:
        """Return those of a file's periods that lie from `start` to `to`, in the order of time.

        A year stands for all of its quarters or months. It is an error if `start` or `to` lies
        wholly outside the file's periods.
        """
        ordered = sorted(set(available), key=periods.month_span)
        first_wanted = periods.month_span(self.start or ordered[0])
        last_wanted = periods.month_span(self.to or ordered[-1])

        kept = []
        for period in ordered:
            months = periods.month_span(period)
            if first_wanted.start <= months.start and months.stop <= last_wanted.stop:
                kept.append(period)

        starts_too_early = first_wanted.stop <= periods.month_span(ordered[0]).start
        ends_too_late = last_wanted.start >= periods.month_span(ordered[-1]).stop
        if not kept or starts_too_early or ends_too_late:
            message = f"runs from {ordered[0]} to {ordered[-1]}. Keep from and to within that."
            raise InputError(Problem(message, place))
        return kept
