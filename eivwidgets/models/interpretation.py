"""A model's formula beside its columns: the tree of plain numbers, and what is in doubt.

The columns stay in their own units, and the parameters take the units that follow. Only what they
cannot take up is converted: an angle in degrees under a sine, or a fixed value in another unit.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eivwidgets.errors import InputError, refusal
from eivwidgets.formulas.constants import CONSTANTS
from eivwidgets.formulas.dimensions import resolve
from eivwidgets.formulas.factors import constant, is_factor
from eivwidgets.formulas.meanings import Choice, choices_of
from eivwidgets.formulas.rewrite import in_call, rewritten
from eivwidgets.formulas.temperatures import AS_READING, IN_KELVIN, SCALES
from eivwidgets.formulas.terms import free_names, rescaled, unspelled
from eivwidgets.formulas.tree import (
    Call,
    Formula,
    Name,
    Node,
    Number,
    Power,
    Product,
    Reading,
    Sum,
    children,
    names_under,
    walk,
)
from eivwidgets.messages import Message
from eivwidgets.models.equation import substituted
from eivwidgets.models.parameter_units import (
    as_physicists_have_it,
    inferred_units,
    temperatures_among,
    with_radians,
)
from eivwidgets.units.algebra import Unit, factor_between
from eivwidgets.units.spelling import parse_unit

# Stands for the variable where it is the bare reading of a thermometer. It is no one's name.
_READING = "reading "
_ANY_ANGLES = np.array([360.0])


class Interpretation(NamedTuple):
    """`choices` are the other ways in which the formula could be meant."""

    tree: Node
    units: dict[str, Unit]
    readings: tuple[Message, ...] = ()
    choices: tuple[Choice, ...] = ()
    unlikely: tuple[Choice, ...] = ()


def interpreted(
    formula: Formula, variable: str, x_unit: Unit, y_unit: Unit, fixed: Mapping[str, Unit]
) -> Interpretation:
    """`fixed` has the unit with which each fixed parameter was given, which may be none."""
    root, readings = formula.root, []
    choices: list[Choice] = []
    bare = [name for name, unit in fixed.items() if not unit]
    fixed = {name: unit for name, unit in fixed.items() if unit}
    known = {variable: x_unit}
    if x_unit.on_scale and variable in (name.name for name in free_names(root)):
        root, choices, is_kelvin = _with_temperature(formula, variable, x_unit, fixed)
        known[_READING] = Unit(x_unit.powers)
        if choices:
            scale = "K" if is_kelvin else x_unit.symbol
            readings.append(Message("model.taken_in", name=variable, unit=scale))
    typed = Formula(formula.text, root)
    levels = temperatures_among(root, {_READING}, y_unit.on_scale)
    # A fixed temperature is put on the scale of the column that it is added to.
    as_free = inferred_units(typed, known, y_unit) if levels & set(fixed) else {}
    given = {
        name: as_free[name] if name in levels and factor_between(unit, as_free[name]) else unit
        for name, unit in fixed.items()
    }
    found = inferred_units(typed, known | given, y_unit, bare)
    own = {symbol for unit in (x_unit, y_unit) for symbol, _ in unit.powers}
    mixed = {symbol for unit in given.values() for symbol, _ in unit.powers} - own
    for name, unit in found.items():
        if x_unit and y_unit and any(symbol in mixed for symbol, _ in unit.powers):
            found[name] = as_physicists_have_it(unit, may_convert=True)
    tree, more = _converted(typed, variable, known | given | found, y_unit, bool(fixed))
    units = {name: as_physicists_have_it(unit) for name, unit in found.items()}
    units |= with_radians(root, _READING if _READING in known else variable, units) | given
    for name in levels & set(units):
        units[name] = replace(units[name], on_scale=units[name].symbol in SCALES)

    def variable_again(node: Node) -> Node | None:
        return Name(node.span, variable) if node == Name(node.span, _READING) else None

    readings += _stripped(typed, variable, x_unit)
    tree = substituted(tree, variable_again)
    # An axis and a derived quantity take these in kelvin too, and do not ask.
    unlikely = [choice for choice in choices if choice.key == IN_KELVIN]
    return Interpretation(tree, units, tuple(readings), (*choices, *more), tuple(unlikely))


def _converted(
    formula: Formula, variable: str, units: Mapping[str, Unit], y_unit: Unit, is_strict: bool
) -> tuple[Node, list[Choice]]:
    """With the conversions written in. Units that do not fit mean that its numbers have units."""
    is_strict |= any(isinstance(node, Reading) for node in walk(formula.root))
    is_strict |= any(name in CONSTANTS for name in names_under(formula.root))
    has_columns = bool(units[variable] and y_unit)
    try:
        resolved = resolve(formula, units, values={variable: _ANY_ANGLES}, of_columns=True)
    except InputError:
        is_spelled = len(unspelled(formula.root)) < sum(1 for _ in walk(formula.root))
        if is_strict and (has_columns or is_spelled):
            raise
        return substituted(formula.root, _as_plain_number), []
    tree, factor = resolved.formula.root, factor_between(resolved.unit, y_unit)
    if factor is None and is_strict and has_columns and resolved.unit.dimensions:
        raise refusal("model.wrong_unit", found=str(resolved.unit), wanted=str(y_unit))
    if factor is not None and not _converts_by_hand(formula.root, factor):
        tree = rescaled(tree, factor)
    return tree, [choice for choice in choices_of(resolved) if "temperature" not in choice.key]


def _as_plain_number(node: Node) -> Node | None:
    if isinstance(node, Name) and node.name in CONSTANTS:
        return Number(node.span, CONSTANTS[node.name].value)
    if isinstance(node, Number) and node.text.endswith("°"):
        return Number(node.span, float(np.radians(node.value)))
    return None


def _converts_by_hand(root: Node, factor: float) -> bool:
    """100·exp(−t/τ) is already in per cent."""
    numbers = (abs(constant(node) or 0) for node in walk(root))
    return any(number and is_factor(number, factor) for number in numbers)


def _with_temperature(
    formula: Formula, variable: str, unit: Unit, fixed: Mapping[str, Unit]
) -> tuple[Node, list[Choice], bool]:
    """The tree with the variable as its reading or in kelvin, and the choice if there is one.

    A calibration adds T, or a multiple of it, to something, and is meant for the reading. A law
    divides by T or raises it to a power, and is meant for kelvin.
    """
    root = formula.root
    uses = [name for name in free_names(root) if name.name == variable]
    others = [
        *fixed.values(),
        *(parse_unit(CONSTANTS[n].unit) for n in names_under(root) if n in CONSTANTS),
    ]
    has_kelvin = any(symbol == "K" for other in others for symbol, _ in other.powers)
    sums = [node for node in unspelled(root) if isinstance(node, Sum) and len(node.parts) > 1]
    is_shifted = any(part in uses for node in sums for part in children(node))
    is_calibration = is_shifted or any(_is_linear(part, uses) for s in sums for part in children(s))
    is_divisor = any(_divides(node, uses) for node in unspelled(root))
    is_law = is_divisor or has_kelvin or any(_is_raised(node, uses) for node in unspelled(root))
    is_kelvin = is_law and (is_divisor or not is_calibration) and not is_shifted

    def spelled(node: Node) -> Node | None:
        if node not in uses:
            return None
        return Reading(node.span, "kelvin", node, "K") if is_kelvin else Name(node.span, _READING)

    tree = substituted(root, spelled)
    if is_calibration and not is_divisor and (is_shifted or not has_kelvin):
        return tree, [], False
    own, kelvin = (
        rewritten(formula.text, [in_call(name, function) for name in uses])
        for function in (SCALES[unit.symbol], "kelvin")
    )
    if is_kelvin:
        return tree, [Choice(IN_KELVIN, variable, (kelvin, own), unit.symbol)], True
    return tree, [Choice(AS_READING, variable, (own, kelvin), unit.symbol)], False


def _factors(node: Node, power: int = 1) -> list[tuple[int, Node]]:
    if isinstance(node, Product):
        return [each for own, part in node.parts for each in _factors(part, own * power)]
    if isinstance(node, Sum) and len(node.parts) == 1:
        return _factors(node.parts[0][1], power)
    return [(power, node)]


def _is_linear(term: Node, uses: list[Name]) -> bool:
    return [power for power, factor in _factors(term) if factor in uses] == [1]


def _divides(node: Node, uses: list[Name]) -> bool:
    below = (factor for power, factor in _factors(node) if power < 0)
    return any((f.base if isinstance(f, Power) else f) in uses for f in below)


def _is_raised(node: Node, uses: list[Name]) -> bool:
    is_root_or_log = isinstance(node, Call) and node.function in ("sqrt", "ln", "log10", "log2")
    if not (is_root_or_log or isinstance(node, Power)):
        return False
    return any(factor in uses for _, factor in _factors(children(node)[0]))


def _stripped(formula: Formula, variable: str, unit: Unit) -> list[Message]:
    """In a·xⁿ and a·ln x, the value of a depends on the unit of x."""
    for node in walk(formula.root):
        is_open_power = isinstance(node, Power) and constant(node.exponent) is None
        is_logarithm = isinstance(node, Call) and node.function in ("ln", "log10", "log2")
        if (is_open_power or is_logarithm) and unit and not unit.on_scale:
            inner = children(node)[0]
            if isinstance(inner, Name) and inner.name == variable:
                return [Message("model.divided_by_unit", name=variable, unit=str(unit))]
    return []
