"""How values may be written, where a validator takes more than the field's type says.

These marks change no validation. The editors' JSON Schema and the reference are made from them, and
from the docstring under each key: `make generated`.
"""

from typing import Annotated, Any


class Written:
    """In place of the type: its name in the reference, and its JSON Schema."""

    def __init__(self, words: str, **schema: Any) -> None:
        self.words, self.schema = words, schema


class Also:
    """Beside the type: a value of this one."""

    def __init__(self, annotation: Any) -> None:
        self.annotation = annotation


OR_ONE = object()  # on a tuple: a single item needs no list

_DIGITS = r"[+\u2212-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?"
NUMBER_TEXT = f"^{_DIGITS}$"
CODE_TEXT = r"^(all|(CP)?\d+(\.\d+)*(\.?[A-Z])?)$"


def fraction(words: str, **bounds: float) -> Written:
    """A percentage, or a bare number within the bounds."""
    return Written(words, type=["number", "string"], pattern=f"^{_DIGITS} *%?$", **bounds)


YamlFile = Annotated[str, Written("YAML file", type="string")]
