"""Each warning fires on the fault that it names, and seldom on honest data."""

import re
from pathlib import Path

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.fitting.diagnostics.health import for_moved_points, is_advice
from eivwidgets.fitting.simulation.transform_bias import transform_bias
from eivwidgets.messages import PAPER, SCREEN
from eivwidgets.messages.catalogue import entries
from support import fitting as samples
from support.fitting import codes, honest, pearson_york, reference_call

X = np.arange(1.0, 11)
NOISE = np.array([0.6, -1.1, 0.2, 1.3, -0.7, -0.4, 1.0, -1.4, 0.8, -0.2])
Y = 1 + 2 * X + 0.1 * NOISE
AT_4 = np.arange(10) == 4
COUNTS = 60 * np.exp(-np.linspace(0, 2, 40))


def decay(counts):
    time = np.linspace(0, 2, 40)
    return eiv.Data(time, counts).with_uncertainty(y="sqrt(y)").transform(y="ln(y)")


FAULTS = [
    ("scatter_too_large", lambda: eiv.fit(X, Y, 0.005, 0.03)),
    ("scatter_too_small", lambda: eiv.fit(X, Y, 0.1, 0.5)),
    ("curved_residuals", lambda: eiv.fit(X, Y + 0.03 * X**2, 0.01, 0.1)),
    ("curved_residuals", lambda: eiv.fit(X, Y + 0.03 * X**2)),
    ("curved_residuals", lambda: eiv.fit(X, Y + 0.02 * (X - 5.5) ** 3, 0.01, 0.1)),
    ("outlier", lambda: eiv.fit(X, Y + 0.7 * AT_4, 0.01, 0.1)),
    ("outlier", lambda: eiv.fit(X, Y + 2 * AT_4)),
    ("fixed_point_missed", lambda: eiv.fit(X, Y, 0.01, 0.1, through=(0, 0))),
    ("dominant_point", lambda: eiv.fit([*X, 50], [*Y, 101], 0.01, 0.1)),
    (
        "second_minimum",
        lambda: eiv.fit([-2, 2, 0, 0.1], [0, 0.1, -2, 2], [1, 1, 3, 3], [3, 3, 1, 1]),
    ),
    ("lopsided_interval", lambda: eiv.fit(X + 2 * NOISE, 2 * X, 2, 0.1)),
    ("unbounded_slope", lambda: eiv.fit(**reference_call("beyond-the-vertical"))),
    ("no_degrees_of_freedom", lambda: eiv.fit(**reference_call("two-points"))),
    ("rounded_values", lambda: eiv.fit(17 * 10**17 + 300 * np.arange(len(Y)), Y, None, 0.1)),
    ("no_scatter", lambda: eiv.fit(X, 2 * X)),
    ("line_along_errors", lambda: eiv.fit(X, 0 * X, 0.1, 0)),
    ("exact_point", lambda: eiv.fit(X, Y, None, 0.1 * ~AT_4)),
    ("ignored_uncertainty", lambda: eiv.fit(X, Y, 0.01, 0.1, method="wls")),
    ("ignored_uncertainty", lambda: eiv.fit(X, Y, None, 0.1, method="ols")),
    ("ignored_uncertainty", lambda: eiv.fit(X, Y, 0.01, 0.1, method="deming")),
    ("ignored_correlation", lambda: eiv.fit(X, Y, None, 0.1, rho=0.5)),
    ("orthogonal_units", lambda: eiv.fit(eiv.Data(X, Y, x_unit="s"), method="orthogonal")),
    ("transform_bias", lambda: eiv.fit(decay(COUNTS))),
    ("masked_points", lambda: eiv.fit(np.ma.masked_equal(X, 3), Y, 0.01, 0.1)),
]


@pytest.mark.parametrize(("code", "faulty"), FAULTS, ids=[code for code, _ in FAULTS])
def test_a_fault_gets_its_warning_with_a_mend(code, faulty):
    (notice,) = (notice for notice in faulty().warnings if notice.code == code)
    assert ". " in notice.message
    assert not re.search(r"\b(nan|inf)\b", notice.message)


def test_every_code_is_tested_and_in_the_manual():
    root = Path(__file__).parents[3]
    source = "".join(p.read_text(encoding="utf-8") for p in root.glob("eivwidgets/fitting/**/*.py"))
    manual = (root / "docs" / "methods.md").read_text(encoding="utf-8")
    raised = set(re.findall(r'"fit_health\.(\w+)', source))
    raised = {
        code for code in raised if any(k.startswith(f"fit_health.{code}@line") for k in entries())
    }
    assert raised == {code for code, _ in FAULTS} - {"masked_points"}
    assert [code for code in raised if f"`{code}`" not in manual] == []


def test_sound_data_get_no_warning():
    for fit in (eiv.fit(X, Y, 0.01, 0.1), eiv.fit(X, Y), eiv.fit(*pearson_york())):
        assert fit.warnings == ()


@pytest.mark.parametrize("stated", [2, 4])
@pytest.mark.parametrize("unequal", [False, True])
def test_at_most_one_honest_fit_in_ten_gets_a_warning(unequal, stated):
    rng = np.random.default_rng(5)
    fits = [eiv.fit(*honest(rng, unequal=unequal)[:stated]) for _ in range(300)]
    assert np.mean([bool(fit.warnings) for fit in fits]) <= 0.1


