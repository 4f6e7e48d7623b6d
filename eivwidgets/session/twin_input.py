"""A session's settings, model and results in the terms of frontend/src/twin/types.ts."""

import math
from typing import TYPE_CHECKING, Any

from eivwidgets import units
from eivwidgets.errors import InputError
from eivwidgets.fitting import FitResult
from eivwidgets.fitting.methods import METHODS, Method
from eivwidgets.fitting.settings import checked_settings
from eivwidgets.messages import unannounced
from eivwidgets.session.analysis import Analysis
from eivwidgets.session.state import FitKeywords

if TYPE_CHECKING:
    from eivwidgets.formulas.tree import Node

Payload = dict[str, Any]
# A number, a name, or a list of an operation and its one or two arguments.
Tree = float | str | list[Any]

NO_MODEL: Payload = {"tree": 0.0, "variable": "x", "parameters": []}
_FREE = {"given": None, "fixed": False, "u": 0.0, "low": None, "high": None}


def finite(value: float | None) -> float | None:
    """JSON has no NaN and no infinity."""
    return float(value) if value is not None and math.isfinite(value) else None


def tree_of(node: "Node") -> Tree:
    """A formula in plain numbers, from which the units have been worked out."""
    from eivwidgets.formulas import tree

    match node:
        case tree.Number():
            return float(node.value)
        case tree.Name():
            return node.name
        case tree.Sum():
            return _chain(node.parts, "+", "-", 0.0)
        case tree.Product():
            return _chain(node.parts, "*", "/", 1.0)
        case tree.Power():
            return ["^", tree_of(node.base), tree_of(node.exponent)]
        case _:
            return [node.function, *map(tree_of, tree.children(node))]


def _chain(parts: "tuple[tuple[int, Node], ...]", plain: str, inverse: str, unit: float) -> Tree:
    """Joined by halves, so that a long sum does not make a deep tree."""
    if len(parts) == 1:
        sign, node = parts[0]
        return tree_of(node) if sign > 0 else [inverse, unit, tree_of(node)]
    half = len(parts) // 2
    operation, rest = plain, parts[half:]
    if rest[0][0] < 0:
        operation, rest = inverse, tuple((-sign, node) for sign, node in rest)
    return [
        operation,
        _chain(parts[:half], plain, inverse, unit),
        _chain(rest, plain, inverse, unit),
    ]


def method_part(method: Method) -> Payload:
    return {
        "xUncertain": method.x_uncertain,
        "believesStated": method.believes_stated,
        "usesCorrelations": method.uses_correlations,
        "takesRatio": method.takes_ratio,
    }


def settings_part(settings: FitKeywords) -> Payload:
    method = METHODS.get(settings.method)
    return {
        "method": method and method_part(method),
        "uncertainty": settings.uncertainty,
        "scale": settings.scale,
        "through": settings.through,
        "ratio": settings.ratio,
        "scatter": settings.scatter,
        "shared": list(settings.shared),
    }


def is_line(settings: FitKeywords) -> bool:
    return settings.model is None or settings.model == "line"


def model_part(analysis: Analysis) -> Payload:
    """The twin's `Model`. One that the data do not allow has no parameters, and so no fit."""
    settings = analysis.state.settings
    if is_line(settings) and not (settings.fixed or settings.bounds):
        x, y = analysis.resolved.x.unit, analysis.resolved.y.unit
        own = {"slope": units.of_slope(y, x), "intercept": units.display(y)}
        parameters = [{"name": name, "unit": unit, **_FREE} for name, unit in own.items()]
        return {"tree": None, "variable": "x", "parameters": parameters}
    try:
        with unannounced():
            return _curve_part(analysis)
    except InputError:
        return NO_MODEL


def _curve_part(analysis: Analysis) -> Payload:
    from eivwidgets.fitting.curve.constraints import constraints_of
    from eivwidgets.models import model_for

    keywords = analysis.state.settings.keywords()
    keywords.pop("shared", None)
    settings = checked_settings(**keywords)
    model = model_for(settings.model, analysis.measured, settings.fixed)
    if model.tree is None:
        return {"tree": 0.0, "variable": model.variable, "parameters": []}
    limits = constraints_of(model, settings)
    parameters = [
        {
            "name": name,
            "unit": model.units[i],
            "given": finite(limits.values[i]),
            "fixed": not limits.free[i],
            "u": float(limits.u[i]),
            "low": finite(limits.low[i]),
            "high": finite(limits.high[i]),
        }
        for i, name in enumerate(model.names)
    ]
    return {"tree": tree_of(model.tree), "variable": model.variable, "parameters": parameters}


def summary_part(fit: FitResult) -> Payload:
    return {
        "values": [finite(parameter.value) for parameter in fit.plain_parameters],
        "us": [finite(parameter.u) for parameter in fit.plain_parameters],
        "chi2": finite(fit.chi2),
        "dof": fit.dof,
        "scaled": bool(fit.scaled),
        "scatter": finite(fit.scatter),
    }
