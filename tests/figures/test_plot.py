"""The figure draws what the fit says, in any units and for any number of points."""

import io
import subprocess
import sys
from dataclasses import replace

import matplotlib
import matplotlib.figure
import matplotlib.style
import numpy as np
import pytest
from PIL import Image

import eivwidgets as eiv
from eivwidgets.figures import data_figure, figure_bytes
from eivwidgets.figures.fonts import MissingFontWarning
from support.reported import (
    BEYOND_LINES,
    X,
    Y,
    decay,
    discharge,
    example,
    pdf_text,
    simulated,
    titration,
    two_wires,
)


def drawn(axes, marker):
    return [line.get_xydata() for line in axes.lines if line.get_marker() == marker]


def ends_of(bars):
    return bars[np.isfinite(bars).all(axis=1)].reshape(-1, 2, 2)


def test_points_bars_line_and_residuals_are_where_the_fit_has_them():
    data = example("pearson_york")
    fit = eiv.fit(data)
    top, bottom = eiv.figure(fit).axes
    assert drawn(top, "o")[0] == pytest.approx(np.column_stack([data.x, data.y]))
    assert np.diff(ends_of(drawn(top, "|")[0])[..., 0]).ravel() == pytest.approx(2 * data.ux)
    assert np.diff(ends_of(drawn(top, "_")[0])[..., 1]).ravel() == pytest.approx(2 * data.uy)
    x, y = top.lines[0].get_xydata().T
    assert y == pytest.approx(5.47991 - 0.480533 * x, abs=1e-4)
    assert drawn(bottom, "o")[0][:, 1] == pytest.approx(fit.normalized_residuals)


@pytest.mark.parametrize(("level", "k"), [(0.95, 1.959964), (0.6826895, 1)])
def test_the_band_has_its_level(level, k):
    fit = eiv.fit(example("wire"))
    x, y = eiv.figure(fit, level=level).axes[0].collections[0].get_paths()[0].vertices.T
    u = np.sqrt(fit.u_intercept**2 + x**2 * fit.u_slope**2 + 2 * x * fit.covariance)
    assert np.abs(y - fit.intercept - fit.slope * x) == pytest.approx(k * u, rel=1e-5)


def test_correlated_errors_are_ellipses_of_one_standard_uncertainty():
    outline = data_figure(eiv.Data([0], [0], 2, 3, rho=-0.8)).axes[0].lines[0].get_xydata()[:-1]
    x, y = (outline / (2, 3)).T
    assert (x * x + 1.6 * x * y + y * y) / (1 - 0.64) == pytest.approx(np.ones(len(x)))


def test_points_left_out_are_in_view_and_in_the_legend():
    session = eiv.Session(eiv.Data([*X, 9], [*Y, -4]))
    session.leave_out(5)
    axes = eiv.figure(session).axes[0]
    assert drawn(axes, "x")[0].tolist() == [[9, -4]]
    assert axes.get_xlim()[1] > 9
    assert axes.get_ylim()[0] < -4
    assert axes.get_legend().get_texts()[-1].get_text() == "Left out"


def test_many_points_cost_little_and_keep_their_outlier():
    data = simulated(100_000)
    y = data.y + 40 * (np.arange(len(data)) == 54_321)
    figure = eiv.figure(eiv.fit(data.x, y, data.ux, data.uy))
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
    data = eiv.Data(X, Y, x_name=r"$\frac{a$ żółć", y_name="\U00013000\x00")
    usual = figure_bytes(eiv.figure(eiv.fit(data)), "svg")
    assert "\U00013000</text>".encode() in usual
    with matplotlib.rc_context({"text.usetex": True, "figure.facecolor": "black"}):
        figure = eiv.figure(eiv.fit(data))
        assert figure_bytes(figure, "svg") == usual
        with pytest.warns(MissingFontWarning):
            assert r"$\frac{a$" in pdf_text(figure_bytes(figure, "pdf"))


