"""This module holds a harmonised budget survey, and the two frames in which spending is stored."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from whopays.catalog.reference.classifications import ClassificationName


@dataclass(frozen=True)
class BudgetSurvey:
    """This is a harmonised budget survey: its households, and what each spends on each good."""

    households: pl.DataFrame  # sorted by id, with their covariates
    goods: pl.DataFrame
    baskets: pl.DataFrame  # one column, `amount`: each household's spending on every good in turn
    surveys: pl.DataFrame  # one row, which describes the survey

    @property
    def spending(self) -> NDArray[np.float64]:
        """Return the read-only matrix of spending, in the order of `households` and `goods`."""
        return spending_matrix(self.baskets, len(self.goods))

    @property
    def classification(self) -> ClassificationName | None:
        """Return the edition of COICOP that the goods' codes are in, if the survey names one."""
        name: ClassificationName | None = self.surveys["classification"][0]
        return name


def baskets_frame(spending: NDArray[np.float64]) -> pl.DataFrame:
    """Return a matrix of households by goods as `baskets`, which later steps read very quickly."""
    return pl.DataFrame({"amount": spending.ravel()})


def spending_matrix(baskets: pl.DataFrame, goods: int) -> NDArray[np.float64]:
    """Return `baskets` as a read-only matrix of households by goods."""
    return baskets["amount"].to_numpy().reshape(-1, goods)


def expenditures_frame(
    baskets: pl.DataFrame, household_ids: pl.Series, codes: pl.Series, country: str, survey: str
) -> pl.DataFrame:
    """Return `baskets` as the table `expenditures`, which has a row for each purchase."""
    amounts = baskets["amount"].to_numpy()
    cells = np.flatnonzero(amounts != 0)
    households = cells // len(codes)
    goods = cells - households * len(codes)
    # Enums are stored as text all the same, and spare the writer a search for each value.
    return pl.select(
        country=pl.lit(country, pl.Enum([country])),
        survey=pl.lit(survey, pl.Enum([survey])),
        household_id=household_ids.gather(households),
        coicop=codes.cast(pl.Enum(codes)).gather(goods),
        amount=amounts[cells],
    )
