"""The TypeScript twin's fits of the same data and keywords as Python's."""

import numpy as np

import eivwidgets as eiv
from eivwidgets.data import shared_errors_of
from eivwidgets.session import Analysis
from eivwidgets.session.series import state_of
from eivwidgets.session.state import FitKeywords
from eivwidgets.session.twin_input import model_part, settings_part
from support.node import run_typescript

_FIT_EACH = """(twin, cases) => cases.map(({ samples, model, settings }) => {
    const arrays = (all) => Object.fromEntries(Object.entries(all).map(
        ([name, value]) => [name, Array.isArray(value) ? Float64Array.from(value) : value]));
    const given = samples.map(({ points, shared, near }, key) =>
        ({ key: String(key), points: arrays(points), shared: shared.map(arrays), near }));
    return twin.fitSeries(given, model, settings).map((fit, i) => {
        if (fit instanceof twin.NoFit) return null;
        const { points } = given[i];
        const own = fit.straight
            ? twin.residualsFromLine(points, settings, fit.straight)
            : twin.residualsFromCurve(points, settings, model, fit.values);
        return {
            ...fit,
            normalizedResiduals: [...fit.normalizedResiduals],
            adjustedX: [...fit.adjustedX],
            predicted: twin.predict(fit, points.x.at(-1), 0),
            inverted: twin.invert(fit, points.y[0], fit.typicalUy, points.x[0]),
            factor: twin.bandFactor(fit, 0.95),
            maxMin: twin.maxMin(points, settings.through).map((line) => line.slope),
            own: own.reduce((sum, r) => sum + r * r, 0),
        };
    });
})"""
_LINE = model_part(eiv.Session().analysis)


def _sample(data, near):
    columns = {name: getattr(data, name) for name in ("x", "y", "ux", "uy", "rho")}
    points = {n: [0] * len(data) if each is None else each.tolist() for n, each in columns.items()}
    shared = [
        {
            "name": error.name,
            "xOffset": np.asarray(error.x_offset).tolist(),
            "yOffset": np.asarray(error.y_offset).tolist(),
            "xGain": error.x_gain,
            "yGain": error.y_gain,
        }
        for error in shared_errors_of(data)
    ]
    return {"points": points, "shared": shared} | ({} if near is None else {"near": list(near)})


def _case(series, keywords, near=None):
    is_plain = not keywords.keys() & {"model", "fixed", "bounds"}
    model = _LINE if is_plain else model_part(Analysis(state_of(series, **keywords)))
    return {
        "samples": [_sample(data, near) for data in series.values()],
        "model": model,
        "settings": settings_part(FitKeywords(**keywords)),
    }


def twin_series(cases):
    """Each case is a dict of Data, keywords, and for a curve the values to step from."""
    return run_typescript("twin/index.ts", _FIT_EACH, [_case(*case) for case in cases])


def twin_fits(cases):
    """The same for one Data in each case. A fit that the twin refuses is None."""
    return [fit for (fit,) in twin_series([({"a": data}, *rest) for data, *rest in cases])]


def assert_same(twin, fit, tolerance, typical_residual=1.0):
    """A value near zero is judged against its uncertainty, or against its like."""

    def check(got, expected, scale=0.0):
        limit = tolerance * np.maximum(np.abs(expected), scale)
        assert np.all(np.abs(np.subtract(got, expected)) <= limit), (got, expected)

    assert twin is not None
    assert (twin["scaled"], twin["chi2"] is None) == (fit.scaled, fit.chi2 is None)
    assert twin["dof"] == fit.dof
    us = np.array([parameter.u for parameter in fit.plain_parameters])
    check(twin["values"], [parameter.value for parameter in fit.plain_parameters], us)
    check(twin["us"], us)
    root = np.array(twin["terms"])
    check(root @ root.T, fit.covariance_matrix, np.outer(us, us))
    check(twin["chi2"] or 0, fit.chi2 or 0, 1)
    check(twin["scatter"] or 0, fit.scatter or 0)
    # An exact point has no uncertainty by which to measure its residual.
    has_u = np.hypot(*fit.believed_uncertainties) > 0
    check(
        np.array(twin["normalizedResiduals"])[has_u],
        fit.normalized_residuals[has_u],
        typical_residual,
    )
    check(twin["adjustedX"], fit.adjusted_points[0], np.ptp(fit.data.x))
    u = fit.u_curve(fit.data.x[-1])
    check(twin["predicted"], [fit.curve(fit.data.x[-1]), u], u)
    check(twin["factor"], fit.coverage_factor(0.95))
