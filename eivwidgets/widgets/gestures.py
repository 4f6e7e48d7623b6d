"""The plot's end in Python: what its edits do to a session, and what it is told in answer.

frontend/src/plot/store.ts is the other end, and frontend/src/plot/edits.ts the twin of `_perform`.
"""

import base64
import secrets
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.errors import refusal
from eivwidgets.session import Session, choices, edits, payload, series, whatifs
from eivwidgets.session.state import FIELDS, LIKE_THE_POINTS, Pin, State
from eivwidgets.session.twin_input import Payload

Edit = Mapping[str, Any]

# Each load of the page is a new client.
_CLIENTS_REMEMBERED = 16
_VIEW = {"bandLevel": "band_level", "pins": "show_pins", "logX": "log_x", "logY": "log_y"}


class PlotLink:
    """Performs the edits of any number of plots of one session, and makes the parts that they draw.

    `selection` holds rows of the active series.
    """

    def __init__(self) -> None:
        self.selection: tuple[int, ...] = ()
        self._selected_in: tuple[str, int] | None = None
        self._answered: dict[str, int] = {}
        self._history = secrets.token_hex(8)
        # The state that the last edit left, and whose edit that was.
        self._left: State | None = None
        self._author: str | None = None
        self._is_performing = False
        self._parts: dict[str, Payload] = {}
        self._made_from: dict[str, list[object]] = {}
        self._pins: dict[Pin, Payload] = {}

    def perform(self, session: Session, edit: Edit) -> None:
        """An edit that has been performed already is ignored. One that fails counts as answered."""
        client, revision = edit["client"], edit["revision"]
        if revision <= self._answered.get(client, 0):
            return
        others = [item for item in self._answered.items() if item[0] != client]
        self._answered = dict([*others[1 - _CLIENTS_REMEMBERED :], (client, revision)])
        self._follow(session)
        if self._author not in (None, client):
            self._history = secrets.token_hex(8)
        self._author, self._is_performing = client, True
        try:
            if edit["kind"] != "select":
                _perform(session, edit)
            elif _is_current(edit, session.state) and edit["series"] == session.state.active:
                self.selection = tuple(_points(edit).tolist())
        except Exception:
            self._history = secrets.token_hex(8)
            raise
        finally:
            self._follow(session)
            self._is_performing = False

    def parts(self, session: Session, everything: bool = False) -> dict[str, Payload]:
        """Those of "measured", "supposed" and "result" that have changed since the last call."""
        self._follow(session)
        analysis = session.analysis
        state, before = analysis.state, dict(self._parts)
        copies = [each.copy_of for each in state.series]
        for name, make, sources in (
            ("measured", payload.measured_part, [each.table for each in state.series]),
            ("supposed", payload.supposed_part, [each.what_if for each in state.series]),
        ):
            if self._made_from.get(name) != [*sources, *copies]:
                self._parts[name] = make(analysis, secrets.token_hex(8))
                self._made_from[name] = [*sources, *copies]
        self._pins = {pin: self._pins.get(pin) or payload.pin_part(pin) for pin in state.pins}
        result = payload.result_part(analysis, list(self._pins.values())) | {
            "stamps": {name: self._parts[name]["stamp"] for name in ("measured", "supposed")},
            "answered": self._answered,
            "history": self._history,
            "selection": payload.packed(self.selection),
            "canUndo": session.can_undo,
            "canRedo": session.can_redo,
        }
        if result != before.get("result"):
            self._parts["result"] = result
        return {
            n: part for n, part in self._parts.items() if everything or part is not before.get(n)
        }

    def _follow(self, session: Session) -> None:
        """Note a change that no plot has made, and drop selected rows that are no more."""
        state = session.state
        if self._left is not None and state is not self._left and not self._is_performing:
            self._history, self._author = secrets.token_hex(8), None
        self._left = state
        place = payload.layout_of(state), state.active
        is_same = self._selected_in in (None, place)
        count = len(state.table) + len(state.what_if.added) if is_same else 0
        self.selection = tuple(row for row in self.selection if row < count)
        self._selected_in = place


def _is_current(edit: Edit, state: State) -> bool:
    """A plot that was drawn from bare columns knows no layout."""
    return edit["layout"] in ("", payload.layout_of(state))


def _numbers(given: Any) -> FloatArray:
    if isinstance(given, Mapping):
        return np.frombuffer(base64.b64decode(given["base64"]), dtype="<f8")
    return np.asarray(given, dtype=float)


def _points(edit: Edit) -> IntArray:
    return _numbers(edit["points"]).astype(np.intp)


def _perform(session: Session, edit: Edit) -> None:
    match edit["kind"]:
        case "undo":
            session.undo()
        case "redo":
            session.redo()
        case "reset":
            session.reset()
        case "activate":
            session.activate(edit["index"])
        case "through":
            session.configure(through=edit["through"])
        case "start":
            session.configure(start=edit["values"])
        case "pin":
            session.pin()
        case "unpin":
            session.apply(choices.unpin, edit["name"])
        case "renamePin":
            session.apply(choices.rename_pin, edit["name"], edit["to"])
        case "view":
            given = edit["view"].items()
            changes: dict[str, Any] = {
                _VIEW.get(name, name): tuple(value) if isinstance(value, list) else value
                for name, value in given
            }
            session.amend(view=replace(session.state.view, **changes))
        case _:
            change = _change_of_points(edit)
            if not _is_current(edit, session.state):
                raise refusal("gestures.out_of_date")
            session.apply(series.on, edit["series"], change)


def _change_of_points(edit: Edit) -> Callable[[State], State]:
    match edit["kind"]:
        case "suppose":
            values = {name: _numbers(edit[name]) for name in FIELDS if name in edit}
            return lambda state: whatifs.suppose(state, _points(edit), **values)
        case "size":
            points = None if edit["points"] is None else _points(edit)
            return lambda state: whatifs.set_typical_u(state, edit["field"], edit["size"], points)
        case "give":
            return lambda state: _given(state, edit["field"], edit["size"])
        case "add":
            return lambda state: whatifs.add_point(state, edit["x"], edit["y"])
        case "leaveOut":
            return lambda state: edits.leave_out(state, _points(edit), edit["reason"])
        case "putBack":
            return lambda state: edits.put_back(state, _points(edit))
        case "range":
            low, high = edit["range"] or (None, None)
            return lambda state: series.set_range(state, low, high)
        case "keep":
            return whatifs.keep_uncertainties
        case "keepReading":
            return lambda state: _kept(state, edit)
    raise ValueError(f"unknown edit {edit['kind']!r}")


def _given(state: State, field: str, size: float) -> State:
    column = payload.slider_column(state.table, "x" if field == "ux" else "y")
    return whatifs.slide_u(state, column, size)


def _kept(state: State, edit: Edit) -> State:
    if edit["given"] == "x":
        return choices.keep_reading(state, "y", edit["value"], edit["u"])
    u = LIKE_THE_POINTS if edit["u"] is None else edit["u"]
    return choices.keep_reading(state, "x", edit["value"], u, near=edit["near"])
