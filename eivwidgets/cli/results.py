"""The fit of a session's measured data, for people and for programs."""

import math
from typing import Any

import numpy as np

from eivwidgets.cli.wording import with_options
from eivwidgets.session import Session

_OF_THE_FIT = (
    *("slope", "intercept", "u_slope", "u_intercept", "covariance", "chi2", "dof", "p_value"),
    *("method", "uncertainty", "scaled", "through", "ratio"),
)
_OF_THE_DATA = ("x_name", "x_unit", "y_name", "y_unit")
_OF_EACH_POINT = ("residuals", "normalized_residuals", "influence")


def as_text(session: Session) -> str:
    derived = [
        f"{outcome.derived.name}: {outcome.error or outcome.estimate}"
        for outcome in session.analysis.measured_derived
    ]
    parts = (notes_on(session), [with_options(repr(session.measured_fit))], derived)
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def as_json(session: Session) -> dict[str, Any]:
    """The keys are the attributes of `Fit` and of its `data`, and `notes`."""
    fit = session.measured_fit
    return {
        **{name: _plain(getattr(fit, name)) for name in _OF_THE_FIT},
        "slope_interval": _plain(fit.slope_interval(0.95)),
        **{name: getattr(fit.data, name) for name in _OF_THE_DATA},
        "warnings": [
            {"code": notice.code, "message": notice.message, "points": notice.points}
            for notice in fit.warnings
        ],
        "notes": notes_on(session),
        **{name: _plain(getattr(fit, name).tolist()) for name in _OF_EACH_POINT},
    }


def notes_on(session: Session) -> list[str]:
    """How the file was read, and what of a session is not in the fit."""
    state = session.state
    notes = list(state.table.source.description) if state.table.source else []
    if rows := ", ".join(str(row + 1) for row in sorted(state.left_out)):
        notes.append(f"Left out in the session: row{'s' * (len(state.left_out) > 1)} {rows}.")
    if state.what_if:
        notes.append(
            "The session has what-ifs. This is the fit of the measured data, without them."
        )
    return notes


def _plain(value: Any) -> Any:
    """JSON has no NaN and no infinity, so they become null."""
    if isinstance(value, tuple | list):
        return [_plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