def test_pyplot_is_left_alone():
    script = (
        "import sys, eivwidgets as eiv; eiv.fit([1, 2, 3], [1, 2, 4])._repr_mimebundle_(); "
        "sys.exit('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_matplotlib_s_settings_are_never_changed_even_for_a_moment(monkeypatch):
    before, seen = dict(dict.items(matplotlib.rcParams)), []
    for method in ("add_subplot", "draw"):
        own = getattr(matplotlib.figure.Figure, method)

        def watched(*arguments, own=own, **keywords):
            seen.append(dict.items(matplotlib.rcParams) == before.items())
            return own(*arguments, **keywords)

        monkeypatch.setattr(matplotlib.figure.Figure, method, watched)
    figure = eiv.figure(example("wire"))
    for format in ("png", "svg", "pdf"):
        figure_bytes(figure, format)
    assert len(seen) >= 5
    assert all(seen)


@pytest.mark.parametrize("theme", ["dark_background", "ggplot", "seaborn-v0_8-poster"])
def test_the_user_s_theme_does_not_reach_the_figure(theme):
    def pixels():
        png = figure_bytes(eiv.figure(example("wire")), "png", 50)
        return np.asarray(Image.open(io.BytesIO(png)), dtype=float)

    usual = pixels()
    with matplotlib.style.context(theme):
        assert np.abs(pixels() - usual).mean() < 0.1


def test_it_draws_in_one_s_own_axes_and_leaves_the_others():
    figure = matplotlib.figure.Figure()
    left, right, below = figure.subplots(3)
    assert eiv.figure(example("wire"), ax=left) is figure
    assert (left.get_xlabel(), len(drawn(left, "o")[0]), len(figure.axes)) == ("L / cm", 6, 3)
    assert not right.lines
    eiv.figure(example("wire"), ax=(right, below))
    assert drawn(below, "o")[0][:, 1] == pytest.approx(
        eiv.fit(example("wire")).normalized_residuals
    )
    with pytest.raises(eiv.InputError, match="must be the Axes"):
        eiv.figure(example("wire"), ax=figure)


def test_a_curve_is_drawn_where_its_formula_has_it():
    fit = eiv.fit(discharge(), model=decay)
    x, y = eiv.figure(fit).axes[0].lines[0].get_xydata().T
    assert len(x) > 100
    assert y == pytest.approx(decay(x, *(each.value for each in fit.parameters.values())))


def test_series_differ_in_colour_and_in_marker():
    axes = eiv.figure(two_wires()).axes[0]
    thin, thick = (line for line in axes.lines if line.get_linestyle() == "None")
    assert thin.get_color() != thick.get_color()
    assert thin.get_marker() != thick.get_marker()
    assert [text.get_text() for text in axes.get_legend().get_texts()][:2] == ["thin", "thick"]


def test_outside_the_range_the_points_are_pale_and_the_fit_is_dashed():
    session = eiv.Session(simulated(11))
    session.set_range(2.5, 7.5)
    axes = eiv.figure(session).axes[0]
    spans = [(line.get_linestyle(), *line.get_xdata()[[0, -1]]) for line in axes.lines[:3]]
    low, high = axes.get_xlim()
    assert spans == [("-", 2.5, 7.5), ("--", low, 2.5), ("--", 7.5, high)]
    inside, outside = (line for line in axes.lines if line.get_marker() == "o")
    assert (len(inside.get_xdata()), len(outside.get_xdata())) == (5, 6)
    assert min(matplotlib.colors.to_rgb(outside.get_color())) > 0.6


def test_a_crossing_and_the_extra_scatter_are_drawn():
    assert drawn(eiv.figure(titration()).axes[0], "o")[-1][0] == pytest.approx(
        [11.3, 0.96], abs=0.15
    )
    fit = BEYOND_LINES["scatter"]()
    line, under, over = (each.get_ydata() for each in eiv.figure(fit).axes[0].lines[:3])
    assert over - line == pytest.approx(np.full(len(line), fit.scatter))
    assert line - under == pytest.approx(over - line)


def test_a_logarithmic_axis_follows_the_session_unless_it_would_lose_points():
    session = eiv.Session(eiv.Data([-1, 2, 3, 4], [1, 30, 200, 5000]))
    session.amend(view=replace(session.state.view, log_x=True, log_y=True))
    axes = eiv.figure(session).axes[0]
    assert (axes.get_xscale(), axes.get_yscale()) == ("linear", "log")
