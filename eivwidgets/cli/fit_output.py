"""The fit of a session's measured data, for people and for programs."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from eivwidgets.fitting import Fit, FitResult
from eivwidgets.messages import SHELL, Message
from eivwidgets.session import Analysis, Session

_OF_ANY_FIT = (
    *("chi2", "dof", "p_value", "r_squared", "covariance_matrix"),
    *("method", "uncertainty", "scaled", "scatter"),
)
_OF_A_LINE = ("slope", "intercept", "u_slope", "u_intercept", "covariance", "through", "ratio")
_OF_THE_DATA = ("x_name", "x_unit", "y_name", "y_unit")
_OF_EACH_POINT = ("residuals", "normalized_residuals")


def as_text(session: Session) -> str:
    is_several = len(session.state.series) > 1
    result = session.measured_fits if is_several else session.measured_fit
    parts = (_notes(session), [result.summary(SHELL)], _derived(session))
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def as_json(session: Session) -> dict[str, Any]:
    """The keys are the attributes of the fit and of its `data`, and `notes`."""
    if len(session.state.series) == 1:
        return {**_fit(session.measured_fit), "notes": _notes(session)}
    fits = session.measured_fits
    return {
        "series": {name: _fit(fit) for name, fit in fits.items()},
        "failures": {name: SHELL.say(reason) for name, reason in fits.failures.items()},
        **{name: _plain(getattr(fits, name)) for name in ("shared", "chi2", "dof", "p_value")},
        "warnings": _warnings(fits.warnings),
        "notes": _notes(session),
    }


def _fit(fit: FitResult) -> dict[str, Any]:
    parameters = {
        each.name: {"value": _plain(each.value), "u": _plain(each.u), "unit": each.unit}
        for each in fit.plain_parameters
    }
    of_a_line = {}
    if isinstance(fit, Fit):
        of_a_line = {name: _plain(getattr(fit, name)) for name in (*_OF_A_LINE, "influence")}
        of_a_line["slope_interval"] = _plain(fit.slope_interval(0.95))
    return {
        "parameters": parameters,
        **{name: _plain(getattr(fit, name)) for name in _OF_ANY_FIT},
        **{name: getattr(fit.data, name) for name in _OF_THE_DATA},
        "warnings": _warnings(fit.warnings),
        **of_a_line,
        **{name: _plain(getattr(fit, name)) for name in _OF_EACH_POINT},
    }


def _warnings(messages: Iterable[Message]) -> list[dict[str, Any]]:
    return [{"code": m.code, "message": SHELL.say(m), "points": m.points} for m in messages]


def _derived(session: Session) -> list[str]:
    lines = []
    for analysis in session.analysis.each:
        for outcome in analysis.measured_derived:
            name = outcome.derived.name
            label = f"{name} ({analysis.name})" if outcome.per_series else name
            lines.append(f"{label}: {outcome.error or outcome.estimate}")
            # A formula is mended in the session, so flags would be of no use.
            lines += [str(Message("command.warning", warning=doubt)) for doubt in outcome.doubts]
    return list(dict.fromkeys(lines))


def _notes(session: Session) -> list[str]:
    """How the files were read, and what of a session is not in the fit."""
    each = session.analysis.each
    own = [_notes_on(analysis) for analysis in each]
    notes = [note for note in own[0] if all(note in others for others in own)]
    notes += [
        Message("command.of_series", series=analysis.name, note=note)
        for analysis, its_notes in zip(each, own, strict=True)
        for note in its_notes
        if note not in notes
    ]
    if any(series.what_if for series in session.state.series):
        notes.append(Message("command.what_ifs"))
    return [SHELL.say(note) for note in notes]


def _notes_on(analysis: Analysis) -> list[Message]:
    series = analysis.state.shown
    notes = list(series.table.source.description) if series.table.source else []
    if rows := [row + 1 for row in sorted(series.left_out)]:
        notes.append(Message("command.left_out", n=len(rows), rows=rows))
    if series.range:
        low, high = series.range
        ends = {
            "low": -math.inf if low is None else low,
            "high": math.inf if high is None else high,
        }
        used = len(analysis.measured_rows)
        notes.append(Message("command.range", ends, used=used, name=analysis.resolved.x.name))
    return notes


def _plain(value: Any) -> Any:
    """JSON has no NaN and no infinity, so they become null."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
