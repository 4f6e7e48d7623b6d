"""The law of propagation of uncertainty (JCGM 100, section 5), applied to a formula."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from eivwidgets.errors import InputError
from eivwidgets.formulas.constants import CONSTANTS
from eivwidgets.formulas.dimensions import UnitFormula, resolve
from eivwidgets.formulas.evaluation import check_defined, value_of, with_gradients
from eivwidgets.formulas.meanings import Amount, choices_of, questions_of
from eivwidgets.formulas.parser import check_names, parse_formula
from eivwidgets.formulas.terms import rescaled
from eivwidgets.formulas.tree import Formula, Name, Reading, names_under, walk
from eivwidgets.messages import Mend, Message
from eivwidgets.uncertainty.bare_estimate import (
    BareEstimate,
    Derivation,
    bare_estimate,
    known_warnings,
)
from eivwidgets.uncertainty.correlations import checked_pairs, with_pairs
from eivwidgets.uncertainty.given import physical_constant
from eivwidgets.uncertainty.lineage import Lineage, combined
from eivwidgets.units.algebra import Unit, factor_between, tidy
from eivwidgets.units.spelling import parse_unit

Inputs = Mapping[str, BareEstimate]


def propagated(
    text: str,
    given: Inputs,
    correlations: Iterable[tuple[str, str, float]] | None = None,
    *,
    is_arithmetic: bool = False,
) -> BareEstimate:
    parsed = parse_formula(text, given)
    check_names(parsed, given)
    pairs = checked_pairs(correlations, given)
    used = {name: given.get(name) or physical_constant(name) for name in names_under(parsed.root)}
    involved = used | {name: given[name] for pair in pairs for name in pair}
    known = with_pairs({name: each._lineage for name, each in involved.items()}, pairs)

    resolved = _resolved(parsed, used)
    numeric, unit = _tidied(parsed, resolved, used)
    values = {name: np.array(each.value) for name, each in used.items()}
    check_defined(numeric, values)
    value, gradients = with_gradients(numeric.root, values)
    sensitivities = {name: float(gradients.get(name, 0.0)) for name in used}
    for name, each in used.items():
        if each._lineage.terms and not math.isfinite(sensitivities[name] * each.u):
            raise _no_derivative(parsed, name, each)

    lineages = {name: each._lineage for name, each in used.items()}
    terms = combined((sensitivities[name], each.terms) for name, each in lineages.items())
    questions = questions_of(choices_of(resolved), lambda other: result_of(other, used))
    return bare_estimate(
        Lineage(float(value), terms, known, numeric.root, lineages),
        unit,
        Derivation(
            parsed, used, sensitivities, resolved, tuple(questions), is_arithmetic=is_arithmetic
        ),
        [*_inherited(used, is_arithmetic), *resolved.warnings],
    )


def result_of(text: str, inputs: Inputs) -> Amount:
    """The value of another formula of the same inputs."""
    parsed = parse_formula(text, inputs)
    numeric, unit = _tidied(parsed, _resolved(parsed, inputs), inputs)
    values = {name: np.array(each.value) for name, each in inputs.items()}
    return Amount(value_of(numeric.root, values), unit)


def _resolved(parsed: Formula, inputs: Inputs) -> UnitFormula:
    return resolve(
        parsed,
        {name: each._unit for name, each in inputs.items()},
        exact={name: each.value for name, each in inputs.items() if not each._lineage.terms},
        values={name: np.array(each.value) for name, each in inputs.items()},
    )


def _tidied(parsed: Formula, resolved: UnitFormula, inputs: Inputs) -> tuple[Formula, Unit]:
    """A unit that an input has, or that the formula names, is the user's choice, and stays."""
    numeric, unit = resolved.formula, resolved.unit
    chosen = [parse_unit(node.unit) for node in walk(parsed.root) if isinstance(node, Reading)]
    chosen += [each._unit for name, each in inputs.items() if name not in CONSTANTS]
    for each in chosen:
        if set(each.powers) == set(unit.powers):
            return numeric, Unit(each.powers, unit.on_scale)
    tidier = tidy(unit)
    factor = factor_between(unit, tidier)
    if factor is None:
        return numeric, unit
    return Formula(numeric.text, rescaled(numeric.root, factor)), tidier


def _inherited(inputs: Inputs, is_arithmetic: bool) -> Iterator[Message]:
    """The inputs' warnings. What mends an earlier formula would spoil this one, so it is advice."""
    for name, each in inputs.items():
        for message in known_warnings(each):
            mends = [replace(mend, action="") for mend in message.mends]
            is_of_text = message.code in ("text_after_value", "share_or_unit")
            if is_of_text and not (each._working or is_arithmetic):
                mends = [
                    Mend(mend.key, "derive", {"inputs": {name: mend.values["text"]}}, mend.values)
                    for mend in mends
                ]
            yield message.changed(mends=mends)


def _no_derivative(formula: Formula, name: str, at: BareEstimate) -> InputError:
    node = next(n for n in walk(formula.root) if isinstance(n, Name) and n.name == name)
    return formula.error(node, Message("formula.no_derivative", name=name, at=str(at)))
