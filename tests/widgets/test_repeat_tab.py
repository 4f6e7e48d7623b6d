import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.fitting.simulation.tallies import promised_u, tally, u_share
from eivwidgets.widgets.panels import repeat
from support.sheets import AWKWARD, X, Y, charts, example, numbers, said, simulated, tab


def noise(panel, factor):
    panel.perform(("noise", str(repeat.noise_stops(panel.session.fit).index(factor))))


def test_weighted_least_squares_keeps_its_promises():
    panel = tab("Repeat", eiv.Data(X, Y, uy=0.2))
    assert f"as u(slope) = {0.2 / 17.5**0.5:.3f} promises" in said(panel, "lead")
    assert numbers(panel, "coverage") == pytest.approx([0.95], abs=0.015)
    assert "OLS has no bias here" in said(panel, "bias")


def test_the_histogram_holds_the_repeats_and_its_curve_has_the_same_area():
    _, histogram = charts(tab("Repeat", eiv.Data(X, Y, uy=0.2)))
    outlines = {mark["look"]: np.array(mark["strokes"][0]).T for mark in histogram["marks"]}
    edges, counts = outlines["why-area"][:, 1:-1:2]
    slopes, heights = outlines["why-promise"]
    assert 1995 <= counts.sum() <= 2000
    area = heights.sum() * (slopes[1] - slopes[0])
    assert area / (edges[1] - edges[0]) == pytest.approx(2000, rel=1e-3)


def test_the_same_seed_gives_the_same_repeats_and_drawing_again_gives_others():
    one, other = tab("Repeat", example("wire")), tab("Repeat", example("wire"))
    assert one.sheet.content == other.sheet.content
    other.perform(("again", ""))
    assert said(other, "seed") == "seed 2"
    assert numbers(one, "median") != numbers(other, "median")


def test_methods_agree_at_small_noise_and_ols_flattens_by_the_known_factor_at_large():
    x = np.linspace(0, 10, 40)
    panel = tab("Repeat", eiv.Data(x, 2 * x, 0.1, 0.1))
    assert "every method centres close" in said(panel, "bias")
    noise(panel, 20)
    ols, *_, york = numbers(panel, "median")
    assert ols == pytest.approx(2 * x.var(ddof=1) / (x.var(ddof=1) + 2**2), rel=0.02)
    assert york == pytest.approx(2, rel=0.02)
    assert "OLS is too shallow by 3" in said(panel, "bias")
    assert "with 20 times the noise" in said(panel, "lead")


def test_at_large_noise_the_spread_is_held_against_the_u_that_such_data_would_give():
    x = np.linspace(0, 10, 300)
    panel = tab("Repeat", eiv.Data(x, x, 0.1, 0.1))
    noise(panel, 30)
    errors = np.random.default_rng(2).normal(0, 3, (200, 2, 300))
    typical = np.median([eiv.fit(*(x + error), 3, 3).u_slope for error in errors])
    assert typical > 1.3 * 30 * panel.session.fit.u_slope
    assert f"u(slope) = {typical:.2f} promises" in said(panel, "lead")


def test_the_typical_u_from_the_scatter_of_three_points_grows_with_the_noise():
    fit = eiv.fit(X[:3], Y[:3])
    run = repeat.repeat(fit, 20_000, noise=2)
    assert promised_u(fit, run) == pytest.approx(2 * fit.u_slope, rel=0.03)


def test_the_slider_reaches_noise_that_matters_however_precise_the_data():
    panel = tab("Repeat", eiv.Data(X, 2 * X, 1e-6, 1e-6))
    noise(panel, repeat.noise_stops(panel.session.fit)[-1])
    assert "OLS is too shallow" in said(panel, "bias")
    panel.session.suppose(range(6), ux=1)
    assert "with 5 times the noise" in said(panel, "lead")


def test_a_method_that_ignores_u_x_is_shown_to_break_its_promise():
    panel = tab("Repeat", AWKWARD["WLS on stated u(x)"]())
    assert "more than u(slope)" in said(panel, "lead")
    assert "fewer than they should" in said(panel, "coverage")
    assert "WLS assumes other errors" in said(panel, "premise")


def test_for_noisy_data_the_interval_that_does_better_is_offered():
    panel = tab("Repeat", AWKWARD["noisy"]())
    assert numbers(panel, "coverage")[0] < 0.9 < numbers(panel, "score")[0]


def test_a_flood_of_slider_moves_is_simulated_once(monkeypatch):
    panel, runs, simulate = tab("Repeat", example("wire")), [], repeat.repeat
    monkeypatch.setattr(repeat, "repeat", lambda *a, **k: runs.append(k) or simulate(*a, **k))
    panel.perform(*[("noise", str(index)) for index in range(9)])
    assert [run["noise"] for run in runs] == [10]


def test_more_repeats_can_be_asked_for_and_other_data_are_quick_again():
    panel = tab("Repeat", simulated(1000))
    assert said(panel, "lead").startswith("In 600 ")
    panel.perform(("more", ""))
    assert said(panel, "lead").startswith("In 2,000 ")
    panel.session.suppose(0, y=0)
    assert said(panel, "lead").startswith("In 600 ")


def test_the_standard_errors_of_a_tally_are_those_seen_over_many_runs():
    runs = np.random.default_rng(1).standard_normal((2000, 400))
    tallies = [tally(run) for run in runs]
    median, spread, u_median = np.array([(t.median, t.spread, t.u_median) for t in tallies]).T
    assert median.std() == pytest.approx(u_median.mean(), rel=0.05)
    assert spread.std() == pytest.approx(tallies[0].relative_u_spread, rel=0.05)
    assert (abs(runs) < 1.96).mean(axis=1).std() == pytest.approx(u_share(0.95, 400), rel=0.05)
