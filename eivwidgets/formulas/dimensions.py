"""Carrying units through a formula.

`resolve` gives the unit of the result, and a formula of plain numbers with every conversion written
in. Each input stays in its own unit, so the derivatives are per unit of that input. Where a part
could be meant in another way it leaves a fork, which meanings.py follows up.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError
from eivwidgets.formulas import factors, temperatures
from eivwidgets.formulas.angles import DEGREE, RADIAN, fork_arc, fork_argument
from eivwidgets.formulas.constants import CONSTANTS
from eivwidgets.formulas.evaluation import value_of, with_gradients
from eivwidgets.formulas.explicit import spelled_out
from eivwidgets.formulas.functions import FUNCTIONS
from eivwidgets.formulas.sums import added, fork_fraction
from eivwidgets.formulas.temperatures import CELSIUS, alone_in_kelvin, degrees_in, has_reading
from eivwidgets.formulas.terms import Context, Fork, Mismatch, Term, free_names, rescaled
from eivwidgets.formulas.tree import (
    BinaryCall,
    Call,
    Formula,
    Name,
    Node,
    Number,
    Power,
    Product,
    Reading,
    Sum,
    names_under,
    walk,
)
from eivwidgets.messages import Message
from eivwidgets.units.algebra import ANGLES, FRACTIONS, Unit, factor_between
from eivwidgets.units.symbols import ABSOLUTE_ZERO, is_label

# What is taken as a bare number in a part that makes no sense with its units. If that is not
# enough, its temperatures are too.
_BARE = frozenset({"readings", "fractions"})


@dataclass(frozen=True)
class UnitFormula:
    """`readings` tells a person what was assumed, and `warnings` what depends on the units.

    `taken` has the parts that did not enter as they were given.
    """

    formula: Formula
    unit: Unit
    readings: tuple[Message, ...]
    warnings: tuple[Message, ...]
    forks: tuple[Fork, ...]
    taken: tuple[Term, ...]


def resolve(
    formula: Formula,
    units: Mapping[str, Unit],
    *,
    exact: Mapping[str, float] | None = None,
    values: Mapping[str, FloatArray] | None = None,
    titles: Mapping[str, str] | None = None,
    of_columns: bool = False,
) -> UnitFormula:
    """`exact` inputs may be exponents of a unit. Beside a column, a bare number is in its unit.

    `titles` are what the quantities are called, where that differs from their names in the formula.
    The `values` serve only to tell which readings are likely.
    """
    context = Context(formula, units, exact or {}, values or {}, titles or {}, of_columns)
    try:
        term = _Resolver(context).whole()
    except Mismatch as error:
        raise InputError(error.reason) from None
    return UnitFormula(
        Formula(formula.text, term.node),
        term.unit,
        tuple(dict.fromkeys(context.readings)),
        tuple(dict.fromkeys(context.warnings)),
        tuple(context.forks),
        tuple(context.taken),
    )


@dataclass
class _Resolver:
    """The kinds of input in `bare` are taken without their units, and temperatures on `scale`."""

    context: Context
    bare: frozenset[str] = frozenset()
    scale: temperatures.BareScale | None = None

    def whole(self) -> Term:
        context, root = self.context, self.context.formula.root
        undo = context.checkpoint()
        term = self.visit(root)
        if self.has_stray_degrees(term):
            undo()
            term = _Resolver(context, frozenset({"readings"})).visit(root)
        if isinstance(root, Sum) and term.zeros > 1.5:
            raise context.formula.error(root, Message("formula.two_temperatures"))
        factors.fork_turns(context, term)
        is_celsius = isinstance(root, Reading) and root.function in ("celsius", "fahrenheit")
        if math.isclose(term.zeros, 1) or is_celsius or self.is_mean_temperature(term):
            return replace(term, unit=replace(term.unit, on_scale=True))
        return alone_in_kelvin(context, term)

    def has_stray_degrees(self, term: Term) -> bool:
        """0.04·celsius(T) and 20·sqrt(kelvin(T)) are not in degrees: their numbers have units."""
        if term.is_reading or term.zeros or not has_reading(term.typed):
            return False
        if temperatures.coefficients(self.context, term.typed):
            return False
        has_scale = any(symbol in ABSOLUTE_ZERO for symbol, _ in term.unit.powers)
        return has_scale or not degrees_in(term.unit).is_integer()

    def is_mean_temperature(self, term: Term) -> bool:
        """Whether the result moves with the zero of the scale, as a mixture's temperature does."""
        context, names = self.context, free_names(term.typed)
        forks = [fork for fork in context.forks if fork.key == temperatures.AS_READING]
        if not forks or term.unit.symbol not in ABSOLUTE_ZERO:
            return False
        if not context.values.keys() >= set(names_under(term.node)):
            return False
        gradients = with_gradients(term.node, context.values)[1]
        steps = {
            name.name: factor_between(term.unit, unit) or 0.0
            for name in names
            if (unit := context.unit_of(name)).on_scale
        }
        if not np.allclose(sum(gradients[name] * step for name, step in steps.items()), 1):
            return False
        context.forks[:] = [fork for fork in context.forks if fork not in forks]
        return True

    def visit(self, node: Node) -> Term:
        """The quantity reading of a part or, where it has none, its numerical-value reading."""
        undo = self.context.checkpoint()
        try:
            return self.quantity(node)
        except Mismatch as error:
            if self.bare or not self.may_be_bare(node):
                raise
            part = node.argument if isinstance(node, Reading) else node
            for scale in (None, temperatures.bare_scale(self.context, part)):
                undo()
                try:
                    term = _Resolver(self.context, _BARE, scale).quantity(node)
                except Mismatch:
                    continue
                # A bare number can be added to an angle, but that makes no sense of T + θ.
                if not (isinstance(node, Sum) and term.unit.symbol in ANGLES):
                    return term
            raise InputError(error.reason) from None

    def may_be_bare(self, node: Node) -> bool:
        """T + 5 in kelvin is refused, as L + 5 is. The function around it may still be tried."""
        if isinstance(node, Sum):
            names = [part for _, part in node.parts if isinstance(part, Name)]
            return all(self.context.unit_of(name) != temperatures.KELVIN for name in names)
        return not isinstance(node, Reading) or node.function == "quantity"

    def quantity(self, node: Node) -> Term:
        match node:
            case Number():
                return Term(node, node, DEGREE if node.text.endswith("°") else Unit())
            case Name():
                return self.name(node)
            case Sum():
                return added(self.context, node, [(s, self.visit(part)) for s, part in node.parts])
            case Product():
                return self.product(node)
            case Power():
                return self.power(node, alone_in_kelvin(self.context, self.visit(node.base)))
            case Call():
                return self.call(node)
            case BinaryCall():
                return self.binary_call(node)
            case Reading():
                inner = self if node.function == "quantity" else _Resolver(self.context)
                term = spelled_out(self.context, node, inner.visit(node.argument))
                return Term(node, term.node) if term.is_reading and self.bare else term

    def name(self, node: Name) -> Term:
        context = self.context
        unit = context.unit_of(node)
        if node.name not in context.units:
            return Term(node, Number(node.span, CONSTANTS[node.name].value), unit)
        if self.scale and temperatures.is_temperature(context, node):
            return temperatures.as_number(context, node, self.scale)
        term = Term(node, node, Unit(unit.powers), float(unit.on_scale))
        if "fractions" in self.bare and unit.symbol in FRACTIONS:
            fork_fraction(context, context.note("meaning.taken.as_number", term), is_pure=False)
            return Term(node, node)
        if unit != context.units[node.name]:
            key = "meaning.taken.in_unit" if unit.on_scale else "meaning.taken.as_difference"
            context.note(key, term)
        return term

    def product(self, node: Product) -> Term:
        context = self.context
        # Whether the T of B·T² is in kelvin depends on B, so it is raised only afterwards.
        raised = [
            part if isinstance(part, Power) and isinstance(part.exponent, Number) else None
            for _, part in node.parts
        ]
        terms = [
            self.visit(each.base if each else part)
            for each, (_, part) in zip(raised, node.parts, strict=True)
        ]
        signs = [sign for sign, _ in node.parts]
        measured = [i for i, term in enumerate(terms) if not term.is_bare]
        only = measured[0] if len(measured) == 1 else None
        is_multiple = only is not None and signs[only] > 0 and not raised[only]
        if not (is_multiple and terms[measured[0]].zeros):
            exponents = [factors.constant(each.exponent) or 0 if each else 1 for each in raised]
            powers = [sign * exponent for sign, exponent in zip(signs, exponents, strict=True)]
            terms = temperatures.as_factors(context, node, list(zip(powers, terms, strict=True)))
        terms = [self.power(p, term) if p else term for p, term in zip(raised, terms, strict=True)]
        parts = list(zip(signs, terms, strict=True))
        whole = Product(node.span, tuple((sign, term.node) for sign, term in parts))
        if only is not None and terms[only].zeros:
            numbers = Product(node.span, tuple((s, t.node) for s, t in parts if t.is_bare))
            zeros = terms[only].zeros * float(value_of(numbers, {}))
            return replace(terms[only], typed=node, node=whole, zeros=zeros)
        unit = math.prod((term.unit**sign for sign, term in parts), start=Unit())
        # bar·°C/kPa is a multiple of °C, and so can have 273.15 added.
        is_mixed = CELSIUS.powers[0] in unit.powers and len(unit.powers) > 2
        if is_mixed and (factor := factor_between(unit, CELSIUS)):
            return Term(node, rescaled(whole, factor), CELSIUS)
        term = Term(node, whole, factors.recognised(node, unit))
        if term.unit == unit:
            factors.fork_by_hand(context, term, parts)
            fork_arc(context, term, terms)
        else:
            key = "meaning.taken.conversion" if term.unit else "meaning.taken.fraction"
            context.readings.append(Message(key, part=context.formula.quote(node), unit=term.unit))
        return term

    def power(self, node: Power, base: Term) -> Term:
        context = self.context
        term = alone_in_kelvin(context, self.visit(node.exponent))
        exponent = self.pure(term, Message("meaning.an_exponent"))
        if base.unit and all(name in context.exact for name in names_under(exponent)):
            value = float(value_of(exponent, {k: np.array(v) for k, v in context.exact.items()}))
            ratio = Fraction(value if math.isfinite(value) else 0).limit_denominator(1000)
            if math.isclose(ratio, value, rel_tol=1e-12):
                try:
                    return Term(node, Power(node.span, base.node, exponent), base.unit**ratio)
                except InputError as error:
                    raise context.formula.error(node, error.reason) from None
        return Term(
            node, Power(node.span, self.stripped(base, Message("meaning.a_power")), exponent)
        )

    def call(self, node: Call) -> Term:
        term = alone_in_kelvin(self.context, self.visit(node.argument), node.function)
        match FUNCTIONS[node.function].kind:
            case "root":
                root = Fraction(1, 2 if node.function == "sqrt" else 3)
                argument, unit = term.node, term.unit**root
            case "same":
                argument, unit = term.node, term.unit
            case "logarithm":
                argument, unit = self.stripped(term, node.function), Unit()
            case "of_angle":
                argument, unit = self.pure(term, node.function, RADIAN), Unit()
                fork_argument(self.context, term)
            case "to_angle":
                argument, unit = self.pure(term, node.function), RADIAN
            case "pure":
                argument, unit = self.pure(term, node.function), Unit()
        return Term(node, replace(node, argument=argument), unit)

    def binary_call(self, node: BinaryCall) -> Term:
        """Both arguments are brought to one unit, as the terms of a difference are."""
        context = self.context
        first, second = self.visit(node.first), self.visit(node.second)
        chooses = node.function in ("min", "max")
        if not chooses or (first.unit and second.unit and first.zeros != second.zeros):
            first, second = alone_in_kelvin(context, first), alone_in_kelvin(context, second)
        typed = Sum(node.span, ((1, node.first), (-1, node.second)))
        difference = added(context, typed, [(1, first), (-1, second)])
        nodes = difference.node
        if not isinstance(nodes, Sum) or difference.unit.symbol == "dB":
            nodes = Sum(node.span, ((1, first.node), (-1, second.node)))
            difference = second if first.is_bare else first
        call = replace(node, first=nodes.parts[0][1], second=nodes.parts[1][1])
        if node.function == "atan2":
            return Term(node, call, RADIAN)
        return Term(node, call, difference.unit, first.zeros or second.zeros)

    def pure(self, term: Term, user: Message | str, angle: Unit | None = None) -> Node:
        """The term as a pure number, for a function that takes nothing else."""
        context = self.context
        factor = factor_between(term.unit, angle or Unit()) if term.unit else 1.0
        if factor is not None:
            node = rescaled(term.node, factor)
            if term.unit.symbol in FRACTIONS and factors.has_decimal_factor(term.typed):
                fork_fraction(context, term)
            if not angle:
                factors.fork_turns(context, term)
            if not (angle and term.unit):
                context.taken.append(Term(term.typed, node, angle or Unit()))
            return node
        # Nothing is known of a label, and dB or pH do belong in an exponent.
        if all(is_label(symbol) for symbol, _ in term.unit.powers):
            return self.stripped(term, user)
        # In exp(−t/2.5) of a column, the bare number has the unit that is missing.
        if context.of_columns and any(isinstance(each, Number) for each in walk(term.node)):
            return term.node
        key = "formula.needs_angle" if angle else "formula.needs_number"
        raise context.mismatch(term, Message(key, found=context.describe(term), user=user))

    def stripped(self, term: Term, user: Message | str) -> Node:
        """The term divided by its unit: ln V is ln(V/unit)."""
        context, factor = self.context, factor_between(term.unit, Unit())
        is_pure = factor is not None and not (context.of_columns and term.unit.symbol)
        if factor not in (None, 1) and (term.unit.symbol or isinstance(term.typed, Name)):
            fork_fraction(context, term, is_pure=is_pure)
        node = rescaled(term.node, factor or 1.0) if is_pure else term.node
        context.taken.append(Term(term.typed, node))
        if not (is_pure or term.is_reading):
            found = context.describe(term)
            context.warnings.append(Message("meaning.depends_on_unit", found=found, user=user))
        return node
