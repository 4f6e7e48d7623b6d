"""The Data tab: the measured data as a spreadsheet, drawn by frontend/src/table.

The browser numbers its batches of edits, and holds each until `sheet` names it as answered.
So edits are made in the order of typing, each once, however slow the kernel is.

    table_columns   which columns are shown       table_typing    typed cells
    table_rows      their cells, page by page     table_pasting   pasted blocks
    table_numbers   numbers as text               table_fields    the fields beside the table
    table_edits     the other edits
"""

from collections.abc import Mapping, Sequence
from typing import Any

import anywidget
import ipywidgets
import numpy as np
import traitlets

from eivwidgets.bundles import bundle
from eivwidgets.errors import InputError
from eivwidgets.examples import EXAMPLES
from eivwidgets.session import State
from eivwidgets.session.payload import layout_of
from eivwidgets.widgets.failures import describe
from eivwidgets.widgets.gestures import is_next
from eivwidgets.widgets.panels import Panel
from eivwidgets.widgets.panels.table_columns import shown_columns
from eivwidgets.widgets.panels.table_edits import Edit, copied, perform
from eivwidgets.widgets.panels.table_fields import fields_part
from eivwidgets.widgets.panels.table_pasting import NAME, paste
from eivwidgets.widgets.panels.table_rows import PAGE, grid_part, rows_in, runs_of

# Each load of the page is a new client.
_CLIENTS_REMEMBERED = 8
_PAGES_OF_A_CLIENT = 8
_NEED_THE_SAME_LAYOUT = ("set", "paste", "insert", "delete", "leaveOut", "field")


class Sheet(anywidget.AnyWidget):
    sheet = traitlets.Dict().tag(sync=True)
    selection = traitlets.Dict().tag(sync=True)

    def __init__(self) -> None:
        self._esm, self._css = bundle("table.js"), bundle("table.css")
        super().__init__()


class DataPanel(Panel):
    def build(self) -> ipywidgets.Widget:
        self._sheet = Sheet()
        self._clients: dict[str, dict[str, Any]] = {}
        self._author = ""
        self._layout = self._layout_now()
        self._epoch = 0
        self._mover, self._moved_from = "", 0
        self._sheet.on_msg(self.guard(self._receive))
        self.explorer.observe(self._show_selection, "selection")
        self._show_selection()
        return self._sheet

    def refresh(self) -> None:
        self._notice_moves("")
        state = self.session.state
        pages = {0, 1}.union(*(client["pages"] for client in self._clients.values()))
        self._sheet.sheet = {
            **grid_part(self.session.analysis, shown_columns(state.table), pages),
            **fields_part(state),
            "offers": self._offers(state),
            "page": PAGE,
            "epoch": self._epoch,
            "revision": self._revision(),
            "clients": dict(self._clients),
        }

    def close(self) -> None:
        if hasattr(self, "_sheet"):
            self._sheet.close()
        super().close()

    def _offers(self, state: State) -> list[dict[str, Any]]:
        """The buttons that lead to other data."""
        if not len(state.table):
            examples = [
                {"label": example.title, "edit": {"kind": "example", "name": name}}
                for name, example in EXAMPLES.items()
            ]
            return [{"label": "Open a file…", "edit": {"kind": "open"}}, *examples]
        source = state.table.source
        if source is not None and source.sha256:
            return [{"label": "Read it another way…", "edit": {"kind": "reread"}}]
        return []

    def _revision(self) -> str:
        return f"{id(self.session)}:{self.session.revision}"

    def _layout_now(self) -> tuple[int, str]:
        return id(self.session), layout_of(self.session.state)

    def _notice_moves(self, mover: str) -> None:
        """A new epoch begins when rows or columns move. `mover` is the client behind it, if any."""
        if (layout := self._layout_now()) != self._layout:
            if mover != self._mover:
                self._mover, self._moved_from = mover, self._epoch
            self._layout, self._epoch = layout, self._epoch + 1

    def _is_stale(self, epoch: int) -> bool:
        """A client allows for its own moves, but cannot have known of another's."""
        return epoch < (self._moved_from if self._mover == self._author else self._epoch)

    def _show_selection(self, _: object = None) -> None:
        rows = np.array(self.explorer.selection, dtype=np.intp)
        runs = runs_of(rows[rows < len(self.session.state.table)])
        self._sheet.selection = {"runs": runs, "author": self._author}

    def _receive(self, _: object, batch: Mapping[str, Any], buffers: Sequence[Any]) -> None:
        name, explorer = batch["client"], self.explorer
        with explorer._lock:
            if not is_next(batch, self._clients.get(name, {"serial": 0})["serial"]):
                self._sheet.send_state("sheet")
                return
            self._notice_moves("")
            self._author = name
            try:
                # Each edit is a step of its own for Undo, but only the last is fitted.
                with explorer._held():
                    remarks = [self._remark_on(edit) for edit in batch["edits"]]
                    if batch["selection"] is not None:
                        self._select(batch["selection"])
                self._remember(batch, [remark for remark in remarks if remark["message"]])
                self.refresh()
                if batch["edits"] or batch["selection"] is not None:
                    explorer._changed()
            finally:
                self._author = ""

    def _remember(self, batch: Mapping[str, Any], remarks: list[dict[str, Any]]) -> None:
        self._notice_moves(batch["client"])
        self._clients.pop(batch["client"], None)
        self._clients = dict(list(self._clients.items())[1 - _CLIENTS_REMEMBERED :])
        pages = [page for page in batch["pages"][:_PAGES_OF_A_CLIENT] if page >= 0]
        answer = {"serial": batch["serial"], "pages": pages, "remarks": remarks}
        self._clients[batch["client"]] = answer

    def _select(self, runs: Sequence[Sequence[int]]) -> None:
        points = self.session.analysis.plotted
        rows = np.array(rows_in(runs, points.rows), dtype=np.intp)
        self.explorer.selection = rows[points.complete[rows]]

    def _remark_on(self, edit: Edit) -> dict[str, Any]:
        """Make one edit, and say what came of it. One that fails does not hold up the next."""
        try:
            message, failed = self._perform(edit), False
        except Exception as error:
            message, failed = describe(error)[0], True
        return {"message": message, "failed": failed, "field": edit.get("field", "")}

    def _perform(self, edit: Edit) -> str:
        kind = edit["kind"]
        if kind in _NEED_THE_SAME_LAYOUT and self._is_stale(edit["epoch"]):
            what = f'"{edit["text"][:40]}"' if edit.get("text") else "your edit"
            raise InputError(
                f"The data changed before {what} arrived, so it was not applied. Enter it again."
            )
        if kind == "paste":
            return self._paste(edit)
        if kind == "copy":
            rows = copied(self.session.state, edit)
            self._sheet.send({"client": self._author, "rows": rows, "revision": self._revision()})
        elif kind == "open":
            self.open_dialog()
        elif kind == "example":
            self.explorer._dialog().open_example(edit["name"])
        elif kind == "reread":
            self.explorer._dialog().read_again()
        else:
            return perform(self.session, edit)
        return ""

    def _paste(self, edit: Edit) -> str:
        pasted = paste(self.session.state, edit["row"], edit["key"], edit["text"])
        content, state = edit["text"].encode(errors="replace"), pasted.state
        if state is None:
            self.explorer._dialog().pick(content, NAME)
            return "Say how the block is to be read, above the plot."
        if state.table.source is not self.session.state.table.source:
            self.explorer._dialog().keep(content)
        self.session.apply(lambda _: state)
        return pasted.message
