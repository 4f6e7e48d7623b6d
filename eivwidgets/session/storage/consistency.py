"""Checks that the parts of a stored state belong together."""

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data.table import Table
from eivwidgets.errors import refusal
from eivwidgets.session.choices import changed_settings
from eivwidgets.session.series_points import resolved_once
from eivwidgets.session.state import FIELDS, Scene, Series, State


def check_state(state: State) -> None:
    _check_scene(state, "")
    for index, pin in enumerate(state.pins):
        _check_scene(pin.scene, f"pins[{index}].scene.")
    _require(0 < state.view.band_level < 1, "view.band_level")
    for index, derived in enumerate(state.derived):
        _require(derived.read_off is None or len(derived.read_off.at) > 0, f"derived[{index}]")


def _check_scene(scene: Scene, place: str) -> None:
    names = [series.name for series in scene.series]
    _require(0 <= scene.active < len(names), f"{place}active")
    changed_settings(scene.settings)
    _require(scene.settings.ratio is None or scene.settings.ratio > 0, f"{place}settings.ratio")
    for index, series in enumerate(scene.series):
        is_named = len(names) == 1 or bool(series.name.strip())
        _require(is_named and names.index(series.name) == index, f"{place}series[{index}].name")
        _check_series(series, f"{place}series[{index}]")


def _check_series(series: Series, place: str) -> None:
    table = series.table
    _check_table(table, f"{place}.table")
    rows = len(table)
    _require(all(row < rows for row in series.left_out), f"{place}.left_out")
    _require(all(0 <= row < rows for row in series.example_rows), f"{place}.example_rows")
    low, high = series.range or (None, None)
    _require(low is None or high is None or low <= high, f"{place}.range")
    for bad in series.bad_cells:
        is_inside = 0 <= bad.cell.row < rows and 0 <= bad.cell.column < len(table.columns)
        _require(is_inside, f"{place}.bad_cells")
    for name in FIELDS:
        changes, where = series.what_if.of(name), f"{place}.what_if.{name}"
        in_order = (np.diff(changes.rows, prepend=-1, append=rows) > 0).all()
        _require(len(changes.rows) == len(changes.values) and bool(in_order), where)
        values = np.append(changes.values, [getattr(p, name) for p in series.what_if.added])
        _require(bool((values >= (0 if name.startswith("u") else -np.inf)).all()), where)


def _check_table(table: Table, place: str) -> None:
    count = len(table.columns)
    _require(all(0 <= i < count for i in (table.x, table.y, *table.plotted)), f"{place}.axes")
    for index, column in enumerate(table.columns):
        where = f"{place}.columns[{index}]"
        # A formula uses only earlier columns, so that none can depend on itself.
        for recipe, limit in ((column.formula, index), (column.rule, count)):
            _require(
                all(0 <= i < limit for i in (recipe.columns.values() if recipe else ())), where
            )
        if (owner := column.repeat_of) is not None:
            _require(0 <= owner < count and table.columns[owner].repeat_of is None, where)
            _require(not column.formula and not table.columns[owner].formula, where)
        is_measured = index in (table.x, table.y) or not column.formula
        _check_array(column.values if is_measured else None, len(table), f"{where}.values")
        _check_array(column.u, len(table), f"{where}.u", low=0)
        for sizes in column.shared.values():
            _check_array(sizes, len(table), f"{where}.shared")
    _check_array(table.rho, len(table), f"{place}.rho", -1, 1)
    try:
        resolved_once(table)
    except KeyError as error:
        raise refusal("session_file.unknown_name", place=place, name=error.args[0]) from None


def _check_array(
    array: FloatArray | None, rows: int, place: str, low: float = -np.inf, high: float = np.inf
) -> None:
    if array is not None:
        if len(array) != rows:
            raise refusal("session_file.wrong_length", place=place, n=len(array), rows=rows)
        _require(not ((array < low) | (array > high)).any(), place)


def _require(holds: bool, place: str) -> None:
    if not holds:
        raise refusal("session_file.impossible", place=place)
