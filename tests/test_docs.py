"""The manual's Python runs, and its links lead somewhere."""

import re
import runpy
import shutil
from pathlib import Path
from urllib.parse import unquote

import pytest
from markdown_it import MarkdownIt

import eivwidgets as eiv
from eivwidgets.examples import EXAMPLES, example_path
from eivwidgets.session.autosave import flush_all

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# A newcomer pastes these into an empty folder. The other pages may use the examples' files.
SELF_CONTAINED = ("README.md", "for-researchers.md")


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


@pytest.mark.filterwarnings("error::eivwidgets.DoubtWarning")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if page.exists() and python_blocks(page)], ids=lambda p: p.name
)
def test_the_python_of_a_page_runs_from_top_to_bottom(page, tmp_path, monkeypatch):
    if page.name not in SELF_CONTAINED:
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


def test_the_readme_prints_what_it_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (block,) = python_blocks(ROOT / "README.md")
    exec(block, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", block)


def test_the_tutorials_numbers_give_the_result_that_it_states():
    page = ROOT / "docs" / "tutorial.md"
    (typed,) = (token.content for token in tokens_of(page) if token.type == "fence")
    lengths, periods = zip(*(map(float, line.split()) for line in typed.splitlines()), strict=True)
    data = eiv.Data(lengths, periods, 0.2, 0.01, x_name="L", x_unit="cm", y_name="T", y_unit="s")
    g = eiv.fit(data.transform(y="T^2")).derive("4*pi^2/slope").to("m/s^2")
    assert f"g = {g}" in page.read_text(encoding="utf-8")


def test_the_readme_leads_to_every_page_and_every_picture_is_shown():
    listed = {Path(link).name for link in local_links(ROOT / "README.md")}
    assert {page.name for page in PAGES} - listed == {"README.md", "index.md"}
    shown = {Path(link).name for page in PAGES for link in local_links(page)}
    assert {path.name for path in (ROOT / "docs" / "images").iterdir()} <= shown


def test_the_reference_is_that_of_the_docstrings_and_has_every_public_name():
    script = runpy.run_path(str(ROOT / "scripts" / "write_reference.py"))
    assert {getattr(eiv, name) for name in eiv.__all__} <= set(script["PUBLIC"])
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "Run `make docs`."
