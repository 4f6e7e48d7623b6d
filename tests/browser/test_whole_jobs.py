"""Whole jobs from the bench to the result, with no code, on a laptop's screen."""

import math

import numpy as np
import pytest
from playwright.sync_api import expect

import eivwidgets as eiv
from eivwidgets.examples import example_path
from eivwidgets.formatting import format_pair
from support.pages import centre, drag, readout
from support.reported import pdf_text, squeezed
from support.workspace import button, cell, enter, expect_row, point, settled, started, type_in

LENGTHS = [20.0, 35.0, 50.0, 65.0, 80.0, 95.0]
PERIODS = [0.91, 1.18, 1.43, 1.61, 1.80, 1.95]


def open_file(workspace, name):
    workspace.locator('[data-start="open"]').click()
    button(workspace, name).click()
    settled(workspace)


def exported(lab, workspace):
    button(workspace, "Export").click()
    return squeezed(pdf_text(lab.download(button(workspace, "PDF").click).read_bytes()))


def shown(workspace, name):
    return readout(workspace, name), readout(workspace, name, "u")


def test_a_typed_pendulum_gives_g_and_a_pdf_in_twelve_clicks_with_the_plot_always_in_view(lab):
    lab.open()
    workspace, clicks = lab.page.locator(".eiv-workspace"), []

    def click(target):
        target.click()
        clicks.append(target)
        settled(workspace)
        expect(workspace.locator(".eiv-surface")).to_be_in_viewport(ratio=0.999)

    click(lab.page.locator(".jp-LauncherCard", has_text="Fit a line"))
    click(workspace.locator('[data-start="type"]'))
    type_in(lab, "".join(f"{x}\t{y}\n" for x, y in zip(LENGTHS, PERIODS, strict=True)))
    click(workspace.get_by_label("Name of x"))
    type_in(lab, "L\ncm\n0.2\nT\ns\n0.02\n")
    click(workspace.locator('[data-axis="y"]'))
    click(button(workspace, "T²"))
    click(button(workspace, "Result", "tab"))
    type_in(lab, "g = 4*pi^2/slope\n")
    click(workspace.get_by_label("Accepted value"))
    type_in(lab, "9.81 m/s^2\n")
    settled(workspace)

    data = eiv.Data(LENGTHS, PERIODS, 0.2, 0.02, x_name="L", x_unit="cm", y_name="T", y_unit="s")
    g = eiv.fit(data.transform(y="T^2")).derive("4*pi^2/slope").to("m/s^2")
    assert shown(workspace, "g") == pytest.approx((g.value, g.u))
    expect(workspace.locator(".eiv-board")).to_contain_text("agrees with 9.81")
    click(button(workspace, "Export"))
    text = pdf_text(lab.download(lambda: click(button(workspace, "PDF"))).read_bytes())
    assert squeezed(format_pair(g.value, g.u)) in squeezed(text)
    assert not {"example", "what-if", "edited"} & set(text.lower().split())
    assert len(clicks) <= 12
    assert lab.errors == []


def test_a_capacitors_discharge_gives_c_on_the_screen_and_in_the_pdf(lab):
    lab.copy_example("capacitor.csv", "discharge.csv")
    workspace = started(lab)
    open_file(workspace, "discharge.csv")
    workspace.locator("[data-model]").click()
    type_in(lab, "V0*exp(-t/tau)\n")
    settled(workspace)
    tau = eiv.fit(eiv.read(example_path("capacitor")), model="V0*exp(-t/tau)").parameters["tau"]
    assert shown(workspace, "tau") == pytest.approx((tau.value, tau.u))

    drag(point(workspace, 4), 0, -30)
    settled(workspace)
    supposed = shown(workspace, "tau")
    assert supposed[0] != pytest.approx(tau.value)
    button(workspace, "Result", "tab").click()
    enter(workspace, "Formula of a new quantity", "C = tau/R")
    expect(workspace.get_by_label("Value of R")).to_be_focused()
    type_in(lab, "10.0 ± 0.1 kΩ\n")
    enter(workspace, "Unit of the result", "µF")
    assert readout(workspace, "C") == pytest.approx(100 * supposed[0])

    measured = workspace.locator('[data-derived="measured"] b').inner_text()
    assert measured == format_pair(100 * tau.value, math.hypot(100 * tau.u, tau.value), "µF")
    text = exported(lab, workspace)
    assert squeezed(measured.removesuffix("µF")) in text
    assert squeezed(format_pair(tau.value, tau.u)) in text
    assert lab.errors == []


