"""The curves that are offered, and the direct fit of straightened points."""

import numpy as np
import pytest

import eivwidgets as eiv
from eivwidgets.fitting.diagnostics.alternatives import direct_fit, models_for
from support.fitting import codes, decay, honest


def test_curved_residuals_lead_to_models_each_with_its_chi2():
    fit = eiv.fit(decay(np.random.default_rng(1)), through=(0, 5))
    (notice,) = (notice for notice in fit.warnings if notice.code == "curved_residuals")
    assert [mend.action for mend in notice.mends] == ["models"]
    best, *others = models_for(fit)
    chosen = eiv.fit(fit.data, **{**fit.settings.keywords(), **best.mend.arguments})
    assert (best.model, best.chi2) == ("exponential", chosen.chi2)
    assert "curved_residuals" not in codes(chosen)
    assert all(other.chi2 < fit.chi2 for other in others)


def test_no_model_is_offered_for_straight_points():
    assert models_for(eiv.fit(*honest(np.random.default_rng(1), 12))) == []


X = np.linspace(10, 50, 9)
NOISE = 1 + 0.01 * np.random.default_rng(1).standard_normal(9)


@pytest.mark.parametrize(
    ("axes", "y", "model"),
    [
        ({"y": "ln(V)"}, 5 * np.exp(-X / 20), "exp(intercept + slope*x)"),
        ({"y": "V^2"}, -np.sqrt(4 * X + 1), "-sqrt(intercept + slope*x)"),
        ({"x": "1/t", "y": "1/V"}, 3 * X / (20 + X), "1/(intercept + slope/x)"),
        ({"y": "t/V"}, 3 * X / (20 + X), "x/(intercept + slope*x)"),
        ({"x": "log10(t)", "y": "log10(V)"}, X**1.5, "10^intercept * x^slope"),
        (
            {"x": "sin(t)"},
            2 * np.sin(np.radians(X)),
            "intercept + slope*sin(x*0.017453292519943295)",
        ),
    ],
)
def test_the_direct_fit_is_that_of_the_law_solved_for_the_measured_column(axes, y, model):
    columns = X, y * NOISE, 0.1, 0.01 * np.abs(y)
    data = eiv.Data(
        *columns, x_name="t", x_unit="°" if "sin" in model else "s", y_name="V", y_unit="V"
    )
    found, expected = direct_fit(eiv.fit(data.transform(**axes))), eiv.fit(*columns, model=model)
    for name, estimate in expected.parameters.items():
        ours = found.parameters[name]
        assert (ours.value, ours.u) == pytest.approx((estimate.value, estimate.u), rel=1e-5)


def test_the_direct_fit_keeps_a_fixed_point():
    data = eiv.Data(X, np.sqrt(4 * X) * NOISE, None, 0.1).transform(y="y^2")
    found = direct_fit(eiv.fit(data, through=(0, 0)))
    assert list(found.parameters) == ["slope"]
    assert found.parameters["slope"].value == pytest.approx(4, rel=0.02)


@pytest.mark.parametrize("axes", [{}, {"y": "y + ln(y)"}, {"x": "y/x"}])
def test_there_is_no_direct_fit_without_a_formula_that_can_be_solved(axes):
    assert direct_fit(eiv.fit(eiv.Data(X, X**2 * NOISE, 0.1, 1).transform(**axes))) is None
