"""The manual's Python runs, and its links lead somewhere."""

import re
import shutil
from pathlib import Path
from urllib.parse import unquote

import pytest
from markdown_it import MarkdownIt

from eivwidgets.examples import EXAMPLES, example_path
from eivwidgets.session.autosave import flush_all

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def tokens_of(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def python_blocks(page):
    """Each block, padded so that a traceback gives the line of the page."""
    fences = (token for token in tokens_of(page) if token.type == "fence")
    return ["\n" * (f.map[0] + 1) + f.content for f in fences if f.info.strip() == "python"]


def anchors_of(page):
    tokens = tokens_of(page)
    titles = (tokens[i + 1].content for i, t in enumerate(tokens) if t.type == "heading_open")
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def local_links(page):
    inline = (child for token in tokens_of(page) for child in token.children or ())
    targets = (token.attrs.get("href") or token.attrs.get("src") for token in inline)
    return [unquote(target) for target in targets if target and ":" not in target]


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors_of(target))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if page.exists() and python_blocks(page)], ids=lambda p: p.name
)
def test_the_python_of_a_page_runs_from_top_to_bottom(page, tmp_path, monkeypatch):
    for name in EXAMPLES:
        shutil.copy(example_path(name), tmp_path)
    (tmp_path / "class.csv").write_text("id\ns001\ns002\ns003\n", encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for block in python_blocks(page):
        exec(compile(block, page, "exec"), namespace)
    flush_all()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    assert [link for link in local_links(page) if not leads_somewhere(page, link)] == []
