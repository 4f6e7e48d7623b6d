import numpy as np
import pytest

import eivwidgets as eiv
from support.sheets import AWKWARD, X, Y, charts, example, having, numbers, said, simulated, tab


def bars(panel, look=None):
    rows = [row["attributes"] for row in having(panel.sheet.content, "data-bar")]
    return [int(row["data-bar"]) for row in rows if look in (None, row.get("class"))]


def pieces(panel, look):
    found = having(having(panel.sheet.content, "data-share"), "class", f"why-{look}")
    return [float(piece["attributes"]["data-share"]) for piece in found]


def test_with_equal_weights_a_share_goes_as_the_square_of_the_distance_from_the_centre():
    panel = tab("Influence", eiv.Data(X, Y, uy=0.2))
    assert numbers(panel, "share") == pytest.approx((X - 3.5) ** 2 / 17.5)
    assert said(panel, "lead") == "Halving u(y) would cut u(slope) by 50 %."
    assert said(panel, "points").startswith("Points 1 and 6 give 71 % of u(slope)².")


def test_on_a_perfect_line_the_split_and_the_gains_have_closed_forms():
    # The effective variance is 0.1² + (3 × 0.1)²: nine tenths from x.
    panel = tab("Influence", eiv.Data(X, 3 * X, 0.1, 0.1, x_name="L", y_name="R"))
    assert (sum(pieces(panel, "x")), sum(pieces(panel, "y"))) == pytest.approx((0.9, 0.1))
    assert said(panel, "lead") == "Halving u(x) would cut u(slope) by 43 %; halving u(y), by 4 %."
    assert said(panel, "more") == "So measure L better first."


def test_the_slope_without_each_point_is_that_of_the_rest():
    rest = [np.polyfit(np.delete(X, k), np.delete(Y, k), 1)[0] for k in range(6)]
    assert numbers(tab("Influence", eiv.Data(X, Y)), "without") == pytest.approx(rest)


def test_bars_keep_the_plots_numbers_when_points_are_left_out_or_added():
    panel = tab("Influence", AWKWARD["left out"]())
    panel.session.add_point(300, 17)
    assert bars(panel) == [1, 3, 4, 5, 6]
    assert "point 7 would move the slope most" in said(panel, "points")
    panel.perform(("point", "3"))
    assert (panel.explorer.selection, bars(panel, "why-current")) == ((3,), [3])
    panel.perform(("point", "3"))
    assert panel.explorer.selection == ()


def test_a_selection_made_while_the_tab_was_closed_is_shown_on_opening():
    panel = tab("Influence", example("wire"))
    panel.explorer._tabs.choose("Methods")
    panel.explorer.selection = [1, 4]
    panel.explorer._tabs.choose("Influence")
    assert bars(panel, "why-current") == [1, 4]


def test_correlated_errors_show_totals_only():
    panel = tab("Influence", AWKWARD["correlated"]())
    assert pieces(panel, "x") == pieces(panel, "y") == []
    assert sum(pieces(panel, "total")) == pytest.approx(1)
    assert "would raise u(slope)" in said(panel, "lead")
    assert "partly cancel" in said(panel, "more")


def test_a_shared_error_has_its_own_bar_and_the_bars_add_up():
    panel = tab("Influence", AWKWARD["shared errors"]())
    fit, (shared,) = panel.session.fit, numbers(panel, "shared")
    assert shared == pytest.approx((0.05 * fit.slope / fit.u_slope) ** 2)
    assert shared + sum(numbers(panel, "share")) == pytest.approx(1)
    assert "calibrate" in said(panel, "more")


def test_the_ellipse_has_the_bands_level_and_the_fits_covariance():
    panel = tab("Influence", example("pearson_york"))
    fit = panel.session.fit
    outline = np.array(charts(panel)[0]["marks"][0]["strokes"][0]) - (fit.slope, fit.intercept)
    covariance = [[fit.u_slope**2, fit.covariance], [fit.covariance, fit.u_intercept**2]]
    distances = np.sum(outline @ np.linalg.inv(covariance) * outline, axis=1)
    assert distances == pytest.approx(5.9915, abs=1e-4)


def test_among_many_points_each_can_be_reached_and_the_tenths_cover_all():
    panel = tab("Influence", simulated(1000))
    assert 500 not in bars(panel)
    assert sum(numbers(panel, "share")[-10:]) == pytest.approx(1)
    panel.explorer.selection = [500]
    assert bars(panel, "why-current") == [500]
    panel.perform(("group", "0"))
    assert set(panel.explorer.selection) == set(np.argsort(panel.session.current.x)[:100])


@pytest.mark.parametrize(
    ("case", "part", "words"),
    [
        ("no uncertainties", "more", "No uncertainties are stated"),
        ("only u(x)", "more", "y counts as exact"),
        ("OLS on stated u", "more", "Choose York"),
        ("WLS on stated u(x)", "more", "WLS ignores your u(x)"),
        ("two points", "points", "No point can be spared"),
        ("through the origin", "ellipse", "only its slope is uncertain"),
        ("through a point", "ellipse", "the slope fixes the intercept"),
        ("timestamps", "ellipse", "so far from x = 0"),
        ("perfect and bare", "more", "Give u(x) or u(y)"),
        ("perfect and scaled", "more", "Choose an unscaled convention"),
    ],
)
def test_special_cases_are_explained(case, part, words):
    assert words in said(tab("Influence", AWKWARD[case]()), part)
