"""`Session`: one analysis, with its history."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Concatenate, ParamSpec

from numpy.typing import ArrayLike

from eivwidgets.data import Data, table_of
from eivwidgets.data.table import empty_table
from eivwidgets.errors import InputError
from eivwidgets.fitting import Fit
from eivwidgets.session import choices, edits, whatifs
from eivwidgets.session.analysis import Analysis
from eivwidgets.session.column_edits import digest
from eivwidgets.session.derived import as_typed
from eivwidgets.session.format import decode
from eivwidgets.session.state import FitKeywords, Origin, State
from eivwidgets.session.storage import SessionFile, session_path
from eivwidgets.uncertainty import Estimate

P = ParamSpec("P")

MAX_UNDO = 1000
# Each step may hold whole columns, so a large table gets fewer: about this many rows in all.
_UNDO_ROWS = 20_000_000


class Session:
    """The measured data, the what-ifs tried on them, and all else that a report needs.

    It takes the keywords of `fit`, but no covariance matrices. Points are counted from 0, and keep
    their index when others are left out.
    """

    def __init__(self, data: Data | None = None, **settings: Any) -> None:
        if data is not None and not isinstance(data, Data):
            raise InputError(
                f"A session starts from Data, not from a {type(data).__name__}. Use eiv.read for "
                "a data file, and Session.load for an .eiv file."
            )
        table = empty_table() if data is None else table_of(data)
        chosen = choices.changed_settings(FitKeywords(), **settings)
        sha = digest(table)
        self._analysis = Analysis(State(table, settings=chosen, origin=Origin(sha, sha, chosen)))
        self._revision = 0
        self._past: deque[State] = deque(maxlen=MAX_UNDO)
        self._future: list[State] = []
        self._observers: list[Callable[[], None]] = []
        self._files: dict[Path, SessionFile] = {}

    @property
    def measured(self) -> Data:
        """The data as measured, without the points left out."""
        return self._analysis.measured

    @property
    def current(self) -> Data:
        """The data with the what-ifs, without the points left out."""
        return self._analysis.current

    @property
    def measured_fit(self) -> Fit:
        return self._analysis.measured_fit

    @property
    def fit(self) -> Fit:
        """The fit of the current data."""
        return self._analysis.fit

    def suppose(
        self,
        points: ArrayLike,
        *,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
        ux: ArrayLike | None = None,
        uy: ArrayLike | None = None,
    ) -> None:
        """Give one point or several other values, as a what-if."""
        self.apply(whatifs.suppose, points, x, y, ux, uy)

    def add_point(
        self, x: float, y: float, ux: float | None = None, uy: float | None = None
    ) -> None:
        """Add a point as a what-if. It has the typical uncertainties unless others are given."""
        self.apply(whatifs.add_point, x, y, ux, uy)

    def keep_uncertainties(self) -> None:
        """Make the supposed uncertainties the measured ones. Reports say that this was done."""
        self.apply(whatifs.keep_uncertainties)

    def reset(self) -> None:
        """Drop the what-ifs."""
        self.apply(whatifs.reset)

    def leave_out(self, points: ArrayLike, reason: str = "") -> None:
        self.apply(edits.leave_out, points, reason)

    def put_back(self, points: ArrayLike) -> None:
        self.apply(edits.put_back, points)

    def configure(self, **settings: Any) -> None:
        """Change keywords of the fit, such as method="wls" or through=(0, 0)."""
        self.apply(choices.configure, **settings)

    def pin(self, name: str = "") -> None:
        """Keep the present points and settings under a name, to compare with and to report."""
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
    ) -> Estimate:
        """Keep a derived quantity, for reports and later formulas, and give its measured value."""
        derived = as_typed(name, formula, inputs or {}, correlations, unit, accepted)
        analysis = Analysis(choices.set_derived(self.state, derived), self._analysis)
        outcome = next(o for o in analysis.measured_derived if o.derived.name == derived.name)
        if outcome.estimate is None or outcome.error:
            raise InputError(outcome.error)
        self.apply(choices.set_derived, derived)
        return outcome.estimate

    def undo(self) -> None:
        if self._past:
            self._future.append(self.state)
            self._restore(self._past.pop())

    def redo(self) -> None:
        if self._future:
            self._past.append(self.state)
            self._restore(self._future.pop())

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write an .eiv file, whole or not at all.

        It takes `overwrite` to replace a file that cannot be read, or one that something else has
        changed since this session loaded or saved it.
        """
        self.file(session_path(path)).write(self.state, overwrite=overwrite)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Session":
        session = cls()
        session._analysis = Analysis(session.file(session_path(path)).read())
        return session

    @classmethod
    def from_json(cls, text: str) -> "Session":
        """The session in the text of an .eiv file, such as a report's notebook carries."""
        if not isinstance(text, str):
            raise InputError("from_json takes the text of a session. For a file, use Session.load.")
        session = cls()
        session._analysis = Analysis(decode(text.encode("utf-8", "replace"), "The text"))
        return session

    def __repr__(self) -> str:
        what_ifs = ", with what-ifs" if self.state.what_if else ""
        return f"<Session: {len(self.measured)} measured points{what_ifs}>"

    # The rest serves the explorer and the reports, and is not part of the public interface.

    @property
    def state(self) -> State:
        return self._analysis.state

    @property
    def analysis(self) -> Analysis:
        return self._analysis

    @property
    def revision(self) -> int:
        """A count of the changes, undoing included."""
        return self._revision

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def apply(
        self, change: Callable[Concatenate[State, P], State], *args: P.args, **kwargs: P.kwargs
    ) -> None:
        """Make one step that can be undone. A change that raises leaves all as it was."""
        state = change(self.state, *args, **kwargs)
        if state is not self.state:
            self._past.append(self.state)
            self._future.clear()
            while len(self._past) > max(10, _UNDO_ROWS // (len(state.table) + 1)):
                self._past.popleft()
            self._show(state)

    def amend(self, **fields: Any) -> None:
        """Set `view`, `style`, `report` or `origin`, which undo leaves alone."""
        if any(getattr(self.state, name) != value for name, value in fields.items()):
            self._show(replace(self.state, **fields))

    def reload(self, path: Path) -> None:
        """Take on all that is in a file, as a step that can be undone."""
        state = self.file(path).read()
        self.apply(lambda _: state)

    def observe(self, callback: Callable[[], None]) -> Callable[[], None]:
        """Call back after each change, until the function that this returns is called."""
        self._observers.append(callback)

        def stop() -> None:
            self._observers = [other for other in self._observers if other is not callback]

        return stop

    def file(self, path: Path) -> SessionFile:
        return self._files.setdefault(path, SessionFile(path))

    def _restore(self, state: State) -> None:
        now = self.state
        origin = replace(now.origin, opened=state.origin.opened)
        self._show(replace(state, view=now.view, style=now.style, report=now.report, origin=origin))

    def _show(self, state: State) -> None:
        self._analysis = Analysis(state, self._analysis)
        self._revision += 1
        for callback in list(self._observers):
            callback()
