"""Errors in the user's input, each of which says where it is, what is wrong and what to do."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias, TypeVar

Entry = TypeVar("Entry")

# The path to a value of the study, such as ("scenarios", "green", "vat", "01121").
Key: TypeAlias = tuple[str | int, ...]

_LONGEST_CELL = 40  # characters of a cell that an error quotes


@dataclass(frozen=True)
class Problem:
    """A problem is one fault in the user's input.

    Parameters
    ----------
    message
        What is wrong, and what to do. If there is a `key`, the message continues a sentence that
        starts with it.
    place
        The file, and the line if it is known. For a fault in the study, the code that read the
        study adds this later.
    key
        The value of the study that is at fault, if there is one.
    cell
        What a survey's file holds there. That is confidential, so it never goes in `message`, and
        can be kept out of logs.

    Examples
    --------
    >>> from whopays.extensions import Problem
    >>> print(Problem("needs spending on food.", key=("scenarios", "dry_year", "drought")))
    scenarios.dry_year.drought needs spending on food.
    """

    message: str
    place: str = ""
    key: Key = ()
    cell: str | None = None

    def __str__(self) -> str:
        text = self.message
        dotted_key = ".".join(str(part) for part in self.key)
        if dotted_key:
            text = f"{dotted_key} {text}"
        if self.cell is not None:
            text += f" Found: {self.cell[:_LONGEST_CELL]!r}."
        if self.place:
            text = f"{self.place}: {text}"
        return text


class InputError(Exception):
    """The study or its files cannot be used as they are.

    Attributes
    ----------
    problems
        Every fault that was found. As text, each says where it is, what is wrong and what to do.

    Examples
    --------
    >>> import whopays
    >>> try:
    ...     whopays.Study(countries={"ES": {"budget_survey": "budget.csv"}}, sead=1)
    ... except whopays.InputError as error:
    ...     print(error.problems[0])
    sead is not a known key. Did you mean seed?
    """

    def __init__(self, *problems: Problem) -> None:
        self.problems = tuple(dict.fromkeys(problems))  # each once, in the order given
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)

    def under(self, *key: str | int) -> "InputError":
        """Return the same error, with `key` put before the key of each problem that has no place.

        A caller uses this to say where in the study the part that it passed on stands.
        """
        problems = [
            problem if problem.place else replace(problem, key=(*key, *problem.key))
            for problem in self.problems
        ]
        return InputError(*problems)


def refuse(problems: Sequence[Problem]) -> None:
    """Raise the problems together as one `InputError`, if there are any."""
    if problems:
        raise InputError(*problems)


def with_keys(entries: Sequence[Entry], *key: str | int) -> list[tuple[Entry, Key]]:
    """Pair each entry of the list that stands under `key` with the key of that entry.

    A study may give a single entry without a list, so the key of a single entry has no position.
    """
    if len(entries) == 1:
        return [(entries[0], key)]
    return [(entry, (*key, position)) for position, entry in enumerate(entries)]


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the choice closest to `word`, or "" if none is close.

    The sentence starts with a space, so that it can be appended to a message.
    """
    spellings = {choice.casefold(): choice for choice in choices}
    closest = difflib.get_close_matches(word.casefold(), spellings, n=1)
    if not closest:
        return ""
    return f" Did you mean {spellings[closest[0]]}?"


def listed(names: Iterable[str], most: int = 8) -> str:
    """Join names as "a, b and c" or, if there are more than `most`, as "a, b and 40 more"."""
    shown = list(names)
    if len(shown) > most:
        left_out = len(shown) - (most - 1)
        shown = [*shown[: most - 1], f"{left_out:,} more"]
    if len(shown) <= 1:
        return "".join(shown)
    return f"{', '.join(shown[:-1])} and {shown[-1]}"
