"""MkDocs hooks that bring in what the pages link to outside docs/, so that the site is whole.

The README becomes the home page, and any other file of the repository a page that lists it.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel

ROOT = Path(__file__).parents[2]
SCHEMA = "catalog/study/templates/study.schema.json"
MOVED = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md", SCHEMA: "study.schema.json"}
LINK = re.compile(r"(?<=\]\()(?!https?:)[^)#\s]+")
LANGUAGES = {".py": "python", ".yaml": "yaml", ".cff": "yaml"}


def _target(link, source):
    return posixpath.normpath(posixpath.join(posixpath.dirname(source), link))


def _on_site(path):
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return MOVED.get(path, f"files/{path}.md")


def _source(uri):
    return next((path for path, own in MOVED.items() if own == uri), f"docs/{uri}")


def on_files(files, config):
    for path, uri in MOVED.items():
        files.append(File.generated(config, uri, abs_src_path=str(ROOT / path)))
    linked = {
        _target(link, _source(page.src_uri))
        for page in files.documentation_pages()
        for link in LINK.findall(page.content_string)
    }
    for path in sorted(linked - MOVED.keys()):
        if not path.startswith("docs/") and (ROOT / path).is_file():
            language = LANGUAGES.get(Path(path).suffix, "text")
            text = (ROOT / path).read_text(encoding="utf-8")
            head = f"---\nsearch: {{exclude: true}}\n---\n# {path}"
            page = f"{head}\n\n````{language}\n{text}````\n"
            unlisted = InclusionLevel.NOT_IN_NAV
            files.append(File.generated(config, _on_site(path), content=page, inclusion=unlisted))
    return files


def on_page_markdown(markdown, page, config, files):
    uri = page.file.src_uri
    if uri.startswith("files/"):
        return markdown
    return LINK.sub(
        lambda link: posixpath.relpath(
            _on_site(_target(link[0], _source(uri))), posixpath.dirname(uri) or "."
        ),
        markdown,
    )
