"""What the explicit spellings do: kelvin, celsius, fahrenheit, difference, number and quantity."""

from dataclasses import replace

from eivwidgets.formulas import temperatures
from eivwidgets.formulas.factors import BY_HAND, pi_power
from eivwidgets.formulas.result_unit import fork_of_factor
from eivwidgets.formulas.terms import Context, Term, rescaled
from eivwidgets.formulas.tree import Name, Reading
from eivwidgets.messages import Message
from eivwidgets.units.algebra import (
    Unit,
    conversion,
    factor_between,
    is_difference,
    turning_factor,
)
from eivwidgets.units.spelling import parse_unit


def spelled_out(context: Context, node: Reading, argument: Term) -> Term:
    target = parse_unit(node.unit)
    if node.function == "quantity" and not _has_unit(argument, target):
        size = factor_between(argument.unit, Unit()) or 1.0
        term = Term(
            node, rescaled(argument.node, size), Unit(target.powers), float(target.on_scale)
        )
    else:
        term = _converted(context, node, argument, target)
    if node.function == "number":
        term = Term(node, term.node)
    elif node.function in temperatures.SCALES.values():
        term = replace(term, zeros=0.0, is_reading=True)
    context.taken.append(replace(term, unit=target) if term.is_reading else term)
    return term


def _has_unit(term: Term, target: Unit) -> bool:
    """The mm/cm of a ratio is no unit, but % is, and so is the mg/kg of an input."""
    unit = term.unit
    is_chosen = isinstance(term.typed, Name) or not unit / target
    return bool(unit.dimensions or unit.symbol or (unit and is_chosen))


def _converted(context: Context, node: Reading, argument: Term, target: Unit) -> Term:
    unit, typed = Unit(target.powers), argument.typed
    found = conversion(argument.unit, target)
    if found is None:
        cause = Message("formula.not_of_unit", found=context.describe(argument), unit=node.unit)
        raise context.mismatch(argument, cause)
    if not argument.unit / unit:
        context.forks[:] = [f for f in context.forks if (f.key, f.typed) != (BY_HAND, typed)]
    elif node.function == "quantity":
        context.forks += filter(None, [fork_of_factor(typed, context.units, argument.unit, unit)])
    if argument.zeros and (target.on_scale or not _is_a_step(target)):
        # Any unit of temperature that has no zero of its own counts from absolute zero.
        scale = temperatures.on_scale(argument, target.symbol if target.on_scale else "K")
        size = factor_between(scale.unit, unit) or 1.0
        return Term(
            node, rescaled(scale.node, size), unit, argument.zeros if target.on_scale else 0.0
        )
    factor, offset = found
    if isinstance(typed, Name) and is_difference(context.title(typed)):
        offset = 0.0
    if not pi_power(typed):
        factor *= turning_factor(argument.unit, target)
    return Term(node, rescaled(argument.node, factor, offset), unit, float(bool(offset)))


def _is_a_step(unit: Unit) -> bool:
    return str(unit).startswith("Δ")
