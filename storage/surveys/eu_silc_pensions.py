"""Pensions from private plans, `PY080`, which EU-SILC's early waves leave out of `HY020`.

The official indicators of every year include them. So they are added where `HY020` lacks them. The
incomes' own components show whether it does, and otherwise the year decides.
"""

from collections.abc import Mapping

import polars as pl

from whopays.catalog import Notes
from whopays.catalog.notes import Extent
from whopays.catalog.study.formulas import columns_in, parse_formula
from whopays.catalog.study.sources import SurveySource
from whopays.catalog.tables.surveys import column_name
from whopays.storage.surveys.spending import sum_in_order
from whopays.storage.tabular.sheet import Sheet, raise_problems

LAST_WAVE_WITHOUT = 2010  # the last survey year whose HY020 leaves the pensions out
TOLERANCE = 1.0  # components that are this close to an income add up to it

_ID = "household_id"
_PENSIONS = ("py080g", "py080n")  # gross or, where that was not collected, net
# Disposable income is the first two of these, less the third, with or without the pensions.
_OF_MEMBERS = tuple(f"py{number:03}g" for number in (10, 21, 50, 90, 100, 110, 120, 130, 140))
_OF_HOUSEHOLD = tuple(f"hy{number:03}g" for number in (40, 50, 60, 70, 80, 90, 110))
_DEDUCTIONS = ("hy120g", "hy130g", "hy140g")
_INES_INCOME = "vhrentaa"  # it holds the pensions in every year
COLUMNS = (*_PENSIONS, *_OF_MEMBERS, *_OF_HOUSEHOLD, *_DEDUCTIONS)


def with_private_pensions(
    households: pl.DataFrame,
    household_sheet: Sheet,
    adult_sheet: Sheet,
    adults_households: pl.Series,
    survey_year: int | None,
    source: SurveySource,
    notes: Notes,
) -> pl.DataFrame:
    """Return the households with incomes that hold their members' private pensions, once.

    `adults_households` has the household of each row of the P file.
    """
    spelling = column_name(household_sheet.spellings.get("hy020", ""))
    formulas = {column_name(name): formula for name, formula in source.derive.items()}
    if spelling == _INES_INCOME or _rests_on_pensions("hy020", formulas):
        return households
    is_early_wave = survey_year is not None and survey_year <= LAST_WAVE_WITHOUT
    if not adult_sheet.first_filled(*_PENSIONS):
        message = (
            f"Households whose income may lack private pensions: until {LAST_WAVE_WITHOUT} HY020"
            " leaves them out, and the P file has no PY080G. The official figures include them."
        )
        notes.warn("private_pensions", len(households) if is_early_wave else 0, message)
        return households

    accounts = _income_accounts(households, household_sheet, adult_sheet, adults_households)
    recipients = accounts.filter(pl.col("pensions") != 0).drop_nulls("income")
    are_left_out = _are_left_out(recipients)
    if are_left_out is None and survey_year is None:
        message = (
            "Households whose private pensions, PY080G, were taken to be in HY020, as they are"
            f" from {LAST_WAVE_WITHOUT + 1}. The files show no year: give the survey its year."
        )
        notes.warn("private_pensions", len(recipients), message, extent=_extent(accounts))
    is_studys_own = spelling != "hy020" or "hy020" in formulas
    is_assumed = are_left_out is None and is_studys_own
    if are_left_out is None:
        are_left_out = is_early_wave
    if not are_left_out:
        return households
    message = (
        "Households whose private pensions, PY080G, were added to HY020, which leaves them out."
        " The official figures include them."
    )
    if is_assumed:
        message += " If the study's own HY020 holds them already, add recode: {PY080G: {else: 0}}."
    note = notes.warn if is_assumed else notes.info
    note("private_pensions", len(recipients), message, extent=_extent(accounts))
    return households.with_columns(pl.col("income") + accounts["pensions"])


def _rests_on_pensions(column: str, formulas: Mapping[str, str]) -> bool:
    """Return whether the study derives a column from the pensions, directly or through others."""
    if column not in formulas:
        return False
    others = {name: formula for name, formula in formulas.items() if name != column}
    inputs = columns_in(parse_formula(formulas[column]))
    return any(name in _PENSIONS or _rests_on_pensions(name, others) for name in inputs)


def _income_accounts(
    households: pl.DataFrame,
    household_sheet: Sheet,
    adult_sheet: Sheet,
    adults_households: pl.Series,
) -> pl.DataFrame:
    """Return the households' `pensions`, and the `other_income` that their components add up to."""
    gross_or_net = [adult_sheet.numbers(name) for name in _PENSIONS if name in adult_sheet]
    raise_problems(adult_sheet)
    adults = pl.DataFrame({_ID: adults_households}).with_columns(
        pensions=pl.coalesce(*gross_or_net, 0.0), personal=_sum_of(adult_sheet, _OF_MEMBERS)
    )
    of_adults = adults.group_by(_ID).agg(sum_in_order("pensions"), sum_in_order("personal"))
    shared = pl.DataFrame({_ID: household_sheet.serials("hb030")}).with_columns(
        shared=_sum_of(household_sheet, _OF_HOUSEHOLD) - _sum_of(household_sheet, _DEDUCTIONS)
    )
    accounts = households.select(_ID, "weight", "income")
    for amounts in (of_adults, shared):
        accounts = accounts.join(amounts, on=_ID, how="left", maintain_order="left")
    has_components = all(name in household_sheet for name in _DEDUCTIONS)
    return accounts.with_columns(
        pl.col("pensions").fill_null(0.0),
        other_income=pl.when(has_components).then(pl.col("personal") + pl.col("shared")),
    )


def _sum_of(sheet: Sheet, columns: tuple[str, ...]) -> pl.Expr:
    """Return each row's sum of those columns that the sheet has. A blank counts as nothing."""
    amounts = [sheet.numbers_or_nulls(name) for name in columns if name in sheet]
    return pl.sum_horizontal(*amounts, pl.lit(0.0))


def _are_left_out(recipients: pl.DataFrame) -> bool | None:
    """Return what most recipients' incomes show, or None if their components do not add up."""
    recipients = recipients.filter(pl.col("pensions").abs() > 2 * TOLERANCE)
    unexplained = recipients["income"] - recipients["other_income"]
    lacking = (unexplained.abs() <= TOLERANCE).sum()
    holding = ((unexplained - recipients["pensions"]).abs() <= TOLERANCE).sum()
    if max(lacking, holding) <= len(recipients) / 2:
        return None
    return lacking > holding


def _extent(accounts: pl.DataFrame) -> Extent:
    """Return the pensions a year, and their share of all income."""
    stated = accounts.drop_nulls("income").sort(_ID)
    weights = stated["weight"].to_numpy()
    pensions = weights @ stated["pensions"].to_numpy()
    all_income = weights @ stated["income"].to_numpy() + pensions
    return Extent(pensions, pensions / all_income if all_income > 0 else None)
