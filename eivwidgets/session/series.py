"""Changes to which series there are: opening data, adding, copying, and each one's range."""

import hashlib
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count
from numbers import Integral, Real
from pathlib import PurePath
from string import ascii_uppercase
from typing import Any, Concatenate, ParamSpec

import numpy as np

from eivwidgets.data import Data, Table, table_of
from eivwidgets.data.table import empty_table
from eivwidgets.errors import refusal
from eivwidgets.examples import EXAMPLES
from eivwidgets.fitting.series.names import suffixes_of
from eivwidgets.io import MAX_SERIES, is_frame, read_frame
from eivwidgets.session.choices import changed_settings, configure
from eivwidgets.session.digest import digest, joint_digest
from eivwidgets.session.example_data import example_data, example_in
from eivwidgets.session.headings import without_stated_u
from eivwidgets.session.plot_axes import with_axes_of
from eivwidgets.session.renames import with_endings
from eivwidgets.session.state import Beginning, Derived, FitKeywords, Range, Series, State
from eivwidgets.session.texts import checked_text

P = ParamSpec("P")
Given = Data | Mapping[str, Data]


def state_of(data: Given | None = None, **keywords: Any) -> State:
    """A new state on these data, with these keywords of `fit`."""
    series = series_of(data)
    settings = changed_settings(FitKeywords(), **keywords)
    return State(series, settings=settings, origin=Beginning(opened_digest(series), settings))


def series_of(data: Given | None) -> tuple[Series, ...]:
    if data is None:
        return (_opened("", empty_table()),)
    if is_frame(data):
        data = read_frame(data)
    if isinstance(data, Data):
        return (_opened("", table_of(data)),)
    is_several = isinstance(data, Mapping) and len(data) > 0
    if not is_several or not all(isinstance(each, Data) for each in data.values()):
        raise refusal("session_use.not_data", kind=type(data).__name__)
    return checked_series(_opened(str(name), table_of(each)) for name, each in data.items())


def opened_digest(series: Iterable[Series]) -> str:
    return joint_digest({each.name: each.opened for each in series})


def _opened(name: str, table: Table) -> Series:
    example = example_in(table)
    rows = tuple(range(len(table))) if example else ()
    return Series(name, table, opened=digest(table), example=example, example_rows=rows)


def checked_series(series: Iterable[Series]) -> tuple[Series, ...]:
    series = tuple(series)
    if len(series) > MAX_SERIES:
        raise refusal("session_use.too_many_series", n=len(series), most=MAX_SERIES)
    names: set[str] = set()
    for each in series:
        if not each.name.strip():
            raise refusal("session_use.series_without_name")
        if each.name in names:
            raise refusal("session_use.series_name_taken", name=each.name)
        names.add(each.name)
    return series


def index_of(state: State, series: int | str) -> int:
    """The position of a series that is given by its name, or by that position."""
    names = [each.name for each in state.series]
    if isinstance(series, str) and series in names:
        return names.index(series)
    if isinstance(series, Integral) and 0 <= int(series) < len(names):
        return int(series)
    key = "session_use.unknown_series" if any(names) else "session_use.unknown_series.one"
    raise refusal(key, name=str(series), names=names)


def activate(state: State, series: int | str) -> State:
    index = index_of(state, series)
    return state if index == state.active else replace(state, active=index)


def on(
    state: State,
    series: int | str,
    change: Callable[Concatenate[State, P], State],
    *args: P.args,
    **kwargs: P.kwargs,
) -> State:
    """Make a change to one series, and leave the same one active as before."""
    there = activate(state, series)
    changed = change(there, *args, **kwargs)
    return state if changed is there else replace(changed, active=state.active)


def open_data(state: State, data: Given, *, keep_recipes: bool = False) -> State:
    """Start on other data, with the same settings, pins, derived quantities and report text.

    With `keep_recipes`, for a newer version of the same file, the range, the rules for u and the
    formulas of the axes carry over if the columns are still the same ones.
    """
    series = series_of(data)
    if keep_recipes:
        old = {each.name: each for each in state.series}
        series = tuple(with_recipes_of(old.get(each.name, state.shown), each) for each in series)
    return _started(state, series)


