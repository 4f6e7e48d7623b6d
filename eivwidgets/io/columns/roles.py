"""Which column is x, which is y, and which hold their uncertainties."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from eivwidgets.io.columns.claims import Claim, claims_of
from eivwidgets.io.columns.field import Field
from eivwidgets.io.columns.likeness import names_of, squeezed
from eivwidgets.io.columns.objections import objection
from eivwidgets.io.columns.pair import Pair
from eivwidgets.io.columns.partners import Partners
from eivwidgets.io.columns.repeats_and_runs import repeats_among
from eivwidgets.io.columns.selectors import matching
from eivwidgets.io.read_options import ROLES, ReadOptions
from eivwidgets.io.vocabulary import CORRELATION, COVARIANCE, READING, ROW_NUMBER, plain, words_of
from eivwidgets.messages import Message

_PLACEHOLDER = re.compile(r"(?:col|column|spalte|colonne|field|var|unnamed:)[ _]?\d+|\d?", re.I)
# These reasons to doubt a column hold wherever it stands.
_OF_ANY_PLACE = ("read_errors.but.several", "read_errors.but.absent")


@dataclass
class Roles:
    """`chosen` maps "x", "y", "ux", "uy" and "rho" to columns; a role with none is absent.

    With a `question`, they are only a guess. `u_of` has every value column that has a column of
    uncertainties, used or not. `rejected` columns are the uncertainties of something else.
    `repeats` maps further readings to the first. `lone` uncertainties have no column marked alike,
    `unplaced` ones may be of any column,
    and `maybe_rho` is an unused column that may hold correlations.
    """

    chosen: dict[str, Field] = field(default_factory=dict)
    u_of: dict[Field, Pair] = field(default_factory=dict)
    values: list[Field] = field(default_factory=list)
    row_numbers: list[Field] = field(default_factory=list)
    rejected: set[Field] = field(default_factory=set)
    repeats: dict[Field, Field] = field(default_factory=dict)
    lone: set[Field] = field(default_factory=set)
    unplaced: list[Field] = field(default_factory=list)
    is_covariance: bool = False
    maybe_rho: Field | None = None
    question: Message | None = None

    def ask(self, reason: str, **values: object) -> None:
        self.question = self.question or Message(f"read_errors.open.{reason}", values)

    def reject(self, column: Field, reason: Message) -> None:
        self.rejected.add(column)
        self.ask("unusable", why=reason)

    @property
    def axes(self) -> list[Field]:
        return [self.chosen[axis] for axis in "xy" if axis in self.chosen]


def find_roles(fields: Sequence[Field], options: ReadOptions) -> Roles:
    roles = Roles()
    for role in ROLES:
        selector = getattr(options, role)
        if selector is not None and selector is not False:
            _select(roles, fields, role, selector)
    given = set(roles.chosen.values())
    numeric = [f for f in fields if f.holds != "text" or f in given]
    roles.row_numbers = [f for f in _row_numbers(numeric) if f not in given]
    usable = [f for f in numeric if f not in roles.row_numbers]
    rho = next((f for f in usable[: 10 * len(ROLES)] if _says_correlation(f, usable)), None)
    rho = None if rho in roles.axes or len(usable) < 3 else rho
    partners = Partners([f for f in usable if f is not rho], roles.axes)
    rho = rho or _bare_rho(usable, partners)
    roles.values = [
        f
        for f in usable
        if f in roles.axes
        or (partners.is_value(f) and f.holds != "nothing" and f not in given and f is not rho)
    ]
    if options.repeats:
        roles.repeats = repeats_among(roles.values, must_agree=False)
        roles.repeats = {own: first for own, first in roles.repeats.items() if own not in given}
        if not roles.repeats:
            roles.ask("no_repeats")
    _choose_axes(roles, fields)
    loose = [
        u
        for u, pair in partners.pairs.items()
        if pair.claim.target and not _is_by_name(pair) and pair.value not in roles.axes
    ]
    roles.unplaced = [column for column in (*loose, *partners.doubts) if column not in given]
    roles.lone = {u for u, pair in partners.pairs.items() if not partners.has_sibling(pair.claim)}
    _choose_uncertainties(roles, partners, options, given)
    if options.ux is None or options.uy is None:
        _ask_about_doubts(roles, partners, given)
    is_u_refused = options.ux is False or options.uy is False
    if rho and options.rho is None and rho not in given and not is_u_refused:
        _choose_rho(roles, rho)
    roles.is_covariance = "rho" in roles.chosen and _says_covariance(roles.chosen["rho"], usable)
    return roles


def _select(roles: Roles, fields: Sequence[Field], role: str, selector: str | int) -> None:
    found = matching(fields, selector)
    given = {role: selector}
    if len(found) > 1:
        roles.ask("several", given=given, n=len(found))
    elif not found:
        if not (role in ROLES[2:] and plain(str(selector)) in ("none", "false")):
            roles.ask("absent", given=given)
    elif found[0] in roles.axes:
        roles.ask("twice", given=given)
    else:
        roles.chosen[role] = found[0]


def _steps(column: Field) -> np.ndarray | None:
    """From each number to the next, if all are whole."""
    values = column.values[~np.isnan(column.values)]
    is_whole = column.holds == "numbers" and len(values) > 0 and (values == np.rint(values)).all()
    return np.diff(values) if is_whole else None


def _is_index(column: Field) -> bool:
    """Whether a column counts rows, of which a filter may have left some out."""
    steps = _steps(column)
    return steps is not None and bool((steps > 0).all() and (not len(steps) or (steps == 1).any()))


def _numbers_rows(column: Field, others: int) -> bool:
    """Whether a heading says that its column numbers rows or runs, and the cells bear that out."""
    # Without its accent, the Czech č. would be the c of a concentration.
    text = re.sub(r"(?i)\bč\b", "no", column.heading.text)
    words = [word for word in words_of(text) if word not in ("0", "1", "de", "of")]
    has_unit = column.unit and not re.fullmatch("#|no.?|nr.?", column.unit, re.IGNORECASE)
    says_so = set(words) <= ROW_NUMBER or "".join(words) in ROW_NUMBER or words[-1] == "id"
    # With its point, n is short for "number".
    says_so |= plain(column.heading.text) == "n."
    says_so |= others > 1 and text.rstrip(")]").endswith("#") and _is_index(column)
    if not words or has_unit or not says_so:
        return False
    if set(words) <= READING:
        return _is_index(column)
    return _is_index(column) or (
        others > 1 and (_steps(column) is not None or bool(column.problem))
    )


def _row_numbers(numeric: Sequence[Field]) -> list[Field]:
    """The leading columns that only number the rows, or the runs."""
    has_header = any(f.heading.text for f in numeric)
    for at, column in enumerate(numeric[:-1]):
        is_index = has_header and not column.heading.text and _is_index(column)
        if not is_index and not _numbers_rows(column, len(numeric) - at - 1):
            return list(numeric[:at])
    return list(numeric[:-1])


def _stems(column: Field, usable: Sequence[Field]) -> tuple[str, set[str]]:
    """A heading's letters, and what is left of them without the names of two columns."""
    key = "".join(words_of(column.name if "cov" in column.name.lower() else column.heading.text))
    names = [plain(f.name) for f in usable[:6] if f is not column]
    pairs = {"xy", "yx", *(a + b for a in names for b in names if a and b and a != b)}
    return key, {
        cut(key, pair) for pair in pairs for cut in (str.removesuffix, str.removeprefix)
    } - {key}


