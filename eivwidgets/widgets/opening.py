"""Open…: a file beside the kernel, an upload or an example. frontend/src/opening draws it.

A file that reads in one way only is opened at once, and the Data tab says how it was read. Any
other is shown in the column picker of `picking.py`.
"""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets
import traitlets

from eivwidgets.bundles import bundle
from eivwidgets.data import Data, data_of, table_of
from eivwidgets.errors import InputError
from eivwidgets.examples import EXAMPLES, example_path
from eivwidgets.io import ChoiceNeeded, load, read
from eivwidgets.io.limits import check_file_size
from eivwidgets.io.read import home_expanded
from eivwidgets.io.workbooks import is_workbook
from eivwidgets.session import Session, State
from eivwidgets.session import column_edits as recipes
from eivwidgets.session.autosave import flush_all
from eivwidgets.session.format import decode
from eivwidgets.session.storage import session_path
from eivwidgets.widgets.failures import describe
from eivwidgets.widgets.folders import listing
from eivwidgets.widgets.mending import with_bad_cells
from eivwidgets.widgets.part import Part
from eivwidgets.widgets.picking import Picking


class Dialog(anywidget.AnyWidget):
    view = traitlets.Dict().tag(sync=True)

    def __init__(self) -> None:
        self._esm, self._css = bundle("opening.js"), bundle("opening.css")
        super().__init__()


