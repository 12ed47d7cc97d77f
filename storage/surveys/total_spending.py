"""A total of spending under the code of a good, which would count every purchase twice.

A total under its own code, such as 00 or 01, is not at issue: it is counted through its parts.
"""

from collections.abc import Mapping
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from whopays.catalog import InputError, Problem
from whopays.catalog.reference.codes import TOTAL
from whopays.catalog.study.sources import SurveySource
from whopays.catalog.tables.surveys import Amounts, Survey
from whopays.storage.files import InputFile

FEWEST_HOUSEHOLDS = 10  # with several purchases, whose amounts add up
AGREEING_SHARE = 0.9  # of the households
_SAMPLE = 2000  # households, which are enough to tell
_LAST_DIVISION = "15"  # of any edition of COICOP


def refuse_total_as_good(
    survey: Survey, source: SurveySource, files: Mapping[str, InputFile]
) -> None:
    """Refuse a good on which households spend what they do on all others, or on its division."""
    if not survey.spending:
        return
    step = len(survey.households) // _SAMPLE + 1
    codes = sorted(code for code in survey.spending if code != TOTAL)
    sample = {code: np.asarray(survey.spending[code])[::step] for code in codes}
    # Sorting puts a code's parts right after it.
    goods = [code for code, after in pairwise([*codes, ""]) if not after.startswith(code)]
    broadest: list[str] = []
    for code in codes:
        if not (broadest and code.startswith(broadest[-1])):
            broadest.append(code)
    divisions = [list(members) for _, members in groupby(goods, key=lambda code: code[:2])]
    for group in (goods, broadest, *divisions):
        total = _total_among(group, sample)
        if total is not None:
            message = (
                f"has spending on {total} that is the total of other goods, which would count"
                f" twice. {_remedy(total, source)}"
            )
            raise InputError(
                Problem(message, files.get("expenditures", next(iter(files.values()))).place)
            )


def _total_among(codes: list[str], spending: Amounts) -> str | None:
    """Return the code whose amounts are the sum of the others' amounts, if there is one."""
    if len(codes) < 3:
        return None
    amounts = np.array([spending[code] for code in codes], np.float64)
    position = int(amounts.sum(axis=1).argmax())
    totals = amounts[position]
    parts = np.delete(amounts, position, axis=0)
    # Each part may have been rounded to a whole unit.
    purchases = np.count_nonzero(parts, axis=0)
    tolerances = np.minimum(0.5 * purchases, 0.01 * np.abs(totals)) + 1e-6 * np.abs(totals)
    agrees = (np.abs(parts.sum(axis=0) - totals) <= tolerances) & (totals != 0)
    telling = agrees & (purchases > 1)
    if (
        telling.sum() < FEWEST_HOUSEHOLDS
        or agrees.sum() < AGREEING_SHARE * amounts.any(axis=0).sum()
    ):
        return None
    # Where spending follows a formula, as in an invented survey, a real good may take half.
    is_in_coicop = "01" <= codes[position][:2] <= _LAST_DIVISION
    if is_in_coicop and _are_linear(parts[:, telling], totals[telling]):
        return None
    return codes[position]


def _are_linear(parts: NDArray[np.float64], totals: NDArray[np.float64]) -> bool:
    """Return whether each part is a fixed amount plus a fixed share of the total, to within 1%."""
    regressors = np.column_stack([np.ones(len(totals)), totals / np.abs(totals).max()])
    coefficients = np.linalg.lstsq(regressors, parts.T, rcond=None)[0]
    residuals = parts - (regressors @ coefficients).T
    return bool((np.abs(residuals) < 0.01 * np.abs(totals)).all())


def _remedy(code: str, source: SurveySource) -> str:
    items = [item for item, item_code in source.items.items() if item_code == code]
    if items:
        return f"Leave it out, with {items[0]}: none under items."
    if source.format == "table" and not source.expenditures:
        return f"Remove its column, or leave it out, as in items: {{x{code}: none}}."
    return "Remove it from the file, or give it the code of a total, which is 00 for all goods."
