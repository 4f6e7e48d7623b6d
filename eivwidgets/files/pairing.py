"""Which columns are uncertainties, and of which others."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from eivwidgets.files.fields import Field
from eivwidgets.files.u_names import Claim, claims_of
from eivwidgets.files.vocabulary import FILLER, NOT_A_SIZE, looks_like_unit, plain, words_of
from eivwidgets.propagation.units import difference_factor

# Alone, these letters are a voltage, a distance, an energy; with a name, they may be too.
_QUANTITIES = frozenset("UsSdDeE?")
_CAPITALS = frozenset("USDE")
_EXACT, _BY_CASE, _LOOSE = 3, 2, 1


@dataclass
class Pairing:
    """`pairs` gives each value column its uncertainty columns, all by index.

    `doubts` holds the columns that may be uncertainties, each with the reason why that is open.
    """

    claims: dict[int, Claim] = field(default_factory=dict)
    pairs: dict[int, list[int]] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)

    def add(self, value: Field, u: Field, claim: Claim) -> None:
        self.claims[u.index] = claim
        self.pairs.setdefault(value.index, []).append(u.index)

    def is_value(self, column: Field) -> bool:
        return column.index not in self.claims and column.index not in self.doubts


def pair_up(fields: Sequence[Field], values: Sequence[Field] = ()) -> Pairing:
    """Pair the columns by their names first, and those that name none by their position.

    `values` are known not to be uncertainties, whatever they are called.
    """
    claims = {
        f.index: []
        if f.holds == "times" or f.u is not None or f in values
        else claims_of(f.heading)
        for f in fields
    }
    targets = [f for f in fields if not _is_sure(claims[f.index]) and f.holds != "nothing"]
    keys = {f.index: _keys(f) for f in targets}
    pairing = Pairing()
    for column in fields:
        others = [f for f in targets if f is not column and f.index not in pairing.claims]
        _pair_by_name(column, claims, others, keys, pairing)
    for column in fields:
        own = [claim for claim in claims[column.index] if claim.may_stand_alone]
        if own and pairing.is_value(column) and column.index not in pairing.pairs:
            _pair_by_position(column, own[0], fields, claims, pairing)
    return pairing


def _is_sure(claims: Sequence[Claim]) -> bool:
    return any(not claim.symbol for claim in claims)


def _squeezed(text: str) -> str:
    return re.sub(r"[\s_.:,$\\{}()\[\]-]", "", text)


def _keys(column: Field) -> set[str]:
    """The names by which an uncertainty may call a column."""
    name = column.name
    stem, _, suffix = name.rpartition("_")
    names = {name, column.heading.text, column.heading.alias, name.rpartition(":")[2]}
    names |= {stem} if looks_like_unit(suffix) or plain(suffix) in FILLER | {"avg"} else set()
    return {_squeezed(name) for name in names} - {""}


def _likeness(target: str, column: Field, keys: set[str]) -> int:
    wanted = _squeezed(target)
    if not wanted:
        return 0
    if wanted in keys:
        return _EXACT
    if plain(wanted) in map(plain, keys):
        return _BY_CASE
    own, theirs = words_of(column.name), words_of(target)
    # A symbol beside the word ("Length L"), an initial, or an inflection ("oporu" of "opór").
    is_part = len(own) > 1 and (
        wanted in column.name.split() or (len(wanted) > 2 and set(theirs) <= set(own))
    )
    is_initial = len(column.name) > 3 and column.name.isalpha() and plain(wanted) == own[0][0]
    a, b = plain(wanted), "".join(own)
    shared = next((at for at in range(len(a)) if a[at] != b[at : at + 1]), len(a))
    is_stem = shared >= 3 and shared >= min(len(a), len(b)) - 2 and a.isalpha() and b.isalpha()
    return _LOOSE if is_part or is_initial or is_stem else 0


def is_relative(claim: Claim, u: Field, value: Field) -> bool:
    return claim.is_relative or (
        unit_of(claim, u) in ("%", "‰", "ppm") and not _converts(claim, u, value)
    )


def unit_of(claim: Claim, u: Field) -> str:
    """The unit of an uncertainty: its heading's, unless that turned out to name the quantity."""
    return claim.unit or (u.unit if u.is_share or u.unit not in u.heading.text else "")


