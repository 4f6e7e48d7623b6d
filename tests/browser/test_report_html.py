"""Exported reports in a real browser: on a screen, in print, and without JavaScript."""

import pytest
from playwright.sync_api import expect

import eivwidgets as eiv
from support.pages import accessibility_violations, drag, readout
from support.reported import BEYOND_LINES, CASES, explored, pdf_text, squeezed

PROSE = "main > :not(figure:has([data-eiv-plot]))"
# The narrower of A4 and Letter, less the margins, in CSS pixels.
PRINTED_WIDTH = 665


def opened(page, folder, source, **options):
    """Opens the report, and gives a list that collects errors and requests for other files."""
    address = eiv.report(source, folder / "report.html", **options).as_uri()
    faults = []
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda r: r.url.startswith((address, "data:")) or faults.append(r.url))
    page.goto(address)
    return faults


def test_a_drag_is_a_what_if_that_leaves_the_text_alone_and_can_be_reset(page, tmp_path):
    session = explored()
    measured = session.measured_fit
    faults = opened(page, tmp_path, session)
    assert (readout(page), readout(page, part="u")) == (measured.slope, measured.u_slope)
    assert page.locator("[data-point]").count() == 6
    text = page.locator(PROSE).all_inner_texts()

    drag(page.locator('[data-point="5"]'), 0, 60)
    expect(page.get_by_text("This is a what-if")).to_be_visible()
    assert readout(page) < 0.95 * measured.slope
    assert page.locator(PROSE).all_inner_texts() == text
    assert "This is a what-if" not in pdf_text(page.pdf())

    page.get_by_role("button", name="Reset").click()
    expect(page.get_by_text("This is a what-if")).to_have_count(0)
    assert readout(page) == measured.slope
    assert faults == []
    assert accessibility_violations(page.locator("body")) == []


def test_a_curve_and_several_series_are_drawn_with_the_reported_numbers(page, tmp_path):
    session = BEYOND_LINES["curve"]()
    assert opened(page, tmp_path, session, length="short") == []
    shown = page.locator('[data-readout="tau"]').get_attribute("data-value")
    assert float(shown) == pytest.approx(session.measured_fit.parameters["tau"].value)
    assert opened(page, tmp_path, BEYOND_LINES["series"](), length="short") == []
    expect(page.locator('[data-point][data-series="thick"]')).to_have_count(7)


@pytest.mark.browser_context(java_script_enabled=False)
def test_without_javascript_the_report_is_whole(page, tmp_path):
    opened(page, tmp_path, explored())
    expect(page.locator("[data-eiv-plot] img")).to_be_visible()
    expect(page.locator("blockquote")).to_contain_text("0.05573 ± 0.00070 Ω/cm")
    fraction = page.locator("mfrac").first.locator("> *")
    assert fraction.first.bounding_box()["y"] < fraction.last.bounding_box()["y"] - 5
    for paper in ("A4", "Letter"):
        printed = squeezed(pdf_text(page.pdf(format=paper)))
        assert all(words in printed for words in ("0.05573±0.00070", "Figure1.", "SHA256"))


@pytest.mark.parametrize("case", ["edited", "precise", "tiny", "shared, transformed", "matrices"])
def test_in_print_nothing_runs_over_the_edge_and_the_figure_is_the_static_one(page, tmp_path, case):
    opened(page, tmp_path, CASES[case]())
    page.set_viewport_size({"width": PRINTED_WIDTH, "height": 900})
    page.emulate_media(media="print")
    expect(page.locator("figure img").first).to_be_visible()
    expect(page.locator("[data-point]").first).to_be_hidden()
    widths = page.locator("html, .equation, .scroll").evaluate_all(
        "es => es.map(e => e.scrollWidth)"
    )
    assert max(widths) <= PRINTED_WIDTH


def test_hostile_text_is_shown_and_does_nothing(page, tmp_path):
    text = "</script><img src=x.png onerror=alert(1)>"
    data = eiv.Data([1, 2, 3], [2, 4, 7], 0.1, 0.5, x_name=text, y_unit="</style>")
    faults = opened(
        page, tmp_path, data, title=text, author=text, discussion=f"{text} $\\text{{{text}}}$"
    )
    expect(page.locator("h1")).to_have_text(text)
    assert page.title() == text
    assert readout(page) == eiv.fit(data).slope
    assert faults == []


def test_in_jupyterlab_the_notebook_keeps_text_as_text_and_runs_to_an_explorer(lab):
    session, title = explored(), r"From $5 to $6, \(a\) <b>_c_</b> $$"
    logo = lab.folder / "logo.svg"
    logo.write_text('<svg xmlns="http://www.w3.org/2000/svg" width="30" height="20"/>', "utf-8")
    sections = ["result", "what_ifs"]
    eiv.report(session, lab.folder / "report.ipynb", title=title, sections=sections, logo=logo)
    lab.open("report.ipynb")
    first, result = (lab.page.locator(".jp-MarkdownOutput").nth(index) for index in (0, 1))
    expect(result.locator("mjx-container").first).to_be_visible()
    expect(result).to_contain_text("0.05573 ± 0.00070 Ω/cm")
    expect(first.locator("h1")).to_contain_text(title)
    expect(first.locator("img")).to_have_js_property("naturalWidth", 30)
    lab.run_all()
    assert lab.evaluate("explorer.fit.slope") == session.fit.slope
