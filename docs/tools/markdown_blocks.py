"""The pieces of Markdown from which the reference pages are put together."""

import re


def table(header, rows):
    """Return a table. Each row is a sequence of cells, and each cell is one line of Markdown."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def code_block(code, language="text"):
    return f"```{language}\n{code}\n```"


def anchor(heading):
    """Return the link to a heading on the same page, as both MkDocs and GitHub spell it."""
    return "#" + re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


def one_line(text):
    """Return a text without its line breaks and indentation, so that it fits in a cell."""
    return " ".join(text.split())


def joined(blocks):
    """Return a page of these blocks, with a blank line between them. Empty ones are left out."""
    return "\n\n".join(block.strip("\n") for block in blocks if block) + "\n"
