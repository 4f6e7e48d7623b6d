"""All that the browser needs to draw a session, in the workspace and in an exported report.

frontend/src/plot/payload.ts reads it. Arrays are little-endian float64 bytes, because NaN does not
survive JSON. The three parts are apart so that a drag does not resend the measured points.
"""

import base64
import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, replace

import numpy as np
from numpy.typing import ArrayLike

from eivwidgets import units
from eivwidgets.arrays import FloatArray
from eivwidgets.data.recipes import with_u_of_points
from eivwidgets.data.repeats import readings_per_point
from eivwidgets.data.resolver import Resolver
from eivwidgets.data.table import Table
from eivwidgets.errors import InputError
from eivwidgets.fitting.methods import METHODS, method_of
from eivwidgets.messages import PAPER, SCREEN, Voice, unannounced
from eivwidgets.messages.catalogue import ON_PAPER, catalogue
from eivwidgets.session import whatifs
from eivwidgets.session.analysis import Analysis
from eivwidgets.session.plot_axes import axis_formulas
from eivwidgets.session.series_points import points_of
from eivwidgets.session.state import FIELDS, Axis, Pin, State, WhatIf
from eivwidgets.session.twin_input import (
    NO_MODEL,
    Payload,
    is_line,
    method_part,
    model_part,
    settings_part,
    summary_part,
)

# A warning about more points than this marks only these.
MAX_MARKED = 200
# Beyond this, a sketch would slow the saving that follows each gesture.
MAX_SKETCHED = 2000


def packed(values: ArrayLike) -> bytes:
    return np.asarray(values, dtype="<f8").tobytes()


def layout_of(state: State) -> str:
    """Changes whenever a point's index or coordinates may have come to mean something else."""
    tables = [each.table for each in state.series]
    shapes = [(len(table), table.plotted, axis_formulas(table)) for table in tables]
    axis_units = [tables[0].columns[index].unit for index in tables[0].plotted]
    return repr((shapes, axis_units, [each.opened[:16] for each in state.series]))


def _originals(state: State) -> list[int]:
    """For each series, the position of the one whose measurements it has."""
    names = [series.name for series in state.series]
    return [names.index(series.original) for series in state.series]


def _of_each(analysis: Analysis, part: Callable[[Analysis], Payload]) -> list[Payload | None]:
    """A copy has no points of its own."""
    originals = enumerate(_originals(analysis.state))
    return [part(analysis.of(i)) if i == original else None for i, original in originals]


def slider_column(table: Table, axis: Axis) -> int:
    """The one measured column that an axis alone is a formula of, or else the axis's own."""
    own, other = table.plotted if axis == "x" else table.plotted[::-1]
    formula = table.columns[own].formula
    inputs = set(formula.columns.values()) if formula else set()
    is_simple = len(inputs) == 1 and inputs.isdisjoint(table.needed_by([other]))
    return inputs.pop() if is_simple else own


def _slider_part(analysis: Analysis, axis: Axis) -> Payload:
    state, table = analysis.state, analysis.state.table
    index = slider_column(table, axis)
    column, gain = table.columns[index], None
    if index != table.axis(axis) or column.unit != getattr(analysis.resolved, axis).unit:
        ones = with_u_of_points(table, index, np.ones(len(table)), None)
        shown = points_of(state.with_series(table=ones, what_if=WhatIf()))
        gain = packed(np.nan_to_num(shown.measured["ux" if axis == "x" else "uy"]))
    is_slid = column.u_note == whatifs.SLID and column.u is None
    is_open = is_slid or Resolver(table).quantity(index).u is None
    return {"name": column.name, "unit": units.display(column.unit), "gain": gain, "open": is_open}


def _measured_series(analysis: Analysis) -> Payload:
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
                "name": error.name,
                "xOffset": offset(error.x_offset),
                "yOffset": offset(error.y_offset),
                "xGain": float(error.x_gain),
                "yGain": float(error.y_gain),
            }
            for error in resolved.shared
        ],
        "readings": readings_per_point(analysis.state.table),
        "sliders": {"ux": _slider_part(analysis, "x"), "uy": _slider_part(analysis, "y")},
    }


def _supposed_series(analysis: Analysis) -> Payload:
    """For each field, the rows that differ from the measured ones, then the added points."""
    what_if = analysis.state.what_if
    return {
        name: {
            "rows": packed(what_if.of(name).rows),
            "values": packed(what_if.of(name).values),
            "added": [getattr(point, name) for point in what_if.added],
        }
        for name in FIELDS
    }


def measured_part(analysis: Analysis, stamp: str) -> Payload:
    return {"stamp": stamp, "series": _of_each(analysis, _measured_series)}


def supposed_part(analysis: Analysis, stamp: str) -> Payload:
    return {"stamp": stamp, "series": _of_each(analysis, _supposed_series)}


def _names(analysis: Analysis) -> Payload:
    resolved = analysis.of(0).resolved
    axes = {"x": resolved.x, "y": resolved.y}
    return {axis: {"name": of.name, "unit": units.display(of.unit)} for axis, of in axes.items()}


