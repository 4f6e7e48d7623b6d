"""Whether saving one state over another would lose anything."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import numpy as np

from eivwidgets.session.digest import digest
from eivwidgets.session.state import FitKeywords, HandoutText, Pin, ReportText, Series, State
from eivwidgets.session.storage.schema import WHAT_IF


def holds_all_of(new: State, old: State) -> bool:
    """Whether the new state has the old one's data, and all that was done with them."""
    pins = {pin.name: pin for pin in new.pins}
    return (
        all(any(_holds_series(ours, theirs) for ours in new.series) for theirs in old.series)
        and all(pin.name in pins and _is_same_pin(pins[pin.name], pin) for pin in old.pins)
        and all(derived in new.derived for derived in old.derived)
        and set(old.compared) <= set(new.compared)
        and _holds_choices(new.settings, old.settings, FitKeywords())
        and _holds_choices(new.report, old.report, ReportText(), ("title", "author", "discussion"))
        and _holds_choices(new.handout, old.handout, HandoutText())
    )


def _holds_series(new: Series, old: Series) -> bool:
    if len(old.table) == 0:
        return True
    # Data that were only opened are not lost to a session that started from the same.
    sha = digest(old.table)
    is_continued = sha == old.opened == new.opened or sha == digest(new.table)
    return (
        is_continued
        and old.left_out.items() <= new.left_out.items()
        and old.range in (None, new.range)
        and old.log == new.log[: len(old.log)]
        and set(old.bad_cells) <= set(new.bad_cells)
        and (not old.what_if or _is_same(*map(WHAT_IF.write, (new.what_if, old.what_if))))
    )


def _is_same_pin(new: Pin, old: Pin) -> bool:
    ours, theirs = new.scene, old.scene
    return (
        ours.settings == theirs.settings
        and len(ours.series) == len(theirs.series)
        and all(map(_holds_series, ours.series, theirs.series))
        and all(map(_holds_series, theirs.series, ours.series))
    )


def _holds_choices(new: Any, old: Any, usual: Any, names: Iterable[str] = ()) -> bool:
    names = names or [field.name for field in fields(usual)]
    return all(getattr(old, name) in (getattr(usual, name), getattr(new, name)) for name in names)


def _is_same(one: Any, other: Any) -> bool:
    if isinstance(one, dict):
        return all(_is_same(one[key], other[key]) for key in one)
    return np.array_equal(one, other) if isinstance(one, np.ndarray) else bool(one == other)
