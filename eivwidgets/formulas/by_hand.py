"""Conversions that people write into a formula, and that must not be made a second time."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import Notice
from eivwidgets.formulas.evaluation import value_of
from eivwidgets.formulas.tree import Call, Formula, Node, Number, Product, names_under, walk
from eivwidgets.messages import Message
from eivwidgets.units.algebra import Unit, single
from eivwidgets.units.symbols import size_of

# Wide enough for 3.14 and 57.3, and too narrow for 1.75 %.
_TOLERANCE = 1e-3
_ROUND_FACTORS = {60.0, 3600.0, *(float(f"1e{n}") for n in range(-15, 16) if abs(n) > 1)}


def is_ice_point(number: float) -> bool:
    """Whether this is 273.15, as people round it."""
    return 273 <= number <= 273.2


def converted_by_hand(node: Product, unit: Unit) -> Unit:
    """The unit of a product, allowing for θ·π/180, 2π·f in rpm and p/100 in per cent."""
    numbers = list(_numbers_in(node, 1))

    def has(power: int, *wanted: float) -> bool:
        found = (number for own, number in numbers if own == power)
        return any(math.isclose(n, w, rel_tol=_TOLERANCE) for n in found for w in wanted)

    def has_unit(symbol: str) -> bool:
        return single(symbol).powers[0] in unit.powers

    degree = math.pi / 180
    for power, before, after in ((1, "°", "rad"), (-1, "rad", "°")):
        in_two = (has(power, math.pi) and has(-power, 180, 360)) or (
            has(power, math.tau) and has(-power, 360)
        )
        if has_unit(before) and (in_two or has(power, degree) or has(-power, 1 / degree)):
            return unit / single(before) * single(after)
    if has(1, math.pi, math.tau):
        if has_unit("rpm"):
            return unit / single("rpm") * single("rad") / single("s" if has(-1, 30, 60) else "min")
        if has_unit("rev"):
            return unit / single("rev") * single("rad")
    if has_unit("%") and (-1, 100.0) in numbers:
        return unit / single("%")
    return unit


def doubted_factors(formula: Formula, node: Product, units: Sequence[Unit]) -> list[Message]:
    """A warning if a number is the one that takes a factor to SI, as in d/1000 with d in mm.

    `units` are those of the factors. The number may also be meant as it stands, so it is kept.
    """
    powers = [power for power, _ in node.parts]
    numbers = [
        part.value**power
        for power, part in node.parts
        if isinstance(part, Number) and part.value in _ROUND_FACTORS
    ]
    raised = [unit**power for power, unit in zip(powers, units, strict=True)]
    # The 100 of (a − b)/b·100 makes a percentage.
    if not numbers or not math.prod(raised, start=Unit()).dimensions:
        return []
    for own, unit in zip(units, raised, strict=True):
        logarithm = sum(power * math.log(size_of(symbol).factor) for symbol, power in unit.powers)
        if any(math.isclose(math.log(number), logarithm) for number in numbers):
            message = (
                f"{formula.quote(node)} seems to convert {own} by hand, but a bare number does not "
                "change a unit, and units are converted anyway. If that is what the number is "
                "for, leave it out, and choose the unit of the result."
            )
            return [Notice("converted_by_hand", message)]
    return []


def doubted_radians(
    formula: Formula, call: Call, units: Mapping[str, Unit], values: Mapping[str, FloatArray]
) -> list[Message]:
    """A warning if the one name under sin, cos or tan has no unit, and looks like degrees."""
    names = names_under(call.argument)
    if len(names) != 1 or units[names[0]] or names[0] not in values:
        return []
    if any(isinstance(node, Number) and node.text == "π" for node in walk(call.argument)):
        return []
    for sizes in (values[names[0]], value_of(call.argument, values)):
        if not np.any(np.abs(sizes) > math.tau) or np.any(np.abs(sizes) > 360):
            return []
    message = (
        f"{names[0]} has no unit, so {formula.quote(call)} takes it in radians, which is more than "
        'a full turn. If it is in degrees, give it the unit "deg".'
    )
    return [Notice("angle_in_radians", message)]


def _numbers_in(node: Node, power: int) -> Iterator[tuple[int, float]]:
    if isinstance(node, Number):
        yield power, node.value
    elif isinstance(node, Product):
        for inner, part in node.parts:
            yield from _numbers_in(part, power * inner)
