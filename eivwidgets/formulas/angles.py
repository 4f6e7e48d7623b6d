"""A bare number that stands for an angle is in radians, unless it looks like degrees."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from eivwidgets.formulas.evaluation import value_of
from eivwidgets.formulas.factors import constant, has_pi
from eivwidgets.formulas.rewrite import Wrap, in_call
from eivwidgets.formulas.terms import Context, Term
from eivwidgets.formulas.tree import Name, Node, Number, Product, Sum, names_under, walk
from eivwidgets.units.algebra import single

RADIAN, DEGREE = single("rad"), single("°")
_ANGLE = re.compile("(?i)[θφϕ]|theta|phi|angle")


def fork_angles(context: Context, parts: Iterable[Node], is_open: bool) -> None:
    for typed in parts:
        is_number = isinstance(typed, Number)
        other = Wrap(typed.span, "", "°") if is_number else in_call(typed, "quantity", DEGREE)
        taken = in_call(typed, "quantity", RADIAN)
        context.fork("meaning.angle_in_radians", typed, [taken], [other], is_open)


def fork_argument(context: Context, term: Term) -> None:
    """For what stands under sin, cos or tan."""
    typed = term.typed
    if has_pi(typed) or any(symbol in ("°", "rad") for symbol, _ in term.unit.powers):
        return
    if (value := constant(typed)) is not None and not term.unit:
        fork_angles(context, [typed], looks_like_degrees(value))
    elif isinstance(typed, Product) and any(p > 0 and constant(n) == 360 for p, n in typed.parts):
        fork_angles(context, [typed], True)
    elif _is_linear_in_bare_names(context, typed):
        fork_angles(context, [typed], _passes_a_turn(context, term))


def fork_arc(context: Context, whole: Term, factors: Sequence[Term]) -> None:
    """For r·θ, where only its name says that θ is an angle."""
    if not whole.unit.dimensions or any(factor.is_bare for factor in factors):
        return
    for factor in factors:
        name = factor.typed
        if isinstance(name, Name) and not factor.unit and _ANGLE.match(context.title(name)):
            fork_angles(context, [name], _passes_a_turn(context, factor))


def looks_like_degrees(value: float) -> bool:
    return abs(value) > math.tau or (value.is_integer() and abs(value) >= 4)


def _is_linear_in_bare_names(context: Context, typed: Node) -> bool:
    """As (A + D)/2 is. ω·t and x/L are phases, which nobody has in degrees."""
    for node in walk(typed):
        if not isinstance(node, Number | Name | Sum | Product):
            return False
        if isinstance(node, Name) and context.unit_of(node):
            return False
        if isinstance(node, Product) and sum(bool(names_under(n)) for _, n in node.parts) > 1:
            return False
    return True


def _passes_a_turn(context: Context, term: Term) -> bool:
    names = names_under(term.node)
    sizes = [np.abs(context.values[name]) for name in names if name in context.values]
    if not sizes or any(np.any(size > 360) for size in sizes):
        return False
    # Beside an angle that is given in degrees, less is enough.
    turn = math.pi / 2 if DEGREE in context.units.values() else math.tau
    if len(sizes) == len(names):
        whole = np.abs(value_of(term.node, context.values))
        if not np.any(whole > turn / 2) or np.any(whole > 720):
            return False
    return any(np.any(size > turn) for size in sizes)
