"""The manual's pages, and the code blocks in them."""

import re
import shlex

from studies import ROOT

PAGES = sorted(
    path.relative_to(ROOT).as_posix() for path in (*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"))
)


def text(page):
    """Return the text of a page, or of any other file, by its path in the repository."""
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page):
    """Return the language and the content of each code block on a page."""
    return re.findall(r"^```(\w*)\n(.*?)^```", text(page), re.MULTILINE | re.DOTALL)


def commands(block):
    """Return the words of each command in a shell block. Quotes may span lines."""
    lines = re.findall(r'(?:[^"\n]|"[^"]*")+', block)
    words_by_line = [shlex.split(line, comments=True) for line in lines]
    return [words for words in words_by_line if words]
