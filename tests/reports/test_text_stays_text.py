"""Whatever a user types is shown, and does nothing."""

import io
import json
import random

import pypdf
import pytest

import eivwidgets as eiv
from eivwidgets.reports.document import Document, Equation, Paragraph, Span
from eivwidgets.reports.markdown_reader import parse
from eivwidgets.reports.report import render, report_bytes
from eivwidgets.reports.templates import Templates
from eivwidgets.reports.writers.mathml import mathml
from support.reported import Page, X, Y, mostly_slow, notebook_page, pdf_text, squeezed

AWKWARD = [
    "</script><script>alert(1)</script><img src=x onerror=alert(1)><!--",
    "{{ 7 * 7 }} {% raw %} {y} &amp; &#42;",
    '#panic("x") #read("main.typ") ] " \\" // /* @a <b>',
    "$a_b$ $$ \\(x\\) \\input{a} \\ _c_ *d* ~e~ `f` | g",
    "''' \"\"\" \\N{DASH} \\u0041 \\",
    "[a](javascript:alert(1)) ![b](c.png) 1. # - +",
    "Zażółć gęślą jaźń, αβγ ΔΩ",
]
TAGS = {
    *("html", "head", "meta", "title", "link", "style", "body", "header", "main", "time", "div"),
    *("h1", "h2", "h3", "h4", "p", "br", "span", "strong", "em", "code", "pre", "blockquote", "a"),
    *("ul", "ol", "li", "figure", "figcaption", "img", "table", "thead", "tbody", "tr", "th", "td"),
}


def assert_inert(page):
    for tag, given in page.tags:
        assert tag in TAGS or (tag.startswith("m") and tag != "marquee"), tag
        assert not any(key.startswith("on") for key in given)
        assert given.get("src", "data:").startswith(("data:", "attachment:"))
        assert given.get("href", "data:,").startswith(("data:,", "https://"))


def session_with(text):
    names = {"x_name": f"x{text}", "y_name": f"y{text}", "x_unit": text[:20], "y_unit": text[-20:]}
    session = eiv.Session(eiv.Data(X, Y, 0.1, 0.2, **names))
    session.leave_out(0, f"reason{text}")
    session.suppose(1, y=4)
    session.pin(f"pin{text}")
    return session


@pytest.mark.parametrize("text", mostly_slow(AWKWARD))
def test_titles_names_reasons_and_pins_stay_text(text):
    session, options = session_with(text), {"title": f"title{text}", "author": f"author{text}"}
    html = Page(report_bytes(session, "html", live=False, **options))
    content = report_bytes(session, "ipynb", **options)
    notebook = notebook_page(content)
    assert_inert(html)
    assert_inert(notebook)
    for shown in (html.text, notebook.text, pdf_text(report_bytes(session, "pdf", **options))):
        for place in ("title", "author", "x", "y", "reason", "pin"):
            assert squeezed(place + text) in squeezed(shown), place

    names = {}
    for cell in json.loads(content)["cells"][:-1]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["data"].x_name == f"x{text}"
    assert names["session"].state.left_out == {0: f"reason{text}"}


@pytest.mark.parametrize("text", mostly_slow(AWKWARD))
def test_the_plot_s_data_cannot_end_their_script(text):
    payload, _ = Page(report_bytes(session_with(text), "html")).scripts
    assert json.loads(payload)["result"]["names"]["x"]["name"] == f"x{text}"


@pytest.mark.parametrize("text", mostly_slow(AWKWARD))
def test_a_derived_quantity_s_name_stays_text(text):
    session = eiv.Session(eiv.Data(X, Y, 0.1, 0.2))
    session.derive(text, "2 * slope")
    pages = (
        Page(report_bytes(session, "html", live=False)),
        notebook_page(report_bytes(session, "ipynb")),
    )
    for page in pages:
        assert_inert(page)
    for shown in (*(page.text for page in pages), pdf_text(report_bytes(session, "pdf"))):
        assert squeezed(text) in squeezed(shown)


@pytest.mark.parametrize("text", mostly_slow(AWKWARD))
def test_a_series_name_stays_text(text):
    session = eiv.Session({text: eiv.Data(X, Y, 0.1, 0.2), "other": eiv.Data(X, Y[::-1], 0.1, 0.2)})
    session.leave_out(0)
    session.crossing("c", text, "other")
    page = Page(report_bytes(session, "html", live=False, length="short"))
    assert_inert(page)
    assert squeezed(f"{text}: 1 row was left out") in squeezed(page.text)
    assert squeezed(f"The fits of {text} and other cross") in squeezed(page.text)


def all_formats(markdown):
    document, templates = Document("Title", parse(markdown)), Templates()
    html, notebook, pdf = (
        render(document, format, templates) for format in ("html", "ipynb", "pdf")
    )
    return Page(html), notebook_page(notebook), pdf


