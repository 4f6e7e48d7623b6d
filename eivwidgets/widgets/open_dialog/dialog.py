"""Open…: a file beside the kernel, an upload or an example.

A file that reads in one way only is opened at once, and its headings show how it was read. Any
other is shown in the column picker.
"""

import json
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from eivwidgets import io
from eivwidgets.errors import InputError, refusal
from eivwidgets.examples import EXAMPLES
from eivwidgets.messages import SCREEN, Message
from eivwidgets.session import Session, State, series
from eivwidgets.session.autosave import flush_all
from eivwidgets.session.storage import decode, session_path
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import choice, offer, word, worded
from eivwidgets.widgets.open_dialog.bad_cells import with_bad_cells
from eivwidgets.widgets.open_dialog.folders import listing
from eivwidgets.widgets.open_dialog.picker import Picker
from eivwidgets.widgets.pane import Host, Pane


class OpenDialog(Pane):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._folder = Path()
        self._page: Json | None = None
        self._picker: Picker | None = None
        self._upload = bytearray()
        self._as_series = False

    def content(self) -> Json | None:
        return self._page

    def on_browse(self, as_series: bool = False) -> None:
        """Show the files to choose from, to replace the data or to add a series to them."""
        self._as_series = as_series
        self.on_back()

    def on_back(self) -> None:
        self._list(self._folder.absolute() if self._folder.is_dir() else Path.cwd())

    def on_dismiss(self) -> None:
        self._page, self._picker, self._upload, self._as_series = None, None, bytearray(), False

    def _list(self, folder: Path) -> None:
        try:
            files = listing(folder)
        except InputError as error:
            if self._page and "files" in self._page:
                raise
            files = {"path": str(folder), "entries": [], "remark": SCREEN.say(error.reason)}
        self._folder, self._picker = folder, None
        self._page = {"title": word("screen.add_series"), "files": files}
        if not self._as_series:
            examples = [choice(name, each.title, each.credit) for name, each in EXAMPLES.items()]
            self._page |= {"title": word("screen.open"), "examples": examples}

    def on_go(self, path: str) -> None:
        # A file manager's "Copy as path" adds the quotes.
        text = path if (self._folder / path).exists() else path.strip().strip('"')
        place = Path(os.path.normpath(self._folder.absolute() / io.home_expanded(text)))
        if place.is_dir():
            self._list(place)
        elif place.suffix.lower() == ".eiv":
            self.on_session(str(place))
        else:
            file, content = io.load(place)
            self._start(Picker(content, file.name, str(file)))

    def on_upload(self, name: str, size: int, offset: int, piece: bytes = b"") -> None:
        """An upload comes in pieces, as a Jupyter server drops a message of over 10 MB."""
        io.check_file_size(name, size)
        if offset == 0:
            self._upload = bytearray()
        if offset != len(self._upload):
            raise refusal("screen.upload_lost", name=name)
        self._upload += piece
        if len(self._upload) < size:
            return
        content, self._upload = bytes(self._upload), bytearray()
        if name.lower().endswith(".eiv"):
            # It has no file here to be kept in, so it becomes one step of the present session.
            self._use(replace(decode(content, name), origin=self.session.state.origin))
        else:
            self._start(Picker(content, name))

    def on_example(self, name: str = "") -> None:
        self._use(series.open_example(self.session.state, name or next(iter(EXAMPLES))))

    def on_session(self, path: str, discard: bool = False) -> None:
        flush_all()
        file, now = session_path(path), self.session
        session = Session.load(file)
        if now.can_undo and not (now.is_saved or now.state.is_untouched_example or discard):
            anyway = offer(word("screen.open_anyway"), "opening.session", path=path, discard=True)
            question = worded(Message("screen.unsaved"), "warning", [anyway])
            self._page = {"title": word("screen.open_named", name=file.name), "question": question}
        else:
            self.host.use(session, file)
            self.on_dismiss()

    def on_choose_columns(self, path: str, arguments: Mapping[str, Any]) -> None:
        file, content = io.load(path)
        self._folder = file.parent
        self._ask(_picker(content, file.name, str(file), arguments))

    def on_pick(self, content: bytes, name: str) -> None:
        """Ask how to read content that is in no file."""
        self._ask(_picker(content, name, "", {}))

    def on_again(self) -> None:
        """Show the picker for the source of the data on the screen."""
        source = self.session.state.table.source
        if source is not None and source.path:
            self.on_choose_columns(source.path, source.arguments)
        elif source is not None and (content := self.upload_of(source)):
            self._ask(_picker(content, source.name, "", source.arguments))
        else:
            raise refusal("screen.original_gone")

    def on_role(self, column: int, role: str) -> None:
        if self._picker:
            self._ask(self._picker.with_role(column, role))

    def on_option(self, name: str, value: str) -> None:
        if self._picker:
            self._ask(self._picker.with_option(name, json.loads(value)))

    def on_answer(self, index: int) -> None:
        if self._picker:
            self._offer(self._picker.with_answer(index), ask=bool(self._picker.question))

    def on_mend(self) -> None:
        if self._picker and (state := self._to_mend(self._picker)):
            self._use(state)

    def on_accept(self) -> None:
        if self._picker and not self._picker.obstacle:
            self._open(self._picker, self._picker.data())

    def _ask(self, picker: Picker) -> None:
        view = picker.view(can_mend=self._to_mend(picker) is not None)
        self._picker = picker
        self._page = {"title": word("screen.how_to_read", name=picker.name), "picker": view}

    def _to_mend(self, picker: Picker) -> State | None:
        """Only for a file as it stands, as the picker's choices would not be heeded."""
        problem = picker.seen.problem
        if problem is None or isinstance(problem, io.ChoiceNeeded):
            return None
        if picker.arguments or self._as_series:
            return None
        return with_bad_cells(self.session.state, picker.content, picker.name)

    def _start(self, picker: Picker) -> None:
        self._offer(picker, ask=io.is_workbook(picker.content) and len(picker.seen.sheets) > 1)

    def _offer(self, picker: Picker, *, ask: bool) -> None:
        """Open the file, unless the user is to be asked or it cannot be read as it stands."""
        is_settled = picker.roles is None or not picker.obstacle
        try:
            data = picker.data() if is_settled and not ask else None
        except InputError:
            data = None
        if data is None:
            self._ask(picker.with_guess())
        else:
            self._open(picker, data)

    def _open(self, picker: Picker, data: series.Given) -> None:
        take = series.add if self._as_series else series.open_data
        self._use(take(self.session.state, data))
        self.host.upload = b"" if picker.path else picker.content

    def _use(self, state: State) -> None:
        self.session.apply(lambda _: state)
        self.on_dismiss()
        self.host.tab = "data"


def _picker(content: bytes, name: str, path: str, arguments: Mapping[str, Any]) -> Picker:
    """The keywords that split a file are set apart, as the picker shows it whole."""
    split = {
        key: value
        for key, value in arguments.items()
        if key in ("by", "sheets") or (key == "y" and isinstance(value, list | tuple))
    }
    whole = {key: value for key, value in arguments.items() if key not in split}
    return Picker(content, name, path, whole, split=split or None).with_guess()
