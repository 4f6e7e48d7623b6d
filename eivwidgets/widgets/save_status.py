"""Whether the work is being saved, and the questions that arise when it cannot be."""

import re
from pathlib import Path, PurePath

from eivwidgets.errors import refusal
from eivwidgets.messages import Message
from eivwidgets.session import State, resume
from eivwidgets.session.autosave import Autosaver
from eivwidgets.session.series import Given
from eivwidgets.session.storage import Encoder, session_path, unused_path
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import offer, word, worded
from eivwidgets.widgets.pane import Host, Pane


def file_stem(state: State) -> str:
    """A name for what is downloaded or saved: that of the data file, where there is one."""
    source = state.table.source
    stem = PurePath(source.name).stem if source else state.report.title
    return re.sub(r"[^\w.-]+", "_", stem).strip("._")[:80] or "fit"


class SaveStatus(Pane):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._saver: Autosaver | None = None
        self._changed: resume.ChangedData | None = None

    @property
    def path(self) -> Path | None:
        return None if self._saver is None else self._saver.path

    def follow(self, path: Path | None, given: Given | None) -> None:
        """Keep the session in this file, or in none. `given` are the call's data."""
        self._keep_in(path)
        self._changed = resume.changed_data(self.session.state, given)

    def close(self) -> None:
        self._keep_in(None)

    def _keep_in(self, path: Path | None) -> None:
        saver, self._saver = self._saver, None
        if saver is not None:
            saver.close()
        if path is not None:
            self._saver = Autosaver(self.session, path, lambda _: self.host.changed("saving"))

    def content(self) -> Json:
        saver, state = self._saver, self.session.state
        unnamed = "later" if self.host.saves_when_changed else "off"
        kind = saver.status.kind if saver else unnamed
        words = word(f"screen.saving.{kind}")
        if saver and saver.set_aside and kind == "saved":
            words = word("screen.saving.set_aside", name=saver.set_aside.name)
        source = state.table.source
        return {
            "state": kind,
            "title": saver.path.name if saver else source.name if source else "",
            "words": words,
            "freeName": "" if kind in ("saved", "waiting") else self._free_name(),
            "notices": [notice for notice in (self._trouble(), self._question()) if notice],
        }

    def _free_name(self) -> str:
        stem = self._saver.path.stem if self._saver else file_stem(self.session.state)
        return unused_path(Path(), stem).name

    def _trouble(self) -> Json | None:
        if self._saver is None:
            return None
        status, name = self._saver.status, self._saver.path.name
        if status.kind == "conflict":
            offers = [
                offer(word("screen.load_theirs"), "saving.take_theirs"),
                offer(word("screen.overwrite"), "saving.write", overwrite=True),
            ]
            return worded(Message("screen.conflict", name=name), "error", offers)
        if status.kind == "failed":
            offers = [
                offer(word("screen.try_again"), "saving.write"),
                offer(word("screen.download_session"), "saving.download"),
            ]
            return worded(Message("screen.not_saved", why=status.reason), "error", offers)
        return None

    def _question(self) -> Json | None:
        if self._changed is None:
            return None
        offers = [offer(word("screen.keep_saved_data"), "saving.answer", use_new=False)]
        if self._changed.data is not None:
            offers.insert(0, offer(word("screen.use_new_data"), "saving.answer", use_new=True))
        return worded(Message("screen.data_changed", why=self._changed.reason), "doubt", offers)

    def on_save_as(self, name: str) -> None:
        name = name.strip()
        if not name:
            raise refusal("screen.file_without_name")
        name = name if name.lower().endswith(".eiv") else f"{name}.eiv"
        path = session_path(name)
        if path.exists():
            raise refusal("screen.file_exists", name=name)
        self.session.save(path)
        self._keep_in(path)

    def on_write(self, overwrite: bool = False) -> None:
        if self._saver is not None:
            self._saver.flush(overwrite=overwrite)

    def on_take_theirs(self) -> None:
        if self._saver is not None:
            self.session.reload(self._saver.path)
            self._saver.flush()

    def on_download(self) -> None:
        name = self._saver.path.name if self._saver else self._free_name()
        self.host.reply([Encoder().encode(self.session.state)], download=name)

    def on_answer(self, use_new: bool) -> None:
        if self._changed is not None:
            resume.answer(self.session, self._changed, use_new=use_new)
        self._changed = None
