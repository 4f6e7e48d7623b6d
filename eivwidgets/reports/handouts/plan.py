"""What all handouts of a class have in common, checked before any is made."""

import math
import os
from dataclasses import dataclass, replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from eivwidgets.arrays import FloatArray
from eivwidgets.data import Data, table_of
from eivwidgets.data.data import with_points
from eivwidgets.errors import InputError
from eivwidgets.fitting import Fit
from eivwidgets.formatting import Style
from eivwidgets.reports.document import Logo
from eivwidgets.reports.report import check_format
from eivwidgets.reports.report_options import MAX_TITLE, checked_text, logo_of, style_of
from eivwidgets.reports.subject import Subject
from eivwidgets.reports.templates import Templates
from eivwidgets.session.digest import digest
from eivwidgets.session.state import Derived, FitKeywords

MAX_POINTS = 10_000
# Unless the teacher gives a range, the true lines lie this far to either side of the fitted one.
_SPREAD = 0.2

Range = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Variation:
    """How the students' data differ. The true line has one of the `heights` at x = `pivot`."""

    seed: int
    slopes: Range
    pivot: float
    heights: Range
    errors: tuple[FloatArray, FloatArray]
    outlier: float
    offset: float


@dataclass(frozen=True, eq=False)
class Plan:
    """`data` holds just the uncertainties that the method uses. With no `variation`, it is used
    as it is. `unshared` names the source's shared errors, which a data file cannot hold.
    """

    data: Data
    settings: FitKeywords
    derived: tuple[Derived, ...]
    unshared: tuple[str, ...]
    variation: Variation | None
    format: str
    title: str
    author: str
    date: str
    tasks: str
    style: Style
    templates: Path | None
    logo: Logo | None


def plan_of(
    subject: Subject,
    *,
    simulated: bool,
    format: str = "html",
    title: str | None = None,
    author: str | None = None,
    tasks: str | None = None,
    decimal: str | None = None,
    templates: str | os.PathLike[str] | None = None,
    logo: str | os.PathLike[str] | None = None,
    **varying: Any,
) -> Plan:
    check_format(format)
    _check_source(subject)
    fit, course = subject.fit, Templates(templates)
    data = _as_used(fit)
    wishes = {name: value for name, value in varying.items() if value is not None}
    if not simulated and (unused := wishes.keys() - {"seed"}):
        raise InputError(
            f"{min(unused)} changes simulated data, and without a roster the handout has the "
            "measured data. Give a roster, or leave it out."
        )
    derived = subject.state.derived
    usual = course.words()["page"]["title"].format(x=data.x_name, y=data.y_name)
    return Plan(
        data,
        _needed(subject.state.settings, fit),
        # An accepted value says nothing about a line that was made up.
        tuple(replace(each, accepted="") for each in derived) if simulated else derived,
        tuple(error.name for error in fit.data._shared),
        _variation(fit, data, **wishes) if simulated else None,
        format,
        checked_text("title", title, "", MAX_TITLE).strip() or usual,
        checked_text("author", author, "", MAX_TITLE).strip(),
        course.today(),
        checked_text("tasks", tasks, ""),
        style_of(subject, decimal),
        course.folder,
        logo_of(logo, course.folder),
    )


def _check_source(subject: Subject) -> None:
    if subject.has_matrices:
        raise InputError(
            "A handout's data file cannot hold covariance matrices. Fit with ux= and uy= instead."
        )
    if subject.has_what_if_points:
        raise InputError("These points include what-ifs. Give the session, or its measured data.")
    if len(subject.data) > MAX_POINTS:
        raise InputError(
            f"The data have {len(subject.data):,} points, and a handout takes at most "
            f"{MAX_POINTS:,}. Use a part of them."
        )


def _as_used(fit: Fit) -> Data:
    """Without what the method ignores, a student's own fit of the file chooses that method."""
    data = fit.data
    ux = None if fit.method in ("ols", "wls") else data.ux
    uy = None if fit.method == "ols" else data.uy
    rho = data.rho if fit.method == "york" else None
    return with_points(data, data.x, data.y, ux, uy, rho, shared=())


def _needed(settings: FitKeywords, fit: Fit) -> FitKeywords:
    """The settings that the data do not imply."""
    if fit.method in ("deming", "orthogonal"):
        return replace(settings, ratio=settings.ratio if fit.method == "deming" else None)
    return replace(settings, method="auto", ratio=None)


def _variation(
    fit: Fit,
    data: Data,
    seed: Any = None,
    slope_range: Any = None,
    intercept_range: Any = None,
    outlier: Any = 0,
    offset: Any = 0,
) -> Variation:
    if seed is None:
        seed = int(digest(table_of(data))[:8], 16)
    if isinstance(seed, bool) or not isinstance(seed, Integral):
        raise InputError(f"seed={seed!r}: give a whole number.")
    outlier = _number("outlier", outlier, "its distance from the line, in uncertainties, such as 6")
    offset = _number("offset", offset, f"the amount to add to each {data.y_name}, in its unit")
    if outlier and fit.dof < 2:
        raise InputError(f"An outlier cannot be found among {len(data)} points. Use more.")
    slopes = _around(fit.slope, max(_SPREAD * abs(fit.slope), 2 * fit.u_slope))
    if slope_range is not None:
        slopes = _range("slope_range", slope_range)
    pivot, heights = _pivot(fit, intercept_range)
    errors = fit.believed_uncertainties
    if fit.chi2 is not None:
        errors = (
            0 * data.x if data.ux is None else data.ux,
            0 * data.y if data.uy is None else data.uy,
        )
    elif fit.u_slope <= 1e-12 * abs(fit.slope):
        raise InputError(
            "These points lie exactly on a line, and the method takes its uncertainties from their "
            "scatter, so there is no noise to simulate. State u(x) or u(y), and use York's method."
        )
    return Variation(int(seed), slopes, pivot, heights, errors, outlier, offset)


def _pivot(fit: Fit, intercept_range: Any) -> tuple[float, Range]:
    if fit.through is not None:
        if intercept_range is not None:
            raise InputError(
                "The line is held through a point, so its slope fixes its intercept. Leave "
                "intercept_range out."
            )
        return fit.through[0], _around(fit.through[1], 0)
    if intercept_range is not None:
        return 0.0, _range("intercept_range", intercept_range)
    low, high = float(fit.data.x.min()), float(fit.data.x.max())
    # Turning about a distant origin, as that of timestamps, would throw the points far away.
    pivot = 0.0 if min(abs(low), abs(high)) <= high - low else (low + high) / 2
    height, u = float(fit.curve(pivot)), float(fit.u_curve(pivot))
    rise = abs(fit.slope) * (high - low)
    return pivot, _around(height, max(_SPREAD * min(abs(height), rise), 2 * u))


def _around(centre: float, half_width: float) -> Range:
    return centre - half_width, centre + half_width


def _number(name: str, given: Any, meaning: str) -> float:
    if isinstance(given, bool) or not isinstance(given, Real) or not math.isfinite(given):
        raise InputError(f"{name}={given!r} is not a number. Give {meaning}.")
    return float(given)


def _range(name: str, given: Any) -> Range:
    meaning = "the lowest and the highest value, in the units of the data"
    if not isinstance(given, tuple | list) or len(given) != 2:
        raise InputError(f"{name}={given!r} is not a range. Give {meaning}.")
    low, high = sorted(_number(name, end, meaning) for end in given)
    return low, high
