"""Sphinx's settings for `make docs`. The pages are plain Markdown, so what only the site needs is added here."""

import re
from pathlib import Path

from myst_parser.mdit_to_docutils.base import default_slugify
from sphinx.application import Sphinx
from sphinx.util import logging

import refmodel

project = "isac-refmodel"
release = refmodel.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc"]
html_theme = "furo"
html_show_copyright = False
myst_heading_anchors = 4
default_role = "literal"  # docstrings put code between single backticks
autodoc_member_order = "bysource"

DOCS = Path(__file__).resolve().parent
ROOT = DOCS.parent
PAGES_OUTSIDE_THE_SITE = (ROOT / "README.md", ROOT / "CHANGELOG.md", ROOT / "luts/README.md")
LINK = re.compile(r"\[(?P<text>[^\[\]]*)\]\((?!\w+:)(?P<path>[^)#\s]*)#?(?P<anchor>[^)\s]*)\)")
"""A relative link. Its path is empty if it stays on its page."""


def target_of(link: re.Match[str], page: Path) -> Path:
    return (page.parent / link["path"]).resolve() if link["path"] else page


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {default_slugify(heading) for heading in headings}


def check_in_repository(link: re.Match[str], page: Path) -> None:
    """For the links that Sphinx does not see. A warning fails `make docs`."""
    target, anchor = target_of(link, page), link["anchor"]
    if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target)):
        logging.getLogger(__name__).warning(f"{page.relative_to(ROOT)}: the link {link[0]} leads nowhere")


def without_links_that_leave_the_site(text: str, page: Path) -> str:
    """Each becomes its own text, followed by the path of its target in the repository."""

    def replaced(link: re.Match[str]) -> str:
        target = target_of(link, page)
        if target.is_relative_to(DOCS):
            return link[0]
        check_in_repository(link, page)
        path = target.relative_to(ROOT).as_posix()
        return f"`{path}`" if path.endswith(link["text"].strip("`/")) else f"{link['text']} (`{path}`)"

    return LINK.sub(replaced, text)


def navigation(index: Path) -> str:
    """Every page and subfolder beside an index.md, in the order of its links. Any others follow, by name."""
    folder = index.parent
    pages = {*folder.glob("*.md"), *folder.glob("*.rst"), *folder.glob("*/index.md")} - {index}
    text = index.read_text(encoding="utf-8")
    table_rows = "\n".join(line for line in text.splitlines() if line.startswith("|"))
    linked = [target_of(link, index) for link in LINK.finditer(table_rows + text)]
    ordered = [page for page in dict.fromkeys(linked + sorted(pages)) if page in pages]
    entries = "\n".join(page.relative_to(folder).with_suffix("").as_posix() for page in ordered)
    return f"\n\n```{{toctree}}\n:hidden:\n\n{entries}\n```\n"


def prepare_page(app: Sphinx, name: str, source: list[str]) -> None:
    page = Path(app.env.doc2path(name)).resolve()
    if page.suffix == ".md":
        source[0] = without_links_that_leave_the_site(source[0], page)
    if page.name == "index.md":
        source[0] += navigation(page)


def check_pages_outside_the_site(app: Sphinx) -> None:
    for page in PAGES_OUTSIDE_THE_SITE:
        for link in LINK.finditer(page.read_text(encoding="utf-8")):
            check_in_repository(link, page)


def escape_formulas(app: Sphinx, what: str, name: str, documented: object, options: object, lines: list[str]) -> None:
    """Docstrings are plain text. Outside backticks, Sphinx would take the bars of |x|, or a star, for markup."""
    lines[:] = [re.sub(r"(`[^`]*`)|[|*]", lambda found: found[1] or "\\" + found[0], line) for line in lines]


def setup(app: Sphinx) -> None:
    app.connect("source-read", prepare_page)
    app.connect("autodoc-process-docstring", escape_formulas)
    app.connect("builder-inited", check_pages_outside_the_site)
