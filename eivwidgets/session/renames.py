"""Following a new name into the formulas that use the old one."""

import re
from collections.abc import Mapping
from dataclasses import replace

from eivwidgets.session.state import Derived

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"


def renamed(formula: str, names: Mapping[str, str]) -> str:
    """The formula with each of these names replaced, where it stands as a whole name."""
    names = {old: new for old, new in names.items() if old and old != new}
    if not names:
        return formula
    any_old = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    number = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
    other = rf"[^\W\d{_SUPERSCRIPTS}][^\W{_SUPERSCRIPTS}]*['′]*"
    # Numbers and other names are matched too, so that no old name is found inside one.
    pattern = rf"(?P<old>{any_old})(?![^\W{_SUPERSCRIPTS}]|['′])|{number}|{other}"
    return re.sub(pattern, lambda found: names.get(found["old"], found[0]), formula)


def with_names(derived: Derived, names: Mapping[str, str]) -> Derived:
    """The quantity with these names replaced in its formula, its inputs and its correlations."""
    return replace(
        derived,
        formula=renamed(derived.formula, names),
        inputs={names.get(name, name): text for name, text in derived.inputs.items()},
        correlations=tuple(
            (names.get(a, a), names.get(b, b), r) for a, b, r in derived.correlations
        ),
    )
