"""The Derive tab in JupyterLab, used as a student would use it."""

import math

import pytest
from playwright.sync_api import expect

from support.pages import accessibility_violations, drag, readout


def open_tab(lab):
    explorer = lab.explore("wire.csv")
    explorer.get_by_role("tab", name="Derive").click()
    return explorer, explorer.locator(".eiv-derive")


def enter(tab, label, text):
    field = tab.get_by_label(label, exact=True)
    field.fill(text)
    field.press("Enter")


def shown(tab, kind="measured"):
    return tab.locator(f'[data-derived="{kind}"]')


def numbers(element):
    return [float(element.get_attribute(f"data-{part}")) for part in ("value", "u")]


def resistivity(slope, u_slope):
    """In Ω·m, from Ω/cm and d = 0.40 ± 0.01 mm."""
    value = 100 * slope * math.pi * 0.2e-3**2
    return pytest.approx([value, value * math.hypot(u_slope / slope, 0.05)], rel=1e-6, abs=0)


def derive_resistivity(tab):
    enter(tab, "Name", "rho")
    enter(tab, "Formula", "slope * pi * d^2 / 4")
    expect(tab).to_contain_text("Give a value for d")
    enter(tab, "d", "0.40 ± 0.01 mm")
    expect(shown(tab)).to_contain_text("× 10⁻⁷ Ω·m")


def test_from_the_wire_to_its_resistivity_and_the_resistance_of_the_leads(lab):
    explorer, tab = open_tab(lab)
    derive_resistivity(tab)
    measured = numbers(shown(tab))
    assert measured == resistivity(readout(explorer), readout(explorer, part="u"))
    first = tab.locator("tbody tr").first
    expect(first.get_by_role("rowheader")).to_have_text("d")
    assert float(first.locator(".eiv-derive-share").inner_text().rstrip(" %")) > 85
    expect(tab).to_contain_text("First order holds")
    assert accessibility_violations(tab) == []

    tab.get_by_role("button", name="Add a quantity").click()
    expect(tab.get_by_label("Formula")).to_have_value("")
    enter(tab, "Name", "leads")
    enter(tab, "Formula", "intercept")
    expect(shown(tab)).to_contain_text("leads = 0.4")
    line = [readout(explorer, "intercept", part) for part in ("value", "u")]
    assert numbers(shown(tab)) == pytest.approx(line)

    tab.get_by_role("button", name="rho =").click()
    drag(explorer.locator('[data-point="5"]'), 0, 40)
    expect(shown(tab, "what-if")).to_contain_text("what-if")
    assert numbers(shown(tab, "what-if")) == resistivity(
        readout(explorer), readout(explorer, part="u")
    )
    assert numbers(shown(tab)) == measured != numbers(shown(tab, "what-if"))
    assert lab.evaluate("[each.name for each in explorer.session.state.derived]") == [
        "rho",
        "leads",
    ]
    assert lab.errors == []


def test_each_choice_changes_the_result_and_a_slip_loses_nothing(lab):
    explorer, tab = open_tab(lab)
    derive_resistivity(tab)
    enter(tab, "Formula", "slope * pi * (d^2 / 4")
    expect(tab.get_by_role("alert")).to_contain_text("character 14")
    enter(tab, "Formula", "slope * pi * d^2 / 4")
    enter(tab, "Unit of the result", "uOhm cm")
    expect(shown(tab)).to_contain_text("µΩ·cm")
    enter(tab, "Accepted value", "1.1e-6 ohm m")
    expect(tab).to_contain_text("they disagree")
    enter(tab, "dof", "4")
    expect(tab).to_contain_text("effective degrees of freedom")
    tab.get_by_label("Distribution").select_option("rect. half-width")
    expect(tab).to_contain_text("Read as 0.4000 ± 0.0058 mm")
    enter(tab, "r", "-0.5")
    expect(tab.get_by_role("rowheader", name="correlations")).to_be_visible()
    tab.get_by_label("Notation").select_option("1.23(4)")
    expect(shown(tab)).to_contain_text(") µΩ·cm")

    tab.get_by_role("button", name="Remove").click()
    expect(shown(tab)).to_have_count(0)
    explorer.get_by_role("button", name="Undo").click()
    expect(tab.get_by_label("d", exact=True)).to_have_value("0.40 ± 0.01 mm")
    expect(tab.get_by_label("r", exact=True)).to_have_value("-0.5")


def test_a_name_or_a_unit_stays_text(lab):
    _, tab = open_tab(lab)
    markup = "<img src=x>"
    enter(tab, "Name", markup)
    enter(tab, "Formula", f"slope * `{markup}2`")
    enter(tab, f"{markup}2", f"1 ± 0.1 {markup}")
    expect(shown(tab)).to_contain_text(markup)
    expect(tab.locator("img")).to_have_count(0)
