"""A temperature in °C or °F is taken in kelvin or as its reading. This says when that is plain."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from eivwidgets.formulas.rewrite import Wrap, in_call
from eivwidgets.formulas.terms import Context, Term, free_names, rescaled, unspelled
from eivwidgets.formulas.tree import (
    Name,
    Node,
    Number,
    Product,
    Reading,
    Sum,
    children,
    names_under,
    walk,
)
from eivwidgets.units.algebra import Unit, factor_between, says_temperature, single
from eivwidgets.units.symbols import ABSOLUTE_ZERO

KELVIN, CELSIUS = single("K"), single("°C")
SCALES = {"K": "kelvin", "°C": "celsius", "°F": "fahrenheit"}

IN_KELVIN = "meaning.temperature_scale.kelvin"
AS_READING = "meaning.temperature_scale.reading"
NOT_A_RISE = "meaning.temperature_or_difference"


def is_temperature(context: Context, name: Name) -> bool:
    unit = context.unit_of(name)
    return unit.on_scale or (unit == KELVIN and says_temperature(context.title(name)))


def degrees_in(unit: Unit) -> float:
    """The power of temperature in a unit's dimensions."""
    return float(dict(unit.dimensions).get("[temperature]", 0))


def coefficients(context: Context, node: Node) -> list[Unit]:
    """The units of the inputs that are per degree or times a degree, such as J/K."""
    is_whole = node is context.formula.root
    names = context.named_units if is_whole else names_under(node)
    units = (context.named_units[name] for name in names)
    return [unit for unit in units if degrees_in(unit) and unit.dimensions != KELVIN.dimensions]


def on_scale(term: Term, symbol: str) -> Term:
    """A temperature as the reading on this scale. Any other term stays as it is."""
    if not term.zeros or term.unit.symbol == symbol:
        return term
    factor = factor_between(term.unit, single(symbol)) or 1.0
    shift = ABSOLUTE_ZERO.get(symbol, 0.0) - factor * ABSOLUTE_ZERO[term.unit.symbol]
    return replace(term, node=rescaled(term.node, factor, term.zeros * shift), unit=single(symbol))


def absolute(context: Context, term: Term) -> Term:
    """The term in kelvin, where nothing else can be meant."""
    if abs(term.zeros) < 1e-12 or term.is_reading:
        return replace(term, zeros=0.0)
    return context.note("meaning.taken.in_kelvin", replace(on_scale(term, "K"), zeros=0.0))


def in_kelvin(
    context: Context, term: Term, *, is_doubtful: bool = False, is_thermodynamic: bool = False
) -> Term:
    """The term in kelvin, with a fork where its reading or a difference may be meant."""
    if abs(term.zeros) < 1e-12 or term.is_reading:
        return absolute(context, term)
    names = [name for name in free_names(term.typed) if context.unit_of(name).on_scale]
    taken = _spelled(term, names, "kelvin")
    if unnamed := [name for name in names if not says_temperature(context.title(name))]:
        context.fork(NOT_A_RISE, unnamed[0], taken, [in_call(n, "difference") for n in unnamed])
    if not is_thermodynamic:
        sums = [node for node in unspelled(term.typed) if isinstance(node, Sum)]
        has_number = any(isinstance(part, Number) for each in sums for _, part in each.parts)
        is_odd_sum = has_number or (bool(sums) and not math.isclose(abs(term.zeros), 1))
        symbol = "°C" if coefficients(context, context.formula.root) else term.unit.symbol
        parts: Sequence[Node] = names if names else (term.typed,)
        other = [in_call(node, SCALES[symbol]) for node in parts]
        context.fork(IN_KELVIN, term.typed, taken, other, is_doubtful or is_odd_sum, symbol)
    return absolute(context, term)


def alone_in_kelvin(context: Context, term: Term, function: str = "") -> Term:
    """For a result or an argument. 0.04·T is as likely a calibration as a part of 293 K."""
    is_doubtful = function == "abs" or not math.isclose(term.zeros, 1)
    return in_kelvin(context, term, is_doubtful=is_doubtful)


