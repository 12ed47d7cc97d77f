"""Turning a docstring in NumPy's style into blocks of Markdown."""

import re
import textwrap

from markdown_blocks import code_block, one_line, table

# A section starts with its title, over a line of hyphens.
SECTION_TITLE = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)

# A docstring names a page of the manual by its path.
PAGE_PATH = re.compile(r"`?\bdocs/([\w/-]+\.md)`?")

# The sections that list names, with the header of the names' column.
NAME_COLUMNS = {"Parameters": "Parameter", "Attributes": "Attribute"}


def summary(docstring):
    """Return a docstring's first paragraph, on one line."""
    return one_line(docstring.partition("\n\n")[0])


def docstring_blocks(docstring, before_example=()):
    """Return the docstring's opening paragraphs, and then the blocks of each of its sections.

    The blocks `before_example` are put before the example or, if there is none, at the end.
    """
    description, title, example = docstring.partition("Examples\n--------\n")
    blocks = [*_section_blocks(description), *before_example]
    if example:
        blocks += _section_blocks(title + example)
    return blocks


def _section_blocks(docstring):
    docstring = PAGE_PATH.sub(r"[\1](../\1)", docstring)
    opening, *titles_and_bodies = SECTION_TITLE.split(docstring)
    blocks = _prose_and_code(opening)
    for title, body in zip(titles_and_bodies[::2], titles_and_bodies[1::2], strict=True):
        if title in NAME_COLUMNS:
            blocks += _name_blocks(title, body)
        elif title in ("Returns", "Yields", "Raises", "Warns"):
            blocks += _outcome_blocks(title, body)
        else:
            label = "Example" if title == "Examples" else title
            blocks += [f"*{label}*", *_prose_and_code(body)]
    return blocks


def _prose_and_code(text):
    """Return each paragraph as a block. A Python session, or an indented paragraph, is code."""
    blocks = []
    for paragraph in filter(None, text.strip("\n").split("\n\n")):
        if paragraph.lstrip().startswith(">>>"):
            blocks.append(code_block(textwrap.dedent(paragraph), "pycon"))
        elif paragraph.startswith("    "):
            blocks.append(code_block(textwrap.dedent(paragraph)))
        elif paragraph.startswith("- "):
            blocks.append(paragraph)
        else:  # Markdown needs a blank line between a sentence and the list that follows it.
            blocks += re.split(r"\n(?=- )", paragraph, maxsplit=1)
    return blocks


def _entries(body):
    """Return each unindented line of a section, with the indented text under it."""
    entries = []
    for entry in re.split(r"\n(?=\S)", body.strip()):
        head, _, description = entry.partition("\n")
        entries.append((head, textwrap.dedent(description).strip()))
    return entries


def _name_blocks(title, body):
    """Return the parameters or attributes as a table, or as paragraphs if one needs several."""
    entries = [(_as_code(head), meaning) for head, meaning in _entries(body)]
    fits_in_cells = all(len(_prose_and_code(meaning)) == 1 for _, meaning in entries)
    if fits_in_cells:
        rows = [(names, one_line(meaning)) for names, meaning in entries]
        return [table([NAME_COLUMNS[title], "Meaning"], rows)]
    blocks = [f"**{title}**"]
    for names, meaning in entries:
        blocks += _prose_and_code(f"**{names}**: {meaning}")
    return blocks


def _as_code(head):
    """Return the names that open an entry, such as `data, store`, without any type after them."""
    names = head.partition(" : ")[0].split(", ")
    return ", ".join(f"`{name}`" for name in names)


def _outcome_blocks(title, body):
    """Return a paragraph for each type that is returned or raised, or one for plain sentences."""
    names_types = "\n    " in body
    if not names_types:
        return [f"**{title}:** {one_line(body)}"]
    blocks = []
    for kind, meaning in _entries(body):
        if meaning.startswith("If "):  # The condition completes the sentence.
            blocks.append(f"**{title}** `{kind}` if {one_line(meaning.removeprefix('If '))}")
        else:
            blocks.append(f"**{title}** `{kind}`. {one_line(meaning)}")
    return blocks
