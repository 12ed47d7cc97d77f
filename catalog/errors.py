"""Bad input: where it is, what is wrong, and what to do."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias, TypeVar

Entry = TypeVar("Entry")
Key: TypeAlias = tuple[str | int, ...]


@dataclass(frozen=True)
class Problem:
    """One fault in the user's input.

    A fault in the study names its `key`, and `message` continues that sentence. The code that
    read the study adds the `place`. What a survey's file holds goes in `cell`, never in
    `message`, so that it can be kept out of logs.
    """

    message: str
    place: str = ""
    key: Key = ()
    cell: str | None = None

    def __str__(self) -> str:
        key = ".".join(str(part) for part in self.key)
        text = f"{key} {self.message}" if key else self.message
        if self.cell is not None:
            text += f" Found: {self.cell[:40]!r}."
        return f"{self.place}: {text}" if self.place else text


class InputError(Exception):
    """The study or its files cannot be used as they are. `problems` lists every fault found."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)

    def under(self, *key: str | int) -> "InputError":
        """The same error, with `key` put before the key of each problem that has no place yet."""
        return InputError(
            *(p if p.place else replace(p, key=(*key, *p.key)) for p in self.problems)
        )


def refuse(problems: Sequence[Problem]) -> None:
    """Raise the problems together, if there are any."""
    if problems:
        raise InputError(*problems)


def with_keys(entries: Sequence[Entry], *key: str | int) -> list[tuple[Entry, Key]]:
    """A single entry needs no list in a study, so its key has no position."""
    return [(own, (*key, n) if len(entries) > 1 else key) for n, own in enumerate(entries)]


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the closest choice, after a space; or nothing if none is close."""
    spellings = {choice.casefold(): choice for choice in choices}
    closest = difflib.get_close_matches(word.casefold(), spellings, n=1)
    return f" Did you mean {spellings[closest[0]]}?" if closest else ""


def listed(names: Iterable[str], most: int = 8) -> str:
    """Names for a sentence: "a, b and c", or "a, b and 40 more"."""
    shown = list(names)
    if len(shown) > most:
        shown = [*shown[: most - 1], f"{len(shown) - most + 1:,} more"]
    return " and ".join([", ".join(shown[:-1]), shown[-1]] if len(shown) > 1 else shown)
