"""Which column is x, which is y, and which hold their uncertainties."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from eivwidgets.files.fields import Field
from eivwidgets.files.options import ROLES, Options
from eivwidgets.files.pairing import Pairing, is_relative, pair_up
from eivwidgets.files.questions import Answer, ColumnChoiceNeeded, as_code, listed
from eivwidgets.files.u_names import Claim, claims_of
from eivwidgets.files.vocabulary import CORRELATION, ROW_NUMBER, plain, words_of


@dataclass
class Roles:
    """`chosen` maps "x", "y", "ux", "uy" and "rho" to columns; a role with none is absent.

    With a `question`, they are only a guess. `u_of` gives every value column that has one its
    uncertainty column, and the way to read that.
    """

    chosen: dict[str, Field] = field(default_factory=dict)
    u_of: dict[int, tuple[Field, Claim]] = field(default_factory=dict)
    values: list[Field] = field(default_factory=list)
    row_numbers: list[Field] = field(default_factory=list)
    question: str = ""

    def ask(self, question: str) -> None:
        self.question = self.question or question


def find_roles(fields: Sequence[Field], options: Options) -> Roles:
    roles = Roles()
    for role in ROLES:
        selector = getattr(options, role)
        if selector is not None and selector is not False:
            _select(roles, fields, role, selector)
    given = dict(roles.chosen)
    numeric = [f for f in fields if f.holds != "text" or f in given.values()]
    roles.row_numbers = [f for f in _row_numbers(numeric) if f not in given.values()]
    axes = [given[role] for role in "xy" if role in given]
    usable = [f for f in numeric if f not in roles.row_numbers]
    taken = [f for role, f in given.items() if role not in ("x", "y")]
    pairing = pair_up(usable, values=axes)
    rho = _correlation(usable, pairing)
    roles.values = [
        f
        for f in usable
        if f in axes
        or (pairing.is_value(f) and f.holds != "nothing" and f not in taken and f is not rho)
    ]
    _choose_axes(roles, fields)
    for value in roles.values:
        _choose_u(roles, value, usable, pairing, options)
    undecided = [role for role in ("ux", "uy") if getattr(options, role) is None]
    if len(undecided) == 2 or any(role not in roles.chosen for role in undecided):
        _raise_doubts(roles, usable, pairing, given)
    is_u_refused = options.ux is False or options.uy is False
    if rho and options.rho is None and rho not in given.values() and not is_u_refused:
        _choose_rho(roles, rho)
    return roles


def _select(roles: Roles, fields: Sequence[Field], role: str, selector: str | int) -> None:
    found = _matching(fields, selector)
    argument = as_code({role: selector})
    if len(found) > 1:
        roles.ask(f"{argument} fits {len(found)} columns, so give the position of one")
    elif not found:
        if not (role in ROLES[2:] and plain(str(selector)) in ("none", "false")):
            roles.ask(f"{argument} is none of its columns")
    elif found[0] in roles.chosen.values() and role == "y":
        roles.ask(f"x and y are both column {found[0].label}")
    elif found[0] in [roles.chosen.get(axis) for axis in "xy"]:
        roles.ask(f"{argument} is the column of an axis")
    else:
        roles.chosen[role] = found[0]


def _matching(fields: Sequence[Field], selector: str | int) -> list[Field]:
    if isinstance(selector, int):
        return [f for f in fields if f.index == selector]

    def loose(text: str) -> str:
        return re.sub(r"[\s()\[\]/,_]", "", plain(text))

    wanted = " ".join(selector.split())
    for matches in (
        lambda f: f.heading.text == wanted,
        lambda f: f.name == wanted,
        lambda f: loose(wanted) in (loose(f.heading.text), loose(f.name), loose(f.name + f.unit)),
        lambda f: loose(wanted) in (loose(f.name.rpartition(":")[2]), loose(f.heading.alias)),
        lambda f: str(f.index) == wanted,
    ):
        if loose(wanted) and (found := list(filter(matches, fields))):
            return found
    return []


def _is_whole(column: Field) -> bool:
    values = column.values[~np.isnan(column.values)]
    return column.holds == "numbers" and len(values) > 0 and bool((values % 1 == 0).all())


def _counts_up(column: Field) -> bool:
    values = column.values[~np.isnan(column.values)]
    return _is_whole(column) and bool((values[1:] > values[:-1]).all())


def _says_row_number(column: Field) -> bool:
    words = [word for word in words_of(column.heading.text) if word not in ("0", "1", "de", "of")]
    if column.unit and not re.fullmatch("#|no.?|nr.?", column.unit, re.IGNORECASE):
        return False
    joined = "".join(words)
    return bool(words) and (
        set(words) <= ROW_NUMBER
        or joined in ROW_NUMBER
        or (joined[-2:] == "id" and words[-1] == "id")
    )


def _row_numbers(numeric: Sequence[Field]) -> list[Field]:
    """The leading columns that only number the rows, or the runs."""
    found: list[Field] = []
    has_header = any(f.heading.text for f in numeric)
    for column in numeric[:-1]:
        if _says_row_number(column) and (_is_whole(column) or column.problem):
            is_number = _counts_up(column) or len(numeric) - len(found) > 2
        else:
            is_number = has_header and not column.heading.text and _is_index(column)
        if not is_number:
            break
        found.append(column)
    return found


def _is_index(column: Field) -> bool:
    """Whether an unheaded column counts rows, of which a filter may have left some out."""
    values = column.values[~np.isnan(column.values)]
    return _counts_up(column) and (len(values) < 2 or (np.diff(values) == 1).any())


def _correlation(usable: Sequence[Field], pairing: Pairing) -> Field | None:
    """The column of correlations. A bare rho is a density, unless all else speaks for it."""
    values = [f for f in usable if pairing.is_value(f)]
    with_u = [f for f in values if f.index in pairing.pairs or f.u is not None]
    names = "".join(plain(f.name) for f in values[:2])
    for column in usable[2:]:
        key = "".join(words_of(column.heading.text))
        stem = re.sub(f"(?:xy|yx|{re.escape(names)})$", "", key)
        if stem in CORRELATION:
            pairing.claims.pop(column.index, None)
            pairing.doubts.pop(column.index, None)
            for paired in pairing.pairs.values():
                paired[:] = [index for index in paired if index != column.index]
            return column
        is_symbol = stem in ("rho", "ρ", "r") and column in values[2:] and column not in with_u
        in_range = 2 * (np.abs(column.values) > 1).sum() < len(column.values)
        if is_symbol and (stem != key or (len(with_u) >= 2 and in_range)):
            return column
    return None


def _choose_axes(roles: Roles, fields: Sequence[Field]) -> None:
    chosen = roles.chosen
    defaults = [role for role in "xy" if role not in chosen]
    for role in defaults:
        free = [f for f in roles.values if f not in chosen.values()]
        # One date for all rows is a note, and a time is rarely what depends on x.
        likely = [f for f in free if f.holds != "times" or (role == "x" and not _is_constant(f))]
        if likely or free:
            chosen[role] = (likely or free)[0]
    if "x" not in chosen or "y" not in chosen:
        roles.ask("a fit needs two columns of values, and fewer were found")
    elif len(roles.values) > 2 and defaults:
        if not any(f.heading.text for f in fields):
            roles.ask(f"its {len(roles.values)} columns of numbers have no headings")
        for column in (chosen[role] for role in defaults):
            is_first = column is fields[0]
            if not column.heading.text and (not is_first or _is_whole(column)):
                roles.ask(f"column {column.label} has no heading")
            elif is_first and column.heading.text == "i" and _is_index(column):
                roles.ask('column "i" may be a quantity, or the numbers of the rows')


def _is_constant(column: Field) -> bool:
    return (
        column.problem is None and len(column.values) > 1 and not np.nan_to_num(column.values).any()
    )


def _choose_u(
    roles: Roles, value: Field, usable: Sequence[Field], pairing: Pairing, options: Options
) -> None:
    role = next((f"u{axis}" for axis in "xy" if roles.chosen.get(axis) is value), "")
    if role and getattr(options, role) is not None:
        if column := roles.chosen.get(role):
            claims = claims_of(column.heading) or [Claim("", unit=column.unit)]
            roles.u_of[value.index] = column, pairing.claims.get(column.index, claims[0])
        return
    given = [roles.chosen.get(r) for r in ROLES[2:] if getattr(options, r) is not None]
    found = [
        (f, pairing.claims[f.index])
        for f in usable
        if f.index in pairing.pairs.get(value.index, ()) and f not in given
    ]
    found = [pair for pair in found if pair[0].holds != "nothing"] or found
    # A relative uncertainty beside an absolute one says the same again.
    found = [(f, claim) for f, claim in found if not is_relative(claim, f, value)] or found
    if value.u is not None or not found:
        return
    if len(found) == 1 and found[0][1].coverage:
        roles.u_of[value.index] = found[0]
    elif role and len(found) > 1:
        roles.ask(f"{listed(f.label for f, _ in found)} are all uncertainties of {value.label}")
    elif role:
        roles.ask(f"{found[0][0].label} is an interval, and may not be a standard uncertainty")
    if role:
        roles.chosen[role] = found[0][0]


def _raise_doubts(
    roles: Roles, usable: Sequence[Field], pairing: Pairing, given: dict[str, Field]
) -> None:
    """Ask about a column that may be an uncertainty of x or y, and is used as none."""
    axes = [roles.chosen[axis] for axis in "xy" if axis in roles.chosen]
    for column in usable:
        if column.index not in pairing.doubts or column in given.values():
            continue
        left = [f for f in roles.values if f.index < column.index]
        is_elsewhere = (
            bool(left) and left[-1] not in axes and "called" not in pairing.doubts[column.index]
        )
        is_spare = all(
            f.index in roles.u_of
            and pairing.claims.get(roles.u_of[f.index][0].index, Claim("")).target
            for f in axes
        )
        if column.holds != "nothing" and not is_elsewhere and not is_spare:
            roles.ask(
                f"{column.label} looks like an uncertainty, but {pairing.doubts[column.index]}"
            )


def _choose_rho(roles: Roles, rho: Field) -> None:
    axes = [roles.chosen.get(axis) for axis in "xy"]
    if set(axes) == set(roles.values[:2]) and rho.holds != "nothing":
        roles.chosen["rho"] = rho
        if rho.heading.text in ("r", "R"):
            roles.ask(f"{rho.label} may be the correlation of the errors (or else add rho=False)")


def _guess(roles: Roles, numeric: Sequence[Field]) -> dict[str, Field | None]:
    """The roles so far, with the columns that have none in the places that are open."""
    guess = {role: roles.chosen.get(role) for role in ROLES}
    if not (guess["x"] and guess["y"]):
        return dict(zip(ROLES, [*numeric[:2], None, None, None], strict=False))
    spare = [f for f in numeric if f not in [*guess.values(), *roles.values, *roles.row_numbers]]
    for column in reversed(spare):
        if guess["uy"] is None and column.index > guess["y"].index:
            guess["uy"] = column
        elif guess["ux"] is None:
            guess["ux"] = column
    return guess


def question_of(roles: Roles, fields: Sequence[Field], name: str) -> ColumnChoiceNeeded:
    """The error that lists the columns, and shows the arguments that say which is which."""
    texts = [f.heading.text for f in fields]

    def selector(column: Field) -> str | int:
        text = column.heading.text
        return text if text and texts.count(text) == 1 and len(text) < 40 else column.index

    numeric = [f for f in fields if f.holds in ("numbers", "times")]
    if any(texts) or len(numeric) < 3:
        guess = _guess(roles, numeric)
        arguments = {r: selector(f) if f else False for r, f in guess.items() if f or r[0] == "u"}
        layouts = [arguments] if "x" in arguments and "y" in arguments else []
    else:
        orders = ("x y uy", "x ux y") if len(numeric) == 3 else ("x y ux uy", "x ux y uy")
        layouts = [{r: f.index for r, f in zip(o.split(), numeric, strict=False)} for o in orders]
    columns = listed((f"{f.index} {f.label}" if f.heading.text else f.index for f in fields), 30)
    mend = (
        f"Say which column is which, for example {' or '.join(map(as_code, layouts))}."
        if layouts
        else "Give a column of numbers for x and one for y; if they are there, name the separator=."
    )
    return ColumnChoiceNeeded(
        f"{name}: {roles.question}. The columns, counted from 0, are {columns}. {mend}",
        [Answer(as_code(layout), layout) for layout in layouts],
    )
