"""Which columns are uncertainties, and of which others.

A heading that says so in a word, or as u(L), is one. A heading marked by a letter, such as dL or σ,
may be a quantity of its own, and needs more: a column of that name, a unit that agrees, a small
size, or a sibling that is marked alike.
"""

from collections import Counter
from collections.abc import Sequence

from eivwidgets.io.columns.behaviour import behaves_like_u
from eivwidgets.io.columns.claims import Claim, claims_of
from eivwidgets.io.columns.field import Field
from eivwidgets.io.columns.likeness import Likeness, likeness, names_of, squeezed
from eivwidgets.io.columns.objections import is_change
from eivwidgets.io.columns.pair import Pair
from eivwidgets.io.vocabulary import NOT_A_SIZE, looks_like_unit, plain, words_of
from eivwidgets.messages import Message
from eivwidgets.units import is_known

# Alone, these letters are a voltage, a distance, an energy. With a name, the capitals may be too.
_QUANTITIES = frozenset("UsSdDeE?")
_CAPITALS = frozenset("USDE")
_USUAL = ("u", "σ")
_PLAINLY_SMALL = 0.05
_NEIGHBOURS = 12


class Partners:
    """`pairs` holds the uncertainty columns, and `doubts` those that may be such, with the reason.

    The columns in `values` are known not to be uncertainties, whatever they are called.
    """

    def __init__(self, fields: Sequence[Field], values: Sequence[Field] = ()) -> None:
        self.pairs: dict[Field, Pair] = {}
        self.doubts: dict[Field, Message] = {}
        self.ignored: set[Field] = set()
        self._owners: set[Field] = set()
        self._fields = fields
        self._claims = {
            f: [] if f.holds == "times" or f.u is not None or f in values else claims_of(f.heading)
            for f in fields
        }
        for field in _of_a_family(fields):
            self._claims[field] = [claim for claim in self._claims[field] if not claim.symbol]
        self._markings = Counter(
            marking
            for claims in self._claims.values()
            for marking in {_marking(claim) for claim in claims if claim.may_stand_alone}
        )
        self._names = {
            f: names_of(f.heading) for f in fields if not self._is_sure(f) and f.holds != "nothing"
        }
        self._called: dict[str, list[Field]] = {}
        for field, names in self._names.items():
            for name in set(map(plain, names)):
                self._called.setdefault(name, []).append(field)
        for step in (self._pair_by_name, self._pair_by_position):
            for at, field in enumerate(fields):
                if self._claims[field] and self.is_value(field) and field not in self._owners:
                    step(field, at)

    def is_value(self, column: Field) -> bool:
        return not (column in self.pairs or column in self.doubts or column in self.ignored)

    def has_u(self, column: Field) -> bool:
        return column in self._owners or column.u is not None

    def _add(self, pair: Pair) -> None:
        self.pairs[pair.u] = pair
        self._owners.add(pair.value)

    def _is_sure(self, column: Field) -> bool:
        return any(not claim.symbol for claim in self._claims[column])

    def has_sibling(self, claim: Claim) -> bool:
        """Whether another heading is marked in the same way, as dR is beside dL."""
        return self._markings[_marking(claim)] > claim.may_stand_alone

    def _is_marked(self, column: Field) -> bool:
        """Whether a heading that is not yet judged is likely to be an uncertainty."""
        return any(
            claim.may_stand_alone and (claim.target or claim.symbol not in _QUANTITIES)
            for claim in self._claims[column]
        )

    def _left_of(self, at: int) -> list[Field]:
        """The nearest value columns on the left, the nearest last."""
        near = self._fields[max(0, at - _NEIGHBOURS) : at]
        return [f for f in near if self.is_value(f) and f.holds != "nothing"]

    def _named(self, column: Field, at: int) -> tuple[Likeness, list[Pair]]:
        """The columns that a heading names best."""
        near = self._fields[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS]
        found: dict[Likeness, list[Pair]] = {Likeness.NONE: []}
        for claim in self._claims[column]:
            if not self._may_name(column, claim, at):
                continue
            same = self._called.get(plain(squeezed(claim.target)), [])
            for other in dict.fromkeys([*near, *same[: 2 * _NEIGHBOURS]]):
                if other is column or other not in self._names or not self.is_value(other):
                    continue
                level = likeness(claim.target, other.name, self._names[other])
                pair = Pair(column, claim, other)
                is_word = claim.may_stand_alone or len(claim.target) > 3
                if level > Likeness.LOOSE or (level and is_word and pair.units_agree):
                    found.setdefault(level, []).append(pair)
        best = max(found)
        return best, [pair for pair in found[best] if pair.units_agree] or found[best]

    def _may_name(self, column: Field, claim: Claim, at: int) -> bool:
        # "SD" beside a column D is still a standard deviation, unless "SF" stands beside F.
        if claim.symbol and self._is_sure(column) and not self.has_sibling(claim):
            return False
        if claim.target != column.unit or not looks_like_unit(column.unit):
            return bool(claim.target)
        # Beside a column called m, the m of "s (m)" or "error (m)" may still be metres.
        if claim.symbol in _QUANTITIES:
            return self.has_sibling(claim)
        left = self._left_of(at)[-1:]
        return not (left and Pair(column, Claim("", unit=column.unit), left[0]).factor)

    def _pair_by_name(self, column: Field, at: int) -> None:
        level, pairs = self._named(column, at)
        if level == Likeness.LOOSE:
            pairs = [pair for pair in pairs if pair.value not in self._owners]
            pairs = [pair for pair in pairs if pair.value.index < column.index] or pairs
        if not pairs:
            return
        # Of repeated headings, the nearest on the left is meant.
        pair = min(
            pairs, key=lambda p: (p.value.index > column.index, abs(p.value.index - column.index))
        )
        claim = pair.claim
        if claim.symbol and not pair.units_agree:
            self._claims[column] = []
            if not (is_known(pair.unit) and is_known(pair.value.unit)):
                self.doubts[column] = Message("read_errors.but.unit", value=pair.value.label)
            return
        if is_change(pair):
            self._claims[column] = []
            return
        is_evident = level == Likeness.EXACT and claim.symbol not in _CAPITALS
        # t and T are different quantities, so ΔT is not plainly that of t.
        is_other_letter = level == Likeness.BUT_FOR_CASE and len(claim.target) == 1
        is_other_letter &= claim.target not in "xyXY"
        has_sibling = self.has_sibling(claim)
        if has_sibling and claim.may_stand_alone and level > Likeness.LOOSE:
            is_evident |= not is_other_letter
        if claim.symbol and not is_evident and not pair.is_small():
            return
        if claim.symbol and is_other_letter and not has_sibling:
            return
        if level == Likeness.LOOSE and len({pair.value for pair in pairs}) > 1:
            self.doubts[column] = Message("read_errors.but.several", target=claim.target)
        else:
            self._add(pair)

    def _pair_by_position(self, column: Field, at: int) -> None:
        claim = next((claim for claim in self._claims[column] if claim.may_stand_alone), None)
        before = self._left_of(at)
        if claim is None or self._pair_by_axis(column, claim, at):
            return
        if set(words_of(claim.target)) & NOT_A_SIZE:
            self.ignored.add(column)
        elif claim.symbol:
            if before and Pair(column, claim, before[-1]).units_agree:
                self._pair_symbol(Pair(column, claim, before[-1]), at)
        elif not before:
            # Such as "Std conc": a first column that grows as no uncertainty does is a value.
            after = self._unmarked_after(at)
            if claim.target and after and not Pair(column, claim, after[0]).is_small():
                return
            self.doubts[column] = Message("read_errors.but.first")
        elif doubt := self._why_not(Pair(column, claim, before[-1])):
            self.doubts[column] = doubt
        else:
            self._add(Pair(column, claim, before[-1]))

    def _unmarked_after(self, at: int) -> list[Field]:
        near = self._fields[at + 1 : at + _NEIGHBOURS]
        return [f for f in near if self.is_value(f) and not self._is_marked(f)]

    def _pair_by_axis(self, column: Field, claim: Claim, at: int) -> bool:
        """Judge "ux" or "y error" where no column is called x or y. False leaves it open."""
        axis = plain(claim.target)
        is_backed = claim.symbol in ("", *_USUAL) or self.has_sibling(claim)
        if axis not in ("x", "y") or not is_backed:
            return False
        before = self._left_of(at)
        values = before + self._unmarked_after(at)
        if len(values) == 2:
            pair = Pair(column, claim, values["xy".index(axis)])
            if (
                pair.units_agree
                and not self.has_u(pair.value)
                and (not claim.symbol or pair.is_small())
            ):
                self._add(pair)
            return column in self.pairs
        if not claim.symbol or len(before) >= 2:
            self.doubts[column] = Message("read_errors.but.absent", target=claim.target)
        return column in self.doubts

    def _why_not(self, pair: Pair) -> Message | None:
        target, left = pair.claim.target, pair.value
        if not pair.units_agree:
            return Message("read_errors.but.left_unit", value=left.label)
        if len(target) == 1 == len(left.name) and plain(target) != plain(left.name):
            return Message("read_errors.but.absent", target=target)
        if left in self._owners and not pair.is_relative:
            # In "x, y, error, error" the first need not be that of y either.
            return Message("read_errors.but.left_taken", value=left.label)
        return None

    def _is_quantity(self, pair: Pair) -> bool:
        """Whether a heading such as s, u or σ is plainly a quantity of its own."""
        column, claim = pair.u, pair.claim
        if sum(f.name == column.name for f in self._fields) > 1:
            return False
        # Beside v or w, u is an object's distance or a component of a velocity.
        is_of_a_set = column.name == "u" and any(f.name in ("v", "w") for f in self._fields)
        has_other_unit = looks_like_unit(column.unit) and not (pair.value.unit or pair.is_relative)
        return (not claim.target and claim.symbol in _QUANTITIES) or is_of_a_set or has_other_unit

    def _pair_symbol(self, pair: Pair, at: int) -> None:
        """Judge a heading such as σ or dR that names no column, by the column on its left."""
        claim, left = pair.claim, pair.value
        before = len(self._left_of(at))
        if self._is_quantity(pair) or is_change(pair) or before + len(self._unmarked_after(at)) < 2:
            return
        if claim.symbol.istitle() and len(claim.symbol) == 2 and claim.symbol.isascii():
            if behaves_like_u(pair.u, left) or self.has_sibling(claim):
                self._add(pair)
            return
        # A symbol can stand for a word, as R does for Widerstand, but not for another symbol.
        fits = not claim.target or len(left.name) > 3 or not left.name
        # The y of "t, V, dy" is the axis, unless the columns are coordinates.
        is_axis = claim.target == "y" and before == 2 and plain(left.name) not in ("x", "z")
        if is_axis and left not in self._owners and pair.is_small():
            self._add(pair)
            return
        if self.has_sibling(claim) and not claim.target and claim.symbol not in _QUANTITIES:
            is_backed = pair.is_small(1)
        elif self.has_sibling(claim) or (not claim.target and before > 1):
            is_backed = pair.is_small()
        else:
            is_backed = bool(not claim.target or pair.factor) and pair.is_small(_PLAINLY_SMALL)
        if fits and is_backed and left not in self._owners:
            self._add(pair)
        elif pair.is_small():
            if fits or claim.symbol in _USUAL or plain(claim.target) == plain(left.name):
                self.doubts[pair.u] = Message("read_errors.but.quantity")
        elif before > 1 and not claim.target and claim.symbol in _USUAL:
            self.doubts[pair.u] = Message("read_errors.but.large", value=left.label)


def _of_a_family(fields: Sequence[Field]) -> list[Field]:
    """Beside I_cold, and with no column called cold, U_cold is a quantity too."""
    parts = {field: field.name.partition("_") for field in fields}
    names = {field.name for field in fields}
    indices = {
        index for head, _, index in parts.values() if index and head not in _QUANTITIES
    } - names
    return [f for f, (head, _, index) in parts.items() if head in _CAPITALS and index in indices]


def _marking(claim: Claim) -> tuple[str, bool]:
    return claim.symbol, bool(claim.target)
