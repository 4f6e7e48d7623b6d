"""All that the browser needs to draw a session, in the explorer and in an exported report.

frontend/src/plot/payload.ts reads it. Arrays are little-endian float64 bytes, because NaN does not
survive JSON. The three parts are apart so that a drag does not resend the measured points.
"""

import base64
import json
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets import units
from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError
from eivwidgets.fitting import Fit
from eivwidgets.fitting.phrases import without_keywords
from eivwidgets.session.analysis import Analysis
from eivwidgets.session.column_edits import axis_formulas
from eivwidgets.session.state import FIELDS, Pin, State, WhatIf

Payload = dict[str, Any]

# A warning about more points than this marks only these.
MAX_MARKED = 200
# The fit's messages name keywords, and the screen has controls in their place.
_CONTROLS = {
    "use scale=True": "choose a scaled convention in the Methods tab",
    'method="auto"': "the method Auto",
    "Give ratio=, or ux and uy": "Give a ratio in the Methods tab, or set u(x) and u(y)",
    "Give ux and uy": "Set u(x) and u(y)",
    "Give uy": "Set u(y)",
}


def packed(values: ArrayLike) -> bytes:
    return np.asarray(values, dtype="<f8").tobytes()


def layout_of(state: State) -> str:
    """Changes whenever a point's index or coordinates may have come to mean something else."""
    return repr((len(state.table), axis_formulas(state.table), state.origin.opened[:16]))


def measured_part(analysis: Analysis) -> Payload:
    """The rows of the table. One that gives no point is NaN, and a column of zeros is left out."""
    resolved = analysis.resolved
    x, y, complete = resolved.x, resolved.y, resolved.complete()

    def optional(array: FloatArray | None) -> bytes | None:
        return None if array is None or not array.any() else packed(np.where(complete, array, 0))

    def offset(value: float | FloatArray) -> float | bytes:
        return packed(value) if isinstance(value, np.ndarray) else float(value)

    return {
        "x": packed(np.where(complete, x.values, np.nan)),
        "y": packed(np.where(complete, y.values, np.nan)),
        "ux": optional(x.u),
        "uy": optional(y.u),
        "rho": optional(resolved.rho),
        "shared": [
            {
                "xOffset": offset(error.x_offset),
                "yOffset": offset(error.y_offset),
                "xGain": float(error.x_gain),
                "yGain": float(error.y_gain),
            }
            for error in resolved.shared
        ],
        "names": {
            "x": {"name": x.name, "unit": units.display(x.unit)},
            "y": {"name": y.name, "unit": units.display(y.unit)},
            "slopeUnit": units.of_slope(y.unit, x.unit),
        },
    }


def supposed_part(state: State) -> Payload:
    """For each field, the rows that differ from the measured ones, then the added points."""
    what_if = state.what_if
    return {
        name: {
            "rows": packed(what_if.of(name).rows),
            "values": packed(what_if.of(name).values),
            "added": [getattr(point, name) for point in what_if.added],
        }
        for name in FIELDS
    }


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


def summary(get_fit: Callable[[], Fit]) -> Payload | None:
    """The numbers of a fit, or None where the points allow none."""
    try:
        fit = get_fit()
        return {
            "method": fit.method,
            "slope": _finite(fit.slope),
            "intercept": _finite(fit.intercept),
            "uSlope": _finite(fit.u_slope),
            "uIntercept": _finite(fit.u_intercept),
            "chi2": _finite(fit.chi2),
            "dof": int(fit.dof),
            "scaled": bool(fit.scaled),
        }
    except InputError:
        return None


def pin_part(pin: Pin) -> Payload:
    analysis = Analysis(pin.scene)
    x, y = analysis.resolved.x, analysis.resolved.y
    return {
        "name": pin.name,
        "fit": summary(lambda: analysis.fit),
        "whatIf": bool(pin.scene.what_if),
        "xUnit": units.display(x.unit),
        "yUnit": units.display(y.unit),
        "slopeUnit": units.of_slope(y.unit, x.unit),
    }


def _verdict(analysis: Analysis) -> Payload:
    """The fit's warnings, with their points numbered as on the plot, or why there is no fit."""
    try:
        notices = analysis.fit.warnings
    except InputError as error:
        return {"warnings": [], "refusal": without_keywords(str(error), _CONTROLS)}
    rows = analysis.current_rows
    warnings = [
        {
            "code": notice.code,
            "message": without_keywords(notice.message, _CONTROLS),
            "points": [int(rows[i]) for i in notice.points[:MAX_MARKED] if i < len(rows)],
        }
        for notice in notices
    ]
    return {"warnings": warnings, "refusal": ""}


def result_part(analysis: Analysis, pins: list[Payload]) -> Payload:
    """The choices and Python's answer to them. It is plain JSON."""
    state = analysis.state
    view = state.view
    return {
        "layout": layout_of(state),
        "leftOut": [[int(row), reason] for row, reason in state.left_out.items()],
        "settings": dict(vars(state.settings)),
        "view": {"bandLevel": view.band_level, "overlays": view.overlays, "pins": view.show_pins},
        "style": dict(vars(state.style)),
        "pins": pins,
        "fit": summary(lambda: analysis.fit),
        "measuredFit": summary(lambda: analysis.measured_fit),
        **_verdict(analysis),
    }


def plot_json(analysis: Analysis) -> str:
    """The text of a report's `<script type="application/json">` element.

    It holds no "<", ">" or "&", so it is safe there as it is. The what-ifs are left out: a report
    starts from the measured points.
    """
    measured = Analysis(replace(analysis.state, what_if=WhatIf()), analysis)
    payload = {
        "measured": measured_part(measured),
        "supposed": supposed_part(measured.state),
        "result": result_part(measured, []),
    }
    text = json.dumps(payload, default=lambda data: base64.b64encode(data).decode("ascii"))
    return text.replace("<", "\\u003c").replace(">", "\\u003e").replace("&", "\\u0026")
