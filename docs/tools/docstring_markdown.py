"""Turning a docstring in NumPy's style into blocks of Markdown."""

import re
import textwrap

from markdown_blocks import code_block, one_line, table

# A section starts with its title, over a line of hyphens.
SECTION_TITLE = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)

# The sections that list names, with the header of the names' column.
NAME_COLUMNS = {"Parameters": "Parameter", "Attributes": "Attribute"}


def summary(docstring):
    """Return a docstring's first paragraph, on one line."""
    return one_line(docstring.partition("\n\n")[0])


def docstring_blocks(docstring):
    """Return the docstring's opening paragraphs, and then the blocks of each of its sections."""
    opening, *titles_and_bodies = SECTION_TITLE.split(docstring)
    blocks = _prose_and_code(opening)
    for title, body in zip(titles_and_bodies[::2], titles_and_bodies[1::2], strict=True):
        if title in NAME_COLUMNS:
            rows = [(_as_code(names), meaning) for names, meaning in _entries(body)]
            blocks.append(table([NAME_COLUMNS[title], "Meaning"], rows))
        elif title in ("Returns", "Yields", "Raises", "Warns"):
            blocks += _outcome_blocks(title, body)
        else:
            label = "Example" if title == "Examples" else title
            blocks += [f"**{label}**", *_prose_and_code(body)]
    return blocks


def _prose_and_code(text):
    """Return each paragraph as a block. A Python session, or an indented paragraph, is code."""
    blocks = []
    for paragraph in text.strip("\n").split("\n\n"):
        if paragraph.lstrip().startswith(">>>"):
            blocks.append(code_block(textwrap.dedent(paragraph), "pycon"))
        elif paragraph.startswith("    "):
            blocks.append(code_block(textwrap.dedent(paragraph)))
        else:
            blocks.append(paragraph)
    return blocks


def _entries(body):
    """Return each unindented line of a section, with the indented text under it."""
    entries = []
    for entry in re.split(r"\n(?=\S)", body.strip()):
        head, _, description = entry.partition("\n")
        entries.append((head, one_line(description)))
    return entries


def _as_code(head):
    """Return the names that open an entry, such as `data, store`, without any type after them."""
    names = head.partition(" : ")[0].split(", ")
    return ", ".join(f"`{name}`" for name in names)


def _outcome_blocks(title, body):
    """Return a paragraph for each type that is returned or raised, or one for plain sentences."""
    names_types = "\n    " in body
    if not names_types:
        return [f"**{title}:** {one_line(body)}"]
    return [f"**{title}** `{kind}`. {meaning}" for kind, meaning in _entries(body)]