def _says_covariance(column: Field, usable: Sequence[Field]) -> bool:
    key, stems = _stems(column, usable)
    return bool({key, *stems} & COVARIANCE)


def _says_correlation(column: Field, usable: Sequence[Field]) -> bool:
    """As "corr", "rXY", "xycov" and, beside L and R, "rho(L,R)" do."""
    key, stems = _stems(column, usable)
    says_so = key in CORRELATION or bool(stems & (CORRELATION | {"rho", "ρ", "r"}))
    return says_so or (len(usable) > 4 and _says_covariance(column, usable))


def _bare_rho(usable: Sequence[Field], partners: Partners) -> Field | None:
    """A column headed rho or r is a density or a radius, unless all else speaks against that."""
    values = [f for f in usable if partners.is_value(f)]
    if all(map(partners.has_u, values[:2])):
        for column in values[2:]:
            in_range = 2 * (np.abs(column.values) > 1).sum() < len(column.values)
            is_symbol = plain(column.heading.text) in ("rho", "ρ", "r")
            if is_symbol and in_range and not column.unit and not partners.has_u(column):
                return column
    return None


def is_unnamed(column: Field) -> bool:
    return _PLACEHOLDER.fullmatch(column.heading.text) is not None


def _choose_axes(roles: Roles, fields: Sequence[Field]) -> None:
    defaults = [role for role in "xy" if role not in roles.chosen]
    for role in defaults:
        free = [f for f in roles.values if f not in roles.axes and f not in roles.repeats]
        # One date for all rows is a note, and a time is rarely what depends on x.
        likely = [f for f in free if f.holds != "times" or (role == "x" and _varies(f))]
        if likely or free:
            roles.chosen[role] = (likely or free)[0]
    if len(roles.axes) < 2:
        roles.ask("too_few")
    elif len(roles.values) - len(roles.repeats) > 2 and defaults:
        if all(map(is_unnamed, roles.values)):
            roles.ask("unnamed", n=len(roles.values))
        for column in (roles.chosen[role] for role in defaults):
            is_first = column is fields[0]
            if not column.heading.text and (not is_first or _steps(column) is not None):
                roles.ask("no_heading", column=column.label)


