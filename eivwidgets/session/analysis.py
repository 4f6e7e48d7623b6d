"""What follows from a state: its data, its fits and its derived quantities, each on demand."""

from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from eivwidgets.arrays import IntArray
from eivwidgets.data import Data
from eivwidgets.data.resolver import Resolved
from eivwidgets.fitting import FitResult, Fits
from eivwidgets.messages import Message, unannounced
from eivwidgets.session.derived import Outcome, Quantities
from eivwidgets.session.plotted import Plotted
from eivwidgets.session.results import Results
from eivwidgets.session.series_points import CurrentPoints, MeasuredPoints, overlaps, plot_units
from eivwidgets.session.state import Derived, Scene, State

if TYPE_CHECKING:
    from eivwidgets.fitting.series.agreement import Agreement


class Analysis:
    """The results for one state, or for the scene of a pin.

    All but `each`, `fits` and `comparison` speak of the active series, in the first series' units.
    Its fits raise `InputError` where its points allow none. Point k of `measured` is row
    `measured_rows[k]` of the table, and point k of `current` is point `current_rows[k]` of the
    plot. Given the `previous` analysis, it takes over whatever has not changed. A result that is
    already `fitted` stands for the measured one.
    """

    def __init__(
        self,
        scene: Scene,
        previous: "Analysis | None" = None,
        *,
        fitted: FitResult | Fits | None = None,
    ) -> None:
        if not isinstance(scene, State):
            scene = State(scene.series, scene.active, scene.settings)
        self.state: State = scene
        self._points: list[CurrentPoints] = _points(scene, previous)
        measured = [each.measured for each in self._points]
        self._measured: Quantities = self._quantities(measured, previous, fitted)
        self._current: Quantities = self._measured
        if scene.has_what_ifs:
            self._current = self._quantities(self._points, previous, None)

    def _quantities(
        self,
        points: list[MeasuredPoints] | list[CurrentPoints],
        previous: "Analysis | None",
        fitted: FitResult | Fits | None,
    ) -> Quantities:
        state = self.state
        for known in (previous._measured, previous._current) if previous and not fitted else ():
            if known.results.serves(state, points):
                is_same = known.derived is state.derived
                return known if is_same else Quantities(state.derived, known.results)
        is_current = isinstance(points[0], CurrentPoints)
        before = None
        if previous is not None:
            before = (previous._current if is_current else previous._measured).results
        return Quantities(state.derived, Results(state, points, fitted, before))

    @property
    def each(self) -> tuple["Analysis", ...]:
        """The same analysis with each series in turn as the active one."""
        return tuple(self.of(index) for index in range(len(self.state.series)))

    def of(self, index: int) -> "Analysis":
        if index == self.state.active:
            return self
        other = copy(self)
        other.state = replace(self.state, active=index)
        return other

    @property
    def name(self) -> str:
        return self.state.shown.name

    @property
    def _own(self) -> CurrentPoints:
        return self._points[self.state.active]

    @property
    def resolved(self) -> Resolved:
        return self._own.measured.resolved

    @property
    def plotted(self) -> Plotted:
        return self._own.plotted

    @property
    def current_rows(self) -> IntArray:
        return self._own.rows

    @property
    def measured_rows(self) -> IntArray:
        return self._own.measured.rows

    @property
    def unfinished_rows(self) -> IntArray:
        """The rows that have been begun and not left out, yet give no point."""
        return self._own.measured.unfinished_rows

    @property
    def left_out_groups(self) -> list[tuple[str, IntArray]]:
        """Each reason, with the rows that are left out for it."""
        groups: dict[str, list[int]] = {}
        for row, reason in sorted(self.state.left_out.items()):
            groups.setdefault(reason.strip(), []).append(row)
        return [(reason, np.array(rows, dtype=np.intp)) for reason, rows in groups.items()]

    @property
    def measured(self) -> Data:
        return self._own.measured.data

    @property
    def current(self) -> Data:
        return self._own.data

    @property
    def measured_fit(self) -> FitResult:
        return self._measured.results.fit(self.state.active)

    @property
    def fit(self) -> FitResult:
        return self._current.results.fit(self.state.active)

    @property
    def measured_failure(self) -> Message | None:
        return self._measured.results.failure(self.state.active)

    @property
    def failure(self) -> Message | None:
        """Why there is no `fit`, if there is none."""
        return self._current.results.failure(self.state.active)

    @property
    def measured_fits(self) -> Fits:
        return self._measured.results.fits

    @property
    def fits(self) -> Fits:
        return self._current.results.fits

    def comparison(self, name: str, measured: bool = True) -> "Agreement":
        """Whether a parameter is the same in all series."""
        with unannounced():
            return (self.measured_fits if measured else self.fits).compare(name)

    @property
    def measured_derived(self) -> tuple[Outcome, ...]:
        return self._measured.outcomes(self.state.active)

    @property
    def derived(self) -> tuple[Outcome, ...]:
        return self._current.outcomes(self.state.active)

    @property
    def names(self) -> tuple[str, ...]:
        """The parameters and the quantities that a new formula may use."""
        return self._measured.names()

    def key_of(self, quantity: Derived, name: str) -> str:
        """Which of a quantity's inputs the active series takes for this name."""
        return self._measured.key_of(name, self.state.derived.index(quantity), self.state.active)


def _points(scene: Scene, previous: Analysis | None) -> list[CurrentPoints]:
    units = plot_units(scene)
    earlier = previous._points if previous else []
    has_copies = any(series.copy_of for series in scene.series)
    found = []
    for index, series in enumerate(scene.series):
        old = earlier[index] if index < len(earlier) else None
        notices = overlaps(scene, index, units) if has_copies else ()
        is_kept = old is not None and old.measured.serves(series, units, notices)
        measured = old.measured if old and is_kept else MeasuredPoints(series, units, notices)
        is_kept = old is not None and old.serves(series, measured)
        found.append(old if old and is_kept else CurrentPoints(series, measured))
    return found
