"""Going back to the file that a series came from, for a newer version or another reading."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from eivwidgets import io
from eivwidgets.data import Data, Source
from eivwidgets.messages import unannounced
from eivwidgets.session.plot_axes import with_axes_of
from eivwidgets.session.series import Given, checked_series, series_of, with_recipes_of
from eivwidgets.session.state import Series, State
from eivwidgets.session.storage import MAX_BYTES


def file_digest(path: Path) -> str | None:
    """The SHA-256 of a file, or None if it has gone or cannot be read."""
    try:
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return None


def read_again(
    source: Source, arguments: Mapping[str, Any], content: bytes | None, *, as_series: bool
) -> Given:
    has_several_y = isinstance(arguments.get("y"), list | tuple)
    as_series = as_series or has_several_y or bool({"by", "sheets"} & arguments.keys())
    with unannounced():
        if content is None:
            return (io.read_series if as_series else io.read)(source.path, **arguments)
        if as_series:
            return io.read_series_bytes([(source.name, content)], **arguments)
        return io.read_bytes(content, source.name, **arguments)


def with_version(state: State, data: Given) -> State:
    """The state with these data in the place of the series from the active one's file.

    Series of other files stay. Names, ranges, copies, rules for u and formulas carry over.
    """
    old = {state.series[index].name: state.series[index] for index in state.of_the_same_file()}
    old = old or {state.shown.original: state.shown}
    new = series_of(data)
    if isinstance(data, Data):
        new = (replace(new[0], name=state.shown.original),)
    fresh = {each.name: with_recipes_of(old.get(each.name, state.shown), each) for each in new}
    kept: list[Series] = []
    for each in state.series:
        if each.original not in old:
            kept.append(each)
        elif each.original in fresh:
            own = fresh[each.original]
            kept.append(replace(own, name=each.name, range=each.range, copy_of=each.copy_of))
    others = next((each.table for each in kept), None)
    for name, each in fresh.items():
        if name not in old:
            table = each.table if others is None else with_axes_of(others, each.table)
            kept.append(replace(each, table=table))
    series = checked_series(kept) if len(kept) > 1 else tuple(kept)
    return replace(state, series=series, active=min(state.active, len(series) - 1))