def _varies(times: Field) -> bool:
    values = times.values[~np.isnan(times.values)]
    return times.problem is not None or len(values) < 2 or bool((values != values[0]).any())


def _choose_uncertainties(
    roles: Roles, partners: Partners, options: ReadOptions, given: set[Field]
) -> None:
    found: dict[Field, list[Pair]] = {}
    for pair in partners.pairs.values():
        if pair.u not in given:
            found.setdefault(pair.value, []).append(pair)
    for value in roles.values:
        role = next((f"u{axis}" for axis in "xy" if roles.chosen.get(axis) is value), "")
        if not role or getattr(options, role) is None:
            if value.u is None and value in found:
                _choose_u(roles, role, found[value], bool(role and getattr(options, f"k{role[1]}")))
        elif column := roles.chosen.get(role):
            claims = [partners.pairs[column].claim] if column in partners.pairs else []
            claims += [*claims_of(column.heading), Claim("", unit=column.unit)]
            roles.u_of[value] = Pair(column, claims[0], value)


def _is_by_name(pair: Pair) -> bool:
    return squeezed(pair.claim.target) in names_of(pair.value.heading)


def _choose_u(roles: Roles, role: str, pairs: list[Pair], has_k: bool) -> None:
    """`role` is "ux" or "uy", or empty for a column that is no axis."""
    pairs = [pair for pair in pairs if pair.u.holds != "nothing"] or pairs
    # A relative uncertainty beside an absolute one says the same again.
    pairs = [pair for pair in pairs if not pair.is_relative] or pairs
    # Beside "deltafHigh", the f of "df" is that of another column.
    if any(_is_by_name(pair) for pair in pairs):
        pairs = [p for p in pairs if _is_by_name(p) or not (p.claim.symbol and p.claim.target)]
    first = pairs[0]
    if len(pairs) == 1 and (reason := objection(first)):
        if role:
            roles.reject(first.u, reason)
        return
    if len(pairs) == 1 and (first.claim.coverage or has_k):
        roles.u_of[first.value] = first
    elif role and len(pairs) > 1:
        roles.ask("rivals", columns=[p.u.label for p in pairs], value=first.value.label)
    elif role:
        roles.ask("interval", column=first.u.label)
    if role:
        roles.chosen[role] = first.u


def _ask_about_doubts(roles: Roles, partners: Partners, given: set[Field]) -> None:
    """Ask about a column that may be an uncertainty of x or y, and is used as none."""
    pairs = [roles.u_of.get(axis) for axis in roles.axes]
    if all(pair and (pair.claim.target or pair.u in given) for pair in pairs):
        return
    for column, doubt in partners.doubts.items():
        left = [f for f in roles.values if f.index < column.index][-1:]
        is_elsewhere = left and left[0] not in roles.axes and doubt.key not in _OF_ANY_PLACE
        if column not in given and column.holds != "nothing" and not is_elsewhere:
            if left and (reason := objection(Pair(column, Claim(""), left[0]))):
                roles.reject(column, reason)
            roles.ask("like_u", column=column.label, but=doubt)
    for pair in filter(None, pairs):
        after = [f for f in roles.values if f.index == pair.u.index + 1 and f not in roles.axes]
        if after and not after[0].heading.text and not (pair.claim.target or pair.u in given):
            roles.ask("merged", column=pair.u.label)


def _choose_rho(roles: Roles, rho: Field) -> None:
    if set(roles.axes) == set(roles.values[:2]) and rho.holds != "nothing":
        if rho.heading.text in ("r", "R"):
            roles.values.append(rho)
            roles.maybe_rho = rho
        else:
            roles.chosen["rho"] = rho
