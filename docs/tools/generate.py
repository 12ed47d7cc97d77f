"""Write the reference pages and the study's JSON Schema from the code: `make generated`."""

from pathlib import Path

import projection_inputs
import python_page
import reference_pages
import study_page
import study_schema

ROOT = Path(__file__).parents[2]

# The function that returns each page's Markdown, by the page's path.
PAGES = {
    "docs/reference/study.md": study_page.page,
    "docs/reference/tables.md": reference_pages.tables_page,
    "docs/reference/commands.md": reference_pages.commands_page,
    "docs/reference/python.md": python_page.page,
    "docs/reference/projection-inputs.md": projection_inputs.page,
}
SCHEMA = "catalog/study/templates/study.schema.json"

WARNING = "<!-- Written by `make generated`. Edit the code, and not this page. -->"


def content(path):
    """Return what the generated file at `path` should hold."""
    if path == SCHEMA:
        return study_schema.text()
    title, _, body = PAGES[path]().partition("\n\n")
    return f"{title}\n\n{WARNING}\n\n{body}"


if __name__ == "__main__":
    for path in (*PAGES, SCHEMA):
        (ROOT / path).write_text(content(path), encoding="utf-8", newline="\n")