def _converts(claim: Claim, u: Field, value: Field) -> bool:
    unit = unit_of(claim, u)
    return bool(unit and value.unit) and unit_factor(unit, value.unit) is not None


def unit_factor(unit: str, to: str) -> float | None:
    if unit in ("%", "‰") and to != unit:
        return None
    factor = difference_factor(unit, to)
    # Headings typed in capitals, or in none, still agree with each other.
    return 1.0 if factor is None and plain(unit) == plain(to) else factor


def units_agree(claim: Claim, u: Field, value: Field) -> bool:
    if not unit_of(claim, u) or not value.unit or is_relative(claim, u, value):
        return True
    return _converts(claim, u, value)


def _is_small(claim: Claim, u: Field, value: Field, share: float = 0.25) -> bool:
    """Whether a column has the size of an uncertainty of another."""
    sizes, values = (np.abs(f.values[np.isfinite(f.values)][:1000]) for f in (u, value))
    if not len(sizes) or not len(values):
        return True
    if 4 * (u.values[:1000] < 0).sum() > len(sizes):
        return False
    typical = float(np.sort(sizes)[len(sizes) // 2])
    if is_relative(claim, u, value):
        return typical <= 30
    factor = unit_factor(unit_of(claim, u), value.unit) if _converts(claim, u, value) else 1
    return typical * (factor or 1) <= share * float(values.max())


def _has_sibling(column: Field, claim: Claim, claims: dict[int, list[Claim]]) -> bool:
    """Whether another heading is marked in the same way, as dR is beside dL."""
    return any(
        other.symbol == claim.symbol
        and other.may_stand_alone
        and bool(other.target) == bool(claim.target)
        for index, theirs in claims.items()
        if index != column.index
        for other in theirs
    )


def _pair_by_name(
    column: Field,
    claims: dict[int, list[Claim]],
    others: Sequence[Field],
    keys: dict[int, set[str]],
    pairing: Pairing,
) -> None:
    matches = [
        (likeness, claim, other)
        for claim in claims[column.index]
        for other in others
        if (likeness := _likeness(claim.target, other, keys[other.index]))
        and (likeness > _LOOSE or claim.may_stand_alone or len(claim.target) > 3)
        # "SD" beside a column D is still a standard deviation, unless "SF" stands beside F.
        and not (
            claim.symbol
            and _is_sure(claims[column.index])
            and not _has_sibling(column, claim, claims)
        )
    ]
    if not matches or column.index in pairing.pairs:
        return
    best = max(likeness for likeness, _, _ in matches)
    matches = [match for match in matches if match[0] == best]
    matches = [m for m in matches if units_agree(m[1], column, m[2])] or matches
    # Of repeated headings, the nearest on the left is meant.
    _, claim, value = min(
        matches, key=lambda m: (m[2].index > column.index, abs(m[2].index - column.index))
    )
    is_tied = best == _LOOSE and len({m[2].index for m in matches}) > 1
    if claim.symbol:
        if not units_agree(claim, column, value):
            claims[column.index] = [] if best > _LOOSE else claims[column.index]
            return
        is_evident = best == _EXACT and claim.symbol not in _CAPITALS
        if not is_evident and not _is_small(claim, column, value):
            return
        # t and T are different quantities, so ΔT is not plainly that of t.
        is_tied |= (
            best == _BY_CASE
            and len(claim.target) == 1
            and claim.target not in "xyXY"
            and not _has_sibling(column, claim, claims)
        )
    if is_tied or (best == _LOOSE and value.index in pairing.pairs):
        return
    pairing.add(value, column, claim)


def _pair_by_position(
    column: Field,
    claim: Claim,
    fields: Sequence[Field],
    claims: dict[int, list[Claim]],
    pairing: Pairing,
) -> None:
    before = [
        f for f in fields if f.index < column.index and pairing.is_value(f) and f.holds != "nothing"
    ]
    values = [
        f for f in fields if pairing.is_value(f) and (f in before or not _is_marked(f, claims))
    ]
    left = before[-1] if before else None
    has_sibling = _has_sibling(column, claim, claims)
    axis = plain(claim.target)
    if set(words_of(claim.target)) & NOT_A_SIZE:
        pairing.claims[column.index] = claim
    elif axis in ("x", "y") and (not claim.symbol or claim.symbol in "uσ" or has_sibling):
        owner = values["xy".index(axis)] if len(values) == 2 else None
        if (
            owner
            and owner is not column
            and units_agree(claim, column, owner)
            and (not claim.symbol or _is_small(claim, column, owner))
        ):
            pairing.add(owner, column, claim)
        elif not claim.symbol or len(before) >= 2:
            pairing.doubts[column.index] = f"no column is called {claim.target}"
    elif not claim.symbol:
        if doubt := _why_not_left(column, claim, left, pairing):
            pairing.doubts[column.index] = doubt
        elif left:
            pairing.add(left, column, claim)
    elif left and units_agree(claim, column, left):
        _pair_symbol(column, claim, left, len(before), fields, claims, pairing)


def _is_marked(column: Field, claims: dict[int, list[Claim]]) -> bool:
    """Whether a heading that is not yet judged is likely to be an uncertainty."""
    return any(
        claim.may_stand_alone and (claim.target or claim.symbol not in _QUANTITIES)
        for claim in claims[column.index]
    )


def _why_not_left(column: Field, claim: Claim, left: Field | None, pairing: Pairing) -> str:
    if left is None:
        return "it names no column, and has none on its left"
    if not units_agree(claim, column, left):
        return f"it names no column, and its unit is not that of {left.label} on its left"
    if len(claim.target) == 1 == len(left.name) and plain(claim.target) != plain(left.name):
        return f"no column is called {claim.target}"
    if left.index in pairing.pairs and not is_relative(claim, column, left):
        # In "x, y, error, error" the first need not be that of y either.
        return f"it names no column, and {left.label} on its left has one already"
    return ""


def _pair_symbol(
    column: Field,
    claim: Claim,
    left: Field,
    values_before: int,
    fields: Sequence[Field],
    claims: dict[int, list[Claim]],
    pairing: Pairing,
) -> None:
    """Judge a heading such as σ or dR, which names no column and may be a quantity itself."""
    has_sibling = _has_sibling(column, claim, claims)
    is_repeated = sum(f.name == column.name for f in fields) > 1
    if not claim.target and claim.symbol in _QUANTITIES and not is_repeated:
        return
    # Beside v or w, u is an object's distance or a component of a velocity.
    is_of_a_set = column.name == "u" and any(f.name in ("v", "w") for f in fields)
    if not is_repeated and (
        is_of_a_set
        or (looks_like_unit(column.unit) and not left.unit and not is_relative(claim, column, left))
    ):
        return
    # A symbol can stand for a word, as R does for Widerstand, but not for another symbol.
    fits_left = not claim.target or len(left.name) > 3 or not left.name
    is_small = _is_small(claim, column, left)
    later = [f for f in fields if f.index > column.index and not _is_marked(f, claims)]
    if values_before + len(later) < 2:
        return
    is_backed = has_sibling or not claim.target or _converts(claim, column, left)
    # Where it would otherwise be y, it has to be plainly small.
    is_backed &= has_sibling or values_before > 1 or _is_small(claim, column, left, 0.05)
    if is_small and fits_left and is_backed and left.index not in pairing.pairs:
        pairing.add(left, column, claim)
    elif is_small and (
        fits_left or claim.symbol in "uσ" or plain(claim.target) == plain(left.name)
    ):
        pairing.doubts[column.index] = "it may as well be a quantity of its own"
    elif values_before >= 2 and not claim.target and claim.symbol in "uσ":
        pairing.doubts[column.index] = f"it is large for one of {left.label}"
