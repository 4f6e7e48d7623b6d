"""What follows from a state: its data, its fits and its derived quantities, each on demand."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data import Data, data_of
from eivwidgets.data.data import take_shared, with_points
from eivwidgets.data.recipes import why_incomplete
from eivwidgets.data.resolver import Resolved, resolve
from eivwidgets.errors import Notice
from eivwidgets.fitting import Fit, fit
from eivwidgets.messages import Message
from eivwidgets.session.derived import Outcome, work_out
from eivwidgets.session.plotted import Plotted, plotted
from eivwidgets.session.state import FIELDS, Scene, State


class Analysis:
    """The results for one state, or for the scene of a pin.

    The fits raise `InputError` where the points allow none. Point k of `measured` is row
    `measured_rows[k]` of the table, and point k of `current` is point `current_rows[k]` of the
    plot. Given the `previous` analysis, it takes over whatever has not changed.
    """

    def __init__(self, scene: Scene, previous: "Analysis | None" = None) -> None:
        self.state = scene if isinstance(scene, State) else State(**vars(scene))
        if previous is not None:
            self._take_over(previous)

    def _take_over(self, previous: "Analysis") -> None:
        data = ("table", "left_out", "bad_cells")
        depends_on = {
            "resolved": ("table",),
            "measured": data,
            "measured_fit": (*data, "settings"),
            "measured_derived": (*data, "settings", "derived"),
            "plotted": (*data, "what_if"),
            "current": (*data, "what_if"),
            "fit": (*data, "what_if", "settings"),
            "derived": (*data, "what_if", "settings", "derived"),
        }
        for name, fields in depends_on.items():
            if name in vars(previous) and all(
                getattr(self.state, field) is getattr(previous.state, field) for field in fields
            ):
                vars(self)[name] = vars(previous)[name]

    @cached_property
    def resolved(self) -> Resolved:
        return resolve(self.state.table)

    @cached_property
    def plotted(self) -> Plotted:
        return plotted(self.state, self.resolved)

    @property
    def current_rows(self) -> IntArray:
        return np.flatnonzero(self.plotted.used)

    @property
    def measured_rows(self) -> IntArray:
        return np.flatnonzero(self.plotted.used[: self.plotted.rows])

    @cached_property
    def unfinished_rows(self) -> IntArray:
        """The rows that have been begun and not left out, yet give no point."""
        table = self.state.table
        begun = np.zeros(len(table), dtype=bool)
        for index in table.measured_columns():
            begun |= np.isfinite(table.columns[index].values)
        begun[list(self.state.left_out)] = False
        return np.flatnonzero(begun & ~self.resolved.complete())

    @cached_property
    def measured(self) -> Data:
        table, rows = self.state.table, self.measured_rows
        used = table if len(rows) == len(table) else table.take(rows)
        data = data_of(replace(used, warnings=table.warnings + self._notices()))
        vars(data).update(_rows=rows)
        return data

    @cached_property
    def current(self) -> Data:
        measured, points, rows = self.measured, self.plotted, self.current_rows
        if not self.state.what_if:
            return measured

        def optional(array: FloatArray, stated: FloatArray | None) -> FloatArray | None:
            return array if stated is not None or array.any() else None

        x, y, ux, uy = (points.current[name][rows] for name in FIELDS)
        supposed = with_points(
            measured,
            x,
            y,
            optional(ux, measured.ux),
            optional(uy, measured.uy),
            optional(points.rho[rows], measured.rho),
            take_shared(points.shared, rows),
            measured.warnings,
        )
        vars(supposed).update(_rows=rows, _supposed=True)
        return supposed

    @cached_property
    def measured_fit(self) -> Fit:
        return fit(self.measured, **self.state.settings.keywords())

    @cached_property
    def fit(self) -> Fit:
        if not self.state.what_if:
            return self.measured_fit
        return fit(self.current, **self.state.settings.keywords())

    @cached_property
    def measured_derived(self) -> tuple[Outcome, ...]:
        return work_out(self.state.derived, self.measured_fit)

    @cached_property
    def derived(self) -> tuple[Outcome, ...]:
        if not self.state.what_if:
            return self.measured_derived
        return work_out(self.state.derived, self.fit)

    def _notices(self) -> tuple[Message, ...]:
        notices = []
        if len(rows := self.unfinished_rows):
            why = why_incomplete(self.state.table, int(rows[0]))
            message = f"Row {rows[0] + 1} is not in the fit: {why}{_others(len(rows), 'row')}"
            notices.append(Notice("unfinished_rows", message))
        if cells := self.state.bad_cells:
            message = (
                f'Row {cells[0].cell.row + 1} holds the text "{cells[0].text}", which is not used: '
                f"the fit has what was there before. Mend it in the table."
            )
            notices.append(Notice("bad_cells", message + _others(len(cells), "cell")))
        return tuple(notices)


def _others(count: int, noun: str) -> str:
    if count == 1:
        return ""
    return f" The same goes for {count - 1} more {noun}{'s' * (count > 2)}."
