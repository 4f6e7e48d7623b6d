"""Several series in the Result tab: their parameters, and the questions about them."""

from collections.abc import Sequence

from eivwidgets.errors import InputError, refusal
from eivwidgets.formatting import format_number, format_pair
from eivwidgets.io import parse_cell
from eivwidgets.messages import SCREEN, Message
from eivwidgets.messages.catalogue import entry
from eivwidgets.session import Analysis, State, choices, series
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import word
from eivwidgets.widgets.pane import Host
from eivwidgets.widgets.table.heading_menus import name_and_unit


def content(host: Host) -> Json:
    analysis = host.session.analysis
    state, each = analysis.state, analysis.each
    fitted = [own for own in each if not own.failure]
    parameters = fitted[0].fit.plain_parameters if fitted else ()
    quantities = [o for o in (fitted[0].derived if fitted else ()) if o.per_series]
    free = [p.name for p in parameters if not p.fixed and p.name not in state.settings.shared]
    return {
        "parameters": [
            {"name": p.name, "unit": p.unit, "shared": p.name in state.settings.shared}
            for p in parameters
        ],
        "quantities": [
            {"name": o.derived.name, "unit": "" if o.estimate is None else o.estimate.unit}
            for o in quantities
        ],
        "rows": [_row(own) for own in each],
        "isSupposed": state.has_what_ifs,
        "questions": [_question(analysis, name) for name in free] if len(fitted) > 1 else [],
        "fitted": [own.name for own in fitted],
    }


def _row(own: Analysis) -> Json:
    if own.failure:
        return {"name": own.name, "cells": [], "failure": SCREEN.line(own.failure)}
    fit, style = own.fit, own.state.style
    cells = [
        "–" if (e := outcome.estimate) is None else format_pair(e.value, e.u, "", style)
        for outcome in own.derived
        if outcome.per_series
    ]
    cells += [format_pair(p.value, p.u, "", style) for p in fit.plain_parameters]
    chi2 = "–" if fit.chi2 is None else format_number(fit.chi2, 2, style)
    return {"name": own.name, "cells": [*cells, chi2], "failure": ""}


def _question(analysis: Analysis, name: str) -> Json:
    """A parameter that has a plural in the catalogue is asked about in that."""
    key = f"screen.same.{name}"
    answer = None
    if name in analysis.state.compared:
        try:
            answer = SCREEN.text(analysis.comparison(name, measured=False).message)
        except InputError as error:
            answer = SCREEN.say(error.reason)
    label = word(key) if entry(key) else word("screen.same", name=name)
    return {"name": name, "label": label, "answer": answer}


def collected(
    state: State, analysis: Analysis, parameter: str, heading: str, values: Sequence[str]
) -> State:
    """The state on a point for each fitted series: its measured parameter, at a typed x."""
    entries = [parse_cell(text, decimal=None if "," in text else ".") for text in values]
    fits = analysis.measured_fits
    for name, each in zip(fits, entries, strict=False):
        if each.problem or each.unit or not each.text.strip():
            why = each.problem or Message("screen.bare_number")
            raise refusal("screen.collect_value", name=name, why=why)
    name, unit = name_and_unit(heading.strip() or "x")
    ux = [each.u or 0.0 for each in entries]
    x = [each.value for each in entries]
    data = fits.collect(parameter, x=x, ux=ux if any(ux) else None, x_name=name, x_unit=unit)
    return choices.configure(series.open_data(state, data), model=None, through=None)
