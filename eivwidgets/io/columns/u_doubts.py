"""Doubts about a column that is taken for an uncertainty, and about one that is not."""

import math

from eivwidgets.io.columns import behaviour
from eivwidgets.io.columns.axis_doubts import RoleCase, with_numbers
from eivwidgets.io.columns.field import Field
from eivwidgets.io.columns.objections import deviation_of, may_hold_u
from eivwidgets.io.columns.pair import Pair
from eivwidgets.io.questions import choice
from eivwidgets.io.vocabulary import LIMIT, NOT_A_SIZE, SHARED, looks_like_unit, words_of
from eivwidgets.messages import Doubt, Mend, Message


def u_doubts(case: RoleCase) -> list[Message]:
    found: list[Message | None] = []
    lacking = {}
    for axis in "xy":
        value = case.roles.chosen[axis]
        if pair := case.roles.u_of.get(value):
            found.append(_of_taken(case, pair, axis) or _of_its_scale(case, pair, axis))
        has_u = pair or value.u is not None or value in case.roles.repeats.values()
        if not has_u and getattr(case.options, f"u{axis}") is None:
            lacking[axis] = value
    found.append(_named_but_unused(case, lacking) or _alike_but_unused(case, lacking))
    if rho := case.roles.maybe_rho:
        found.append(case.doubt("rho", rho, [case.use(rho=rho), choice("keep", {"rho": False})]))
    return [message for message in found if message]


def _says(column: Field, value: Field, vocabulary: frozenset[str]) -> bool:
    return bool((set(words_of(column.name)) - set(words_of(value.name))) & vocabulary)


def _of_taken(case: RoleCase, pair: Pair, axis: str) -> Doubt | None:
    """Whether it is an uncertainty at all, unless the user has said so."""
    role, u, symbol = f"u{axis}", pair.u, pair.claim.symbol
    if getattr(case.options, role) is not None or getattr(case.options, f"k{axis}"):
        return None
    mends = [choice("no_u", {role: False}), choice("keep", case.selecting(**{role: u}))]
    if between := deviation_of(pair, case.roles.values):
        return case.doubt("difference", u, mends, between=[column.label for column in between])
    # Sr, Dy, Ex and U_R are as well an element, a component or a voltage.
    is_capital = symbol[:1].isascii() and symbol[:1].isupper() and u in case.roles.lone
    is_in_capitals = all(f.heading.text.isupper() for f in case.fields) and len(u.name) > 3
    # A dP that is as large as P is a difference of pressures.
    is_large = symbol in ("d", "Δ") and u in case.roles.lone and not pair.is_small()
    if not is_large and (not is_capital or is_in_capitals):
        return None
    if axis == "x" and u.index < case.y.index and case.options.y is None:
        mends[0] = choice("roles_no_u", {**case.selecting(y=u), role: False}, column=u.label)
    if symbol == "U":
        mends.insert(1, _divided(axis, 2, "expanded"))
    values = {"file": case.file, "column": with_numbers(u), "label": u.label}
    return Doubt("read.uncertainty_reading.or_quantity", values, mends, value=pair.value.label)


def _divided(axis: str, k: float, name: str) -> Mend:
    return choice(name, {f"k{axis}": k})


def _of_its_scale(case: RoleCase, pair: Pair, axis: str) -> Message | None:
    """Whether it is the standard uncertainty of each point, in the unit that it is taken in."""
    u, value = pair.u, pair.value
    values = {"file": case.file, "column": with_numbers(u), "label": u.label, "value": value.label}
    keep = _divided(axis, 1, "keep")
    is_open = getattr(case.options, f"k{axis}") is None
    if is_open and pair.claim.coverage > 1:
        mends = [_divided(axis, 1, "standard"), _divided(axis, pair.claim.coverage, "keep")]
        return Message("read.uncertainty_reading.divided", values, mends, k=pair.claim.coverage)
    if is_open and _says(u, value, LIMIT):
        limit = _divided(axis, round(math.sqrt(3), 4), "limit")
        first = behaviour.judged(u)[0][:3] / math.sqrt(3)
        return Doubt("read.uncertainty_reading.limit", values, [limit, keep], numbers=first)
    is_expanded = pair.claim.symbol == "U" and not value.heading.text.isupper()
    if is_open and is_expanded and getattr(case.options, f"u{axis}") is None:
        mends = [_divided(axis, 2, "expanded"), keep]
        return Doubt("read.uncertainty_reading.expanded", values, mends)
    if is_open and value.is_share and not (pair.unit or pair.is_relative) and pair.is_small(0.003):
        mends = [_divided(axis, 0.01, "fractions"), keep]
        return Doubt("read.uncertainty_reading.fraction", values, mends)
    if _says(u, value, SHARED):
        return Message("read.uncertainty_reading.shared", values)
    if pair.unit in ("‰", "ppm") and not pair.value_unit and not pair.claim.is_relative:
        return Message("read.uncertainty_reading.share", values, unit=pair.unit)
    if looks_like_unit(pair.unit) and not pair.value_unit and not pair.is_relative:
        return Message("read.uncertainty_reading.unit", values, unit=pair.unit)
    return None


def _named_but_unused(case: RoleCase, lacking: dict[str, Field]) -> Doubt | None:
    """A variance, a weight or the like, from which only a formula can make a u."""
    for axis, value in lacking.items():
        for column in case.unused:
            if held := may_hold_u(column, value, axis):
                mends = [Mend("read.advice.state_u"), choice("keep", {f"u{axis}": False})]
                return case.doubt(held, column, mends, value=value.label, name=value.name)
    return None


def _alike_but_unused(case: RoleCase, lacking: dict[str, Field]) -> Doubt | None:
    unused = [
        f
        for f in (*case.unused, *case.roles.unplaced[:10])
        if not set(words_of(f.name)) & NOT_A_SIZE and f.name not in ("n", "N")
    ]
    if not (lacking and unused):
        return None
    x, y = case.x, case.y
    scatter = behaviour.scatter_of(y, x)
    of_y = [f for f in unused if "y" in lacking and behaviour.behaves_like_u(f, y, scatter)]
    of_x = [f for f in unused if "x" in lacking and behaviour.behaves_like_u(f, x)]
    # With no fellow for y, only its place or its unit makes a column that of x.
    if not of_y:
        uy = case.roles.chosen.get("uy")
        places = (x.index + 1, uy.index - 1, uy.index + 1) if uy else (x.index + 1,)
        of_x = [f for f in of_x if f.unit or f.index in places]
    if x.holds == "times":
        of_x = []
    readings: list[dict[str, Field]] = []
    both = [{"ux": a, "uy": b} for a in of_x[:2] for b in of_y[:2] if a is not b]
    readings += sorted(both, key=lambda own: own["ux"].index > own["uy"].index)[:1]
    readings += [{"uy": column} for column in ([readings[0]["uy"]] if both else of_y[:2])]
    readings += [{"ux": column} for column in of_x[:1] if not both]
    if not readings:
        return None
    mends = [case.use(**reading) for reading in readings]
    # Whichever is chosen, the other columns are then known to be none.
    without = {f"u{axis}": False for axis in lacking}
    mends = [Mend(m.key, m.action, {**without, **m.arguments}, m.values) for m in mends]
    column = readings[0].get("uy") or readings[0]["ux"]
    return case.doubt("like_u", column, [*mends, choice("keep", without)])
