"""YAML as plain mappings, lists and text, with the file and line of every key.

No value is given a type here: YAML would read the code 01121 as a number, and Norway as false.
"""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import yaml

from whopays.catalog import InputError, Key, Problem
from whopays.storage.tabular.text import to_utf8

MAX_BYTES = 2**21
MAX_VALUES = 200_000  # with aliases expanded
MAX_DEPTH = 50

_DIGITS = re.compile(r"\d+ ?%?")
_MARKDOWN_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_CODE_IN_CURLY_QUOTES = re.compile("[\u201c\u201e\u2018]([0-9A-Z.]+)[\u201d\u201c\u2019]")
_NULL_TAG = "tag:yaml.org,2002:null"
_MERGE_TAG = "tag:yaml.org,2002:merge"


@dataclass
class TextTree:
    """A study, or a part of one, as dictionaries, lists, text and None, before it is validated."""

    value: Any = None
    places: dict[Key, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    non_unicode_files: int = 0  # which were read as Windows-1252


def parse_yaml(content: bytes, name: str, root: Key = ()) -> TextTree:
    """Return the tree of a YAML file. A repeated key is among its problems.

    `name` is the file's name in messages, and `root` is the key that its content stands under.
    """
    if len(content) > MAX_BYTES:
        message = (
            f"is over {MAX_BYTES // 2**20} MiB, which no study is. Check that it is the YAML file."
        )
        raise InputError(Problem(message, name))
    text, is_code_page_assumed = to_utf8(content, name)
    try:
        document = yaml.compose(_as_typed(text.decode()), yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_problem(error, name)) from None
    except yaml.YAMLError:
        message = "holds control characters. Save it as plain text."
        raise InputError(Problem(message, name)) from None
    except RecursionError:
        raise _too_big(name) from None
    tree = TextTree(places={root: name}, non_unicode_files=int(is_code_page_assumed))
    if document is not None:
        tree.value = _NodeReader(name, tree).value_of(document, root)
    return tree


class _YamlEntry(NamedTuple):
    label: yaml.Node
    child: yaml.Node


@dataclass
class _NodeReader:
    """Turns one file's YAML nodes into plain values, and records places and problems in `tree`."""

    name: str
    tree: TextTree
    values_read: int = 0

    def value_of(self, node: yaml.Node, key: Key) -> Any:
        """Return the plain value of the node that stands under `key`."""
        self._count_value()
        if len(key) > MAX_DEPTH:
            raise _too_big(self.name)
        if isinstance(node, yaml.MappingNode):
            mapping = {}
            for word, entry in self._entries(node, key, merge_depth=0).items():
                self.tree.places[*key, word] = self._place(entry.label)
                mapping[word] = self.value_of(entry.child, (*key, word))
            return mapping
        if isinstance(node, yaml.SequenceNode):
            items = []
            for position, child in enumerate(node.value):
                self.tree.places[*key, position] = self._place(child)
                items.append(self.value_of(child, (*key, position)))
            return items
        return None if node.tag == _NULL_TAG else node.value.strip()

    def _entries(self, node: yaml.MappingNode, key: Key, merge_depth: int) -> dict[str, _YamlEntry]:
        """Return a mapping's entries. Those written in it win over those that `<<` merges in."""
        if merge_depth > MAX_DEPTH:
            raise _too_big(self.name)
        merged: dict[str, _YamlEntry] = {}
        written: dict[str, _YamlEntry] = {}
        for label, child in node.value:
            self._count_value()
            sources = child.value if isinstance(child, yaml.SequenceNode) else [child]
            are_mappings = all(isinstance(source, yaml.MappingNode) for source in sources)
            if label.tag == _MERGE_TAG and are_mappings:
                for source in sources:
                    merged = self._entries(source, key, merge_depth + 1) | merged
                continue
            word = self._word_of(label, is_bare=bool(node.flow_style) and child.tag == _NULL_TAG)
            if word in written:
                first_line = written[word].label.start_mark.line + 1
                message = f"is already on line {first_line}. Keep one of the two."
                self.tree.problems.append(Problem(message, self._place(label), (*key, word)))
            else:
                written[word] = _YamlEntry(label, child)
        return merged | written

    def _word_of(self, label: yaml.Node, is_bare: bool) -> str:
        """Return a key's text. A bare key is one between braces that has no value."""
        if not isinstance(label, yaml.ScalarNode):
            message = "has a list or mapping as a key. Give each key its own line."
            raise InputError(Problem(message, self._place(label)))
        # In {a: 5,5%}, YAML takes the decimal comma for the start of another key.
        if is_bare and _DIGITS.fullmatch(label.value):
            message = (
                f"has {label.value} after a comma. If it ends a number, write a decimal point;"
                " if it is a code, give it a value."
            )
            raise InputError(Problem(message, self._place(label)))
        return str(label.value).strip()

    def _place(self, node: yaml.Node) -> str:
        return f"{self.name}, line {node.start_mark.line + 1}"

    def _count_value(self) -> None:
        self.values_read += 1
        if self.values_read > MAX_VALUES:
            raise _too_big(self.name)


def _too_big(name: str) -> InputError:
    message = (
        f"nests deeper than {MAX_DEPTH} levels or holds over {MAX_VALUES:,} values. Check its"
        " aliases."
    )
    return InputError(Problem(message, name))


def _as_typed(text: str) -> str:
    """Undo what editors, word processors and chat windows do to YAML. Lines keep their numbers."""
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    text = _MARKDOWN_FENCE.sub("", text)
    text = _CODE_IN_CURLY_QUOTES.sub(lambda quoted: f'"{quoted[1]}"', text)
    # Where spaces indent some lines too, the width of a tab would be a guess.
    if not re.search(r"^ +\S", text, re.MULTILINE):
        text = re.sub(r"^\t+", lambda tabs: "  " * len(tabs[0]), text, flags=re.MULTILINE)
    return text


def _syntax_problem(error: yaml.MarkedYAMLError, name: str) -> Problem:
    """Return PyYAML's complaint with its line, and with the likeliest remedy."""
    if "'\\t'" in (error.problem or ""):
        remedy = "Use spaces in place of tabs."
    elif "double-quoted" in (error.context or ""):
        remedy = "Close the quotes, and write a path with / or in single quotes."
    else:
        remedy = "Check the indentation and brackets, and put quotes around text with a colon."
    mark = error.problem_mark or error.context_mark
    start = error.context_mark
    context = ""
    if start and mark and start.line != mark.line:
        context = f" ({error.context} from line {start.line + 1})"
    place = f"{name}, line {mark.line + 1}" if mark else name
    return Problem(f"is not valid YAML: {error.problem}{context}. {remedy}", place)
