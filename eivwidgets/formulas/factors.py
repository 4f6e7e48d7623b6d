"""Bare numbers that may be doing a conversion: θ·π/180, 2π·f, p/100, d/1000."""

import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from eivwidgets.formulas.evaluation import value_of
from eivwidgets.formulas.rewrite import in_call, relabelled
from eivwidgets.formulas.terms import Context, Term, free_names, unspelled
from eivwidgets.formulas.tree import (
    Call,
    Node,
    Number,
    Power,
    Product,
    Reading,
    Sum,
    names_under,
    walk,
)
from eivwidgets.units.algebra import (
    REVOLUTIONS,
    Unit,
    cycles_in,
    factor_between,
    in_si,
    power_of,
    single,
    unprefixed,
)

BY_HAND = "meaning.converted_by_hand"
TURNS = "meaning.rate_of_turning"

# Wide enough for 3.14 and 57.3, and too narrow for 1.75 %.
_TOLERANCE = 1e-3
_WITH_PI = {math.pi * times: 1 for times in (0.25, 0.5, 1, 2, 4)} | {math.tau**2: 2}


def pi_power(node: Node) -> Fraction:
    """The power of π among the factors of a part."""
    match node:
        case Number():
            found = (n for known, n in _WITH_PI.items() if _is_close(abs(node.value), known))
            return Fraction(next(found, 0))
        case Product():
            return sum((power * pi_power(part) for power, part in node.parts), Fraction(0))
        case Sum():
            return pi_power(node.parts[0][1])
        case Power() if isinstance(node.exponent, Number):
            return pi_power(node.base) * Fraction(node.exponent.value).limit_denominator(12)
        case Call(function="sqrt"):
            return pi_power(node.argument) / 2
    return Fraction(0)


def has_pi(node: Node) -> bool:
    return any(isinstance(each, Number) and pi_power(each) for each in walk(node))


def constant(node: Node) -> float | None:
    """The value of a part that is made of numbers alone."""
    if names_under(node) or any(isinstance(each, Reading) for each in walk(node)):
        return None
    return float(value_of(node, {}))


def is_factor(number: float, factor: float) -> bool:
    """Whether the number is this factor, exactly if that is a round one, or as people round it."""
    is_round = math.isclose(factor, float(f"{factor:.1e}"))
    return math.isclose(number, factor, rel_tol=1e-9 if is_round else 3e-3)


def recognised(node: Product, unit: Unit) -> Unit:
    """The unit of a product whose numbers can only be a conversion."""
    numbers = list(_numbers_in(node, 1))

    def has(power: int, *wanted: float) -> bool:
        return any(_is_close(n, w) for own, n in numbers if own == power for w in wanted)

    def has_unit(symbol: str, power: int = 1) -> bool:
        return power_of(unit, {symbol}) == power

    degree = math.pi / 180
    for power, before, after in ((1, "°", "rad"), (-1, "rad", "°")):
        in_two = (has(power, math.pi) and has(-power, 180, 360)) or (
            has(power, math.tau) and has(-power, 360)
        )
        if has_unit(before) and (in_two or has(power, degree) or has(-power, 1 / degree)):
            return unit / single(before) * single(after)
    if has_unit("rpm") and (has(1, math.tau / 60) or has(-1, 60 / math.tau)):
        return unit / single("rpm") * single("rad") / single("s")
    if has(1, math.pi, math.tau):
        per_minute = "s" if has(-1, 30, 60) else "min"
        for symbol, time in (("rpm", single(per_minute)), ("rps", single("s")), ("rev", Unit())):
            if has_unit(symbol):
                return unit / single(symbol) * single("rad") / time
    for symbol, whole in (("%", 100.0), ("°", 360.0)):
        for power in (1, -1):
            is_cancelled = (-power, whole) in numbers or (power, 1 / whole) in numbers
            if has_unit(symbol, power) and is_cancelled:
                return unit / single(symbol) ** power
    return unit


def fork_by_hand(context: Context, whole: Term, parts: Sequence[tuple[int, Term]]) -> None:
    """A number that takes a factor to its base unit, as in d/1000, may also mean what it says."""
    values = [(power, constant(term.typed)) for power, term in parts if term.is_bare]
    numbers = [abs(value) if power > 0 else 1 / abs(value) for power, value in values if value]
    numbers.append(math.prod(numbers))
    taken = [in_call(whole.typed, "quantity", whole.unit)]
    if whole.unit.symbol == "%" and 100 in numbers:
        again = [*taken, relabelled(whole.typed, Unit(), whole.unit)]
        context.fork(BY_HAND, whole.typed, taken, again, unit=whole.unit)
    elif not (whole.unit.dimensions or whole.unit.symbol):
        taken.append(in_call(whole.typed, "number", Unit()))
    units = [whole.unit]
    if whole.unit.dimensions:
        units += [term.unit**power for power, term in parts if term.unit]
    for unit in units:
        for target in (in_si(unit), unprefixed(unit)):
            factor = factor_between(unit, target) or 1.0
            # Ten swings are timed, and the 100 of (a − b)/b·100 makes a percentage.
            is_common = factor in (1, 10, 0.1) and not power_of(unit, {"%"})
            is_common |= factor == 100 and not whole.unit.dimensions
            if not is_common and any(is_factor(number, factor) for number in numbers):
                other = relabelled(whole.typed, whole.unit, whole.unit / unit * target)
                own = unit if unit.powers[0][1] > 0 else unit**-1
                context.fork(BY_HAND, whole.typed, taken, [other], unit=own)
                return


def fork_turns(context: Context, term: Term) -> None:
    """Times a radius or a torque, rpm is an angular speed, and times a pitch it counts turns."""
    turns, pi = cycles_in(term.unit), pi_power(term.typed)
    if not turns or turns == pi:
        return
    units = {name: context.unit_of(name) for name in free_names(term.typed)}
    kinds = {kind for unit in units.values() for kind, _ in unit.dimensions}
    is_still_a_rate = term.unit.dimensions == (("[time]", -turns),)
    if not pi and (kinds <= {"[time]"} or is_still_a_rate):
        return
    for name, unit in units.items():
        # A frequency counts cycles, unless it has the name of an angular one.
        is_turning = power_of(unit, REVOLUTIONS) or re.match("ω|omega", context.title(name))
        if is_turning and cycles_in(unit) == 1 and unit.dimensions == single("Hz").dimensions:
            events = single("min" if unit.symbol == "rpm" else "s") ** -1
            taken = in_call(name, "quantity", events)
            other = in_call(name, "quantity", single("rad") / single("s"))
            context.fork(TURNS, name, [taken], [other])


def has_decimal_factor(node: Node) -> bool:
    """Whether there is a number such as the 0.02 of 0.02·p, which comes from a calibration."""
    return any(isinstance(each, Number) and each.value % 0.5 for each in unspelled(node))


def _is_close(number: float, wanted: float) -> bool:
    return math.isclose(number, wanted, rel_tol=_TOLERANCE)


def _numbers_in(node: Node, power: int) -> Iterator[tuple[int, float]]:
    if isinstance(node, Product):
        for inner, part in node.parts:
            yield from _numbers_in(part, power * inner)
    elif (value := constant(node)) is not None:
        yield power, value
