"""The Report tab: the author's text, a preview, and downloading, saving or copying.

The Export menu acts through it too, so what draws or writes a report is imported only when needed.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import Any

from eivwidgets.errors import InputError, refusal
from eivwidgets.io import home_expanded
from eivwidgets.messages import Message
from eivwidgets.messages.language import languages
from eivwidgets.reports.formats import FORMATS
from eivwidgets.reports.sections import section_titles
from eivwidgets.reports.subject import Subject
from eivwidgets.session import Session
from eivwidgets.speedups import apart
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import choice, offer, word, worded
from eivwidgets.widgets.pane import Host, Pane
from eivwidgets.widgets.save_status import file_stem

# The figure alone is the format "figure.png", and so on.
_FIGURE = "figure."


class ReportTab(Pane):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._shows_preview = self._lists_tables = False
        self._question: Json | None = None

    def content(self) -> Json:
        state = self.session.state
        text = state.report
        codes = dict.fromkeys([*languages(), text.language])
        return {
            "title": text.title,
            "author": text.author,
            "discussion": text.discussion,
            "length": "appendix" if text.appendix and text.length == "short" else text.length,
            "language": text.language,
            "languages": [choice(code, language_name(code)) for code in codes],
            "sections": [
                {"name": name, "title": title, "wanted": name not in text.omitted}
                for name, title in section_titles().items()
            ],
            "tables": self._tables() if self._lists_tables else None,
            "fileName": file_stem(state),
            "question": self._question,
            "preview": self._preview() if self._shows_preview else None,
        }

    def _tables(self) -> list[str]:
        from eivwidgets.reports.clipboard import table_names

        try:
            return table_names(self.session)
        except InputError:
            return []

    def _preview(self) -> Json:
        from eivwidgets.widgets.report_files import content_of

        try:
            return {"page": content_of(self._with_points(), "html", live=False).decode()}
        except InputError as error:
            # The form stays, as the fault may be in one of its fields.
            return {"failure": self.host.notice(error.reason, "error")}

    def _amend(self, **changes: Any) -> None:
        self.session.amend(report=replace(self.session.state.report, **changes))

    def on_text(self, field: str, text: str) -> None:
        """`field` is "title", "author", "discussion" or "language"."""
        self._amend(**{field: text})

    def on_length(self, length: str) -> None:
        is_appended = length == "appendix"
        self._amend(length="short" if is_appended else length, appendix=is_appended)

    def on_section(self, name: str, wanted: bool) -> None:
        others = tuple(each for each in self.session.state.report.omitted if each != name)
        self._amend(omitted=others if wanted else (*others, name))

    def on_preview(self, wanted: bool) -> None:
        self._shows_preview = wanted

    def on_tables(self) -> None:
        self._lists_tables = True

    def on_copy(self, what: str) -> None:
        from eivwidgets.reports import clipboard

        clip = clipboard.clip(self.session, what)
        texts = {kind: text for kind, text in clip.items() if isinstance(text, str)}
        self.host.reply([each for each in clip.values() if isinstance(each, bytes)], texts=texts)

    def on_download(self, format: str, name: str = "") -> None:
        file = self._path(name, format).name
        self._make(format, lambda content: self.host.reply([content], download=file))

    def on_save(self, format: str, name: str = "", overwrite: bool = False) -> None:
        path, self._question = self._path(name, format), None
        if path.exists() and not overwrite:
            again = offer(
                word("screen.replace"), "report.save", format=format, name=name, overwrite=True
            )
            offers = [again, offer(word("screen.cancel"), "report.cancel")]
            self._question = worded(Message("screen.exists", path=str(path)), "doubt", offers)
            return

        def write(content: bytes) -> Message:
            Subject(self.session).write(path, content)
            return Message("screen.saved_as", path=str(path))

        self._make(format, write)

    def on_cancel(self) -> None:
        self._question = None

    def _make(self, format: str, deliver: Callable[[bytes], Message | None]) -> None:
        # What is changed on the screen meanwhile does not reach a copy.
        session = copy(self._with_points())

        def work(_: object) -> Any:
            if self.host.owns_kernel:
                return apart("eivwidgets.widgets.report_files", "file_of", session.state, format)
            # The user's own cells may have set up fonts, which another process would not know.
            from eivwidgets.widgets.report_files import file_of

            return file_of(session, format)

        def done(made: tuple[bytes, Message | None]) -> Message | None:
            content, warning = made
            said = deliver(content)
            return warning or said

        self.host.start(word("screen.writing"), work, done)

    def _with_points(self) -> Session:
        if not len(self.session.state.table):
            raise refusal("screen.nothing_to_report")
        return self.session

    def _path(self, name: str, format: str) -> Path:
        ending, stem = format.removeprefix(_FIGURE), file_stem(self.session.state)
        name = name.strip() or (stem if ending == format else f"{stem}-figure")
        bare, _, typed = name.rpartition(".")
        is_format = bare and typed.lower() in (*FORMATS, "svg", "png")
        return home_expanded(f"{bare if is_format else name}.{ending}")


def language_name(code: str) -> str:
    """In the language itself."""
    from babel import Locale, UnknownLocaleError

    try:
        return str(Locale.parse(code).display_name).capitalize()
    except (UnknownLocaleError, ValueError):
        return code


TAB = ReportTab