class OpenDialog(Part):
    def build(self) -> ipywidgets.Widget:
        self._dialog = Dialog()
        self._dialog.on_msg(self._receive)
        self._folder = Path.cwd()
        self._picking: Picking | None = None
        self._upload = bytearray()
        self._kept = b""
        self._waiting_session: Path | None = None
        self._serials = count(1)
        self._page: dict[str, Any] = {}
        self.layout.display = "none"
        return self._dialog

    def present(self) -> None:
        """Show the files to choose from."""
        self._browse(self._folder if self._folder.is_dir() else Path.cwd())

    def choose_columns(self, path: Path, arguments: Mapping[str, Any]) -> None:
        file, content = load(path)
        self._folder = file.parent
        self._ask(Picking(content, file.name, str(file), arguments).with_guess())

    def pick(self, content: bytes, name: str) -> None:
        """Ask how to read content that is in no file."""
        self._ask(Picking(content, name).with_guess())

    def keep(self, content: bytes) -> None:
        """Hold the content of the data on the screen, for `read_again`."""
        self._kept = content

    def read_again(self) -> None:
        """Show the picker for the source of the data on the screen."""
        source = self.session.state.table.source
        if source is not None and source.path:
            self.choose_columns(Path(source.path), source.arguments)
        elif source is not None and source.sha256 == hashlib.sha256(self._kept).hexdigest():
            self._ask(Picking(self._kept, source.name, "", source.arguments).with_guess())
        else:
            raise InputError("Only the numbers were kept. Upload or paste the original again.")

    def open_example(self, name: str) -> None:
        table = table_of(read(example_path(name)))
        if source := table.source:
            source = replace(source, description=(EXAMPLES[name].credit, *source.description))
        self._use_data(data_of(replace(table, source=source)))

    def close(self) -> None:
        if hasattr(self, "_dialog"):
            self._dialog.close()
        super().close()

    def _show(self, page: dict[str, Any] | None = None, problem: str = "") -> None:
        """With no page, the present one stays. Each message of the browser gets one answer."""
        self._page = self._page if page is None else page
        self.layout.display = None if self._page else "none"
        self._dialog.view = {**self._page, "problem": problem, "serial": next(self._serials)}

    def _dismiss(self) -> None:
        self._picking, self._upload = None, bytearray()
        self._show({})

    def _browse(self, folder: Path) -> None:
        try:
            files = listing(folder)
        except InputError as error:
            if "files" in self._page:
                raise
            files = {"path": str(folder), "entries": [], "remark": str(error)}
        self._folder, self._picking = folder, None
        examples = [{"name": name, **vars(example)} for name, example in EXAMPLES.items()]
        self._show({"title": "Open data or a session", "files": files, "examples": examples})

    def _ask(self, picking: Picking) -> None:
        picker = {**picking.view(), "canMend": self._to_mend(picking) is not None}
        self._picking = picking
        self._show({"title": f"How should {picking.name} be read?", "picker": picker})

    def _to_mend(self, picking: Picking) -> State | None:
        """Only for a file as it stands, as the picker's choices would not be heeded."""
        problem = picking.seen.problem
        if problem is None or isinstance(problem, ChoiceNeeded) or picking.arguments:
            return None
        return with_bad_cells(self.session.state, picking.content, picking.name)

    def _receive(self, _: object, message: Mapping[str, Any], buffers: Sequence[Any]) -> None:
        with self.explorer._lock:
            try:
                self._perform(message, buffers)
            except Exception as error:
                self._show(problem=describe(error)[0])

    def _perform(self, message: Mapping[str, Any], buffers: Sequence[Any]) -> None:
        picking = self._picking
        match message["type"]:
            case "path":
                self._go_to(message["path"])
            case "upload":
                self._take_piece(message, buffers[0] if buffers else b"")
            case "example":
                self.open_example(message["name"])
            case "browse":
                self.present()
            case "discard" if self._waiting_session:
                self._use_session_file(self._waiting_session, discard=True)
            case "role" if picking:
                self._ask(picking.with_role(message["column"], message["role"]))
            case "option" if picking:
                self._ask(picking.with_option(message["name"], message["value"]))
            case "answer" if picking:
                self._offer(picking.with_answer(message["index"]), ask=bool(picking.question))
            case "mend" if picking and (state := self._to_mend(picking)):
                self._use_state(state)
            case "accept" if picking:
                self._offer(picking, ask=False)
            case _:
                self._dismiss()

    def _go_to(self, typed: str) -> None:
        # A file manager's "Copy as path" adds the quotes.
        text = typed if (self._folder / typed).exists() else typed.strip().strip('"')
        path = Path(os.path.normpath(self._folder / home_expanded(text)))
        if path.is_dir():
            self._browse(path)
        elif path.suffix.lower() == ".eiv":
            self._use_session_file(session_path(path))
        else:
            file, content = load(path)
            self._start(Picking(content, file.name, str(file)))

    def _take_piece(self, message: Mapping[str, Any], piece: Any) -> None:
        """An upload comes in pieces, as a Jupyter server drops a message of over 10 MB."""
        name, size = message["name"], message["size"]
        check_file_size(name, size)
        if message["offset"] == 0:
            self._upload = bytearray()
        if message["offset"] != len(self._upload):
            raise InputError(f"A part of {name} was lost on the way. Upload it again.")
        self._upload += piece
        if len(self._upload) < size:
            self._show()
            return
        content, self._upload = bytes(self._upload), bytearray()
        if name.lower().endswith(".eiv"):
            self._use_uploaded_session(content, name)
        else:
            self._start(Picking(content, name))

    def _start(self, picking: Picking) -> None:
        has_sheets = is_workbook(picking.content) and len(picking.seen.sheets) > 1
        self._offer(picking, ask=has_sheets)

    def _offer(self, picking: Picking, *, ask: bool) -> None:
        """Open the file, unless the user is to be asked or it cannot be read as it stands."""
        is_settled = picking.roles is None or not picking.obstacle
        try:
            data = picking.data() if is_settled and not ask else None
        except InputError:
            data = None
        if data is None:
            self._ask(picking.with_guess())
        else:
            self.keep(b"" if picking.path else picking.content)
            self._use_data(data)

    def _use_data(self, data: Data) -> None:
        self._use_state(recipes.open_data(self.session.state, data))

    def _use_state(self, state: State) -> None:
        self.session.apply(lambda _: state)
        self._dismiss()
        # That tab says how the file was read.
        self.explorer._tabs.choose("Data")

    def _use_uploaded_session(self, content: bytes, name: str) -> None:
        """It has no file here to be kept in, so it becomes one step of the present session."""
        state = decode(content, name)
        origin = replace(self.session.state.origin, opened=state.origin.opened)
        self.session.apply(lambda _: replace(state, origin=origin))
        self._dismiss()

    def _use_session_file(self, path: Path, *, discard: bool = False) -> None:
        flush_all()
        session, now = Session.load(path), self.session
        is_saved = any(file.state is now.state for file in now._files.values())
        if now.can_undo and not is_saved and not discard:
            self._waiting_session = path
            warning = (
                "The work on the screen is not saved, and opening a session ends it. To keep it, "
                "cancel and choose Save… under the plot."
            )
            self._show({"title": f"Open {path.name}?", "warning": warning})
        else:
            self.use_session(session, path)
            self._dismiss()
