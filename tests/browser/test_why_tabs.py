"""The Influence, Methods and Repeat tabs, against the numbers in the kernel."""

import pytest
from playwright.sync_api import expect

from support.pages import accessibility_violations, drag, readout

LEADS = {"Influence": "Halving", "Methods": "Here", "Repeat": "simulated repeats"}


def opened(explorer, title):
    explorer.get_by_role("tab", name=title).click()
    sheet = explorer.locator(".eiv-why:visible")
    expect(part(sheet, "lead")).to_contain_text(LEADS[title])
    return sheet


def part(sheet, name):
    return sheet.locator(f'[data-part="{name}"]')


def numbers(sheet, name):
    found = sheet.locator(f'[data-number="{name}"]')
    return found.evaluate_all("all => all.map((each) => Number(each.dataset.value))")


def settled(sheet):
    expect(sheet.locator("[aria-busy]")).to_have_count(0)


def test_influence_follows_a_drag_and_shares_the_selection_with_the_plot(lab):
    explorer = lab.explore("wire.csv")
    lab.execute("explorer.session.leave_out(1)")
    sheet = opened(explorer, "Influence")
    shares = "explorer.fit.influence / explorer.fit.u_slope**2"
    assert numbers(sheet, "share") == pytest.approx(lab.evaluate(shares))
    x, y = (sheet.locator(f'[data-bar="5"] .why-{axis}').bounding_box()["width"] for axis in "xy")
    assert x / y == pytest.approx((lab.evaluate("explorer.fit.slope") * 0.4 / 0.05) ** 2, rel=0.05)

    sheet.locator('[data-bar="4"] .why-y').click()
    lab.wait_until("explorer.selection == (4,)")
    expect(sheet.get_by_role("status")).to_have_text("Selected: point 5.")
    last = sheet.get_by_role("button", name="Point 6")
    last.press("Enter")
    lab.wait_until("explorer.selection == (5,)")
    expect(last).to_have_attribute("aria-pressed", "true")
    expect(last).to_be_focused()

    drag(explorer.locator('[data-point="0"]'), 0, -40)
    expect(part(sheet, "scope")).to_contain_text("include your what-ifs")
    expect(sheet.get_by_role("button", name="Point 1")).to_have_attribute("aria-pressed", "true")
    assert numbers(sheet, "share") == pytest.approx(lab.evaluate(shares))
    lab.execute("explorer.session.leave_out(0)")
    expect(sheet.locator("[data-bar]")).to_have_count(4)
    assert lab.errors == []


def test_methods_can_be_compared_chosen_drawn_and_stepped_by_keyboard(lab):
    explorer = lab.explore("pearson_york.csv")
    sheet = opened(explorer, "Methods")
    names = ["ols", "wls", "deming", "orthogonal", "york"]
    fits = lab.evaluate(f"[eiv.fit(explorer.session.current, method=m).slope for m in {names}]")
    assert numbers(sheet, "slope")[:5] == pytest.approx(fits)

    sheet.get_by_label("Draw WLS on the plot").press("Space")
    expect(explorer.locator(".eiv-legend")).to_contain_text("WLS")
    step = sheet.get_by_role("button", name="Next step")
    step.press("Enter")
    expect(explorer.locator(".eiv-legend")).to_contain_text("step 1")
    expect(sheet.get_by_role("status")).to_contain_text("Step 1 of")
    assert numbers(sheet, "step") == [lab.evaluate("explorer.fit.york_steps().slopes[1]")]
    expect(step).to_be_focused()

    sheet.get_by_label("Adjusted, scaled").check()
    settled(sheet)
    assert readout(explorer, part="u") == pytest.approx(0.070620, abs=1e-6)
    york = sheet.get_by_role("radio", name="York")
    york.press("ArrowUp")
    settled(sheet)
    assert readout(explorer) == pytest.approx(fits[3])
    lab.page.keyboard.press("Control+z")
    expect(york).to_be_checked()

    ratio = sheet.get_by_label("ratio u(y)/u(x)")
    ratio.fill("a half")
    ratio.press("Enter")
    expect(explorer.get_by_role("alert").filter(has_text="not a number")).to_be_visible()
    expect(york).to_be_checked()
    ratio.fill("0.5")
    ratio.press("Enter")
    expect(sheet.get_by_role("radio", name="Deming")).to_be_checked()
    assert lab.evaluate("explorer.fit.ratio") == 0.5
    assert lab.errors == []