@pytest.mark.parametrize(
    "markdown",
    [
        *AWKWARD,
        "<iframe src='page.html'></iframe>\n\n<style>p { color: red }</style>",
        "![remote](https://example.invalid/a.png) ![local](main.typ) \\![a](https://example.invalid)",
        "[a](JaVaScRiPt:alert(1)) [b](data:text/html,x) [c](file:///a) <javascript:alert(1)>",
        r"$\href{javascript:alert(1)}{a}$ $\text{</math><script>alert(1)</script>}$",
        r'$\style{background:url(a)}{b}$ $\color{red" onclick="a}{b}$ $\hspace{1" onclick="a}$',
        r'$#panic()$ $\text{"#panic()"}$ $$#read("main.typ")$$ $\mathrm{\#eval("1")}$ $"$',
        r"$\def\a{\a\a}\a$ $\frac{a$ $\left($ $\unknown$ $a^$ ${}$ $$ $$",
        r"$\begin{matrix}\end{matrix}$",
        "```\n</pre>\n````\n\n```{=html}\n<script>\n",
        "> " * 300 + "deep\n\n" + "$" + "{" * 1500 + "}" * 1500 + "$",
        "\ufffc0\n\n\x00 \x1b \ud800 &#0; &#xFFFF; \u2028",
    ],
)
def test_a_discussion_cannot_run_load_or_stop_anything(markdown):
    html, notebook, pdf = all_formats(f"Start\n\n{markdown}")
    assert_inert(html)
    assert_inert(notebook)
    assert not any(tag == "img" for tag, _ in html.tags + notebook.tags)
    assert sum(tag == "style" for tag, _ in html.tags + notebook.tags) == 1
    assert "Start" in pdf_text(pdf)
    for page in pypdf.PdfReader(io.BytesIO(pdf)).pages:
        assert all(link["/A"]["/URI"].startswith("https:") for link in page.get("/Annots", []))


def test_markdown_and_mathematics_are_typeset_and_the_rest_is_shown_as_typed():
    html, notebook, pdf = all_formats(
        "# Sources\n\n**Bold**, $\\frac{a}{b}$, $5 and $6, $\\nothing{x}$, [GUM](https://bipm.org)"
        "\n\n3. one\n   - inner\n\n| a | b |\n|---|--:|\n| 1 | $x$ |\n"
    )
    for page in (html, notebook):
        tags = [tag for tag, _ in page.tags]
        assert {"strong", "ol", "ul", "table", "a"} <= set(tags)
        assert ("ol", {"start": "3"}) in page.tags
    assert "mfrac" in [tag for tag, _ in html.tags]
    for text in (html.text, notebook.text, pdf_text(pdf)):
        assert squeezed("$5 and $6, $\\nothing{x}$") in squeezed(text)


def test_an_unfinished_discussion_does_not_swallow_the_record():
    page = Page(report_bytes(eiv.Data(X, Y), "html", discussion="```\nopen"))
    assert "Record Written by eivwidgets" in page.text
    assert [tag for tag, _ in page.tags if tag in ("pre", "h2")][-2:] == ["pre", "h2"]


PIECES = [
    *"ab1.,;:&#\"'()[]{}|^_$<>/*-@ż ",
    *(
        r"\frac",
        r"\sqrt",
        r"\left(",
        r"\right)",
        r"\left.",
        r"\text{",
        r"\mathrm{",
        r"\bar",
        "\\\\",
    ),
    *(r"\sum", r"\,", r"\!", r"\begin{pmatrix}", r"\end{pmatrix}", r"\binom", r"\phantom", r"\sin"),
    *(r"\overline", r"\underbrace", r"\vec", r"\big(", r"\not", r"\%", r"\quad", r"\hspace{9cm}"),
]


def test_any_formula_that_html_can_show_is_also_set_by_typst():
    rng = random.Random(1)
    formulas = ["".join(rng.choices(PIECES, k=rng.randint(1, 7))) for _ in range(3000)]
    shown = [formula for formula in formulas if mathml(formula)]
    assert len(shown) > 500
    line = tuple(Span("math", formula) for formula in shown)
    document = Document("Title", (Paragraph(line), *map(Equation, shown[:300])))
    assert render(document, "pdf", Templates()).startswith(b"%PDF")
    assert_inert(Page(render(document, "html", Templates())))
    assert_inert(notebook_page(render(document, "ipynb", Templates())))


def test_a_formula_typed_in_the_discussion_keeps_its_asterisks(tmp_path):
    formulas = "g = 4*pi^2/slope, T = 2*π*sqrt(L/g), (a+b)*(c+d)*2 and x**2 + y**-2"
    fit = eiv.fit([1, 2, 3], [2.1, 3.9, 6.2], uy=0.2)
    path = eiv.report(fit, tmp_path / "a.html", discussion=f"{formulas} is *so* (**very**) clear")
    assert f"{formulas} is <em>so</em> (<strong>very</strong>) clear" in path.read_text("utf-8")
