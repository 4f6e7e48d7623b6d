"""The unit of each parameter, from the formula and the columns.

Each sum, each function and the two sides of the model give an equation between units. They are
solved in the order of their certainty, and one that contradicts those before it is passed over:
the formula then converts, or one of its numbers has a unit.
"""

from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from eivwidgets.formulas.constants import CONSTANTS
from eivwidgets.formulas.factors import constant, has_pi, recognised
from eivwidgets.formulas.functions import FUNCTIONS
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
    children,
    walk,
)
from eivwidgets.models.structure import PERIODIC
from eivwidgets.units.algebra import Unit, factor_between, single, tidy
from eivwidgets.units.spelling import parse_unit

_PREFIXED = ("F", "H", "Ω", "S", "V", "A", "C", "W", "J", "N", "Pa", "T", "Wb", "s", "m")
_RADIAN, _DEGREE = single("rad"), single("°")


class _Form(NamedTuple):
    """A unit that is known, times powers of the units of some parameters."""

    unit: Unit
    unknown: Mapping[str, Fraction]

    def times(self, other: "_Form", power: Fraction | int = 1) -> "_Form":
        unknown = dict(self.unknown)
        for name, own in other.unknown.items():
            unknown[name] = unknown.get(name, Fraction(0)) + own * power
        return _Form(self.unit * other.unit**power, {n: p for n, p in unknown.items() if p})


_PURE = _Form(Unit(), {})


def inferred_units(
    formula: Formula, known: Mapping[str, Unit], result: Unit, last: Collection[str] = ()
) -> dict[str, Unit]:
    """The unit of each other name, as a difference. What nothing determines has none.

    Where one equation holds several names, the first takes up the unit, unless it is in `last`.
    """
    equations = _Equations(formula, known)
    root = formula.root
    terms = children(root) if isinstance(root, Sum) else [root]
    whole = [equations.form(term) for term in terms if not _is_number(term)]
    sides = [form.times(_Form(Unit(result.powers), {}), -1) for form in whole]
    solved: dict[str, _Form] = {}
    for form in (*equations.certain, *sides, *equations.likely, *equations.last):
        form = _reduced(form, solved)
        if form.unknown:
            name, power = min(form.unknown.items(), key=lambda item: item[0] in last)
            rest = _Form(form.unit, {n: p for n, p in form.unknown.items() if n != name})
            solved[name] = _PURE.times(rest, -1 / power)
    names = (name for name in formula.names if name not in known)
    return {name: _reduced(_Form(Unit(), {name: Fraction(1)}), solved).unit for name in names}


def as_physicists_have_it(unit: Unit, may_convert: bool = False) -> Unit:
    """The same unit by one name, if it has one: s/Ω is F, and ms/kΩ is µF.

    If it `may_convert`, mol·L·bar/J is mol too.
    """
    tidied = tidy(unit)
    is_named = len(unit.powers) > 1 and tidied.symbol in _PREFIXED
    for prefix in ("", "m", "µ", "n", "p", "k", "M", "G") if is_named else ():
        if factor_between(unit, single(prefix + tidied.symbol)) == 1:
            return single(prefix + tidied.symbol)
    return tidied if may_convert and factor_between(unit, tidied) else unit


def with_radians(root: Node, variable: str, units: Mapping[str, Unit]) -> dict[str, Unit]:
    """In sin(ω·t + φ), φ is in rad and ω in rad/s. In sin(2π·f·t), f is not."""
    found: dict[str, list[Unit]] = {}
    for call in walk(root):
        if isinstance(call, Call) and call.function in PERIODIC:
            for term in _terms(call.argument):
                factors = term.parts if isinstance(term, Product) else ((1, term),)
                above = [f.name for p, f in factors if p > 0 and isinstance(f, Name)]
                first = next((name for name in above if name in units), None)
                is_rate = len(set(above) - {variable}) == 1 and all(p > 0 for p, _ in factors)
                # Where x has no unit, nothing is known of that of ω.
                has_unit = first is not None and (units[first] or variable not in above)
                if first and has_unit and is_rate and not has_pi(term):
                    found.setdefault(first, []).append(units[first])
    uses = [node.name for node in walk(root) if isinstance(node, Name)]
    return {
        name: _RADIAN * units[name]
        for name, places in found.items()
        if len(places) == uses.count(name) and not _is_angle(units[name])
    }


def temperatures_among(root: Node, on_scale: set[str], result_on_scale: bool) -> set[str]:
    """The names that are readings of a thermometer, as T0 in T − T0, and not differences."""
    sums = [_names_in(node) for node in walk(root) if isinstance(node, Sum)]
    found = set(on_scale)
    if result_on_scale and len(alone := _names_in(root)) == 1:
        found.update(alone)
    for _ in sums:
        found.update(
            name for names in sums if len(names) == 2 and found & set(names) for name in names
        )
    return found - on_scale


