"""`fit`: the one way in."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, overload

from numpy.typing import ArrayLike

from eivwidgets.data import Data
from eivwidgets.errors import refusal
from eivwidgets.fitting.given_points import gathered, gathered_series, is_series
from eivwidgets.fitting.line.line_fit import Fit
from eivwidgets.fitting.result import FitResult
from eivwidgets.fitting.series.fits import Fits
from eivwidgets.fitting.settings import checked_settings
from eivwidgets.fitting.solvers import fit_with
from eivwidgets.messages import announce

if TYPE_CHECKING:
    from eivwidgets.fitting.curve import CurveFit


@overload
def fit(x: Mapping[str, Data], **keywords: Any) -> Fits: ...
@overload
def fit(x: Data | ArrayLike, *columns: Any, model: None = None, **keywords: Any) -> Fit: ...
@overload
def fit(x: Data | ArrayLike, *columns: Any, model: Any, **keywords: Any) -> "CurveFit": ...


def fit(  # type: ignore[misc]
    x: Any,
    y: ArrayLike | None = None,
    ux: ArrayLike | None = None,
    uy: ArrayLike | None = None,
    *,
    rho: ArrayLike | None = None,
    cov_x: ArrayLike | None = None,
    cov_y: ArrayLike | None = None,
    method: str = "auto",
    uncertainty: str | None = None,
    scale: bool | None = None,
    through: Sequence[float] | None = None,
    ratio: float | None = None,
    model: Any = None,
    start: Mapping[str, Any] | None = None,
    fixed: Mapping[str, Any] | None = None,
    bounds: Mapping[str, Any] | None = None,
    scatter: bool = False,
    shared: Sequence[str] | None = None,
) -> FitResult | Fits:
    """Fit a straight line, or a curve, to points that are uncertain in x and in y.

    Parameters
    ----------
    x
        A `Data`, a data frame, or the values of x. A dict of `Data` is several series.
    y, ux, uy
        Beside values of x: the values of y, and standard uncertainties. One u serves all points.
    rho
        The correlation of each point's two errors.
    cov_x, cov_y
        Covariance matrices between points, in the place of ux and uy. For one line only.
    method
        "york", "wls", "ols", "deming" or "orthogonal". "auto" uses all that is stated.
    uncertainty
        The convention for the covariance: "propagation", "adjusted" or "curvature". The default
        is "propagation", and "adjusted" for a curve with no stated uncertainties.
    scale
        True multiplies the covariance by χ²/dof. Stated uncertainties are otherwise believed.
    through
        A point (x, y) that the line must pass through.
    ratio
        u(y)/u(x) for method="deming"; by default that of the root-mean-square values.
    model
        A curve: a formula such as "A*exp(-t/tau) + c", a name such as "quadratic", or a function
        f(x, A, tau, c). The variable is x or the x column's name. The default is the line.
    start, fixed, bounds
        By parameter: a first guess, which is never needed; a value, which may have an uncertainty;
        and (low, high), where None leaves a side open.
    scatter
        True fits one more standard deviation, added to every u(y), so that χ² = dof.
    shared
        The parameters that have one value for all series.

    Returns
    -------
    Fit, CurveFit or Fits
        For a line, a curve, or several series.

    Raises
    ------
    InputError
        If the arguments or the points allow no fit.

    Examples
    --------
    >>> fit([1, 2, 3, 4], [2.1, 3.9, 6.2, 7.8], ux=0.05, uy=0.2).parameters["slope"]
    1.94 ± 0.10
    """
    settings = checked_settings(
        method,
        uncertainty,
        scale,
        through,
        ratio,
        model=model,
        start=start,
        fixed=fixed,
        bounds=bounds,
        scatter=scatter,
        shared=shared,
    )
    if is_series(x):
        from eivwidgets.fitting.series.together import fit_series

        beside = {"y": y, "ux": ux, "uy": uy, "rho": rho, "cov_x": cov_x, "cov_y": cov_y}
        return fit_series(gathered_series(x, beside), settings)
    if settings.shared:
        raise refusal("fit_input.shared_needs_series")
    data, matrix_x, matrix_y = gathered(x, y, ux, uy, rho, cov_x, cov_y)
    if matrix_x is not None or matrix_y is not None:
        settings = settings._replace(cov_x=matrix_x, cov_y=matrix_y)
    result = fit_with(data, settings)
    if settings.model is not None:
        announce(result._solution.doubts())
    return result