def test_repeat_shows_the_kernels_simulation_and_skips_stale_slider_moves(lab):
    sheet = opened(lab.explore("wire.csv"), "Repeat")
    lab.execute(
        "import numpy as np\n"
        "from eivwidgets.fitting.simulation.simulate import repeat\n"
        "from eivwidgets.widgets.panels import repeat as tab\n"
        "runs = []\n"
        "tab.repeat = lambda *a, **k: runs.append(k['noise']) or repeat(*a, **k)"
    )
    assert numbers(sheet, "coverage") == [lab.evaluate("repeat(explorer.fit, 2000, 1).coverage")]
    expect(sheet.locator("path.why-fan")).to_have_count(60)

    slider = sheet.get_by_role("slider", name="Noise")
    slider.evaluate(
        """(slider) => {
            for (let stop = 0; stop <= 10; stop++) {
                slider.value = stop;
                slider.dispatchEvent(new Event("input", { bubbles: true }));
            }
        }"""
    )
    expect(part(sheet, "lead")).to_contain_text("with 30 times the noise")
    assert lab.evaluate("runs") == [0.1, 30]
    slider.press("ArrowLeft")
    sheet.get_by_role("button", name="Draw again").click()
    expect(part(sheet, "seed")).to_have_text("seed 2")
    expect(slider).to_have_attribute("aria-valuetext", "× 20")
    medians = "np.median(repeat(explorer.fit, 2000, 2, noise=20).by_method['ols'])"
    assert numbers(sheet, "median")[0] == pytest.approx(lab.evaluate(medians))
    expect(part(sheet, "bias")).to_contain_text("OLS is too shallow")
    assert lab.errors == []


@pytest.mark.browser_context(has_touch=True)
def test_the_tabs_suit_a_finger_a_narrow_screen_and_both_themes_and_keep_text_as_text(lab):
    name = "<img src=x onerror=boom()>"
    lab.notebook(
        "import eivwidgets as eiv\n"
        f"data = eiv.Data([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], 0.3, 0.1, x_name={name!r})\n"
        "explorer = eiv.explore(data)\n"
        "explorer.session.suppose(0, y=2)\n"
        "explorer"
    )
    explorer = lab.explorer()
    for theme, width in (("Dark", 1366), ("Light", 400)):
        lab.set_theme(theme)
        lab.set_width(width)
        for title in LEADS:
            sheet = opened(explorer, title)
            box = sheet.bounding_box()
            for chart in sheet.locator(".eiv-why-chart").all():
                room = chart.evaluate("(chart) => String(chart.clientWidth)")
                expect(chart.get_by_role("img")).to_have_attribute("width", room)
            assert sheet.evaluate("(sheet) => sheet.scrollWidth") <= box["width"] + 1
            assert box["x"] + box["width"] <= width
            for target in sheet.locator("button, label, [type=range]").all():
                size = target.bounding_box()
                assert min(size["width"], size["height"]) >= 24
            assert accessibility_violations(sheet) == []
            expect(sheet.locator("img")).to_have_count(0)
    sheet = opened(explorer, "Influence")
    expect(part(sheet, "more")).to_have_text(f"So measure {name} better first.")
    sheet.locator('[data-bar="3"]').tap()
    lab.wait_until("explorer.selection == (3,)")
    assert lab.errors == []
