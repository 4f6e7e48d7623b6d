"""The line under the plot that says whether the work is being saved, and asks when in doubt."""

from collections.abc import Callable
from html import escape
from pathlib import Path

import ipywidgets

from eivwidgets.data import Data
from eivwidgets.errors import InputError
from eivwidgets.session import resume as resuming
from eivwidgets.session.autosave import Autosaver, Status
from eivwidgets.session.format import Encoder
from eivwidgets.session.storage import session_path, unused_path
from eivwidgets.widgets.panels.fields import CSS
from eivwidgets.widgets.part import Part


class StatusBar(Part):
    css = (
        CSS
        + """
    .eiv-saving { flex-flow: row wrap; align-items: center; gap: 4px 8px; }
    .eiv-saving .widget-html-content { color: var(--eiv-quiet); line-height: 1.4; }
    .eiv-saving .widget-html { align-self: center; min-width: 0; overflow-wrap: anywhere; }
    .eiv-saving-bar { gap: 6px; margin: 4px 0; }
    .eiv-saving .widget-html:has([data-saving]:empty) { display: none; }
    .eiv-saving .widget-text.widget-text {
        flex-flow: row wrap; align-items: center; gap: 0 8px; width: auto; height: auto;
    }
    .eiv-saving .widget-text.widget-text > label { flex: none; width: auto; margin: 0; }
    .eiv-saving .widget-text.widget-text input {
        flex: none; width: 12em; height: 26px; border-radius: 4px; font: inherit;
    }
    .eiv-saving.eiv-urgent { border-left: 3px solid var(--eiv-warning); padding-left: 6px; }
    .eiv-saving.eiv-urgent .widget-html-content { color: var(--eiv-ink); }
    """
    )

    def build(self) -> ipywidgets.Widget:
        self._saver: Autosaver | None = None
        self._changed: resuming.ChangedData | None = None
        self._is_naming = False
        self._text, self._question = ipywidgets.HTML(), ipywidgets.HTML()
        self._name = ipywidgets.Text(description="Keep this session in")
        self._name.on_msg(self.guard(self._enter))
        self._begin = self._button("Save…", self._ask_for_name)
        self._elsewhere = self._button("Save under another name…", self._ask_for_name)
        self._save = self._button("Save", self._save_as)
        self._cancel = self._button("Cancel", self._stop_naming)
        self._load = self._button("Load that file", self._take_theirs)
        self._overwrite = self._button("Overwrite it", lambda: self._write(overwrite=True))
        self._retry = self._button("Try again", self._write)
        self._download = self._button("Download the session", self._hand_over)
        self._use_new = self._button("Use the new data", lambda: self._answer(use_new=True))
        self._keep = self._button("Keep the saved data", lambda: self._answer(use_new=False))
        self._row = ipywidgets.HBox().add_class("eiv-saving")
        self._data_row = ipywidgets.HBox().add_class("eiv-saving").add_class("eiv-urgent")
        return (
            ipywidgets.VBox([self._data_row, self._row])
            .add_class("eiv-form")
            .add_class("eiv-saving-bar")
        )

    def follow(self, path: Path | None, given: Data | None) -> None:
        """Keep the explorer's session in this file, or in none. `given` are the call's data."""
        self._keep_in(path)
        self._changed = resuming.changed_data(self.session.state, given)
        self._show_question()

    def close(self) -> None:
        if saver := getattr(self, "_saver", None):
            self._saver = None
            saver.close()
        super().close()

    def _button(self, label: str, action: Callable[[], None]) -> ipywidgets.Button:
        button = ipywidgets.Button(description=label)
        button.on_click(self.guard(lambda _: action()))
        return button

    def _enter(self, _: object, message: dict[str, object], __: object) -> None:
        if message.get("event") == "submit" and self._is_naming:
            self._save_as()

    def _keep_in(self, path: Path | None) -> None:
        if self._saver is not None:
            self._saver.close()
        self._saver = Autosaver(self.session, path, lambda _: self._show()) if path else None
        self._stop_naming()

    def _show(self) -> None:
        status = self._saver.status if self._saver else None
        is_urgent = status is not None and status.kind in ("conflict", "failed")
        controls: tuple[ipywidgets.Widget, ...] = ()
        if self._is_naming:
            controls = (self._name, self._save, self._cancel)
        elif status is None:
            controls = (self._begin,)
        elif status.kind == "conflict":
            controls = (self._elsewhere, self._load, self._overwrite)
        elif status.kind == "failed":
            controls = (self._retry, self._elsewhere, self._download)
        role = ' role="alert"' if is_urgent else ""
        kind = status.kind if status else "off"
        self._text.value = f'<span data-saving="{kind}"{role}>{escape(self._words(status))}</span>'
        self._row.children = (self._text, *controls)
        (self._row.add_class if is_urgent else self._row.remove_class)("eiv-urgent")

    def _words(self, status: Status | None) -> str:
        if self._saver is None or status is None:
            return "" if self._is_naming else "Nothing is being saved."
        name, earlier = self._saver.path.name, self._saver.set_aside
        also = f". The work on the earlier data is in {earlier.name}" if earlier else ""
        return {
            "saved": f"Saved in {name}{also}",
            "waiting": f"Saving in {name}…{also[1:]}",
            "conflict": f"Not saved: another explorer or program has written {name}.",
            "failed": f"Not saved. {status.message}",
        }[status.kind]

    def _free_name(self) -> str:
        source = self.session.state.table.source
        stem = Path(self._saver.path if self._saver else source.name if source else "session").stem
        return unused_path(Path(), stem).name

    def _ask_for_name(self) -> None:
        self._name.value = self._free_name()
        self._is_naming = True
        self._show()
        self._name.focus()

    def _stop_naming(self) -> None:
        self._is_naming = False
        self._show()

    def _save_as(self) -> None:
        name = self._name.value.strip()
        if not name:
            raise InputError('The file needs a name. Type one, such as "wire.eiv".')
        name += "" if name.lower().endswith(".eiv") else ".eiv"
        path = session_path(name)
        if path.exists():
            raise InputError(f"{name} exists already, and was left alone. Type another name.")
        self.session.save(path)
        self._keep_in(path)

    def _write(self, *, overwrite: bool = False) -> None:
        if self._saver is not None:
            self._saver.flush(overwrite=overwrite)

    def _take_theirs(self) -> None:
        if self._saver is not None:
            self.session.reload(self._saver.path)
            self._saver.flush()

    def _hand_over(self) -> None:
        name = self._saver.path.name if self._saver else self._free_name()
        self.download(name, Encoder().encode(self.session.state))

    def _show_question(self) -> None:
        changed = self._changed
        self._data_row.layout.display = None if changed else "none"
        if changed is not None:
            words = f"{changed.message} The screen shows the saved data."
            self._question.value = f'<span role="alert">{escape(words)}</span>'
            choices = (self._use_new, self._keep) if changed.data is not None else (self._keep,)
            self._data_row.children = (self._question, *choices)

    def _answer(self, *, use_new: bool) -> None:
        if self._changed is not None:
            resuming.answer(self.session, self._changed, use_new=use_new)
        self._changed = None
        self._show_question()
