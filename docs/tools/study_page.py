"""The reference page on the study file's keys."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

import yaml

from whopays.catalog.study.sources import File, SavedFile, SurveySource
from whopays.storage.surveys import SURVEY_FORMATS

from markdown_blocks import anchor, joined, table
from study_keys import all_sections, keys_of, our_entries

DOCS = Path(__file__).parents[1]
HEADINGS = Path(__file__).with_name("study_headings.yaml")

INTRODUCTION = """\
# Study keys

This page lists every key of a [study file](../guide/study.md). Your editor can show them as you
type, from the [JSON Schema](../guide/study.md#in-your-editor). Another installed package can add
shocks, demand systems and survey formats, which neither this page nor that schema lists.
"""

# The words that the column "Takes" uses, with their meanings.
LEGEND = {
    "code → rate": 'Write a mapping from codes to rates, such as `{"01": 6%}`.',
    "its `path`": (
        "That key's value may stand for the whole mapping, as in `budget_survey: budget.csv`."
    ),
    "one or more": "Write a list, or a single item.",
    "rate, share, change, factor": (
        "Write a percentage or a fraction: `21%` or `0.21`. Write a change with its sign: `+10%`."
    ),
}


@dataclass(frozen=True)
class SectionHeading:
    """This is how the page introduces one section of the study file."""

    heading: str
    see: str | None = None  # the page that explains the section, from docs/
    keeps_capital: bool = False  # whether it starts with a proper name

    @property
    def link(self):
        """The link to the section, as it reads inside a sentence."""
        words = self.heading
        if not self.keeps_capital:
            words = words[0].lower() + words[1:]
        return f"[{words}]({anchor(self.heading)})"


def page():
    """Return the page, with a table of keys for each section."""
    sections = {section.__name__: section for section in all_sections()}
    headings = _headings(sections)
    blocks = [INTRODUCTION, table(['Under "Takes"', "Meaning"], LEGEND.items())]
    for name in headings:
        blocks += _section_blocks(sections[name], headings)
    return joined(blocks)


def _headings(class_names):
    """Return each section's heading by the name of its class, in the page's order."""
    chosen = yaml.safe_load(HEADINGS.read_text(encoding="utf-8"))
    unknown = sorted(chosen.keys() - class_names)
    if unknown:
        raise ValueError(f"{HEADINGS.name} names sections that no study has: {unknown}.")
    headings = {name: SectionHeading(**fields) for name, fields in chosen.items()}
    for name in class_names:
        words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
        headings.setdefault(name, SectionHeading(words.capitalize()))
    return headings


def _section_blocks(section, headings):
    """Return a section's heading, its pointers to other places, and the table of its keys."""
    heading = headings[section.__name__]
    keys = keys_of(section)
    pointers = []

    # Many sections name a file. The keys that they have for that are listed only once.
    file_bases = [base for base in section.__mro__[1:] if base in (File, SavedFile)]
    if file_bases:
        keys = [key for key in keys if key.declared_in not in file_bases]
        link = headings[file_bases[0].__name__].link
        pointers.append(f"It also has `path` and the other keys of {link}.")
    if heading.see:
        pointers.append(f"See [{_title_of(heading.see)}](../{heading.see}).")

    rows = [(f"`{key.name}`", _takes(key, headings), _meaning(key)) for key in keys]
    blocks = [f"## {heading.heading}", " ".join(pointers), table(["Key", "Takes", "Meaning"], rows)]
    if section is SurveySource:
        blocks += ["These are the choices of `format`.", _survey_formats_table()]
    return blocks


def _title_of(link):
    """Return the title of the page in docs/ that a link leads to."""
    path = DOCS / link.partition("#")[0]
    first_line = path.read_text(encoding="utf-8").partition("\n")[0]
    return first_line.removeprefix("# ")


def _takes(key, headings):
    """Return the ways to write a key's value, with a link in place of each section's name."""
    words = "; or ".join(dict.fromkeys(form.words for form in key.forms))
    return re.sub(r"<(\w+)>", lambda match: headings[match[1]].link, words)


def _meaning(key):
    if key.is_required:
        return f"{key.description} Required."
    if key.default is None:
        return key.description
    default = key.default if isinstance(key.default, str) else json.dumps(key.default)
    return f"{key.description} Default: `{default}`."


def _survey_formats_table():
    formats = our_entries(SURVEY_FORMATS)
    rows = [(f"`{name}`", entry.description) for name, entry in formats.items()]
    return table(["Format", "What it reads"], rows)
