"""Names for files, sheets and variables, which other programs limit in length and in case."""

import re
from collections.abc import Iterable

_LONGEST_FILE_NAME_PART = 48


def distinct_names(names: Iterable[str], longest: int, taken: Iterable[str] = ()) -> list[str]:
    """Return the names cut to `longest`, and numbered where they would otherwise clash.

    Two names clash if they differ only in case. The names that are `taken` are avoided too.
    """
    used = {name.casefold() for name in taken}
    distinct = []
    for name in names:
        candidate = _cut(name, longest)
        number = 1
        while candidate.casefold() in used:
            number += 1
            suffix = f"_{number}"
            candidate = _cut(name, longest - len(suffix)) + suffix
        used.add(candidate.casefold())
        distinct.append(candidate)
    return distinct


def file_name_parts(names: Iterable[str]) -> list[str]:
    """Return users' names in a form that can be part of a file's name.

    The caller must put a prefix before each, since Windows reserves names such as CON and NUL.
    """
    plain = [re.sub(r"[^\w+-]+", "_", name).strip("_") or "_" for name in names]
    return distinct_names(plain, _LONGEST_FILE_NAME_PART)


def _cut(name: str, longest: int) -> str:
    """Cut a name to a length as Windows counts it: in units of UTF-16, where an emoji has two."""
    return name.encode("utf-16-le")[: 2 * longest].decode("utf-16-le", errors="ignore")
