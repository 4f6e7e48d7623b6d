"""Which column is x, which is y, and which hold their uncertainties."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from eivwidgets.io.fields import Field
from eivwidgets.io.options import ROLES, Options
from eivwidgets.io.pairing import Pairing
from eivwidgets.io.questions import as_code, listed
from eivwidgets.io.selecting import matching
from eivwidgets.io.u_doubts import deviation_of, may_hold_u, objection
from eivwidgets.io.u_names import Claim, claims_of
from eivwidgets.io.u_units import Pair
from eivwidgets.io.vocabulary import CORRELATION, READING, ROW_NUMBER, plain, words_of

_PLACEHOLDER = re.compile(r"(?:col|column|spalte|colonne|field|var|unnamed:)[ _]?\d+|\d?", re.I)
_MOST_UNUSED = 50


@dataclass
class Roles:
    """`chosen` maps "x", "y", "ux", "uy" and "rho" to columns; a role with none is absent.

    With a `question`, they are only a guess. `u_of` has every value column that has a column of
    uncertainties, used or not. `rejected` columns are the uncertainties of something else, and
    `doubts` are worth a warning each.
    """

    chosen: dict[str, Field] = field(default_factory=dict)
    u_of: dict[Field, Pair] = field(default_factory=dict)
    values: list[Field] = field(default_factory=list)
    row_numbers: list[Field] = field(default_factory=list)
    rejected: set[Field] = field(default_factory=set)
    question: str = ""
    doubts: list[str] = field(default_factory=list)

    def ask(self, question: str) -> None:
        self.question = self.question or question

    def reject(self, column: Field, reason: str) -> None:
        self.rejected.add(column)
        self.ask(f"{reason}, so it has to be converted in the file, or left unused")

    @property
    def axes(self) -> list[Field]:
        return [self.chosen[axis] for axis in "xy" if axis in self.chosen]


def find_roles(fields: Sequence[Field], options: Options) -> Roles:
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
    pairing = Pairing([f for f in usable if f is not rho], roles.axes)
    rho = rho or _bare_rho(usable, pairing)
    roles.values = [
        f
        for f in usable
        if f in roles.axes
        or (pairing.is_value(f) and f.holds != "nothing" and f not in given and f is not rho)
    ]
    _choose_axes(roles, fields)
    _choose_uncertainties(roles, pairing, options, given)
    if options.ux is None or options.uy is None:
        _ask_about_doubts(roles, pairing, given)
    is_u_refused = options.ux is False or options.uy is False
    if rho and options.rho is None and rho not in given and not is_u_refused:
        _choose_rho(roles, rho)
    _warn_of_uncertainties(roles, options)
    return roles


def _select(roles: Roles, fields: Sequence[Field], role: str, selector: str | int) -> None:
    found = matching(fields, selector)
    argument = as_code({role: selector})
    if len(found) > 1:
        roles.ask(f"{argument} fits {len(found)} columns, so give the position of one")
    elif not found:
        if not (role in ROLES[2:] and plain(str(selector)) in ("none", "false")):
            roles.ask(f"{argument} is none of its columns")
    elif found[0] in roles.axes:
        roles.ask(f"{argument} is already the column of an axis")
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
    if not words or has_unit or not says_so:
        return False
    # Tin and platinum, too, number rows only if they count up.
    if set(words) <= READING or text in ("Sn", "Pt"):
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


def _says_correlation(column: Field, usable: Sequence[Field]) -> bool:
    """As "corr", "rXY" and, beside L and R, "rho(L,R)" do."""
    key = "".join(words_of(column.heading.text))
    names = [plain(f.name) for f in usable[:6] if f is not column]
    endings = {"xy", "yx", *(a + b for a in names for b in names if a and b and a != b)}
    stems = {key.removesuffix(ending) for ending in endings} - {key}
    return key in CORRELATION or bool(stems & (CORRELATION | {"rho", "ρ", "r"}))


def _bare_rho(usable: Sequence[Field], pairing: Pairing) -> Field | None:
    """A column headed rho or r is a density or a radius, unless all else speaks against that."""
    values = [f for f in usable if pairing.is_value(f)]
    if all(map(pairing.has_u, values[:2])):
        for column in values[2:]:
            in_range = 2 * (np.abs(column.values) > 1).sum() < len(column.values)
            is_symbol = plain(column.heading.text) in ("rho", "ρ", "r")
            if is_symbol and in_range and not column.unit and not pairing.has_u(column):
                return column
    return None


def is_unnamed(column: Field) -> bool:
    return _PLACEHOLDER.fullmatch(column.heading.text) is not None


def _choose_axes(roles: Roles, fields: Sequence[Field]) -> None:
    defaults = [role for role in "xy" if role not in roles.chosen]
    for role in defaults:
        free = [f for f in roles.values if f not in roles.axes]
        # One date for all rows is a note, and a time is rarely what depends on x.
        likely = [f for f in free if f.holds != "times" or (role == "x" and _varies(f))]
        if likely or free:
            roles.chosen[role] = (likely or free)[0]
    if len(roles.axes) < 2:
        roles.ask("a fit needs two columns of values, and fewer were found")
    elif len(roles.values) > 2 and defaults:
        if all(map(is_unnamed, roles.values)):
            roles.ask(f"its {len(roles.values)} columns of numbers have no names")
        for column in (roles.chosen[role] for role in defaults):
            is_first = column is fields[0]
            if not column.heading.text and (not is_first or _steps(column) is not None):
                roles.ask(f"column {column.label} has no heading")
            elif is_first and column.heading.text == "i" and _is_index(column):
                roles.doubts.append(
                    'column "i" counts up, and is taken as x. If it only numbers the rows, name '
                    "the columns with x= and y=."
                )


def _varies(times: Field) -> bool:
    values = times.values[~np.isnan(times.values)]
    return times.problem is not None or len(values) < 2 or bool((values != values[0]).any())


def _choose_uncertainties(
    roles: Roles, pairing: Pairing, options: Options, given: set[Field]
) -> None:
    found: dict[Field, list[Pair]] = {}
    for pair in pairing.pairs.values():
        if pair.u not in given:
            found.setdefault(pair.value, []).append(pair)
    for value in roles.values:
        role = next((f"u{axis}" for axis in "xy" if roles.chosen.get(axis) is value), "")
        if not role or getattr(options, role) is None:
            if value.u is None and value in found:
                _choose_u(roles, role, found[value])
        elif column := roles.chosen.get(role):
            claims = [pairing.pairs[column].claim] if column in pairing.pairs else []
            claims += [*claims_of(column.heading), Claim("", unit=column.unit)]
            roles.u_of[value] = Pair(column, claims[0], value)


def _choose_u(roles: Roles, role: str, pairs: list[Pair]) -> None:
    """`role` is "ux" or "uy", or empty for a column that is no axis."""
    pairs = [pair for pair in pairs if pair.u.holds != "nothing"] or pairs
    # A relative uncertainty beside an absolute one says the same again.
    pairs = [pair for pair in pairs if not pair.is_relative] or pairs
    first = pairs[0]
    if len(pairs) == 1 and (reason := objection(first)):
        if role:
            roles.reject(first.u, reason)
        return
    if len(pairs) == 1 and first.claim.coverage:
        roles.u_of[first.value] = first
    elif role and len(pairs) > 1:
        roles.ask(
            f"{listed(p.u.label for p in pairs)} are all uncertainties of {first.value.label}"
        )
    elif role:
        roles.ask(f"{first.u.label} is an interval, and may not be a standard uncertainty")
    if role:
        roles.chosen[role] = first.u


def _ask_about_doubts(roles: Roles, pairing: Pairing, given: set[Field]) -> None:
    """Ask about a column that may be an uncertainty of x or y, and is used as none."""
    pairs = [roles.u_of.get(axis) for axis in roles.axes]
    if all(pair and (pair.claim.target or pair.u in given) for pair in pairs):
        return
    for column, doubt in pairing.doubts.items():
        left = [f for f in roles.values if f.index < column.index][-1:]
        is_elsewhere = left and left[0] not in roles.axes and doubt.startswith("it ")
        if column not in given and column.holds != "nothing" and not is_elsewhere:
            if left and (reason := objection(Pair(column, Claim(""), left[0]))):
                roles.reject(column, reason)
            roles.ask(f"{column.label} looks like an uncertainty, but {doubt}")
    for pair in filter(None, pairs):
        after = [f for f in roles.values if f.index == pair.u.index + 1 and f not in roles.axes]
        if after and not after[0].heading.text and not (pair.claim.target or pair.u in given):
            roles.ask(f"the heading {pair.u.label} may be merged over two columns")


def _warn_of_uncertainties(roles: Roles, options: Options) -> None:
    """Of a u that may be something else, and of an unused column that may be a missing u."""
    for role in "xy":
        axis = roles.chosen.get(role)
        if axis is None or axis.u is not None or getattr(options, f"u{role}") is not None:
            continue
        if pair := roles.u_of.get(axis):
            if doubt := deviation_of(pair, roles.values):
                roles.doubts.append(f"{doubt} If it is only that, add u{role}=False.")
            continue
        for column in [f for f in roles.values if f not in roles.axes][:_MOST_UNUSED]:
            if held := may_hold_u(column, axis, role):
                roles.doubts.append(
                    f"column {column.label} may hold {held}, and is not used. For a u of "
                    f"{axis.label}, give a column of standard uncertainties headed u({axis.name}), "
                    "or state it as a formula of the columns."
                )
                break


def _choose_rho(roles: Roles, rho: Field) -> None:
    if set(roles.axes) == set(roles.values[:2]) and rho.holds != "nothing":
        if rho.heading.text in ("r", "R"):
            roles.values.append(rho)
            roles.doubts.append(
                f"column {rho.label} is not used. If it holds the correlation of each point's "
                f"errors, add {as_code({'rho': rho.heading.text})}."
            )
        else:
            roles.chosen["rho"] = rho
