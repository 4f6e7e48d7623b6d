"""What each edit from the browser does to the session. frontend/src/plot/edits.ts is the twin."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from eivwidgets.arrays import IntArray
from eivwidgets.errors import InputError
from eivwidgets.session import Session, choices, whatifs
from eivwidgets.session.payload import layout_of
from eivwidgets.session.state import FIELDS, View

Edit = Mapping[str, Any]

_NEED_THE_SAME_LAYOUT = ("suppose", "size", "add", "leaveOut", "putBack")


def is_next(batch: Mapping[str, Any], done: int) -> bool:
    """Whether to perform a batch, `done` being the last one performed for its browser tab.

    The browser cannot tell a lost message from a busy kernel. So a batch may come twice, or ahead
    of one that was lost, in which case both come again.
    """
    return bool(batch.get("after", 0) <= done < batch["serial"])


def unpacked(edit: Edit, buffers: Sequence[Any]) -> Edit:
    """The edit with each `{"buffer": n}` replaced by its array."""
    return {
        name: np.frombuffer(buffers[value["buffer"]], dtype="<f8")
        if isinstance(value, dict) and "buffer" in value
        else value
        for name, value in edit.items()
    }


def points_in(edit: Edit) -> IntArray:
    return np.asarray(edit["points"]).astype(np.intp)


def perform(session: Session, edit: Edit) -> None:
    kind = edit["kind"]
    if kind in _NEED_THE_SAME_LAYOUT and edit["layout"] != layout_of(session.state):
        raise InputError(
            "The data changed before your last gesture arrived, so it was not applied. "
            "Make it again."
        )
    match kind:
        case "suppose":
            session.suppose(points_in(edit), **{name: edit.get(name) for name in FIELDS})
        case "size":
            points = None if edit["points"] is None else points_in(edit)
            session.apply(whatifs.set_typical_u, edit["field"], edit["size"], points)
        case "add":
            session.add_point(edit["x"], edit["y"])
        case "leaveOut":
            session.leave_out(points_in(edit), edit["reason"])
        case "putBack":
            session.put_back(points_in(edit))
        case "configure":
            session.configure(**edit["settings"])
        case "keep":
            session.keep_uncertainties()
        case "reset":
            session.reset()
        case "undo":
            session.undo()
        case "redo":
            session.redo()
        case "pin":
            session.pin()
        case "unpin":
            session.apply(choices.unpin, edit["name"])
        case "renamePin":
            session.apply(choices.rename_pin, edit["name"], edit["to"])
        case "view":
            _set_view(session, edit["view"])
        case _:
            raise ValueError(f"unknown edit {kind!r}")


def _set_view(session: Session, view: Edit) -> None:
    level, overlays = float(view["bandLevel"]), tuple(view["overlays"])
    session.amend(view=View(level, overlays, bool(view["pins"])))
