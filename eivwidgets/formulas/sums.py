"""The unit of a sum, and what a bare number in it stands for."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eivwidgets.formulas import temperatures
from eivwidgets.formulas.angles import RADIAN, fork_angles, looks_like_degrees
from eivwidgets.formulas.evaluation import value_of
from eivwidgets.formulas.factors import BY_HAND, fork_turns, has_decimal_factor, has_pi
from eivwidgets.formulas.result_unit import fork_of_factor
from eivwidgets.formulas.rewrite import in_call
from eivwidgets.formulas.temperatures import CELSIUS, KELVIN
from eivwidgets.formulas.terms import Context, Mismatch, Term, free_names, rescaled
from eivwidgets.formulas.tree import Name, Node, Number, Sum, walk
from eivwidgets.messages import Message
from eivwidgets.units.algebra import FRACTIONS, Unit, factor_between, single
from eivwidgets.units.symbols import LEVELS, is_ice_point

Signed = Sequence[tuple[int, Term]]


def added(context: Context, node: Sum, parts: Signed) -> Term:
    if any(sign * term.zeros > 0 and term.unit == CELSIUS for sign, term in parts):
        parts = [(sign, _as_constant(context, term) if sign > 0 else term) for sign, term in parts]
    measured = [(sign, term) for sign, term in parts if not term.is_bare]
    bare = [(sign, term) for sign, term in parts if term.is_bare]
    as_typed = Sum(node.span, tuple((sign, term.node) for sign, term in parts))
    if not measured:
        return Term(node, as_typed)
    if level := _level_of_sum(parts):
        return Term(node, as_typed, level)
    lead = next((term for _, term in measured if term.zeros), measured[0][1])
    constant = sum(sign * float(value_of(term.node, {})) for sign, term in bare)
    unit = _unit_of_sum(lead, measured, bare, constant)
    nodes = [
        (sign, term.node if term.is_bare else _converted(context, term, lead, unit))
        for sign, term in parts
    ]
    _fork_bare_numbers(context, node, parts, unit, constant)
    _fork_factors(context, [term for _, term in measured])
    zeros = sum(sign * term.zeros for sign, term in measured)
    is_reading = all(term.is_reading for _, term in measured)
    total = Term(node, Sum(node.span, tuple(nodes)), unit, zeros, is_reading)
    if constant and unit:
        return _with_bare_number(context, total, lead, bare[0][1], constant)
    # 20 °C − 5 K is 288.15 K, whether the 5 K is a temperature or a difference.
    if any(sign * zeros < 0 and term.unit == KELVIN for sign, term in measured):
        return temperatures.absolute(context, replace(total, is_reading=False))
    return total


def fork_fraction(context: Context, term: Term, *, is_pure: bool = True) -> None:
    """43 % is the number 0.43, or the number 43."""
    pure, shown = in_call(term.typed, "number", Unit()), in_call(term.typed, "number", term.unit)
    if is_pure:
        context.fork("meaning.pure_number", term.typed, [pure], [shown], unit=term.unit)
    else:
        context.fork("meaning.pure_number.shown", term.typed, [shown], [pure], unit=term.unit)


def _as_constant(context: Context, term: Term) -> Term:
    """With T0 = 273.15 K, T + T0 turns T into kelvin, as T + 273.15 does."""
    if isinstance(term.node, Name) and term.unit in (KELVIN, Unit()):
        value = context.exact.get(term.node.name, 0.0)
        if is_ice_point(value):
            return Term(term.typed, Number(term.node.span, value))
    return term


def _level_of_sum(parts: Signed) -> Unit:
    """dBm − dBm is in dB, and dBm + dB in dBm."""
    symbols = {term.unit.symbol for _, term in parts} - {"dB"}
    if len(symbols) != 1 or not symbols <= LEVELS:
        return Unit()
    count = sum(sign for sign, term in parts if term.unit.symbol != "dB")
    return single(symbols.pop() if count else "dB")


def _unit_of_sum(lead: Term, measured: Signed, bare: Signed, constant: float) -> Unit:
    if not lead.unit or not (constant or any(not term.unit for _, term in measured)):
        return lead.unit
    if lead.unit.dimensions:
        return lead.unit
    # 90 − θ is in degrees and 100 − p in per cent, but π/2 − θ and 1 − p are pure numbers.
    own = (lead.unit.symbol == "°" and not any(has_pi(term.typed) for _, term in bare)) or (
        lead.unit.symbol == "%" and abs(constant) == 100
    )
    if (constant and own) or lead.unit.symbol in ("rad", "counts"):
        return lead.unit
    return RADIAN if lead.unit.symbol == "°" else Unit()


def _converted(context: Context, term: Term, lead: Term, unit: Unit) -> Node:
    factor = factor_between(term.unit, unit)
    if factor is None:
        has_number = any(isinstance(n, Number) for n in (*walk(lead.typed), *walk(term.typed)))
        raise _cannot_add(context, "numbers" if has_number else "units", lead, term)
    fork_turns(context, term)
    if term.zeros:
        return temperatures.on_scale(term, unit.symbol).node
    node = rescaled(term.node, factor)
    if not term.unit and lead.unit.symbol == "°":
        context.note("meaning.taken.in_radians", replace(term, unit=RADIAN))
    elif not unit:
        context.taken.append(Term(term.typed, node))
    return node


def _fork_factors(context: Context, terms: Sequence[Term]) -> None:
    """For E/1000 + F, with E in J and F in kJ."""
    units = dict.fromkeys(term.unit for term in terms if term.unit.dimensions and not term.zeros)
    if len(units) < 2:
        return
    asked = {fork.typed for fork in context.forks if fork.key == BY_HAND}
    for term in terms:
        forks = (fork_of_factor(term.typed, context.units, term.unit, unit) for unit in units)
        if term.typed not in asked and (fork := next(filter(None, forks), None)):
            context.forks.append(fork)


def _fork_bare_numbers(
    context: Context, node: Sum, parts: Signed, unit: Unit, constant: float
) -> None:
    terms = [term for _, term in parts]
    symbols = {term.unit.symbol for term in terms}
    numbers = [term.typed for term in terms if term.is_bare and not has_pi(term.typed)]
    unitless = [term.typed for term in terms if not term.unit and isinstance(term.typed, Name)]
    if symbols & {"rad", "°"} and unit != single("°") and numbers and not has_pi(node):
        fork_angles(context, numbers, looks_like_degrees(constant))
    if "°" in symbols:
        fork_angles(context, unitless, True)
    elif "rad" in symbols:
        for name in unitless:
            sizes = np.abs(context.values.get(name.name, 0.0))
            fork_angles(context, [name], bool(np.any(sizes > math.tau)))
    is_plain = abs(constant) == 1 or not (constant or unitless)
    for term in terms:
        is_fraction = term.unit.symbol in FRACTIONS and not unit
        if is_fraction and (not is_plain or has_decimal_factor(term.typed)):
            fork_fraction(context, term)
    # In 1 + T/T0 with the ice point T0, the sum is what makes T absolute.
    adds_one = constant == 1 and not unit and all(sign > 0 for sign, _ in parts)
    if adds_one and any(is_ice_point(context.exact.get(n.name, 0.0)) for n in free_names(node)):
        context.open_forks(temperatures.IN_KELVIN, node)


def _with_bare_number(
    context: Context, total: Term, lead: Term, number: Term, constant: float
) -> Term:
    """The sum of a quantity and a number that has no unit."""
    if is_ice_point(constant) and total.unit == CELSIUS:
        return Term(total.typed, total.node, KELVIN)
    if 459 <= constant <= 460 and total.unit.symbol == "°F":
        return Term(total.typed, rescaled(total.node, 5 / 9), KELVIN)
    if is_ice_point(-constant) and total.unit == KELVIN:
        return Term(total.typed, total.node, CELSIUS, 1.0, is_reading=True)
    is_plain = abs(total.zeros) == 1 or total.is_reading or not total.unit.dimensions
    is_spelled = temperatures.degrees_in(total.unit) and temperatures.has_reading(total.typed)
    if not (is_plain or (context.of_columns and not total.zeros and not is_spelled)):
        raise _cannot_add(context, "number", lead, number)
    context.note("meaning.taken.in_unit", replace(number, unit=total.unit))
    if total.zeros * constant >= 0:
        return total
    if total.unit == CELSIUS and 270 <= abs(constant) <= 300 and not total.is_reading:
        taken = in_call(number.typed, "quantity", Unit(CELSIUS.powers, on_scale=True))
        other = in_call(number.typed, "quantity", KELVIN)
        context.fork("meaning.temperature_scale.constant", number.typed, [taken], [other])
    # T − 20 and 100 − T are differences between temperatures.
    return replace(total, zeros=0.0)


def _cannot_add(context: Context, variant: str, one: Term, other: Term) -> Mismatch:
    described = {"one": context.describe(one), "other": context.describe(other)}
    return context.mismatch(other, Message(f"formula.cannot_add.{variant}", described))
