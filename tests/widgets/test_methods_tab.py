import numpy as np
import pytest

import eivwidgets as eiv
from support.sheets import AWKWARD, X, Y, complaint, example, having, numbers, said, tab, text


@pytest.fixture
def panel():
    return tab("Methods", example("pearson_york"))


def row(panel, method):
    return having(panel.sheet.content, "data-method", method)


def test_the_table_has_the_known_slopes_of_the_pearson_york_data(panel):
    data = panel.session.measured
    ols, wls, _, orthogonal, york, _ = numbers(panel, "slope")
    assert ols == pytest.approx(np.polyfit(data.x, data.y, 1)[0])
    assert wls == pytest.approx(np.polyfit(data.x, data.y, 1, w=1 / data.uy)[0])
    assert (orthogonal, york) == pytest.approx((-0.54556, -0.480533), abs=1e-5)
    assert "WLS gives −0.611 and York −0.481, 2.3 u apart" in said(panel, "lead")
    assert "✗" in text(*row(panel, "ols"))
    assert "✓" in text(*row(panel, "york"))


def test_the_conventions_have_the_published_values_and_can_be_chosen(panel):
    assert numbers(panel, "u")[:3] == pytest.approx([0.057617, 0.057985, 0.057572], abs=1e-6)
    assert "sd_beta" in text(*having(panel.sheet.content, "data-convention", "adjusted scaled"))
    panel.perform(("convention", "adjusted scaled"))
    assert panel.session.fit.u_slope == pytest.approx(0.070620, abs=1e-6)
    panel.perform(("convention", "propagation"))
    assert panel.session.fit.u_slope == pytest.approx(0.057617, abs=1e-6)


def test_a_convention_chosen_under_ols_does_not_scale_york_later(panel):
    panel.perform(("method", "ols"), ("convention", "adjusted scaled"), ("method", "york"))
    assert panel.session.fit.u_slope == pytest.approx(0.057985, abs=1e-6)


def test_a_method_that_scales_can_be_chosen_after_scale_was_switched_off():
    panel = tab("Methods", example("wire"), scale=False)
    panel.perform(("method", "ols"))
    assert panel.session.fit.method == "ols"


def test_a_ratio_chooses_deming_and_stays_in_its_row_under_another_method(panel):
    panel.perform(("ratio", "0,25"))
    deming = panel.session.fit
    assert (deming.method, deming.ratio) == ("deming", 0.25)
    panel.perform(("method", "york"))
    assert numbers(panel, "slope")[2] == deming.slope


@pytest.mark.parametrize(
    ("typed", "words"), [("two", "not a number"), ("-1", "positive"), ("", "needs the ratio")]
)
def test_a_ratio_that_gives_no_line_is_refused_and_changes_nothing(typed, words):
    panel = tab("Methods", AWKWARD["Deming"]())
    panel.perform(("ratio", typed))
    assert words in complaint(panel)
    assert panel.session.fit.ratio == 2


def test_methods_that_need_uncertainties_cannot_be_chosen_without_them():
    panel = tab("Methods", eiv.Data(X, Y))
    radios = [box["attributes"] for box in having(panel.sheet.content, "name", "method")]
    assert [box["value"] for box in radios if "disabled" not in box] == ["ols", "orthogonal"]
    assert "It needs u(y), and the data state none." in text(*row(panel, "wls"))


def test_lines_put_on_the_plot_are_part_of_the_view(panel):
    panel.perform(("overlay", "max_min"), ("overlay", "ols"), ("overlay", "wls"))
    panel.perform(("not_overlay", "wls"))
    assert panel.session.state.view.overlays == ("ols", "max_min")


def test_the_steps_go_from_ols_to_the_fit_with_their_line_on_the_plot(panel):
    assert numbers(panel, "step") == pytest.approx([-0.5396], abs=1e-4)
    panel.perform(*[("next", "")] * 20)
    assert numbers(panel, "step") == pytest.approx([-0.4805], abs=1e-4)
    (line,) = panel.explorer._screen.guides["lines"]
    assert (line["slope"], line["intercept"]) == pytest.approx((-0.4805, 5.4799), abs=1e-3)
    panel.session.suppose(0, y=6)
    assert said(panel, "step").startswith("Start")
    assert panel.explorer._screen.guides["lines"] == []


def test_reweighting_alone_stops_at_the_known_wrong_slope(panel):
    panel.perform(("reweight", ""), *[("next", "")] * 20)
    assert numbers(panel, "step") == pytest.approx([-0.46345], abs=1e-4)
    assert "0.30 u from the fit" in said(panel, "path")


def test_an_iteration_that_fails_is_not_said_to_reach_the_fit(panel):
    for y in np.linspace(10, 60, 26):
        panel.session.suppose(9, y=y)
        if not panel.session.fit.york_steps().reaches_fit:
            break
    assert "does not rely on it" in said(panel, "path")


def test_scatter_that_comes_from_an_ignored_u_x_is_blamed_on_the_method():
    assert said(tab("Methods", AWKWARD["WLS on stated u(x)"]()), "more").endswith("They suit York.")
    assert "scatter more" in said(tab("Methods", AWKWARD["what-if"]()), "more")