def start_blank(state: State) -> State:
    """An empty table to type in. Its digest follows from the old data's, so that it differs."""
    old = ascii([digest(each.table) for each in state.series])
    return _started(state, (Series(opened=hashlib.sha256(old.encode()).hexdigest()),))


def open_example(state: State, name: str) -> State:
    """An example, with none of the pins, quantities and settings of the data before it."""
    series = series_of(example_data(name))
    plain = FitKeywords(model=EXAMPLES[series[0].example].model or None)
    return _started(replace(state, settings=plain, pins=(), derived=(), compared=()), series)


def _started(state: State, series: tuple[Series, ...]) -> State:
    """Other data take over neither the pins of an example, nor the model that came with it."""
    example = EXAMPLES.get(state.shown.example)
    if example and not series[0].example and state.settings.model == example.model:
        state = configure(state, model=None)
    pins = tuple(pin for pin in state.pins if not any(each.example for each in pin.scene.series))
    return _fitting_count(replace(state, series=series, active=0, pins=pins))


def _fitting_count(state: State) -> State:
    """The state without what only several series can have, if one is left."""
    if len(state.series) > 1 or not (state.compared or state.settings.shared):
        return state
    return replace(state, compared=(), settings=replace(state.settings, shared=()))


def with_recipes_of(old: Series, new: Series) -> Series:
    measured = [column for column in old.table.columns if not column.formula]
    table = new.table
    if [column.name for column in measured] != [column.name for column in table.columns]:
        return new
    if (old.table.x, old.table.y) != (table.x, table.y):
        return new
    columns = [
        replace(column, rule=column.rule or was.rule)
        for column, was in zip(table.columns, measured, strict=True)
    ]
    columns += [replace(c, u=None, u_note=None) for c in old.table.columns if c.formula]
    table = replace(table, columns=tuple(columns), axes=old.table.axes)
    return replace(new, table=table, range=old.range)


def add(state: State, data: Given | None = None, name: str = "") -> State:
    """Further series, or a blank one under the active one's headings. The first becomes active.

    One's own data take the place of an example, and of a table that is still empty.
    """
    if data is None:
        blank = state.table.take(np.empty(0, dtype=np.intp))
        columns = tuple(replace(column, u=None, u_note=None) for column in blank.columns)
        table = replace(blank, columns=columns, rho=None, source=None, warnings=())
        new = [_opened("", _without_stated_parts(table))]
    else:
        new = list(series_of(data))
        is_own = not any(each.example for each in new)
        if all(not len(each.table) or (is_own and each.example) for each in state.series):
            named = {name: data} if name and isinstance(data, Data) else data
            return open_data(state, named)
        new = [replace(each, table=with_axes_of(state.table, each.table)) for each in new]
    state = _all_named(state)
    if not new[0].name:
        wanted = checked_text("name", name).strip()
        new[0] = replace(new[0], name=wanted or _free_name(state, new[0].table))
    return _extended(state, new)


def _extended(state: State, new: Sequence[Series]) -> State:
    old = len(state.series)
    return replace(_with_list(state, checked_series([*state.series, *new]), range(old)), active=old)


def _without_stated_parts(table: Table) -> Table:
    for index in range(len(table.columns)):
        table = without_stated_u(table, index)
    return table


def _all_named(state: State) -> State:
    if state.shown.name:
        return state
    return rename(state, state.active, _free_name(state, state.table))


def _free_name(state: State, table: Table | None = None) -> str:
    """That of the table's file, or else the next letter, which reads well in slope_B."""
    source = table.source if table is not None else None
    stem = [PurePath(source.name).stem] if source and PurePath(source.name).suffix else []
    taken = {each.name for each in state.series}
    names = chain(stem, ascii_uppercase[len(taken - {""}) :], (f"S{n}" for n in count(27)))
    return next(name for name in names if name not in taken)


