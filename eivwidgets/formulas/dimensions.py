"""Carrying units through a formula.

`resolve` gives the unit of the result, and a formula of plain numbers with every conversion written
in. Each input stays in its own unit, so the derivatives are per unit of that input.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError, Notice
from eivwidgets.formulas.by_hand import (
    converted_by_hand,
    doubted_factors,
    doubted_radians,
    is_ice_point,
)
from eivwidgets.formulas.evaluation import value_of
from eivwidgets.formulas.functions import FUNCTIONS
from eivwidgets.formulas.tree import (
    Call,
    Formula,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    names_under,
    walk,
)
from eivwidgets.messages import Message
from eivwidgets.units.algebra import Unit, as_named, factor_between, single
from eivwidgets.units.symbols import ABSOLUTE_ZERO, is_label

_KELVIN, _CELSIUS, _RADIAN, _DEGREE = map(single, ("K", "°C", "rad", "°"))


@dataclass(frozen=True)
class UnitFormula:
    """`readings` tells a person what was assumed, and `warnings` what depends on the units."""

    formula: Formula
    unit: Unit
    readings: tuple[str, ...]
    warnings: tuple[Message, ...]


@dataclass(frozen=True)
class _Term:
    """`zeros` counts how often the zero of a temperature scale is in the term.

    It is 1 for T and for (T1 + T2)/2, which are temperatures, and 0 for the difference T1 − T2.
    """

    node: Node
    unit: Unit = field(default_factory=Unit)
    zeros: float = 0.0


def resolve(
    formula: Formula,
    units: Mapping[str, Unit],
    *,
    exact: Mapping[str, float] | None = None,
    values: Mapping[str, FloatArray] | None = None,
    of_columns: bool = False,
) -> UnitFormula:
    """`exact` inputs may be exponents of a unit. Beside a column, a bare number is in its unit.

    The `values` serve only to notice degrees that were given with no unit.
    """
    resolver = _Resolver(formula, units, exact or {}, values or {}, of_columns)
    term = resolver.visit(formula.root)
    if isinstance(formula.root, Sum) and term.zeros > 1.5:
        raise formula.error(
            formula.root,
            "this adds two temperatures, and their sum depends on the scale. If one is a rise or a "
            "correction, give its unit as K or delta_degC.",
        )
    if math.isclose(term.zeros, 1):
        term = replace(term, unit=replace(term.unit, on_scale=True))
    else:
        term = resolver.in_kelvin(term)
    readings, warnings = dict.fromkeys(resolver.readings), dict.fromkeys(resolver.warnings)
    return UnitFormula(
        Formula(formula.text, term.node), term.unit, tuple(readings), tuple(warnings)
    )


def rescaled(node: Node, factor: float, offset: float = 0.0) -> Node:
    if factor != 1:
        node = Product(node.span, ((1, node), (1, Number(node.span, factor))))
    return Sum(node.span, ((1, node), (1, Number(node.span, offset)))) if offset else node


@dataclass
class _Resolver:
    formula: Formula
    units: Mapping[str, Unit]
    exact: Mapping[str, float]
    values: Mapping[str, FloatArray]
    of_columns: bool
    readings: list[str] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    def visit(self, node: Node) -> _Term:
        match node:
            case Number():
                return _Term(node, _DEGREE if node.text.endswith("°") else Unit())
            case Name():
                unit = as_named(self.units[node.name], node.name)
                if unit != self.units[node.name]:
                    kind = f"in {unit}" if unit.on_scale else "as a difference of temperatures"
                    self.readings.append(f"{node.name} is taken {kind}.")
                return _Term(node, Unit(unit.powers), float(unit.on_scale))
            case Sum():
                return self.sum(node)
            case Product():
                return self.product(node)
            case Power():
                return self.power(node)
            case Call():
                return self.call(node)

    def describe(self, term: _Term) -> str:
        unit = str(term.unit).removeprefix("Δ")
        return f"{self.formula.quote(term.node)} " + (f"is in {unit}" if unit else "has no unit")

    def in_kelvin(self, term: _Term) -> _Term:
        if abs(term.zeros) < 1e-12:
            return replace(term, zeros=0.0)
        self.readings.append(f"{self.formula.quote(term.node)} is taken in kelvin.")
        factor = factor_between(term.unit, _KELVIN) or 1.0
        offset = -term.zeros * ABSOLUTE_ZERO[term.unit.symbol] * factor
        return _Term(rescaled(term.node, factor, offset), _KELVIN)

    def sum(self, node: Sum) -> _Term:
        parts = [(sign, self.visit(part)) for sign, part in node.parts]
        if any(sign * term.zeros > 0 and term.unit == _CELSIUS for sign, term in parts):
            parts = [(sign, self.as_constant(term) if sign > 0 else term) for sign, term in parts]
        measured = [(sign, term) for sign, term in parts if not _is_bare(term)]
        bare = [(sign, term) for sign, term in parts if _is_bare(term)]
        if not measured:
            return _Term(Sum(node.span, tuple((sign, term.node) for sign, term in parts)))
        lead = next((term for _, term in measured if term.zeros), measured[0][1])
        constant = sum(sign * float(value_of(term.node, {})) for sign, term in bare)
        unit = self.unit_of_sum(lead, [term for _, term in measured], bare, constant)
        nodes = [
            (sign, term.node if _is_bare(term) else self.converted(term, lead, unit))
            for sign, term in parts
        ]
        zeros = sum(sign * term.zeros for sign, term in measured)
        total = _Term(Sum(node.span, tuple(nodes)), unit, zeros)
        if constant and unit:
            return self.with_bare_number(total, lead, bare[0][1], constant)
        # 20 °C − 5 K is 288.15 K, whether the 5 K is a temperature or a difference.
        if any(sign < 0 and term.unit == _KELVIN for sign, term in measured):
            return self.in_kelvin(total)
        return total

    def as_constant(self, term: _Term) -> _Term:
        """With T0 = 273.15 K, T + T0 turns T into kelvin, as T + 273.15 does."""
        if isinstance(term.node, Name) and term.unit in (_KELVIN, Unit()):
            value = self.exact.get(term.node.name, 0.0)
            if is_ice_point(value):
                return _Term(Number(term.node.span, value))
        return term

    def unit_of_sum(
        self, lead: _Term, measured: list[_Term], bare: list[tuple[int, _Term]], constant: float
    ) -> Unit:
        if not lead.unit or not (constant or any(not term.unit for term in measured)):
            return lead.unit
        if lead.unit.dimensions:
            return lead.unit
        has_pi = any(
            isinstance(each, Number) and each.text == "π"
            for _, term in bare
            for each in walk(term.node)
        )
        # 90 − θ is in degrees and 100 − p in per cent, but π/2 − θ and 1 − p are pure numbers.
        own = (lead.unit.symbol == "°" and not has_pi) or (
            lead.unit.symbol == "%" and abs(constant) == 100
        )
        if (constant and own) or lead.unit.symbol in ("rad", "counts"):
            return lead.unit
        return _RADIAN if lead.unit.symbol == "°" else Unit()

    def converted(self, term: _Term, lead: _Term, unit: Unit) -> Node:
        factor = factor_between(term.unit, unit)
        if factor is None:
            mend = "Check the formula and the unit of each."
            if any(isinstance(each, Number) for each in (*walk(lead.node), *walk(term.node))):
                mend += " A number that has a unit needs a name, as an input."
            raise self.cannot_add(lead, term, mend)
        if not term.unit and lead.unit.symbol == "°":
            self.readings.append(f"{self.formula.quote(term.node)} is taken in radians.")
        return _on_scale(term, unit.symbol).node if term.zeros else rescaled(term.node, factor)

    def with_bare_number(self, total: _Term, lead: _Term, number: _Term, constant: float) -> _Term:
        """The sum of a quantity and a number that has no unit, where the meaning is plain."""
        if is_ice_point(constant) and total.unit == _CELSIUS:
            return _Term(total.node, _KELVIN)
        if is_ice_point(-constant) and total.unit == _KELVIN:
            return _Term(total.node, _CELSIUS, 1.0)
        plain = abs(total.zeros) == 1 or not total.unit.dimensions
        if not (plain or (self.of_columns and not total.zeros)):
            mend = "Give the number a name, and make it an input with its unit."
            raise self.cannot_add(lead, number, mend)
        unit = str(total.unit).removeprefix("Δ")
        self.readings.append(f"{self.formula.quote(number.node)} is taken in {unit}.")
        # T − 20 and 100 − T are differences between temperatures.
        return replace(total, zeros=0.0) if total.zeros * constant < 0 else total

    def cannot_add(self, one: _Term, other: _Term, mend: str) -> InputError:
        cause = f"{self.describe(one)} and {self.describe(other)}"
        return self.formula.error(
            other.node, f"{cause}, so they cannot be added or subtracted. {mend}"
        )

    def product(self, node: Product) -> _Term:
        parts = [(power, self.visit(part)) for power, part in node.parts]
        measured = [(power, term) for power, term in parts if not _is_bare(term)]
        if len(measured) == 1 and measured[0][0] == 1 and measured[0][1].zeros:
            bare = Product(node.span, tuple((p, t.node) for p, t in parts if _is_bare(t)))
            whole = Product(node.span, tuple((power, term.node) for power, term in parts))
            return _Term(
                whole, measured[0][1].unit, measured[0][1].zeros * float(value_of(bare, {}))
            )
        # A slope per °C multiplies the Celsius reading, or b + m·T would not be the fitted line.
        per_degree = {s for p, t in parts if not t.zeros for s, n in t.unit.powers if p * n < 0}
        scale = next((symbol for symbol in ABSOLUTE_ZERO if symbol in per_degree), "")
        parts = [
            (power, _on_scale(term, scale) if power > 0 and scale else self.in_kelvin(term))
            for power, term in parts
        ]
        unit = Unit()
        for power, term in parts:
            unit *= term.unit**power
        whole = Product(node.span, tuple((power, term.node) for power, term in parts))
        # bar·°C/kPa is a multiple of °C, and so can have 273.15 added.
        is_mixed = _CELSIUS.powers[0] in unit.powers and len(unit.powers) > 2
        if is_mixed and (factor := factor_between(unit, _CELSIUS)):
            return _Term(rescaled(whole, factor), _CELSIUS)
        converted = converted_by_hand(node, unit)
        if converted == unit:
            self.warnings += doubted_factors(self.formula, node, [term.unit for _, term in parts])
        else:
            text = self.formula.quote(node)
            self.readings.append(f"{text} is taken as a conversion to {converted or 'a fraction'}.")
        return _Term(whole, converted)

    def power(self, node: Power) -> _Term:
        base = self.in_kelvin(self.visit(node.base))
        exponent = self.pure(self.visit(node.exponent), "an exponent")
        if base.unit and all(name in self.exact for name in names_under(exponent)):
            value = float(value_of(exponent, {k: np.array(v) for k, v in self.exact.items()}))
            ratio = Fraction(value if math.isfinite(value) else 0).limit_denominator(1000)
            if math.isclose(ratio, value, rel_tol=1e-12):
                try:
                    return _Term(Power(node.span, base.node, exponent), base.unit**ratio)
                except InputError as error:
                    raise self.formula.error(node, str(error)) from None
        return _Term(Power(node.span, self.stripped(base, "a power"), exponent))

    def call(self, node: Call) -> _Term:
        term = self.in_kelvin(self.visit(node.argument))
        match FUNCTIONS[node.function].kind:
            case "root":
                root = Fraction(1, 2 if node.function == "sqrt" else 3)
                argument, unit = term.node, term.unit**root
            case "same":
                argument, unit = term.node, term.unit
            case "logarithm":
                argument, unit = self.stripped(term, node.function), Unit()
            case "of_angle":
                argument, unit = self.pure(term, node.function, _RADIAN), Unit()
                self.warnings += doubted_radians(self.formula, node, self.units, self.values)
            case "to_angle":
                argument, unit = self.pure(term, node.function), _RADIAN
            case "pure":
                argument, unit = self.pure(term, node.function), Unit()
        return _Term(replace(node, argument=argument), unit)

    def pure(self, term: _Term, user: str, angle: Unit | None = None) -> Node:
        """The term as a pure number, for a function that takes nothing else."""
        factor = factor_between(term.unit, angle or Unit()) if term.unit else 1.0
        if factor is not None:
            return rescaled(term.node, factor)
        # Nothing is known of a label, and dB or pH do belong in an exponent.
        if all(is_label(symbol) for symbol, _ in term.unit.powers):
            return self.stripped(term, user)
        # In exp(−t/2.5) of a column, the bare number has the unit that is missing.
        if self.of_columns and any(isinstance(each, Number) for each in walk(term.node)):
            return self.in_kelvin(term).node
        needed = "an angle" if angle else "a pure number"
        raise self.formula.error(
            term.node,
            f"{self.describe(term)}, but {user} needs {needed}. "
            "Divide by a quantity in the same unit, or check the units.",
        )

    def stripped(self, term: _Term, user: str) -> Node:
        """The term divided by its unit: ln V is ln(V/unit)."""
        factor = factor_between(term.unit, Unit())
        if factor is not None and not (self.of_columns and term.unit.symbol):
            return rescaled(term.node, factor)
        message = (
            f"{self.describe(term)}, and {user} needs a pure number, so it is divided by its unit. "
            "The result depends on the unit chosen: a ratio of like quantities would not."
        )
        self.warnings.append(Notice("depends_on_unit", message))
        return term.node


def _on_scale(term: _Term, symbol: str) -> _Term:
    """A temperature as the reading on this scale. Any other term stays as it is."""
    if not term.zeros or term.unit.symbol == symbol:
        return term
    factor = factor_between(term.unit, single(symbol)) or 1.0
    shift = ABSOLUTE_ZERO[symbol] - factor * ABSOLUTE_ZERO[term.unit.symbol]
    return _Term(rescaled(term.node, factor, term.zeros * shift), single(symbol), term.zeros)


def _is_bare(term: _Term) -> bool:
    return not term.unit and not names_under(term.node)
