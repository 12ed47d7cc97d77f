"""The labels that Stata and SPSS give to codes. A code is an identity, and a label only a name."""

import re
from collections import Counter

from whopays.storage.tabular.cells import ValueLabels

# What `distinct_labels` puts after a label that several codes share.
CODE_AFTER_LABEL = r" \([^()]*\)$"


def labels_by_code(labels: ValueLabels) -> dict[str, str]:
    """Return each label under its code as text, in which a whole number has no decimals."""
    by_code = {}
    for value, label in labels.items():
        code = value.strip() if isinstance(value, str) else str(value).removesuffix(".0")
        by_code[code] = label.strip()
    return by_code


def distinct_labels(labels: ValueLabels) -> dict[str, str]:
    """Return a name of its own for each code. A shared label gets the code, as in "Centre (3)"."""
    by_code = labels_by_code(labels)
    uses = Counter(map(plain_spelling, by_code.values()))
    names = {}
    for code, label in by_code.items():
        is_distinct = label and uses[plain_spelling(label)] == 1
        names[code] = label if is_distinct else f"{label} ({code})".strip()
    return names


def plain_spelling(text: str) -> str:
    """Return text as the match compares it, without letter case or a number's idle zeros."""
    return re.sub(r"^0*(\d+)(\.0+)?$", r"\1", text.lower())