def copy(state: State, series: int | str, name: str = "", range: Any = None) -> State:
    """The same measurements as a further series, to be fitted over another range."""
    index = index_of(state, series)
    state = _all_named(state)
    original = state.series[index]
    name = checked_text("name", name).strip() or _free_name(state)
    twin = replace(original, name=name, copy_of=original.original, range=checked_range(range))
    return _extended(state, [twin])


def rename(state: State, series: int | str, name: str) -> State:
    """Give a series another name, also where derived quantities use it."""
    index, name = index_of(state, series), checked_text("name", name).strip()
    old = state.series[index].name
    if name == old:
        return state
    renamed = checked_series(
        replace(
            each,
            name=name if place == index else each.name,
            copy_of=name if old and each.copy_of == old else each.copy_of,
        )
        for place, each in enumerate(state.series)
    )
    derived = tuple(_of_renamed(each, old, name) for each in state.derived)
    return _with_list(replace(state, derived=derived), renamed, range(len(renamed)))


def _of_renamed(derived: Derived, old: str, new: str) -> Derived:
    if derived.read_off and derived.read_off.series == old:
        return replace(derived, read_off=replace(derived.read_off, series=new))
    if crossing := derived.crossing:
        first, second = (new if n == old else n for n in (crossing.first, crossing.second))
        return replace(derived, crossing=replace(crossing, first=first, second=second))
    return derived


def _with_list(state: State, series: Sequence[Series], places: Iterable[int | None]) -> State:
    """The state with another list of series, in which the old ones are at these places.

    A name such as slope_thin or slope_2 goes on meaning the same series, or else none.
    """
    before, after = (
        list(suffixes_of([each.name for each in listed]).values())
        for listed in (state.series, series)
    )
    endings = {}
    for suffixes, place in zip(before, places, strict=True):
        for suffix in suffixes:
            if place is not None:
                endings[suffix] = suffix if suffix in after[place] else after[place][0]
            else:
                is_taken = any(suffix in others for others in after)
                endings[suffix] = "removed" if is_taken else suffix
    derived = with_endings(state, endings)
    return replace(state, series=tuple(series), derived=derived)


def remove(state: State, series: int | str) -> State:
    """Drop a series. Its copies stay, and quantities that use it say that it has gone."""
    index = index_of(state, series)
    if len(state.series) == 1:
        raise refusal("session_use.last_series")
    gone = state.series[index].name
    rest = [each for place, each in enumerate(state.series) if place != index]
    heir = next((each.name for each in rest if each.copy_of == gone), "")
    rest = [
        replace(each, copy_of="" if each.name == heir else heir) if each.copy_of == gone else each
        for each in rest
    ]
    active = state.active - 1 if state.active > index else min(state.active, len(rest) - 1)
    places = [*range(index), None, *range(index, len(rest))]
    return _fitting_count(replace(_with_list(state, rest, places), active=active))


def set_range(state: State, low: float | None = None, high: float | None = None) -> State:
    """Fit only the points with an x from `low` to `high`. None leaves an end open."""
    limits = checked_range((low, high))
    return state if limits == state.range else state.with_series(range=limits)


def checked_range(given: Any) -> Range | None:
    if given is None:
        return None
    ends = tuple(given) if isinstance(given, Iterable) else ()
    numbers = [end for end in ends if end is not None]
    are_numbers = all(isinstance(end, Real) and not math.isnan(end) for end in numbers)
    if len(ends) != 2 or not are_numbers:
        raise refusal("session_use.not_a_range", given=repr(given))
    low = -math.inf if ends[0] is None else float(ends[0])
    high = math.inf if ends[1] is None else float(ends[1])
    if low > high or low == math.inf or high == -math.inf:
        raise refusal("session_use.range_reversed", low=low, high=high)
    limits = (low if math.isfinite(low) else None, high if math.isfinite(high) else None)
    return None if limits == (None, None) else limits
