"""The figure draws what the fit says, in any units and for any number of points."""

import subprocess
import sys

import matplotlib
import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.figures import data_figure, figure_bytes, fit_figure, graph_paper
from support.reported import X, Y, example, pdf_text, simulated


def drawn(axes, marker):
    return [line.get_xydata() for line in axes.lines if line.get_marker() == marker]


def ends_of(bars):
    return bars[np.isfinite(bars).all(axis=1)].reshape(-1, 2, 2)


def test_points_bars_line_and_residuals_are_where_the_fit_has_them():
    data = example("pearson_york")
    fit = eiv.fit(data)
    top, bottom = fit_figure(fit).axes
    assert drawn(top, "o")[0] == pytest.approx(np.column_stack([data.x, data.y]))
    assert np.diff(ends_of(drawn(top, "|")[0])[..., 0]).ravel() == pytest.approx(2 * data.ux)
    assert np.diff(ends_of(drawn(top, "_")[0])[..., 1]).ravel() == pytest.approx(2 * data.uy)
    x, y = top.lines[0].get_xydata().T
    assert y == pytest.approx(5.47991 - 0.480533 * x, abs=1e-4)
    assert drawn(bottom, "o")[0][:, 1] == pytest.approx(fit.normalized_residuals)


@pytest.mark.parametrize(("level", "k"), [(0.95, 1.959964), (0.6826895, 1)])
def test_the_band_has_its_level(level, k):
    fit = eiv.fit(example("wire"))
    x, y = fit_figure(fit, level=level).axes[0].collections[0].get_paths()[0].vertices.T
    u = np.sqrt(fit.u_intercept**2 + x**2 * fit.u_slope**2 + 2 * x * fit.covariance)
    assert np.abs(y - fit.intercept - fit.slope * x) == pytest.approx(k * u, rel=1e-5)


def test_correlated_errors_are_ellipses_of_one_standard_uncertainty():
    outline = data_figure(eiv.Data([0], [0], 2, 3, rho=-0.8)).axes[0].lines[0].get_xydata()[:-1]
    x, y = (outline / (2, 3)).T
    assert (x * x + 1.6 * x * y + y * y) / (1 - 0.64) == pytest.approx(np.ones(len(x)))


def test_points_left_out_are_in_view_and_in_the_legend():
    axes = fit_figure(eiv.fit(X, Y), left_out=eiv.Data([9], [-4])).axes[0]
    assert drawn(axes, "x")[0].tolist() == [[9, -4]]
    assert axes.get_xlim()[1] > 9
    assert axes.get_ylim()[0] < -4
    assert axes.get_legend().get_texts()[-1].get_text() == "Left out"


def test_many_points_cost_little_and_keep_their_outlier():
    data = simulated(100_000)
    y = data.y + 40 * (np.arange(len(data)) == 54_321)
    figure = fit_figure(eiv.fit(data.x, y, data.ux, data.uy))
    (dots,) = drawn(figure.axes[0], "o")
    assert len(dots) < 20_000
    assert dots[:, 1].max() == y[54_321]
    assert all(len(figure_bytes(figure, format)) < 400_000 for format in ("svg", "pdf", "png"))


def test_an_offset_and_a_power_of_ten_go_into_the_label():
    data = eiv.Data(
        1.7e9 + np.array([1, 2, 3]), [1e-7, 2.5e-7, 3e-7], None, None, None, "t", "s", "I", "A"
    )
    axes = data_figure(data, decimal=",").axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("(t − 1700000000 s) / s", "I / (10⁻⁹ A)")
    assert axes.xaxis.get_major_formatter().format_ticks([1.7e9 + 1, 1.7e9 + 1.5]) == ["1,0", "1,5"]
    assert axes.yaxis.get_major_formatter().format_ticks([1e-7, 2e-7]) == ["100", "200"]


def test_a_name_is_never_mathematics_whatever_the_user_s_settings():
    data = eiv.Data(X, Y, x_name=r"$\frac{a$ żółć", y_name="温度\x00")
    usual = figure_bytes(fit_figure(eiv.fit(data)), "svg")
    assert "温度</text>".encode() in usual
    with matplotlib.rc_context({"text.usetex": True, "figure.facecolor": "black"}):
        figure = fit_figure(eiv.fit(data))
        assert figure_bytes(figure, "svg") == usual
        assert r"$\frac{a$ żółć" in pdf_text(figure_bytes(figure, "pdf"))


def test_graph_paper_has_room_for_the_points_and_does_not_show_them():
    axes = graph_paper(example("wire")).axes[0]
    assert (axes.get_xlim(), axes.get_ylim()) == ((0, 100), (1, 6))
    assert not axes.lines


def test_pyplot_is_left_alone():
    script = (
        "import sys, eivwidgets as eiv; eiv.fit([1, 2, 3], [1, 2, 4])._repr_mimebundle_(); "
        "sys.exit('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
