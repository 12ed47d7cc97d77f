"""Marks that say how a value may be written, where a validator accepts more than its type shows.

For example, a rate has the type `float`, but a study may write it as `21%`. The marks go inside
`Annotated`, and change no validation. `make generated` builds the reference and the editors' JSON
Schema from them, and from the docstring under each key.
"""

from typing import Annotated, Any


class Written:
    """This mark describes a value in place of its type.

    `words` is its name in the reference, and `schema` is its JSON Schema.
    """

    def __init__(self, words: str, **schema: Any) -> None:
        self.words = words
        self.schema = schema


class Also:
    """This mark says that a value of the type `annotation` is accepted too."""

    def __init__(self, annotation: Any) -> None:
        self.annotation = annotation


# This mark, on a tuple, says that a single item needs no list around it.
OR_ONE = object()

# These patterns are for the JSON Schema. A number may have a decimal comma, or a true minus sign.
_NUMBER = r"[+\u2212-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?"
NUMBER_TEXT = f"^{_NUMBER}$"
CODE_TEXT = r"^(all|(CP)?\d+(\.\d+)*(\.?[A-Z])?)$"


def fraction(words: str, **bounds: float) -> Written:
    """Return the mark of a value that is a percentage, or a bare number within the bounds."""
    return Written(words, type=["number", "string"], pattern=f"^{_NUMBER} *%?$", **bounds)


# The path of a file that holds what could also stand in the study itself.
YamlFile = Annotated[str, Written("YAML file", type="string")]
