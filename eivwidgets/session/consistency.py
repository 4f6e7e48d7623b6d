"""Checks that the parts of a stored state belong together."""

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.data.resolver import resolve
from eivwidgets.data.table import Table
from eivwidgets.session.choices import changed_settings
from eivwidgets.session.schema import Mismatch
from eivwidgets.session.state import FIELDS, Scene, State


def check_state(state: State) -> None:
    for scene in (state, *(pin.scene for pin in state.pins)):
        _check_scene(scene)
    table = state.table
    for bad in state.bad_cells:
        is_inside = 0 <= bad.cell.row < len(table) and 0 <= bad.cell.column < len(table.columns)
        _require(is_inside, "bad_cells names a cell outside the table")
    _require(0 < state.view.band_level < 1, "view.band_level is not between 0 and 1")


def _check_scene(scene: Scene) -> None:
    _check_table(scene.table)
    rows = len(scene.table)
    changed_settings(scene.settings)
    _require(all(row < rows for row in scene.left_out), "left_out names a row outside the table")
    for name in FIELDS:
        changes, place = scene.what_if.of(name), f"what_if.{name}"
        _require(len(changes.rows) == len(changes.values), f"the lengths in {place} differ")
        in_order = (np.diff(changes.rows, prepend=-1, append=rows) > 0).all()
        _require(bool(in_order), f"{place} does not name rows of the table in order")
        values = np.append(changes.values, [getattr(p, name) for p in scene.what_if.added])
        lowest = 0 if name.startswith("u") else -np.inf
        _require(bool((values >= lowest).all()), f"{place} holds an impossible value")


def _check_table(table: Table) -> None:
    count = len(table.columns)
    _require(all(0 <= i < count for i in (table.x, table.y, *table.plotted)), "an axis is missing")
    for index, column in enumerate(table.columns):
        place = f'the column "{column.name}"'
        # A formula uses only earlier columns, so that none can depend on itself.
        for recipe, limit in ((column.formula, index), (column.rule, count)):
            used = recipe.columns.values() if recipe else ()
            _require(all(0 <= i < limit for i in used), f"{place} uses one that it cannot")
        is_measured = index in (table.x, table.y) or not column.formula
        _check_array(column.values if is_measured else None, len(table), place, -np.inf, np.inf)
        _check_array(column.u, len(table), f"the u of {place}", 0, np.inf)
    _check_array(table.rho, len(table), "rho", -1, 1)
    resolve(table)


def _check_array(array: FloatArray | None, rows: int, place: str, low: float, high: float) -> None:
    if array is not None:
        _require(len(array) == rows, f"{place} has {len(array)} rows, where the table has {rows}")
        _require(not ((array < low) | (array > high)).any(), f"{place} holds an impossible value")


def _require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise Mismatch(otherwise)
