"""The question that is asked where the headings do not tell which column is which."""

from collections.abc import Sequence

from eivwidgets.io.fields import Field
from eivwidgets.io.options import ROLES
from eivwidgets.io.questions import Answer, ColumnChoiceNeeded, as_code, listed
from eivwidgets.io.roles import Roles, is_unnamed
from eivwidgets.io.selecting import selector_of
from eivwidgets.io.u_names import claims_of


def question_of(roles: Roles, fields: Sequence[Field], name: str) -> ColumnChoiceNeeded:
    """The error that lists the columns, and shows the arguments that say which is which."""
    numeric = [f for f in fields if f.holds in ("numbers", "times")]
    layouts: list[dict[str, str | int]] = []
    if len(roles.values) > 2 and all(map(is_unnamed, roles.values)):
        orders = ("x y uy", "x ux y") if len(roles.values) == 3 else ("x y ux uy", "x ux y uy")
        for order in orders:
            layouts.append({r: f.index for r, f in zip(order.split(), roles.values, strict=False)})
    elif len(numeric) > 1:
        for guess in _guesses(roles, numeric):
            shown = [role for role in ROLES if role in guess or role != "rho"]
            layouts.append(
                {r: selector_of(guess[r], fields) if r in guess else False for r in shown}
            )
    columns = listed((f"{f.index} {f.label}" if f.heading.text else f.index for f in fields), 30)
    mend = "Give a column of numbers for x and one for y; if they are there, name the separator=."
    if layouts:
        mend = f"Say which column is which, for example {' or '.join(map(as_code, layouts))}."
    return ColumnChoiceNeeded(
        f"{name}: {roles.question}. The columns, counted from 0, are {columns}. {mend}",
        [Answer(as_code(layout), layout) for layout in layouts],
    )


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
    if _marks(first) == _marks(second):
        return [{**guess, "ux": first, "uy": second}]
    del guess["ux"]
    return [{**guess, "uy": first}, {**guess, "uy": second}]


def _marks(column: Field) -> str:
    """A heading without the letter or the number that tells it from its like."""
    targets = [claim.target for claim in claims_of(column.heading) if len(claim.target) == 1]
    return column.name.replace("".join(targets[:1]), "").rstrip(" .0123456789")