def test_a_paste_straight_after_the_launcher_is_fitted_by_a_curve_that_shows_its_formula(lab):
    lab.open()
    lab.page.locator(".jp-LauncherCard", has_text="Fit a line").click()
    workspace = lab.page.locator(".eiv-workspace")
    settled(workspace)
    rows = "".join(f"{t}\t{9 * math.exp(-t / 22):.2f}\n" for t in range(0, 80, 10))
    lab.page.evaluate("text => navigator.clipboard.writeText(text)", f"t (s)\tV (V)\n{rows}")
    lab.page.keyboard.press("Control+v")
    expect(workspace.locator(".eiv-state")).to_contain_text("8 points")
    workspace.locator("[data-model]").click()
    button(workspace, "Exponential").click()
    expect(workspace.locator("[data-model]")).to_have_text("A*exp(-t/tau) + c")
    settled(workspace)
    assert readout(workspace, "tau") == pytest.approx(22, abs=0.1)

    slider = workspace.locator('[data-parameter="tau"]')
    expect(slider).to_be_hidden()
    button(workspace, "Try a curve by hand").click()
    expect(slider).to_be_visible()
    exported(lab, workspace)
    expect(workspace.locator(".eiv-foot")).to_contain_text(".pdf went to your browser's downloads")
    assert lab.errors == []


def test_two_wires_from_one_file_share_an_intercept_and_give_the_ratio_of_their_slopes(lab):
    lab.copy_example("two_wires.csv", "wires.csv")
    workspace = started(lab)
    open_file(workspace, "wires.csv")
    button(workspace, "Split into series").click()
    button(workspace, "Result", "tab").click()
    workspace.get_by_label("Share intercept between the series").check()
    button(workspace, "Are the slopes the same?").click()
    expect(workspace.locator('[data-answer="slope"]')).to_contain_text("differ")
    enter(workspace, "Formula of a new quantity", "ratio = slope_thin/slope_thick")

    fits = eiv.fit(eiv.read_series(example_path("two_wires"), by="wire"), shared=["intercept"])
    ratio = fits.derive("slope_thin/slope_thick")
    assert shown(workspace, "ratio") == pytest.approx((ratio.value, ratio.u))
    expect(workspace.locator('[data-point="0"][data-series="thick"]')).to_be_in_viewport()
    assert lab.errors == []


def test_youngs_modulus_comes_from_the_straight_part_of_a_long_curve(lab):
    strain = np.linspace(0.02, 4, 200)
    stress = np.where(strain < 1.5, 200 * strain, 300 + 60 * np.tanh((strain - 1.5) * 200 / 60))
    stress += np.random.default_rng(3).normal(0, 2, 200)
    rows = "".join(f"{x:.2f},{y:.1f},2\n" for x, y in zip(strain, stress, strict=True))
    (lab.folder / "steel.csv").write_text(f"strain (mm/m),stress (MPa),u(stress)\n{rows}", "utf-8")
    workspace = started(lab)
    open_file(workspace, "steel.csv")
    bracket = workspace.locator('[data-bracket="high"]')
    drag(bracket, centre(point(workspace, 65))[0] - centre(bracket)[0], 0)
    button(workspace, "Result", "tab").click()
    enter(workspace, "Formula of a new quantity", "E = slope")
    enter(workspace, "Unit of the result", "GPa")

    count = lab.evaluate("len(explorer.session.measured)")
    assert 60 < count < 72
    slope = np.polyfit(strain[:count].round(2), stress[:count].round(1), 1)[0]
    assert readout(workspace, "E") == pytest.approx(slope)
    assert slope == pytest.approx(200, abs=2)
    assert "reason" not in exported(lab, workspace)
    assert lab.errors == []


def test_a_pendulum_is_typed_with_three_timings_for_each_length(lab):
    timings = np.array(
        [[9.02, 8.97, 8.93], [11.85, 11.90, 11.83], [14.21, 14.15, 14.20], [16.2, 16.13, 16.18]]
    )
    workspace = started(lab)
    workspace.locator('[data-start="type"]').click()
    workspace.get_by_label("Name of x").click()
    type_in(lab, "L\ncm\n0.2\nt10\ns\n")
    for _ in range(2):
        button(workspace, "Add a column").click()
        button(workspace, "Add a repeat of t10").click()
        settled(workspace)
    enter(workspace, "Name of t10", "t")
    expect(workspace.get_by_label("Name of t3")).to_be_visible()
    cell(workspace, 0, 0).click()
    for length, row in zip(LENGTHS, timings, strict=False):
        type_in(lab, "\t".join(map(str, [length, *row])) + "\n")
    expect_row(workspace, 1, "35", "11.85", "11.90", "11.83", "11.860")
    workspace.locator('[data-axis="y"]').click()
    enter(workspace, "Formula of the y axis", "(t/10)^2")

    mean, u = timings.mean(axis=1), math.sqrt(timings.var(axis=1, ddof=1).mean() / 3)
    fit = eiv.fit(LENGTHS[:4], (mean / 10) ** 2, 0.2, 2 * mean * u / 100)
    assert shown(workspace, "slope") == pytest.approx((fit.slope, fit.u_slope))
    assert lab.errors == []


def test_a_second_series_is_typed_straight_after_asking_for_it(lab):
    workspace = lab.explore("wire.csv")
    workspace.get_by_text("+ series").click()
    button(workspace, "Type or paste another series").click()
    type_in(lab, "10\t1,5\n20\t2,4\n30\t3,6\n")
    settled(workspace)
    typed = lab.evaluate("[each.measured.y.tolist() for each in explorer.session.analysis.each]")
    assert typed == [eiv.read(example_path("wire")).y.tolist(), [1.5, 2.4, 3.6]]
