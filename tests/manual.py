"""The manual's pages, and the code blocks in them."""

import re
import shlex

from studies import ROOT

PAGES = sorted(
    path.relative_to(ROOT).as_posix() for path in (*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"))
)


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page):
    """Each one's language and content."""
    return re.findall(r"^```(\w*)\n(.*?)^```", text(page), re.MULTILINE | re.DOTALL)


def commands(block):
    """The words of each. Quotes may span lines."""
    lines = re.findall(r'(?:[^"\n]|"[^"]*")+', block)
    return [words for line in lines if (words := shlex.split(line, comments=True))]
