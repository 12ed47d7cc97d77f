"""MkDocs hooks that bring in what the pages link to outside docs/, so that the site is whole.

The README becomes the home page, and any other file of the repository a page that lists it. Below,
a `path` is from the top of the repository, and a `uri` is from the top of the site.
"""

import posixpath
import re
from pathlib import Path

from mkdocs.structure.files import File, InclusionLevel

ROOT = Path(__file__).parents[2]

# These files lie outside docs/, and go on the site as they are.
URI_OF_PATH = {
    "README.md": "index.md",
    "CONTRIBUTING.md": "contributing.md",
    "catalog/study/templates/study.schema.json": "study.schema.json",
}
PATH_OF_URI = {uri: path for path, uri in URI_OF_PATH.items()}

# This matches the target of a Markdown link inside the repository, without any anchor.
LINK = re.compile(r"(?<=\]\()(?!https?:)[^)#\s]+")
LANGUAGES = {".py": "python", ".yaml": "yaml", ".cff": "yaml"}


def on_files(files, config):
    """Add the files outside docs/ that belong on the site, or that a page links to."""
    for path, uri in URI_OF_PATH.items():
        files.append(File.generated(config, uri, abs_src_path=str(ROOT / path)))

    linked_paths = set()
    for page in files.documentation_pages():
        for link in LINK.findall(page.content_string):
            linked_paths.add(_linked_path(link, page.src_uri))
    for path in sorted(linked_paths - URI_OF_PATH.keys()):
        if not path.startswith("docs/") and (ROOT / path).is_file():
            listing = File.generated(
                config, _uri_of(path), content=_listing(path), inclusion=InclusionLevel.NOT_IN_NAV
            )
            files.append(listing)
    return files


def on_page_markdown(markdown, page, config, files):
    """Point each of a page's links to where its target lies on the site."""
    page_uri = page.file.src_uri
    if page_uri.startswith("files/"):  # A listing shows its file unchanged.
        return markdown
    page_folder = posixpath.dirname(page_uri) or "."

    def link_on_site(match):
        target_uri = _uri_of(_linked_path(match[0], page_uri))
        return posixpath.relpath(target_uri, page_folder)

    return LINK.sub(link_on_site, markdown)


def _linked_path(link, page_uri):
    """Return the path of the file that a page's link leads to."""
    page_path = PATH_OF_URI.get(page_uri, f"docs/{page_uri}")
    return posixpath.normpath(posixpath.join(posixpath.dirname(page_path), link))


def _uri_of(path):
    if path.startswith("docs/"):
        return path.removeprefix("docs/")
    return URI_OF_PATH.get(path, f"files/{path}.md")


def _listing(path):
    """Return a page that shows a file's text, and that the site's search leaves out."""
    language = LANGUAGES.get(Path(path).suffix, "text")
    text = (ROOT / path).read_text(encoding="utf-8")
    front_matter = "---\nsearch: {exclude: true}\n---"
    return f"{front_matter}\n# {path}\n\n````{language}\n{text}````\n"
