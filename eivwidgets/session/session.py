"""`Session`: one analysis, with its history."""

import logging
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from eivwidgets.data import Data
from eivwidgets.errors import InputError, refusal
from eivwidgets.fitting import FitResult, Fits
from eivwidgets.messages import Message, announce
from eivwidgets.session import choices, edits, whatifs
from eivwidgets.session import series as all_series
from eivwidgets.session.analysis import Analysis
from eivwidgets.session.history import History
from eivwidgets.session.state import Axis, Crossing, Derived
from eivwidgets.session.storage import decode, session_path
from eivwidgets.session.texts import as_formula, as_read_off, checked_text, stored_text

if TYPE_CHECKING:
    from eivwidgets.fitting.series.agreement import Agreement
    from eivwidgets.uncertainty import Estimate


class Session(History):
    """The measured data, the what-ifs tried on them, and all else that a report needs.

    Points are counted from 0, and keep their index when others are left out. With several series,
    whatever speaks of points or of one fit means the active series.

    Parameters
    ----------
    data
        The points, or a dict from the name of each series to its points.
    model, start, fixed, bounds, method, uncertainty, scale, scatter, through, ratio, shared
        As for `fit`. A session is stored as text, so its model is a formula or a name.
    **others
        Refused by name. They include `cov_x` and `cov_y`, which a session cannot hold.

    Raises
    ------
    InputError
        For a keyword that cannot be used. Points that allow no fit raise when it is asked for.

    Examples
    --------
    >>> import eivwidgets as eiv
    >>> session = eiv.Session(eiv.Data([1, 2, 3, 4], [2.1, 3.9, 6.0, 9.9], uy=0.1))
    >>> session.leave_out(3, "loose clip")
    >>> session.derive("half", "slope / 2")
    0.975 ± 0.035
    >>> session.suppose(0, y=1.0)
    >>> round(session.measured_fit.slope, 2), round(session.fit.slope, 2)
    (1.95, 2.5)
    """

    def __init__(
        self,
        data: Data | Mapping[str, Data] | None = None,
        *,
        model: str | Callable[..., Any] | None = None,
        start: Mapping[str, Any] | None = None,
        fixed: Mapping[str, Any] | None = None,
        bounds: Mapping[str, Any] | None = None,
        method: str = "auto",
        uncertainty: str | None = None,
        scale: bool | None = None,
        scatter: bool = False,
        through: Sequence[float] | None = None,
        ratio: float | None = None,
        shared: Iterable[str] | None = None,
        **others: Any,
    ) -> None:
        state = all_series.state_of(
            data,
            model=model,
            start=start,
            fixed=fixed,
            bounds=bounds,
            method=method,
            uncertainty=uncertainty,
            scale=scale,
            scatter=scatter,
            through=through,
            ratio=ratio,
            shared=shared,
            **others,
        )
        super().__init__(choices.configure(state))

    @property
    def measured(self) -> Data:
        """The data as measured, without the points that are left out or outside the range."""
        return self._analysis.measured

    @property
    def current(self) -> Data:
        """The same with the what-ifs."""
        return self._analysis.current

    @property
    def measured_fit(self) -> FitResult:
        """The fit of the measured data."""
        return self._analysis.measured_fit

    @property
    def fit(self) -> FitResult:
        """The fit of the current data."""
        return self._analysis.fit

    @property
    def measured_fits(self) -> Fits:
        """The fits of all series as measured. Those that allow none are in its `failures`."""
        return self._analysis.measured_fits

    @property
    def fits(self) -> Fits:
        """The same with the what-ifs."""
        return self._analysis.fits

    def suppose(
        self,
        points: ArrayLike,
        *,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
        ux: ArrayLike | None = None,
        uy: ArrayLike | None = None,
    ) -> None:
        """Give points other values, as a what-if.

        Parameters
        ----------
        points
            One index or several.
        x, y, ux, uy
            One number for all these points, or one for each.
        """
        self.apply(whatifs.suppose, points, x, y, ux, uy)

    def add_point(
        self, x: float, y: float, ux: float | None = None, uy: float | None = None
    ) -> None:
        """Add a point as a what-if.

        Parameters
        ----------
        x, y
            Where it lies.
        ux, uy
            Its standard uncertainties. By default they are those typical of the other points.
        """
        self.apply(whatifs.add_point, x, y, ux, uy)

    def keep_uncertainties(self) -> None:
        """Make the supposed uncertainties the measured ones. Reports say that this was done."""
        self.apply(whatifs.keep_uncertainties)

    def reset(self) -> None:
        """Drop the what-ifs of all series."""
        self.apply(whatifs.reset)

    def leave_out(self, points: ArrayLike, reason: str = "") -> None:
        """Take points out of the fit.

        Parameters
        ----------
        points
            One index or several.
        reason
            What reports give as the reason.
        """
        self.apply(edits.leave_out, points, reason)

    def put_back(self, points: ArrayLike) -> None:
        """Take points into the fit again.

        Parameters
        ----------
        points
            One index or several.
        """
        self.apply(edits.put_back, points)

    def set_range(self, low: float | None = None, high: float | None = None) -> None:
        """Fit only the points in a range of x.

        Parameters
        ----------
        low, high
            Its ends, which are included, in the unit of the plot. None leaves one open.
        """
        self.apply(all_series.set_range, low, high)

    def activate(self, series: str | int) -> None:
        """Choose the active series. This is no step to undo.

        Parameters
        ----------
        series
            Its name, or its position.
        """
        self.amend(active=all_series.index_of(self.state, series))

    def add_series(self, name: str, data: Data | str) -> None:
        """Add a series, and make it the active one.

        Parameters
        ----------
        name
            Its name. Formulas call the slope of the series "thin" `slope_thin`.
        data
            Its points. The name of another series shares that one's, to fit another range of them.
        """
        if isinstance(data, str):
            self.apply(all_series.copy, data, name)
        else:
            self.apply(all_series.add, {name: data})

    def configure(self, **settings: Any) -> None:
        """Change keywords of the fit.

        Parameters
        ----------
        **settings
            As for `Session`, such as method="wls". Another model drops the keywords that were
            chosen for the old one.
        """
        self.apply(choices.configure, **settings)

    def pin(self, name: str = "") -> None:
        """Keep the present points and settings, to compare with and to report.

        Parameters
        ----------
        name
            By default the next free "Pin n".
        """
        self.apply(choices.pin, name)

    def derive(
        self,
        name: str,
        formula: str,
        inputs: Mapping[str, Any] | None = None,
        *,
        correlations: Iterable[tuple[str, str, float]] = (),
        unit: str = "",
        accepted: Any = "",
    ) -> "Estimate":
        """Keep a derived quantity, for reports and later formulas.

        Parameters
        ----------
        name
            What later formulas call it. It takes the place of a quantity of the same name.
        formula
            Of the parameters, earlier quantities and the inputs. With several series, `slope_thin`
            is one series' slope, and a formula of plain `slope` is worked out for each.
        inputs, correlations
            As for `propagate`. Inputs of one name and value are one measurement in all quantities.
        unit
            The unit in which it is shown. It changes no later quantity.
        accepted
            A value to compare it with.

        Returns
        -------
        Estimate
            Its value from the measured data. Any doubt about it is also a Python warning.
        """
        typed = as_formula(name, formula, inputs or {}, correlations, self._analysis.names)
        return self._kept(typed, unit, accepted)

    def read_off(
        self,
        name: str,
        *,
        x: Any = None,
        y: Any = None,
        u: Any = "",
        near: float | None = None,
        series: str = "",
        unit: str = "",
        accepted: Any = "",
    ) -> "Estimate":
        """Keep a value that is read off the fit, as from a calibration.

        Parameters
        ----------
        name, unit, accepted
            As for `derive`.
        x, y
            The one that is known, as for `Fit.predict` or `Fit.invert`.
        u
            Its standard uncertainty, or that of each repeated reading. For a y, "points" means
            that of one reading among the fit's own data.
        near
            Where a curve reaches y more than once, the x nearest to this is meant.
        series
            By default the active one.

        Returns
        -------
        Estimate
            The other one, from the measured data.
        """
        if (x is None) == (y is None):
            raise refusal("session_use.x_or_y")
        index = all_series.index_of(self.state, series or self.state.active)
        axis: Axis = "y" if y is None else "x"
        at = x if y is None else y
        reading = as_read_off(axis, at, u, self.state.series[index].name, near)
        return self._kept(Derived(name, read_off=reading), unit, accepted)

    def crossing(
        self,
        name: str,
        first: str,
        second: str,
        axis: Axis = "x",
        *,
        near: float | None = None,
        unit: str = "",
        accepted: Any = "",
    ) -> "Estimate":
        """Keep the place at which the fits of two series meet.

        Parameters
        ----------
        name, unit, accepted
            As for `derive`.
        first, second
            The names of the series.
        axis
            "x" or "y".
        near
            Where two curves meet more than once, the x nearest to this is meant.

        Returns
        -------
        Estimate
            That coordinate, from the measured data.
        """
        if axis not in ("x", "y"):
            raise refusal("session_use.not_an_axis", given=repr(axis))
        return self._kept(
            Derived(name, crossing=Crossing(first, second, axis, near)), unit, accepted
        )

    def compare(self, parameter: str) -> "Agreement":
        """Ask whether a parameter is the same in all series. Reports give the answer.

        Parameters
        ----------
        parameter
            Its name, such as "slope".

        Returns
        -------
        Agreement
            As from `Fits.compare`, for the measured data.
        """
        choices.compare(self.state, parameter)
        agreement = self._analysis.comparison(parameter)
        self.apply(choices.compare, parameter)
        return agreement

    def _kept(self, derived: Derived, unit: str, accepted: Any) -> "Estimate":
        checked_text("name", derived.name)
        checked_text("unit", unit)
        derived = replace(derived, unit=unit, accepted=stored_text(accepted, "accepted"))
        analysis = Analysis(choices.set_derived(self.state, derived), self._analysis)
        outcome = next(o for o in analysis.measured_derived if o.derived.name == derived.name)
        if outcome.estimate is None or outcome.reason:
            raise InputError(outcome.reason)
        announce(outcome.doubts)
        self.apply(choices.set_derived, derived)
        return outcome.estimate

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write an .eiv file, whole or not at all.

        If the file holds other work that this session has not seen, that is kept beside it, as
        NAME-earlier.eiv.

        Parameters
        ----------
        path
            It ends in .eiv.
        overwrite
            Replace whatever is there, and keep no copy. It takes this to replace a file that cannot
            be read, or one that something else has changed since this session loaded or saved it.
        """
        file = self.file(session_path(path))
        before = file.set_aside
        file.write(self.state, overwrite=overwrite)
        if file.set_aside and file.set_aside != before:
            told = Message("session_file.set_aside", name=file.path.name, copy=file.set_aside.name)
            logging.getLogger("eivwidgets").warning("%s", told)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Session":
        """Open an .eiv file of this release or of any earlier one.

        Parameters
        ----------
        path
            The file.

        Returns
        -------
        Session
            All that was saved, with nothing to undo.
        """
        session = cls()
        session._analysis = Analysis(session.file(session_path(path)).read())
        return session

    @classmethod
    def from_json(cls, text: str) -> "Session":
        """Open the text of an .eiv file, such as a report's notebook carries.

        Parameters
        ----------
        text
            The file's content.

        Returns
        -------
        Session
            As from `load`.
        """
        if not isinstance(text, str):
            raise refusal("session_use.not_session_text")
        session = cls()
        session._analysis = Analysis(decode(text.encode("utf-8", "replace"), "The text"))
        return session

    def __repr__(self) -> str:
        state = self.state
        points = sum(len(each.measured_rows) for each in self._analysis.each)
        series = f" in {len(state.series)} series" if len(state.series) > 1 else ""
        what_ifs = ", with what-ifs" if state.has_what_ifs else ""
        return f"<Session: {points} measured points{series}{what_ifs}>"