def _names_in(node: Node) -> list[str]:
    return [term.name for term in _terms(node) if isinstance(term, Name)]


def _terms(node: Node) -> Iterator[Node]:
    if isinstance(node, Sum):
        for part in children(node):
            yield from _terms(part)
    else:
        yield node


def _is_angle(unit: Unit) -> bool:
    return any(symbol in ("°", "rad", "mrad") and power > 0 for symbol, power in unit.powers)


def _is_number(node: Node) -> bool:
    is_degrees = any(isinstance(n, Number) and n.text.endswith("°") for n in walk(node))
    return constant(node) is not None and not is_degrees


def _has_number_with_unit(term: Node) -> bool:
    """As the 273.15 of 1 + T/273.15 has, which makes the term a pure number."""
    return isinstance(term, Product) and any(map(_is_number, children(term)))


def _reduced(form: _Form, solved: Mapping[str, _Form]) -> _Form:
    while name := next((name for name in form.unknown if name in solved), None):
        rest = _Form(form.unit, {n: p for n, p in form.unknown.items() if n != name})
        form = rest.times(solved[name], form.unknown[name])
    return form


class _Equations:
    """Forms that should be pure numbers."""

    def __init__(self, formula: Formula, known: Mapping[str, Unit]) -> None:
        self.formula, self.known = formula, known
        self.certain: list[_Form] = []
        self.likely: list[_Form] = []
        self.last: list[_Form] = []
        self.bases: dict[str, _Form] = {}

    def form(self, node: Node) -> _Form:
        match node:
            case Number():
                return _Form(_DEGREE, {}) if node.text.endswith("°") else _PURE
            case Name() if node.name in self.known:
                return _Form(Unit(self.known[node.name].powers), {})
            case Name() if node.name in CONSTANTS:
                return _Form(parse_unit(CONSTANTS[node.name].unit), {})
            case Name():
                return _Form(Unit(), {node.name: Fraction(1)})
            case Sum():
                return self._alike(children(node))
            case BinaryCall():
                both = self._alike(children(node))
                return _PURE if node.function == "atan2" else both
            case Product():
                whole = _PURE
                for power, part in node.parts:
                    whole = whole.times(self.form(part), power)
                unit = recognised(node, whole.unit)
                if unit != whole.unit and _RADIAN.powers[0] in unit.powers:
                    unit /= _RADIAN
                return _Form(unit, whole.unknown)
            case Power():
                return self._power(node)
            case Call():
                return self._call(node)
            case Reading():
                named = _Form(Unit(parse_unit(node.unit).powers), {})
                self.likely.append(self.form(node.argument).times(named, -1))
                return _PURE if node.function == "number" else named

    def _alike(self, parts: list[Node]) -> _Form:
        forms = [self.form(part) for part in parts if not _is_number(part)]
        numbers = [abs(constant(part) or 0) for part in parts if _is_number(part)]
        if not forms:
            return _PURE
        lead = next((form for form in forms if not form.unknown), forms[0])
        self.certain += [form.times(lead, -1) for form in forms]
        # The 1 of 1 + a·x is a pure number, but the 20 of x − 20 is in the unit of x.
        if numbers:
            (self.certain if 1 in numbers else self.likely).append(lead)
        if 1 in numbers and any(map(_has_number_with_unit, parts)) and lead.unit.dimensions:
            return _PURE
        if lead.unit.symbol == "°C" and any(abs(number - 273.1) < 0.11 for number in numbers):
            return _Form(single("K"), lead.unknown)
        return lead

    def _power(self, node: Power) -> _Form:
        base, value = self.form(node.base), constant(node.exponent)
        self.certain.append(self.form(node.exponent))
        ratio = Fraction(value or 0).limit_denominator(1000)
        if value is not None and abs(ratio - value) <= 1e-12 * abs(value) and abs(value) <= 12:
            return _PURE.times(base, ratio)
        # In xⁿ/(Kⁿ + xⁿ) both bases are divided by the same unit.
        like = self.bases.setdefault(self.formula.quote(node.exponent), base)
        self.likely.append(base.times(like, -1))
        self.last.append(base)
        return _PURE

    def _call(self, node: Call) -> _Form:
        argument = self.form(node.argument)
        match FUNCTIONS[node.function].kind:
            case "root":
                return _PURE.times(argument, Fraction(1, 2 if node.function == "sqrt" else 3))
            case "same":
                return argument
            case "logarithm":
                self.last.append(argument)
            case _:
                self.certain.append(argument)
        return _PURE