@pytest.mark.parametrize("rows", [(0,), (4,), (9,), (2, 6)])
def test_outliers_are_named_and_not_taken_for_a_curve(rows):
    fit = eiv.fit(X, Y + 1.5 * np.isin(np.arange(10), rows), 0.01, 0.1)
    assert codes(fit) == ["scatter_too_large", "outlier"]
    assert fit.warnings[1].points == rows
    assert str(rows[0] + 1) in fit.warnings[1].message


def test_a_curve_is_not_taken_for_outliers():
    assert codes(eiv.fit(X, Y + 0.2 * X**2, 0.01, 0.1)) == ["scatter_too_large", "curved_residuals"]


def test_too_small_a_u_is_taken_for_nothing_else_and_scaling_mends_it():
    assert codes(eiv.fit(X, Y, 0.001, 0.01)) == ["scatter_too_large"]
    assert codes(eiv.fit(X, Y, 0.001, 0.01, scale=True)) == []


def test_the_dominant_point_is_named_with_what_it_is_worth():
    fit = eiv.fit([*X, 50], [*Y, 101], None, 0.1)
    (notice,) = fit.warnings
    assert notice.points == (10,)
    assert f"{eiv.fit(X, Y, None, 0.1).u_slope / fit.u_slope:.2g} times" in notice.message


def test_the_bias_of_a_logarithm_is_that_of_repeating_the_counts_by_hand():
    rng, time = np.random.default_rng(2), np.linspace(0, 2, 40)
    repeats = COUNTS + np.sqrt(COUNTS) * rng.standard_normal((1500, 40))
    slopes = [np.polyfit(time[n > 0], np.log(n[n > 0]), 1, w=n[n > 0] ** 0.5)[0] for n in repeats]
    found = transform_bias(eiv.fit(decay(COUNTS))._solution)
    assert found.bias > 10 * found.u_bias
    assert found.bias == pytest.approx(np.median(slopes) + 1, abs=5 * found.u_bias)


def test_a_mild_transform_has_no_bias_warning():
    assert "transform_bias" not in codes(eiv.fit(decay(1000 * COUNTS)))
    assert transform_bias(eiv.fit(X, Y, 0.01, 0.1)._solution) is None


@pytest.mark.parametrize(("code", "faulty"), FAULTS[:-1], ids=[code for code, _ in FAULTS[:-1]])
def test_a_warning_has_a_short_line_and_buttons_and_no_keyword_off_python(code, faulty):
    (notice,) = (notice for notice in faulty().warnings if notice.code == code)
    assert len(SCREEN.line(notice)) <= 70
    assert all(SCREEN.label(mend, notice) for mend in notice.mends if mend.action)
    assert not re.search(r"\w=|_", SCREEN.say(notice) + PAPER.say(notice))


@pytest.mark.parametrize("x", [[1, 2, 5, 10, 20, 50], [1, 10, 100, 1000], [1, 2, 4, 8, 16, 64]])
def test_ordinary_uneven_spacing_gets_advice(x):
    fit = eiv.fit(x, 2 * np.array(x) + 0.1 * NOISE[: len(x)], None, 0.1)
    (notice,) = fit.warnings
    assert (notice.code, is_advice(notice)) == ("dominant_point", True)
    assert "Advice: " in repr(fit) and "Warning" not in repr(fit)


def test_a_point_far_beyond_any_ordinary_spacing_is_a_warning():
    (notice,) = eiv.fit([*X, 5000], [*Y, 10001], None, 0.1).warnings
    assert (notice.code, is_advice(notice)) == ("dominant_point", False)


def test_a_point_that_was_moved_is_not_blamed_on_a_slip():
    notice = eiv.fit(X, Y + 1.5 * AT_4, 0.01, 0.1).warnings[1]
    assert "slip" in for_moved_points(notice, [7]).message
    moved = for_moved_points(notice, [4])
    assert (moved.code, moved.points, "slip" in moved.message) == ("outlier", (4,), False)


DECAY = "A*exp(-x/tau)"


@pytest.mark.parametrize("stated", [True, False])
def test_at_most_one_honest_curve_in_ten_gets_a_warning(stated):
    rng = np.random.default_rng(3)
    first, count = eiv.fit(samples.decay(rng), model=DECAY), 0
    for _ in range(100):
        data = samples.decay(rng)
        data = (
            data
            if stated
            else eiv.Data(
                np.linspace(0, 6, 15),
                first.curve(np.linspace(0, 6, 15)) + 0.03 * rng.standard_normal(15),
            )
        )
        count += any(not is_advice(notice) for notice in first.refit(data).warnings)
    assert count <= 10


def test_a_curves_outlier_is_named():
    data = samples.decay(np.random.default_rng(1))
    fit = eiv.fit(data.x, data.y + 0.5 * (np.arange(15) == 8), data.ux, data.uy, model=DECAY)
    assert codes(fit) == ["scatter_too_large", "outlier"]
    assert fit.warnings[1].points == (8,)


@pytest.mark.parametrize("uy", [0.03, None])
def test_a_curve_that_lacks_a_background_has_curved_residuals(uy):
    data = samples.decay(np.random.default_rng(1), n=30)
    assert "curved_residuals" in codes(eiv.fit(data.x, data.y + 2, None, uy, model=DECAY))
    assert (
        codes(eiv.fit(data.x, data.y + 2, None, None, model=DECAY + " + c")).count(
            "curved_residuals"
        )
        == 0
    )


def test_points_exactly_on_a_curve_have_no_scatter():
    assert codes(eiv.fit(X, 3 * np.exp(-X / 4), model=DECAY)) == ["no_scatter"]
