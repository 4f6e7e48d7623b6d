"""The question that is asked where the headings do not tell which column is which."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from eivwidgets.io.columns.claims import Claim, claims_of
from eivwidgets.io.columns.field import Field
from eivwidgets.io.columns.pair import Pair
from eivwidgets.io.columns.roles import Roles, is_unnamed
from eivwidgets.io.columns.selectors import matching, selector_of
from eivwidgets.io.questions import ColumnChoiceNeeded, FileName, choice
from eivwidgets.io.read_options import ROLES
from eivwidgets.io.vocabulary import LIMIT, SHARED, SIDES, words_of
from eivwidgets.messages import Mend, Message

_COLUMNS_LISTED = 30


def question_of(
    roles: Roles,
    fields: Sequence[Field],
    name: FileName,
    works: Callable[[Mapping[str, Any]], bool],
) -> ColumnChoiceNeeded:
    """The error that lists the columns, and offers those guesses with which the file `works`."""
    numeric = [f for f in fields if f.holds in ("numbers", "times")]
    layouts: list[dict[str, Any]] = []
    if len(roles.values) > 2 and all(map(is_unnamed, roles.values)):
        orders = ("x y uy", "x ux y") if len(roles.values) == 3 else ("x y ux uy", "x ux y uy")
        guesses = [dict(zip(order.split(), roles.values, strict=False)) for order in orders]
        axes = dict(zip("xy", roles.values, strict=False))
        for guess in (*filter(_has_small_u, guesses), axes):
            layouts.append({role: column.position for role, column in guess.items()})
    elif len(numeric) > 1:
        for guess in _guesses(roles, numeric):
            shown = [role for role in ROLES if role in guess or role != "rho"]
            layouts.append(
                {r: selector_of(guess[r], fields) if r in guess else False for r in shown}
            )
            layouts[-1] |= _divisors(guess)
    mends: list[Mend] = []
    for layout in layouts:
        bare = {"x": layout["x"], "y": layout["y"], "ux": False, "uy": False}
        usable = next(filter(works, (layout, bare)), None)
        if usable and usable not in [mend.arguments for mend in mends]:
            mends.append(
                choice(
                    "other_columns" if mends else "columns", usable, roles=_in_words(usable, fields)
                )
            )
    columns = [
        Message("read_errors.listed_column", index=f.position, column=f.label)
        if f.heading.text
        else f.position
        for f in fields[:_COLUMNS_LISTED]
        if f.position >= 0
    ]
    if len(fields) > _COLUMNS_LISTED:
        columns.append(Message("common.more", n=len(fields) - _COLUMNS_LISTED))
    return ColumnChoiceNeeded(
        Message(
            "read_errors.which_columns",
            mends=mends or [Mend("read.advice.two_columns")],
            file=name,
            question=roles.question,
            columns=columns,
        )
    )


def _has_small_u(guess: Mapping[str, Field]) -> bool:
    pairs = (
        Pair(guess[f"u{axis}"], Claim(""), guess[axis]) for axis in "xy" if f"u{axis}" in guess
    )
    return all(pair.is_small() for pair in pairs)


def _in_words(layout: Mapping[str, Any], fields: Sequence[Field]) -> list[Message]:
    return [
        Message(f"read.role_is.{role}", column=matching(fields, layout[role])[0].label)
        for role in ROLES
        if layout.get(role, False) is not False
    ]


def _divisors(guess: Mapping[str, Field]) -> dict[str, float]:
    """The coverage factor of a normal distribution, for each column that is an interval."""
    divisors = {}
    for axis in "xy":
        column = guess.get(f"u{axis}")
        if column and any(claim.coverage == 0 for claim in claims_of(column.heading)):
            from statistics import NormalDist

            level = re.search(r"9\d(?:[.,]\d+)?", column.heading.text)
            share = float(level[0].replace(",", ".")) / 100 if level else 0.9545
            divisors[f"k{axis}"] = round(NormalDist().inv_cdf((1 + share) / 2), 2)
    return divisors


def _guesses(roles: Roles, numeric: Sequence[Field]) -> list[dict[str, Field]]:
    """The roles so far, with the columns that have none in the places that are open."""
    if len(roles.axes) < 2:
        return [dict(zip("xy", numeric, strict=False))]
    guess = dict(roles.chosen)
    taken = {*guess.values(), *roles.values, *roles.row_numbers, *roles.rejected}
    for column in reversed([f for f in numeric if f not in taken]):
        is_after_y = column.index > guess["y"].index
        guess.setdefault("uy" if is_after_y and "uy" not in guess else "ux", column)
    ux, uy = guess.get("ux"), guess.get("uy")
    if not (ux and uy) or "ux" in roles.chosen or ux.index < max(f.index for f in roles.axes):
        return [guess]
    # Two that are headed alike follow the order of x and y. SD and SEM are rivals for y.
    first, second = sorted((ux, uy), key=lambda column: column.index)
    if _marks(first) == _marks(second) or _name_two_things(first, second):
        return [{**guess, "ux": first, "uy": second}]
    del guess["ux"]
    return [{**guess, "uy": first}, {**guess, "uy": second}]


def _name_two_things(*columns: Field) -> bool:
    """As "error volt" and "error current" do, and "stat. error" and "syst. error" do not."""
    one, other = (
        {w for c in claims_of(f.heading)[:1] for w in words_of(c.target)} for f in columns
    )
    return bool(one and other) and not (one & other or (one | other) & (SHARED | LIMIT | SIDES))


def _marks(column: Field) -> str:
    """A heading without the letter or the number that tells it from its like."""
    targets = [claim.target for claim in claims_of(column.heading) if len(claim.target) == 1]
    return column.name.replace("".join(targets[:1]), "").rstrip(" .0123456789")
