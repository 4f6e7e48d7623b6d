"""What is not in one series' result: points left out or beyond the range, what-ifs and pins."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.data import Data
from eivwidgets.fitting import FitResult
from eivwidgets.messages import Message
from eivwidgets.reports.subject import Subject
from eivwidgets.session import Analysis
from eivwidgets.session.derived import Outcome
from eivwidgets.session.digest import digest
from eivwidgets.session.plotted import beyond
from eivwidgets.session.state import FIELDS, Field


class Case(NamedTuple):
    """A fit to set beside the measured one, or the reason why there is none."""

    fit: FitResult | None
    reason: Message | None = None


class Pinned(NamedTuple):
    """One series of a pin. `series` is its name if the pin has several."""

    name: str
    series: str
    case: Case
    what_if: bool
    other_data: bool
    left_out: int
    has_range: bool


class Supposed(NamedTuple):
    """One field's what-ifs, in rows counted from 1.

    Where there are several, `factor` or `value` is what they all have in common, if anything.
    """

    field: Field
    rows: IntArray
    measured: FloatArray
    supposed: FloatArray
    factor: float | None
    value: float | None


class Departures:
    def __init__(self, subject: Subject) -> None:
        self._analysis, self._state = subject.analysis, subject.state

    @cached_property
    def left_out(self) -> IntArray:
        """The rows, counted from 0."""
        return np.array(sorted(self._state.left_out), dtype=np.intp)

    @property
    def reasons(self) -> list[str]:
        return [self._state.left_out[row] for row in self.left_out.tolist()]

    @property
    def groups(self) -> list[tuple[str, IntArray]]:
        """Each reason, with its rows counted from 1."""
        return [(reason, rows + 1) for reason, rows in self._analysis.left_out_groups]

    @cached_property
    def outside(self) -> Data:
        """The measured points beyond the range, unless they are left out anyway."""
        plotted = self._analysis.plotted
        is_outside = beyond(self.measured["x"], self._state.range) & plotted.complete
        is_outside[self.left_out] = False
        return self._points(self.measured, np.flatnonzero(is_outside))

    @property
    def measured(self) -> dict[Field, FloatArray]:
        return self._analysis.plotted.measured

    @cached_property
    def left_out_points(self) -> Data:
        """Those that are complete enough to be drawn."""
        return self._points(
            self.measured, self.left_out[self._analysis.plotted.complete[self.left_out]]
        )

    @cached_property
    def with_all(self) -> Case:
        return _case(Analysis(self._state.with_series(left_out={}), self._analysis), measured=True)

    @cached_property
    def supposed(self) -> list[Supposed]:
        found = []
        for field in FIELDS:
            if changes := self._state.what_if.of(field):
                before, after = self.measured[field][changes.rows], changes.values
                with np.errstate(all="ignore"):
                    common = [_common(after / before), _common(after)]
                factor, value = common if field[0] == "u" else (None, None)
                found.append(Supposed(field, changes.rows + 1, before, after, factor, value))
        return found

    @cached_property
    def supposed_points(self) -> Data:
        """The points that a what-if has changed or added."""
        plotted, what_if = self._analysis.plotted, self._state.what_if
        changed = [what_if.of(field).rows for field in FIELDS]
        rows = np.unique(np.concatenate([*changed, np.arange(plotted.rows, len(plotted))]))
        return self._points(plotted.current, rows[plotted.used[rows]])

    @cached_property
    def what_if(self) -> Case:
        return _case(self._analysis)

    @cached_property
    def what_if_derived(self) -> list[tuple[Outcome, Outcome]]:
        """Each derived quantity as measured and with the what-ifs, where it has both values."""
        if not (self._state.derived and self.what_if.fit):
            return []
        pairs = zip(self._analysis.measured_derived, self._analysis.derived, strict=True)
        return [(a, b) for a, b in pairs if a.estimate is not None and b.estimate is not None]

    @cached_property
    def pins(self) -> list[Pinned]:
        known = {digest(each.table) for each in self._state.series} if self._state.pins else set()
        return [
            Pinned(
                name=pin.name,
                series=each.name if len(pin.scene.series) > 1 else "",
                case=_case(each),
                what_if=bool(each.state.what_if),
                other_data=digest(each.state.table) not in known,
                left_out=len(each.state.left_out),
                has_range=each.state.range is not None,
            )
            for pin in self._state.pins
            for each in Analysis(pin.scene).each
        ]

    def _points(self, fields: dict[Field, FloatArray], rows: IntArray) -> Data:
        x, y, ux, uy = (fields[field][rows] for field in FIELDS)
        return Data(x, y, ux, uy, self._analysis.plotted.rho[rows])


def _common(values: FloatArray) -> float | None:
    alike = np.isfinite(values).all() and np.allclose(values, values[0], rtol=1e-9, atol=0)
    return float(values[0]) if len(values) > 1 and alike else None


def _case(analysis: Analysis, measured: bool = False) -> Case:
    if failure := analysis.measured_failure if measured else analysis.failure:
        return Case(None, failure)
    return Case(analysis.measured_fit if measured else analysis.fit)
