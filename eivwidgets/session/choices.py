"""Changes that leave the data alone: the fit's settings, pins and derived quantities."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from itertools import count
from typing import Any

from eivwidgets.data.recipes import symbol
from eivwidgets.errors import refusal
from eivwidgets.fitting.settings import checked_settings
from eivwidgets.session.renames import with_names
from eivwidgets.session.state import Axis, Crossing, Derived, FitKeywords, Pin, Scene, State
from eivwidgets.session.texts import as_read_off, stored_value

MAX_PINS = 50
# These speak of one model, and go when another is chosen.
_OF_THE_MODEL = ("method", "through", "ratio", "start", "fixed", "bounds", "shared")


def changed_settings(settings: FitKeywords, **keywords: Any) -> FitKeywords:
    """The settings with these keywords of `fit`, checked as far as they can be without data."""
    matrices = keywords.pop("cov_x", None), keywords.pop("cov_y", None)
    if any(matrix is not None for matrix in matrices):
        raise refusal("session_use.matrices")
    known = [field.name for field in fields(FitKeywords)]
    if unknown := [name for name in keywords if name not in known]:
        raise refusal("session_use.unknown_setting", name=unknown[0], known=known)
    wanted = replace(settings, **{**_displaced(settings, keywords), **keywords})
    given = {name: getattr(wanted, name) for name in known}
    # A ratio that is only remembered is not checked against the method that is being tried.
    is_remembered = keywords.get("ratio") is None and wanted.ratio is not None
    checked = checked_settings(**{**given, "ratio": None if is_remembered else wanted.ratio})
    return FitKeywords(
        method=checked.method,
        uncertainty=checked.uncertainty,
        scale=checked.scale,
        through=checked.through,
        ratio=wanted.ratio if is_remembered else checked.ratio,
        model=_model(checked.model),
        start={n: stored_value(v, n) for n, v in (checked.start or {}).items()},
        fixed={n: stored_value(v, n) for n, v in (checked.fixed or {}).items()},
        bounds={n: _limits(ends, n) for n, ends in (checked.bounds or {}).items()},
        scatter=bool(checked.scatter),
        shared=checked.shared,
    )


def _displaced(settings: FitKeywords, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The earlier settings that cannot stand beside these keywords, at their defaults."""
    names: list[str] = []
    if _model(keywords.get("model", settings.model)) != settings.model:
        names += _OF_THE_MODEL
    if keywords.get("scatter") is True:
        names.append("scale")
    if keywords.get("scale") is True:
        names.append("scatter")
    return {name: getattr(FitKeywords(), name) for name in names}


def _model(given: Any) -> Any:
    if not isinstance(given, str):
        return given
    return None if given.strip().lower() in ("", "line") else given.strip()


def _limits(given: Any, name: str) -> tuple[float | str | None, float | str | None]:
    if isinstance(given, str) or not isinstance(given, Iterable) or len(ends := [*given]) != 2:
        raise refusal("session_use.not_bounds", name=name, given=repr(given))
    is_open = [end is None or (isinstance(end, float) and math.isinf(end)) for end in ends]
    low, high = (
        None if o else stored_value(end, name) for end, o in zip(ends, is_open, strict=True)
    )
    return low, high


def storable(settings: FitKeywords) -> FitKeywords:
    if callable(settings.model):
        raise refusal("session_use.function_model")
    return settings


def configure(state: State, /, **keywords: Any) -> State:
    """Change keywords of the fit. Another model drops those that were chosen for the old one."""
    settings = storable(changed_settings(state.settings, **keywords))
    if settings.shared and len(state.series) == 1:
        raise refusal("session_use.one_series")
    if settings == state.settings:
        return state
    compared = state.compared if settings.model == state.settings.model else ()
    return replace(
        state, settings=settings, compared=tuple(n for n in compared if n not in settings.shared)
    )


def compare(state: State, name: str, wanted: bool = True) -> State:
    """Ask whether a parameter is the same in all series, or stop asking."""
    if wanted == (name in state.compared):
        return state
    if len(state.series) == 1:
        raise refusal("session_use.one_series")
    others = tuple(old for old in state.compared if old != name)
    return replace(state, compared=(*others, name) if wanted else others)


def pin(state: State, name: str = "") -> State:
    """Keep the present scene under a name, or else under the next free "Pin n"."""
    taken = [pin.name for pin in state.pins]
    if len(taken) >= MAX_PINS:
        raise refusal("session_use.too_many_pins", most=MAX_PINS)
    free = next(f"Pin {n}" for n in range(1, MAX_PINS + 1) if f"Pin {n}" not in taken)
    name = str(name).strip() or free
    if name in taken:
        raise refusal("session_use.pin_name_taken", name=name)
    series = tuple(replace(each, bad_cells=(), log=()) for each in state.series)
    scene = Scene(series, state.active, state.settings)
    return replace(state, pins=(*state.pins, Pin(name, scene)))


def unpin(state: State, name: str) -> State:
    pins = tuple(pin for pin in state.pins if pin.name != name)
    if len(pins) == len(state.pins):
        raise refusal("session_use.unknown_pin", name=name)
    return replace(state, pins=pins)


def rename_pin(state: State, name: str, new_name: str) -> State:
    new_name = new_name.strip()
    if new_name in ("", name):
        return state
    if any(pin.name == new_name for pin in state.pins):
        raise refusal("session_use.pin_name_taken", name=new_name)
    pins = tuple(Pin(new_name, pin.scene) if pin.name == name else pin for pin in state.pins)
    return replace(state, pins=pins)


def set_derived(state: State, derived: Derived, replacing: str | None = None) -> State:
    """Add a derived quantity, or put it in the place of the one of its name, or of `replacing`."""
    if not derived.name.strip():
        raise refusal("session_use.quantity_without_name")
    names = [old.name for old in state.derived]
    place = derived.name if replacing is None else replacing
    if derived.name in names and derived.name != place:
        raise refusal("session_use.quantity_name_taken", name=derived.name)
    if place not in names:
        return replace(state, derived=(*state.derived, derived))
    quantities = tuple(
        derived if old.name == place else _following(old, place, derived.name)
        for old in state.derived
    )
    return state if quantities == state.derived else replace(state, derived=quantities)


def _following(derived: Derived, old: str, new: str) -> Derived:
    """A quantity that uses one which has been renamed. An input of either name is its own."""
    is_free = new.isidentifier() and not {old, new} & derived.inputs.keys()
    return with_names(derived, {old: new}) if is_free and old != new else derived


def remove_derived(state: State, name: str) -> State:
    kept = tuple(old for old in state.derived if old.name != name)
    return state if kept == state.derived else replace(state, derived=kept)


def keep_reading(
    state: State, axis: Axis, at: Any, u: Any = None, name: str = "", near: float | None = None
) -> State:
    """Keep the `axis` that the active series' fit gives where the other one is `at`."""
    reading = as_read_off(axis, at, u, state.shown.name, near)
    return set_derived(state, Derived(name or _free_name(state, axis), read_off=reading))


def keep_crossing(state: State, first: str, second: str, axis: Axis = "x", name: str = "") -> State:
    """Keep the x or the y at which two series' fits meet."""
    crossing = Crossing(first, second, axis)
    return set_derived(state, Derived(name or _free_name(state, axis), crossing=crossing))


def _free_name(state: State, axis: Axis) -> str:
    """The axis's symbol with the next number, such as c_1."""
    own = symbol(state.table.columns[state.table.axis(axis)].name)
    stem = own if own.isidentifier() else axis
    taken = {derived.name for derived in state.derived}
    return next(name for n in count(1) if (name := f"{stem}_{n}") not in taken)
