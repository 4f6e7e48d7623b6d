"""Changes that leave the data alone: the fit's settings, pins and derived quantities."""

from dataclasses import fields, replace
from typing import Any

from eivwidgets.errors import InputError
from eivwidgets.fitting.settings import checked_settings
from eivwidgets.session.state import Derived, FitKeywords, Pin, Scene, State

MAX_PINS = 50


def changed_settings(settings: FitKeywords, **keywords: Any) -> FitKeywords:
    """The settings with these keywords of `fit`, checked."""
    matrices = keywords.pop("cov_x", None), keywords.pop("cov_y", None)
    if any(matrix is not None for matrix in matrices):
        raise InputError(
            "A session cannot hold covariance matrices, because dragging a point has no meaning "
            "for them. Use eiv.fit(..., cov_x=, cov_y=), and eiv.report on its result."
        )
    known = [field.name for field in fields(FitKeywords)]
    if unknown := [name for name in keywords if name not in known]:
        raise InputError(f'"{unknown[0]}" is not a setting of the fit. Use {", ".join(known)}.')
    wanted = replace(settings, **keywords)
    # A ratio that is only remembered is checked as it would be for Deming's method.
    method = (
        "deming" if wanted.ratio is not None and keywords.get("ratio") is None else wanted.method
    )
    rest = checked_settings(method, wanted.uncertainty, wanted.scale, wanted.through, wanted.ratio)
    method = checked_settings(wanted.method, rest.uncertainty, None, None, None).method
    return FitKeywords(method, rest.uncertainty, rest.scale, rest.through, rest.ratio)


def configure(state: State, /, **keywords: Any) -> State:
    settings = changed_settings(state.settings, **keywords)
    return state if settings == state.settings else replace(state, settings=settings)


def pin(state: State, name: str = "") -> State:
    """Keep the present scene under a name, or else under the next free "Pin n"."""
    taken = [pin.name for pin in state.pins]
    if len(taken) >= MAX_PINS:
        raise InputError(f"A session holds at most {MAX_PINS} pins. Remove one first.")
    free = next(f"Pin {n}" for n in range(1, MAX_PINS + 1) if f"Pin {n}" not in taken)
    name = str(name).strip() or free
    if name in taken:
        raise InputError(f'There is already a pin called "{name}". Choose another name.')
    scene = Scene(state.table, state.left_out, state.what_if, state.settings)
    return replace(state, pins=(*state.pins, Pin(name, scene)))


def unpin(state: State, name: str) -> State:
    pins = tuple(pin for pin in state.pins if pin.name != name)
    if len(pins) == len(state.pins):
        raise InputError(f'There is no pin called "{name}" to remove.')
    return replace(state, pins=pins)


def rename_pin(state: State, name: str, new_name: str) -> State:
    new_name = new_name.strip()
    if new_name in ("", name):
        return state
    if any(pin.name == new_name for pin in state.pins):
        raise InputError(f'There is already a pin called "{new_name}". Choose another name.')
    pins = tuple(Pin(new_name, pin.scene) if pin.name == name else pin for pin in state.pins)
    return replace(state, pins=pins)


def set_derived(state: State, derived: Derived, replacing: str | None = None) -> State:
    """Add a derived quantity, or put it in the place of the one of its name, or of `replacing`."""
    if not derived.name.strip():
        raise InputError('A derived quantity needs a name. Type one, such as "rho".')
    if derived.name in ("slope", "intercept"):
        raise InputError(f'"{derived.name}" is the name of the fit\'s own result. Choose another.')
    names = [old.name for old in state.derived]
    place = derived.name if replacing is None else replacing
    if derived.name in names and derived.name != place:
        raise InputError(f'There is already a quantity called "{derived.name}". Choose another.')
    if place not in names:
        return replace(state, derived=(*state.derived, derived))
    quantities = tuple(derived if old.name == place else old for old in state.derived)
    return state if quantities == state.derived else replace(state, derived=quantities)


def remove_derived(state: State, name: str) -> State:
    return replace(state, derived=tuple(old for old in state.derived if old.name != name))
