"""How surely the L of u(L) means a given column."""

import re
from enum import IntEnum

from eivwidgets.io.layout.name_and_unit import ColumnHeading
from eivwidgets.io.vocabulary import FILLER, looks_like_unit, plain, words_of


class Likeness(IntEnum):
    NONE = 0
    LOOSE = 1
    BUT_FOR_CASE = 2
    EXACT = 3


def squeezed(text: str) -> str:
    return re.sub(r"[\s_.:,$\\{}()\[\]-]", "", text)


def names_of(heading: ColumnHeading) -> set[str]:
    """The names by which an uncertainty may call a column, squeezed."""
    name = heading.name
    names = {name, heading.text, heading.alias, name.rpartition(":")[2]}
    stem, _, suffix = name.rpartition("_")
    if looks_like_unit(suffix) or plain(suffix) in FILLER | {"avg"}:
        names.add(stem)
    return {squeezed(name) for name in names} - {""}


def likeness(target: str, name: str, names: set[str]) -> Likeness:
    """`name` is the column's own, and `names` are those that `names_of` gives for it."""
    wanted = squeezed(target)
    if wanted in names:
        return Likeness.EXACT
    if plain(wanted) in map(plain, names):
        return Likeness.BUT_FOR_CASE
    words = words_of(name)
    if not wanted or not words:
        return Likeness.NONE
    is_symbol_in_it = len(words) > 1 and wanted in name.split()
    is_part = len(wanted) > 2 and set() < set(words_of(target)) < set(words)
    is_initial = len(name) > 3 and name.isalpha() and plain(wanted) == words[0][0]
    if is_symbol_in_it or is_part or is_initial or _share_a_stem(plain(wanted), "".join(words)):
        return Likeness.LOOSE
    return Likeness.NONE


def _share_a_stem(a: str, b: str) -> bool:
    """As "Temp" and "Temperature" do, or "oporu" and "opór"."""
    shared = next((at for at in range(len(a)) if a[at] != b[at : at + 1]), len(a))
    return shared >= max(3, min(len(a), len(b)) - 2) and (a + b).isalpha()
