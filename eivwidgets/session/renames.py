"""Following a new name into the formulas that use the old one."""

import re
from collections.abc import Mapping
from dataclasses import replace

from eivwidgets.session.state import Derived, State

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NAME = rf"[^\W\d{_SUPERSCRIPTS}][^\W{_SUPERSCRIPTS}]*['′]*"


def renamed(formula: str, names: Mapping[str, str]) -> str:
    """The formula with each of these names replaced, where it stands as a whole name."""
    names = {old: new for old, new in names.items() if old and old != new}
    if not names:
        return formula
    any_old = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    # Numbers and other names are matched too, so that no old name is found inside one.
    pattern = rf"(?P<old>{any_old})(?![^\W{_SUPERSCRIPTS}]|['′])|{_NUMBER}|{_NAME}"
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


def with_endings(state: State, endings: Mapping[str, str]) -> tuple[Derived, ...]:
    """The quantities, with other endings on the names that mean one series, such as slope_thin."""
    if not state.derived or all(old == new for old, new in endings.items()):
        return state.derived
    from eivwidgets.models import NAMED_MODELS

    model = state.settings.model if isinstance(state.settings.model, str) else ""
    model = NAMED_MODELS[model].formula if model in NAMED_MODELS else model
    whole = {*_names_in(model), *(derived.name for derived in state.derived)}

    def followed(derived: Derived) -> Derived:
        names = {}
        # An input that the formula names is no series' own, whatever it ends in.
        for name in (_names_in(derived.formula) ^ derived.inputs.keys()) - whole:
            if old := max((e for e in endings if name.endswith(f"_{e}")), key=len, default=""):
                names[name] = name.removesuffix(old) + endings[old]
        return with_names(derived, names)

    return tuple(map(followed, state.derived))


def _names_in(formula: str) -> set[str]:
    return set(re.findall(rf"{_NUMBER}|({_NAME})", formula)) - {""}
