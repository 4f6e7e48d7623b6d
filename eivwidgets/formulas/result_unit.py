"""The forks that arise when a result is converted: the formula may have done that already."""

import math
from collections.abc import Iterator, Mapping

from eivwidgets.formulas.factors import constant, is_factor, pi_power
from eivwidgets.formulas.rewrite import in_call, relabelled
from eivwidgets.formulas.temperatures import NOT_A_RISE
from eivwidgets.formulas.terms import Fork, free_names, unspelled
from eivwidgets.formulas.tree import Call, Node, Number, Power, Product, Reading, Sum
from eivwidgets.units.algebra import (
    ANGLES,
    REVOLUTIONS,
    Unit,
    cycles_in,
    factor_between,
    is_difference,
    power_of,
    says_temperature,
    single,
)

# Below this, a result in kelvin that rests on no temperature is as likely a rise.
_COLD = 150


def fork_of_factor(
    root: Node, units: Mapping[str, Unit], source: Unit, target: Unit
) -> Fork | None:
    """E/1000 that is wanted in kJ, and a/b·100 that is wanted in per cent."""
    factor = factor_between(source, target) or 1.0
    factors = [factor, 360.0] if target.symbol == "°" and not source else [factor]
    if 0.6 < factor < 1.6:
        return None
    numbers = _numbers(root, 1.0, units, {symbol for symbol, _ in target.powers})
    if not any(is_factor(number, each) for number in numbers for each in factors):
        return None
    taken, other = relabelled(root, target, target), relabelled(root, source, target)
    return Fork("meaning.converted_by_hand.result", root, (taken,), (other,), unit=str(target))


def fork_of_turns(
    root: Node, units: Mapping[str, Unit], untidied: Unit, source: Unit, target: Unit
) -> Fork | None:
    """2π/T that is wanted in rpm, and f that is wanted in rad/s."""
    wants_angle = power_of(target, ANGLES) == 1
    kinds = dict(target.dimensions)
    if not (wants_angle or cycles_in(target) == 1) or kinds.keys() - {"[time]"}:
        return None
    is_angle = _counts_radians(root, units, untidied)
    if is_angle is None:
        # v/r is an angular speed and v/λ a frequency, and only the first is ever wanted in rpm.
        is_in_turns = kinds and power_of(target, REVOLUTIONS)
        if not (is_in_turns or _is_natural_frequency(root, units)):
            return None
        is_angle = True
    plain = single("s") ** kinds.get("[time]", 0)
    through_plain = (factor_between(source, plain) or 1.0) * (factor_between(plain, target) or 1.0)
    has_turn = not math.isclose(factor_between(source, target) or 1.0, through_plain)
    if has_turn == (is_angle != wants_angle):
        return None
    called = single("rad" if wants_angle else "rev") * plain
    same = relabelled(root, plain, called)
    turned = relabelled(root, plain, called, "*2*pi" if wants_angle else "/(2*pi)")
    if has_turn:
        return Fork("meaning.rate_of_turning.again", root, (turned,), (same,), unit=str(target))
    return Fork("meaning.rate_of_turning.result", root, (same,), (turned,), unit=str(target))


def fork_of_shift(
    root: Node, weights: Mapping[str, float], kelvin: float, target: Unit
) -> Fork | None:
    """T − T0 in K that is wanted in °C. `weights` are the derivatives by the inputs in degrees."""
    # What is read off a line is a place on its axis.
    is_place = any(name.name.startswith("intercept") for name in free_names(root))
    if is_place or isinstance(root, Reading):
        return None
    moved = [weight for name, weight in weights.items() if not is_difference(name)]
    cancel = len(moved) > 1 and abs(sum(moved)) < 1e-9 * max(map(abs, moved))
    if not cancel and (abs(kelvin) > _COLD or any(map(says_temperature, weights))):
        return None
    taken, other = relabelled(root, target, target), in_call(root, "difference")
    return Fork("meaning.shifted_as_temperature", root, (taken,), (other,), unit=str(target))


def fork_of_reading(root: Node, units: Mapping[str, Unit]) -> Fork | None:
    """A reading in °C or °F that is wanted on another scale, and may be a difference."""
    names = [name for name in free_names(root) if units.get(name.name, Unit()).on_scale]
    if len(names) != 1 or says_temperature(names[0].name) or names[0].name.startswith("intercept"):
        return None
    taken, other = in_call(names[0], "kelvin"), in_call(names[0], "difference")
    return Fork(NOT_A_RISE, names[0], (taken,), (other,))


def _counts_radians(root: Node, units: Mapping[str, Unit], source: Unit) -> bool | None:
    """Whether a result counts radians and not whole turns, or None if nothing tells."""
    angles, pi = power_of(source, ANGLES), pi_power(root)
    if any(isinstance(node, Number) and node.value in (180, 360) for node in unspelled(root)):
        pi *= 0
    if angles + pi >= 1:
        return True
    if angles or cycles_in(source) > 0:
        return False
    if not source.dimensions:
        return True
    used = [units[name.name].dimensions for name in free_names(root) if name.name in units]
    # N/t counts events. A rate that is given in s⁻¹ may be either.
    of_times = any(used) and all(each in ((), (("[time]", 1),)) for each in used)
    return False if pi or of_times else None


def _is_natural_frequency(root: Node, units: Mapping[str, Unit]) -> bool:
    """As √(k/m), 1/√(LC) and 1/(RC) are, which are angular."""
    if isinstance(root, Product) and len(root.parts) == 2 and constant(root.parts[0][1]) == 1:
        root = root.parts[1][1]
    if any(isinstance(node, Number) and node.value != 1 for node in unspelled(root)):
        return False
    kinds = [units[name.name].dimensions for name in free_names(root) if name.name in units]
    return (isinstance(root, Call) and root.function == "sqrt") or single("Ω").dimensions in kinds


def _numbers(
    node: Node, exponent: float, units: Mapping[str, Unit], kept: set[str]
) -> Iterator[float]:
    """The factors that bare numbers put on a result, but not on what stays in a unit in `kept`."""
    match node:
        case Product():
            values = [(sign, constant(part)) for sign, part in node.parts]
            own = [abs(value) if sign > 0 else 1 / abs(value) for sign, value in values if value]
            symbols = {s for n in free_names(node) for s, _ in units.get(n.name, Unit()).powers}
            if own and (exponent == 1 or not symbols <= kept):
                with_pi = [number / math.pi for number in own if pi_power(node) < 0]
                yield from (_raised(n, exponent) for n in (*own, *with_pi, math.prod(own)))
            for sign, part in node.parts:
                yield from _numbers(part, sign * exponent, units, kept)
        case Sum():
            for _, part in node.parts:
                yield from _numbers(part, exponent, units, kept)
        case Power() if power := constant(node.exponent):
            yield from _numbers(node.base, exponent * power, units, kept)
        case Call(function="sqrt"):
            yield from _numbers(node.argument, exponent / 2, units, kept)


def _raised(number: float, exponent: float) -> float:
    try:
        return float(number**exponent)
    except (OverflowError, ZeroDivisionError):
        return math.inf
