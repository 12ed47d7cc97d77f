"""YAML as plain mappings, lists and text, with the place of every key.

No value is given a type here: YAML would read the code 01121 as a number, and Norway as false.
"""

import re
from dataclasses import dataclass, field
from typing import Any

import yaml

from whopays.catalog import InputError, Key, Problem
from whopays.storage.tabular.text import to_utf8

MAX_BYTES = 2**21
MAX_VALUES = 200_000  # with aliases expanded
MAX_DEPTH = 50

_DIGITS = re.compile(r"\d+ ?%?")
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_CURLY = re.compile("[\u201c\u201e\u2018]([0-9A-Z.]+)[\u201d\u201c\u2019]")  # around a code
_NULL, _MERGE = "tag:yaml.org,2002:null", "tag:yaml.org,2002:merge"


@dataclass
class Tree:
    value: Any = None
    places: dict[Key, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    guessed: int = 0  # files that were not Unicode, and so were read as Windows-1252


def parse_yaml(content: bytes, name: str, root: Key = ()) -> Tree:
    """`root` is the key that the file's content stands under. A repeated key is a problem."""
    if len(content) > MAX_BYTES:
        message = (
            f"is over {MAX_BYTES // 2**20} MiB, which no study is. Check that it is the YAML file."
        )
        raise InputError(Problem(message, name))
    text, assumed = to_utf8(content, name)
    tree = Tree(places={root: name}, guessed=assumed)
    too_big = Problem(
        f"nests deeper than {MAX_DEPTH} levels or holds over {MAX_VALUES:,} values. Check its"
        " aliases.",
        name,
    )

    def entries(
        node: yaml.MappingNode, key: Key, depth: int
    ) -> dict[str, tuple[yaml.Node, yaml.Node]]:
        if depth > MAX_DEPTH:
            raise InputError(too_big)
        merged: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        own: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        for label, child in node.value:
            place = f"{name}, line {label.start_mark.line + 1}"
            sources = child.value if isinstance(child, yaml.SequenceNode) else [child]
            if label.tag == _MERGE and all(
                isinstance(source, yaml.MappingNode) for source in sources
            ):
                for source in sources:
                    merged = entries(source, key, depth + 1) | merged
            elif not isinstance(label, yaml.ScalarNode):
                raise InputError(
                    Problem("has a list or mapping as a key. Give each key its own line.", place)
                )
            elif node.flow_style and child.tag == _NULL and _DIGITS.fullmatch(label.value):
                message = (
                    f"has {label.value} after a comma. If it ends a number, write a decimal point;"
                    " if it is a code, give it a value."
                )
                raise InputError(Problem(message, place))
            elif (word := label.value.strip()) in own:
                first = own[word][0].start_mark.line + 1
                tree.problems.append(
                    Problem(
                        f"is already on line {first}. Keep one of the two.", place, (*key, word)
                    )
                )
            else:
                own[word] = label, child
            spend()
        return merged | own

    budget = iter(range(MAX_VALUES))

    def spend() -> None:
        if next(budget, None) is None:
            raise InputError(too_big)

    def convert(node: yaml.Node, key: Key, line: int | None) -> Any:
        spend()
        if len(key) > MAX_DEPTH:
            raise InputError(too_big)
        if line is not None:
            tree.places[key] = f"{name}, line {line + 1}"
        if isinstance(node, yaml.MappingNode):
            children = entries(node, key, 0).items()
            return {
                word: convert(child, (*key, word), label.start_mark.line)
                for word, (label, child) in children
            }
        if isinstance(node, yaml.SequenceNode):
            return [
                convert(child, (*key, i), child.start_mark.line)
                for i, child in enumerate(node.value)
            ]
        return None if node.tag == _NULL else node.value.strip()

    try:
        document = yaml.compose(_as_typed(text.decode()), yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_problem(error, name)) from None
    except yaml.YAMLError:
        raise InputError(
            Problem("holds control characters. Save it as plain text.", name)
        ) from None
    except RecursionError:
        raise InputError(too_big) from None
    tree.value = None if document is None else convert(document, root, None)
    return tree


def _as_typed(text: str) -> str:
    """Undo what editors, word processors and chat windows do to YAML. Lines keep their numbers."""
    text = _FENCE.sub("", text.replace("\N{NO-BREAK SPACE}", " "))
    text = _CURLY.sub(lambda quoted: f'"{quoted[1]}"', text)
    if not re.search(r"^ +\S", text, re.MULTILINE):  # with spaces too, a tab's width is a guess
        text = re.sub(r"^\t+", lambda tabs: "  " * len(tabs[0]), text, flags=re.MULTILINE)
    return text


def _syntax_problem(error: yaml.MarkedYAMLError, name: str) -> Problem:
    mark = error.problem_mark or error.context_mark
    remedy = "Check the indentation and brackets, and put quotes around text with a colon."
    if "'\\t'" in (error.problem or ""):
        remedy = "Use spaces in place of tabs."
    elif "double-quoted" in (error.context or ""):
        remedy = "Close the quotes, and write a path with / or in single quotes."
    start = error.context_mark
    began = (
        f" ({error.context} from line {start.line + 1})"
        if start and mark and start.line != mark.line
        else ""
    )
    place = f"{name}, line {mark.line + 1}" if mark else name
    return Problem(f"is not valid YAML: {error.problem}{began}. {remedy}", place)
