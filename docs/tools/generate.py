"""Write the reference pages and the study's JSON Schema from the code: `make generated`."""

from pathlib import Path

import projection_inputs
import reference_pages
import study_schema

ROOT = Path(__file__).parents[2]
PAGES = {
    "docs/reference/study.md": reference_pages.study,
    "docs/reference/tables.md": reference_pages.tables,
    "docs/reference/commands.md": reference_pages.commands,
    "docs/reference/python.md": reference_pages.python,
    "docs/reference/projection-inputs.md": projection_inputs.page,
}
SCHEMA = "catalog/study/templates/study.schema.json"


def content(path):
    if path == SCHEMA:
        return study_schema.text()
    warning = "<!-- Written by `make generated`. Edit the code, and not this page. -->"
    return PAGES[path]().replace("\n\n", f"\n\n{warning}\n\n", 1)


if __name__ == "__main__":
    for path in (*PAGES, SCHEMA):
        (ROOT / path).write_text(content(path), encoding="utf-8", newline="\n")
