"""How results show themselves in a notebook: a small table with a figure, and plain text."""

import base64
from functools import singledispatch
from typing import TYPE_CHECKING, Any

import numpy as np
from markupsafe import Markup

from eivwidgets.data import Data, shared_errors_of, source_of
from eivwidgets.figures import Plot, Trace, data_figure, figure_bytes
from eivwidgets.figures.shares import shares_figure
from eivwidgets.fitting import Fit, FitResult, Fits
from eivwidgets.reports.templates import Templates
from eivwidgets.uncertainty import Estimate
from eivwidgets.uncertainty.budget import cells
from eivwidgets.uncertainty.estimate import derivation_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROWS_SHOWN = 10
# Twice the size at which it is shown, for sharp screens.
_DPI = 160


@singledispatch
def bundle_of(result: object) -> dict[str, Any]:
    """The MIME bundle of a result, by its type."""
    return {"text/plain": repr(result)}


@bundle_of.register
def fit_bundle(fit: FitResult) -> dict[str, Any]:
    figure = _figure_of([Trace(fit.data, fit)])
    return _bundle(fit, figure, "fit", fit=fit, is_line=isinstance(fit, Fit))


@bundle_of.register
def series_bundle(fits: Fits) -> dict[str, Any]:
    figure = _figure_of([Trace(data, fits.get(name), name) for name, data in fits.series.items()])
    return _bundle(fits, figure, "fits", fits=fits)


def _figure_of(traces: list[Trace]) -> "Figure":
    return Plot(traces, Templates().words()["figure"]).figure((5.6, 3.7))


@bundle_of.register
def data_bundle(data: Data) -> dict[str, Any]:
    figure = data_figure(data, size=(4.6, 3.2)) if len(data) else None
    source = source_of(data)
    rows = np.arange(min(len(data), _ROWS_SHOWN))
    lines = source.description if source else ()
    return _bundle(data, figure, "data", data=data, rows=rows, description=lines)


@bundle_of.register
def estimate_bundle(estimate: Estimate) -> dict[str, Any]:
    budget = estimate.budget if derivation_of(estimate) else ()
    figure = None
    if estimate.u and len(budget) > 1:
        label = Templates().words()["figure"]["shares"]
        figure = shares_figure([(row.name, row.share) for row in budget], label)
    rows = [cells(row, result=estimate) for row in budget]
    return _bundle(estimate, figure, "estimate", estimate=estimate, rows=rows)


def _bundle(result: object, figure: "Figure | None", block: str, **context: Any) -> dict[str, Any]:
    bundle = {"text/plain": repr(result)}
    picture = None
    if figure is not None:
        png = bundle["image/png"] = base64.b64encode(figure_bytes(figure, "png", _DPI)).decode()
        picture = {"png": Markup(png), "width": round(figure.get_figwidth() * _DPI * 0.55)}
    templates = Templates()
    bundle["text/html"] = templates.block(
        "display.html.j2",
        block,
        picture=picture,
        words=templates.words(),
        shared_errors_of=shared_errors_of,
        **context,
    )
    return bundle