def as_factors(context: Context, node: Product, parts: Sequence[tuple[float, Term]]) -> list[Term]:
    """The factors of a product, given with their powers, with each temperature on its scale.

    A slope per °C multiplies the Celsius reading, or b + m·T would not be the fitted line. An
    energy per degree multiplies the temperature in kelvin.
    """
    others = [(power, term) for power, term in parts if not term.zeros]
    per_degree = {s for power, term in others for s, n in term.unit.powers if power * n < 0}
    scale = next((symbol for symbol in ABSOLUTE_ZERO if symbol in per_degree), "")
    given = coefficients(context, node)
    is_thermodynamic = any(map(_is_energy_per_degree, given))
    rest = sum(power * degrees_in(term.unit) for power, term in others)
    is_linear = (bool(given) and rest == -1) or (
        not rest and len(others) == len(parts) - 1 and _has_bare_factor(others)
    )
    terms = []
    for power, term in parts:
        if term.zeros and scale and power > 0:
            term = _as_reading(context, term, scale, is_thermodynamic)
        elif term.zeros:
            is_doubtful = power == 1 and is_linear
            term = in_kelvin(
                context, term, is_doubtful=is_doubtful, is_thermodynamic=is_thermodynamic
            )
        elif scale and given and power > 0 and not is_thermodynamic:
            _fork_given_kelvin(context, term, scale)
        terms.append(term)
    return terms


class BareScale(NamedTuple):
    """How the temperatures of one part are taken as bare numbers.

    Only a temperature in kelvin is ever divided by, which `is_absolute`. In T − 20 the 20 is
    plainly on the scale of T, and such names are `referred`.
    """

    symbol: str
    is_absolute: bool
    referred: set[Node]


def bare_scale(context: Context, part: Node) -> BareScale:
    nodes = unspelled(part)
    names = [node for node in nodes if isinstance(node, Name) and is_temperature(context, node)]
    divisors: set[Node] = set()
    referred: set[Node] = set()
    for node in nodes:
        match node:
            case Product():
                for each in (factor for power, factor in node.parts if power < 0):
                    divisors.update(children(each) if isinstance(each, Product) else [each])
            case Sum(parts=((1, Name() as name), (-1, Number() as number))) if number.value <= 100:
                referred.add(name)
    is_absolute = not divisors.isdisjoint(names)
    symbol = context.unit_of(names[0]).symbol if names and not is_absolute else "K"
    return BareScale(symbol, is_absolute, referred)


def as_number(context: Context, name: Name, scale: BareScale) -> Term:
    """A temperature as a bare number, for a formula such as 331.3 + 0.606·T."""
    symbol = scale.symbol
    own = context.unit_of(name)
    factor = factor_between(own, single(symbol)) or 1.0
    shift = ABSOLUTE_ZERO.get(symbol, 0.0) - factor * ABSOLUTE_ZERO.get(own.symbol, 0.0)
    term = Term(name, rescaled(name, factor, shift), single(symbol))
    context.note("meaning.taken.as_number", term)
    kelvin = [in_call(name, "kelvin")]
    if symbol != "K":
        taken = [in_call(name, SCALES[symbol])]
        context.fork(AS_READING, name, taken, kelvin, name not in scale.referred, symbol)
    elif not scale.is_absolute:
        context.fork(IN_KELVIN, name, kelvin, [in_call(name, "celsius")], unit="°C")
    return Term(name, term.node)


def has_reading(node: Node) -> bool:
    return any(isinstance(n, Reading) and n.function in SCALES.values() for n in walk(node))


def _as_reading(context: Context, term: Term, scale: str, is_thermodynamic: bool) -> Term:
    names = [name for name in free_names(term.typed) if context.unit_of(name).on_scale]
    if is_thermodynamic and not term.is_reading:
        is_open = any(says_temperature(context.title(name)) for name in names)
        taken, other = _spelled(term, names, SCALES[scale]), _spelled(term, names, "kelvin")
        context.fork(AS_READING, term.typed, taken, other, is_open, scale)
    reading = replace(on_scale(term, scale), zeros=0.0)
    if term.unit.symbol != scale:
        context.note("meaning.taken.in_unit", reading)
    return reading


def _fork_given_kelvin(context: Context, term: Term, scale: str) -> None:
    """For a temperature that is given in K and multiplies a slope per °C."""
    name = term.typed
    if isinstance(name, Name) and term.unit == KELVIN and is_temperature(context, name):
        taken, other = in_call(name, "kelvin"), in_call(name, SCALES[scale])
        context.fork(IN_KELVIN, name, [taken], [other], unit=scale)


def _spelled(term: Term, names: Sequence[Name], function: str) -> list[Wrap]:
    has_sum = any(isinstance(node, Sum) for node in walk(term.typed))
    return [in_call(node, function) for node in ([term.typed] if has_sum or not names else names)]


def _is_energy_per_degree(unit: Unit) -> bool:
    """As k, R, an entropy and a heat capacity are, whether for each mole, each gram or in all."""
    powers = dict(unit.dimensions)
    degrees = powers["[temperature]"]
    has_energy = powers.get("[time]") == 2 * degrees == -powers.get("[length]", 0)
    return has_energy and "[current]" not in powers


def _has_bare_factor(parts: Sequence[tuple[float, Term]]) -> bool:
    return any(not term.unit and isinstance(term.typed, Name | Number) for _, term in parts)
