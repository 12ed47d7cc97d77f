"""The unknown excises of a file that an older `whopays taxes --write` saved.

Such a file has no `unknown_excises`. It names its gaps only in sentences under `assumptions`.
"""

import re

from whopays.catalog.reference.codes import most_specific_code
from whopays.catalog.reference.data import load
from whopays.catalog.study.taxes import Taxes

_WHOLLY_UNKNOWN = re.compile(r"The catalog lacks a rate or a price for the excise on (.+), so all ")
_PARTLY_UNKNOWN = re.compile(r"The catalog has no price of (.+), so only its ad valorem excise ")


def with_saved_gaps(taxes: Taxes) -> Taxes:
    """Return the taxes, with the products that those sentences name as `unknown_excises`."""
    wholly_unknown = _named_by(_WHOLLY_UNKNOWN, taxes)
    partly_unknown = _named_by(_PARTLY_UNKNOWN, taxes)
    if not wholly_unknown and not partly_unknown:
        return taxes
    unknown = {}
    for key, product in load("taxes", "sources.yaml")["products"].items():
        name = key.replace("_", " ")
        # The file had no entry for a wholly unknown excise, so any entry is the user's own.
        is_stated = any(most_specific_code(taxes.excises, code) for code in product["codes"])
        if name in partly_unknown or (name in wholly_unknown and not is_stated):
            unknown[product.get("words", name)] = tuple(product["codes"])
    return taxes.model_copy(update={"unknown_excises": unknown | taxes.unknown_excises})


def _named_by(sentence: re.Pattern[str], taxes: Taxes) -> list[str]:
    """Return the products that the assumptions name in sentences of this form."""
    names = []
    for assumption in taxes.assumptions:
        if found := sentence.match(assumption):
            names += re.split(r", | and ", found[1])
    return names