def pin_part(pin: Pin) -> Payload:
    analysis = Analysis(pin.scene)
    fit = None if analysis.failure else analysis.fit
    return {
        "name": pin.name,
        "whatIf": pin.scene.has_what_ifs,
        "units": [axis["unit"] for axis in _names(analysis).values()],
        "method": "" if fit is None else SCREEN.text(method_of(fit).label),
        "model": model_part(analysis),
        "fit": None if fit is None else summary_part(fit),
    }


def _warned(analysis: Analysis) -> list[int]:
    """The points of the fit's warnings, numbered as on the plot."""
    from eivwidgets.fitting.diagnostics.health import is_advice

    try:
        with unannounced():
            warnings = analysis.fit.warnings
    except InputError:
        return []
    rows = analysis.current_rows
    marked = (each.points[:MAX_MARKED] for each in warnings if not is_advice(each))
    return sorted({int(rows[i]) for points in marked for i in points if i < len(rows)})


def _chosen_series(analysis: Analysis) -> list[Payload]:
    return [
        {
            "name": series.name,
            "original": original,
            "leftOut": [[int(row), reason] for row, reason in series.left_out.items()],
            "range": series.range,
            "warned": [],
        }
        for series, original in zip(analysis.state.series, _originals(analysis.state), strict=True)
    ]


def _answer(analysis: Analysis, voice: Voice) -> Payload:
    failure = analysis.failure
    return {
        "fit": None if failure else summary_part(analysis.fit),
        "measuredFit": None if analysis.measured_failure else summary_part(analysis.measured_fit),
        "refusal": voice.line(failure) if failure else "",
        # A report gives the warnings in its text, where nothing could bring them up to date.
        "warned": _warned(analysis) if voice.audience == "screen" else [],
    }


def _derived_part(analysis: Analysis) -> list[list[Payload]]:
    if not analysis.state.derived:
        return []
    from eivwidgets.session.live_quantities import derived_part

    return derived_part(analysis)


def _words(voice: Voice) -> dict[str, str]:
    """The plot's own entries, where the language has them. The browser knows the English."""
    english = {key: text for key, text in catalogue("plot").items() if key != ON_PAPER}
    translated = voice.language.translations.pgettext
    words = {key: translated(f"plot.{key}", str(text)) for key, text in english.items()}
    return {key: text for key, text in words.items() if text != english[key]}


def _choices(analysis: Analysis) -> Payload:
    state, view = analysis.state, analysis.state.view
    return {
        "layout": layout_of(state),
        "names": _names(analysis),
        "series": _chosen_series(analysis),
        "active": state.active,
        "isLine": is_line(state.settings),
        "settings": settings_part(state.settings),
        "view": {
            "bandLevel": view.band_level,
            "overlays": list(view.overlays),
            "pins": view.show_pins,
            "logX": view.log_x,
            "logY": view.log_y,
        },
        "style": asdict(state.style),
    }


def result_part(analysis: Analysis, pins: Sequence[Payload], voice: Voice = SCREEN) -> Payload:
    """The choices and Python's answer to them. It is plain JSON."""
    choices = _choices(analysis)
    return choices | {
        "series": [own | _answer(analysis.of(i), voice) for i, own in enumerate(choices["series"])],
        "model": model_part(analysis.of(0)),
        "methods": [
            {"name": name, "label": voice.text(method.label), **method_part(method)}
            for name, method in METHODS.items()
        ],
        "derived": _derived_part(analysis),
        "pins": list(pins),
        "words": _words(voice),
    }


def sketch_json(state: State) -> str | None:
    """The points as they are plotted, for the browser to draw while a file's kernel starts.

    It takes no fit. Only a plain line gets its model, as the twin cannot search for a curve.
    """
    if not 0 < sum(len(series.table) for series in state.series) <= MAX_SKETCHED:
        return None
    settings = state.settings
    is_plain = is_line(settings) and not (settings.fixed or settings.bounds or settings.shared)
    with suppress(InputError), unannounced():
        analysis = Analysis(state)
        model = model_part(analysis.of(0)) if is_plain else NO_MODEL
        return as_json(
            {
                "measured": measured_part(analysis, "sketch"),
                "supposed": supposed_part(analysis, "sketch"),
                "choices": _choices(analysis) | {"model": model},
            }
        )
    return None


def can_be_drawn(analysis: Analysis) -> bool:
    """Whether the browser can fit the model, as it cannot a function that leaves no formula."""
    return bool(model_part(analysis.of(0))["parameters"])


def as_json(payload: Payload) -> str:
    """With bytes in base64. It holds no "<", ">" or "&", so it is safe inside a `<script>`."""
    text = json.dumps(payload, default=lambda data: base64.b64encode(data).decode("ascii"))
    return text.replace("<", "\\u003c").replace(">", "\\u003e").replace("&", "\\u0026")


def plot_json(analysis: Analysis, voice: Voice = PAPER) -> str:
    """The text of a report's `<script type="application/json">` element.

    The what-ifs are left out: a report starts from the measured points.
    """
    measured = Analysis(replace(whatifs.reset(analysis.state), pins=()), analysis)
    result = result_part(measured, [], voice)
    untouched = {"selection": "", "canUndo": False, "canRedo": False}
    return as_json(
        {
            "measured": measured_part(measured, "report"),
            "supposed": supposed_part(measured, "report"),
            "result": result | untouched | {"stamps": {"measured": "report", "supposed": "report"}},
        }
    )
