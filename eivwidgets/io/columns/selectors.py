"""Columns as the arguments x=, y= and the like name them."""

import re
from collections.abc import Callable, Sequence

from eivwidgets.io.columns.field import Field
from eivwidgets.io.vocabulary import plain


def matching(fields: Sequence[Field], selector: str | int) -> list[Field]:
    """The columns that fit a position, or that fit a heading in the strictest way that any does."""
    if isinstance(selector, int):
        return [f for f in fields if f.position == selector]
    wanted = " ".join(selector.split())
    key = _loose(wanted)
    tests: tuple[Callable[[Field], bool], ...] = (
        lambda f: f.heading.text == wanted,
        lambda f: f.name == wanted,
        lambda f: key in map(_loose, (f.heading.text, f.name, f.name + f.unit)),
        lambda f: key in map(_loose, (f.name.rpartition(":")[2], f.heading.alias)),
        lambda f: bool(f.heading.run) and key == _loose(f.name + f.heading.run),
        # The command line gives positions as text.
        lambda f: str(f.position) == wanted,
    )
    return next((found for test in tests if key and (found := list(filter(test, fields)))), [])


def selector_of(column: Field, fields: Sequence[Field]) -> str | int:
    """A column's heading if that is short and its own, or else its position."""
    text = column.heading.text
    is_short = 0 < len(text) < 40 or column.position < 0
    return text if is_short and matching(fields, text) == [column] else column.position


def _loose(text: str) -> str:
    return re.sub(r"[\s()\[\]/,_]", "", plain(text))
