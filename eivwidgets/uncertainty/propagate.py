"""`propagate`: the law of propagation of uncertainty (JCGM 100, section 5)."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from eivwidgets.errors import InputError
from eivwidgets.formulas.dimensions import rescaled, resolve
from eivwidgets.formulas.evaluation import check_defined, with_gradients
from eivwidgets.formulas.parser import check_names, parse_formula
from eivwidgets.formulas.tree import Formula, Name, walk
from eivwidgets.uncertainty.correlations import checked_pairs, with_pairs
from eivwidgets.uncertainty.estimate import Derivation, Estimate, as_estimate, from_lineage
from eivwidgets.uncertainty.lineage import Lineage, combined
from eivwidgets.units.algebra import Unit, factor_between, tidy

MAX_INPUTS = 500


def propagate(
    formula: str,
    inputs: Mapping[str, Any] | None = None,
    correlations: Iterable[tuple[str, str, float]] | None = None,
) -> Estimate:
    """The value of a formula with its standard uncertainty, to first order.

    inputs: for each name an Estimate, (value, u), a text such as "0.40 ± 0.01 mm", or an exact
        number. Earlier results keep the correlations that they have through common inputs.
    correlations: further correlation coefficients, as [(name, name, r), ...].
    """
    given = checked_inputs(inputs)
    parsed = parse_formula(formula, given)
    check_names(parsed, given)
    pairs = checked_pairs(correlations, given)
    involved = dict.fromkeys([*parsed.names, *(name for pair in pairs for name in pair)])
    known = with_pairs({name: given[name]._lineage for name in involved}, pairs)

    used = {name: given[name] for name in parsed.names}
    exact = {name: each.value for name, each in used.items() if not each._lineage.terms}
    values = {name: np.array(each.value) for name, each in used.items()}
    units = {name: each._unit for name, each in used.items()}
    resolved = resolve(parsed, units, exact=exact, values=values)
    unit, factor = _tidied(resolved.unit, used.values())
    numeric = Formula(parsed.text, rescaled(resolved.formula.root, factor))

    check_defined(numeric, values)
    value, gradients = with_gradients(numeric.root, values)
    sensitivities = {name: float(gradients.get(name, 0.0)) for name in used}
    for name, sensitivity in sensitivities.items():
        if name not in exact and not math.isfinite(sensitivity * used[name].u):
            raise _no_derivative(parsed, name, used[name])

    lineages = {name: each._lineage for name, each in used.items()}
    terms = combined((sensitivities[name], each.terms) for name, each in lineages.items())
    inherited = (n for each in used.values() if each._working for n in each._working.warnings)
    warnings = tuple(dict.fromkeys((*inherited, *resolved.warnings)))
    return from_lineage(
        Lineage(float(value), terms, known, numeric.root, lineages),
        unit,
        Derivation(parsed, used, sensitivities, resolved.readings, warnings),
    )


def checked_inputs(inputs: Any) -> dict[str, Estimate]:
    if inputs is None:
        return {}
    if not isinstance(inputs, Mapping) or not all(isinstance(name, str) for name in inputs):
        raise InputError('The inputs must map names to values, as in {"d": "0.40 ± 0.01 mm"}.')
    if len(inputs) > MAX_INPUTS:
        raise InputError(
            f"There are {len(inputs)} inputs, and the limit is {MAX_INPUTS}. Work in steps."
        )
    return {name: as_estimate(given, f'Input "{name}"') for name, given in inputs.items()}


def _tidied(unit: Unit, inputs: Iterable[Estimate]) -> tuple[Unit, float]:
    """A unit that one of the inputs has is the user's choice, and stays."""
    for each in inputs:
        if set(each._unit.powers) == set(unit.powers):
            return Unit(each._unit.powers, unit.on_scale), 1.0
    tidier = tidy(unit)
    factor = factor_between(unit, tidier)
    return (unit, 1.0) if factor is None else (tidier, factor)


def _no_derivative(formula: Formula, name: str, at: Estimate) -> InputError:
    node = next(n for n in walk(formula.root) if isinstance(n, Name) and n.name == name)
    return formula.error(
        node,
        f"the formula has no finite derivative with respect to {name} at {at}, so an uncertainty "
        "cannot be carried through it. Check the value, or work with the square of the quantity.",
    )
