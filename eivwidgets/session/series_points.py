"""The points of one series, as measured and as supposed, each worked out on demand."""

from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary, ref

import numpy as np

from eivwidgets.arrays import BoolArray, FloatArray, IntArray
from eivwidgets.data import Data, data_of, with_rows
from eivwidgets.data.conversion import table_in_units
from eivwidgets.data.data import take_shared, with_points
from eivwidgets.data.recipes import why_incomplete
from eivwidgets.data.resolver import Resolved, resolve
from eivwidgets.data.table import Table
from eivwidgets.errors import InputError
from eivwidgets.messages import Message, unannounced
from eivwidgets.session.plotted import Plotted, beyond, plotted
from eivwidgets.session.state import FIELDS, Scene, Series

Units = tuple[str, str]
Notices = tuple[Message, ...]

# Gestures leave the tables as they are. An entry lasts while an analysis holds it, and no longer,
# as undo keeps many tables alive.
_RESOLVED: WeakKeyDictionary[Table, ref[Resolved]] = WeakKeyDictionary()


def resolved_once(table: Table) -> Resolved:
    known = _RESOLVED.get(table)
    resolved = known() if known else None
    if resolved is None:
        resolved = resolve(table)
        _RESOLVED[table] = ref(resolved)
    return resolved


def plot_units(scene: Scene) -> Units | None:
    """Those of the first series, to which any others are converted."""
    if len(scene.series) == 1:
        return None
    first = resolved_once(scene.series[0].table)
    return first.x.unit, first.y.unit


def points_of(scene: Scene) -> Plotted:
    """The active series as the plot shows it."""
    return plotted(scene.shown, MeasuredPoints(scene.shown, plot_units(scene)).resolved)


def _in_units(series: Series, resolved: Resolved, units: Units | None) -> Table:
    """The table with its axes converted. One that does not convert is for the fit to refuse."""
    own = (resolved.x.unit, resolved.y.unit)
    try:
        if units not in (None, own):
            return table_in_units(series.table, own, units or own, series.name)
    except InputError:
        pass
    return series.table


class MeasuredPoints:
    """All that the what-ifs do not touch. Point k of `data` is row `rows[k]` of the table."""

    def __init__(self, series: Series, units: Units | None, notices: Notices = ()) -> None:
        self._series, self._units, self._given = series, units, notices
        self._own = resolved_once(series.table)
        self.table = _in_units(series, self._own, units)

    def serves(self, series: Series, units: Units | None, notices: Notices) -> bool:
        names = ("table", "left_out", "range", "bad_cells")
        is_same = all(getattr(series, name) is getattr(self._series, name) for name in names)
        return is_same and (units, notices) == (self._units, self._given)

    @cached_property
    def resolved(self) -> Resolved:
        resolved = self._own if self.table is self._series.table else resolve(self.table)
        if any(column.repeat_of is not None for column in self.table.columns):
            # The scatter of repeats is pooled over the rows of the fit alone.
            wanted = self._wanted(resolved)
            return resolved if wanted.all() else resolve(self.table, wanted)
        return resolved

    def _wanted(self, resolved: Resolved) -> BoolArray:
        wanted = ~beyond(resolved.x.values, self._series.range)
        wanted[list(self._series.left_out)] = False
        return wanted

    @cached_property
    def rows(self) -> IntArray:
        return np.flatnonzero(self.resolved.complete() & self._wanted(self.resolved))

    @cached_property
    def unfinished_rows(self) -> IntArray:
        table = self._series.table
        begun = np.zeros(len(table), dtype=bool)
        for index in table.measured_columns():
            begun |= np.isfinite(table.columns[index].values)
        return np.flatnonzero(begun & self._wanted(self.resolved) & ~self.resolved.complete())

    @cached_property
    def data(self) -> Data:
        table, rows = self.table, self.rows
        used = table if len(rows) == len(table) else table.take(rows)
        with unannounced():
            data = data_of(replace(used, warnings=self._table_warnings() + self._notices()))
        return with_rows(data, rows)

    def _table_warnings(self) -> Notices:
        """The table's speak of its rows, and the data's of the points that are left."""
        warnings = []
        for warning in self.table.warnings:
            points = np.flatnonzero(np.isin(self.rows, warning.points)) if warning.points else ()
            if len(points) or not warning.points:
                warnings.append(warning.changed(points=points))
        return tuple(warnings)

    def _notices(self) -> Notices:
        notices = list(self._given)
        if len(rows := self.unfinished_rows):
            why = why_incomplete(self._series.table, int(rows[0]))
            key = "session.unfinished_rows" if len(rows) == 1 else "session.unfinished_rows.several"
            notices.append(Message(key, row=rows[0] + 1, why=why, n=len(rows) - 1))
        if cells := self._series.bad_cells:
            key = "session.bad_cells" if len(cells) == 1 else "session.bad_cells.several"
            first = cells[0]
            notices.append(Message(key, row=first.cell.row + 1, text=first.text, n=len(cells) - 1))
        return tuple(notices)


def overlaps(scene: Scene, index: int, units: Units | None) -> Notices:
    """A warning for each earlier series that fits some of the very same measurements."""
    series = scene.series[index]
    earlier = [other for other in scene.series[:index] if other.original == series.original]
    rows = MeasuredPoints(series, units).rows if earlier else ()
    counts = {o.name: len(np.intersect1d(rows, MeasuredPoints(o, units).rows)) for o in earlier}
    return tuple(
        Message("session.shared_points", n=n, name=series.name, other=other)
        for other, n in counts.items()
        if n
    )


class CurrentPoints:
    """The points with their what-ifs. Point k of `data` is point `rows[k]` of the plot."""

    def __init__(self, series: Series, measured: MeasuredPoints) -> None:
        self._series, self.measured = series, measured

    def serves(self, series: Series, measured: MeasuredPoints) -> bool:
        return measured is self.measured and series.what_if is self._series.what_if

    @cached_property
    def plotted(self) -> Plotted:
        return plotted(self._series, self.measured.resolved)

    @property
    def rows(self) -> IntArray:
        return np.flatnonzero(self.plotted.used)

    @cached_property
    def data(self) -> Data:
        measured = self.measured.data
        if not self._series.what_if:
            return measured
        points, rows = self.plotted, self.rows

        def optional(array: FloatArray, stated: FloatArray | None) -> FloatArray | None:
            return array if stated is not None or array.any() else None

        chosen = slice(None) if len(rows) == len(points) else rows
        x, y, ux, uy = (points.current[name][chosen] for name in FIELDS)
        supposed = with_points(
            measured,
            x,
            y,
            optional(ux, measured.ux),
            optional(uy, measured.uy),
            optional(points.rho[chosen], measured.rho),
            take_shared(points.shared, rows),
            measured.warnings,
        )
        return with_rows(supposed, rows, supposed=True)
