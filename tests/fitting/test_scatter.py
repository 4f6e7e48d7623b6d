"""Scatter beyond the bars."""

import numpy as np
import pytest
from scipy import stats

import eivwidgets as eiv
from support.fitting import cases_of, codes, decay, honest


@pytest.mark.parametrize("case", cases_of("scatter"), ids=lambda case: case["name"])
def test_a_reference_case(case):
    fit = eiv.fit(**case["call"])
    for name, written in case["expect"].items():
        assert getattr(fit, name) == pytest.approx(float(written), rel=case["rtol"]), name
    expected = [float(end) for end in case["scatter_interval"]]
    assert fit.scatter_interval(0.95) == pytest.approx(expected, rel=case["rtol"])


def scattered(model=None, rho=None, unit=1.0):
    rng = np.random.default_rng(8)
    data = decay(rng) if model else eiv.Data(*honest(rng, 15, 0.01))
    y = data.y + 0.3 * rng.standard_normal(15)
    return eiv.Data(data.x, y * unit, data.ux, data.uy * unit, rho)


def widened(data, size):
    uy = np.hypot(data.uy, size)
    return eiv.Data(
        data.x, data.y, data.ux, uy, None if data.rho is None else data.rho * data.uy / uy
    )


@pytest.mark.parametrize(
    ("keywords", "rho"),
    [({}, None), ({}, 0.7), ({"through": (0, 1)}, None), ({"model": "A*exp(-x/tau)"}, 0.5)],
)
def test_it_is_the_plain_fit_with_wider_bars_whose_chi2_is_its_dof(keywords, rho):
    data = scattered(keywords.get("model"), rho)
    fit, plain = eiv.fit(data, scatter=True, **keywords), eiv.fit(data, **keywords)
    wide = eiv.fit(widened(data, fit.scatter), **keywords)
    assert wide.chi2 == pytest.approx(fit.dof)
    assert fit.covariance_matrix == pytest.approx(wide.covariance_matrix, rel=1e-5)
    assert (fit.chi2, fit.p_value, fit.data) == (plain.chi2, plain.p_value, data)
    at_ends = [eiv.fit(widened(data, end), **keywords).chi2 for end in fit.scatter_interval(0.9)]
    assert at_ends == pytest.approx(stats.chi2.ppf([0.95, 0.05], fit.dof))
    assert fit.coverage_factor() == pytest.approx(stats.t.ppf(0.975, fit.dof))
    assert next(iter(fit.parameters.values())).dof == fit.dof


@pytest.mark.parametrize("unit", [1e-90, 1e90])
def test_it_has_the_unit_of_y(unit):
    expected = eiv.fit(scattered(), scatter=True).scatter * unit
    assert eiv.fit(scattered(unit=unit), scatter=True).scatter == pytest.approx(
        expected, abs=0, rel=1e-9
    )


def test_with_a_covariance_matrix_it_is_added_to_the_diagonal():
    data = scattered()
    matrix = np.diag(data.uy**2) + 0.001 * np.outer(data.x, data.x)
    fit = eiv.fit(data.x, data.y, cov_y=matrix, scatter=True)
    assert eiv.fit(
        data.x, data.y, cov_y=matrix + fit.scatter**2 * np.eye(15)
    ).chi2 == pytest.approx(13)


def test_with_no_bars_it_is_the_standard_deviation_of_the_residuals():
    data = scattered()
    fit, plain = eiv.fit(data.x, data.y, scatter=True), eiv.fit(data.x, data.y)
    assert (fit.scatter, fit.u_slope) == pytest.approx((plain.residuals.std(ddof=2), plain.u_slope))


def test_the_warning_offers_it_beside_scaling_and_either_ends_the_warning():
    data = scattered()
    notice = eiv.fit(data).warnings[0]
    assert [dict(mend.arguments) for mend in notice.mends] == [{"scatter": True}, {"scale": True}]
    assert all(notice.code not in codes(eiv.fit(data, **mend.arguments)) for mend in notice.mends)


def test_simulated_trials_scatter_as_the_points_do():
    fit = eiv.fit(scattered(), scatter=True)
    assert fit.simulate(4000).spread == pytest.approx(fit.u_slope, rel=0.05)


def test_a_new_reading_is_told_of_the_scatter():
    fit = eiv.fit(scattered(), scatter=True)
    (notice,) = fit.invert(10, 0.06).warnings
    included = fit.invert(10, **notice.mends[0].arguments)
    assert (included.u, included.warnings) == (pytest.approx(fit.invert(10).u, rel=0.03), ())


def test_a_fit_without_it_has_none():
    fit = eiv.fit(scattered())
    assert fit.scatter is None
    with pytest.raises(eiv.InputError, match="scatter=True"):
        fit.scatter_interval()
    with pytest.raises(eiv.InputError, match="Too few"):
        eiv.fit([1, 2], [1, 3], None, 0.1, scatter=True)
