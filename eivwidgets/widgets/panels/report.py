"""The Report tab: the author's text, a preview, and saving or downloading."""

from dataclasses import replace
from functools import partial
from html import escape
from pathlib import Path

import ipywidgets

from eivwidgets.errors import InputError
from eivwidgets.figures import figure_bytes
from eivwidgets.io.read import home_expanded
from eivwidgets.reports.outline import section_titles
from eivwidgets.reports.parts import figure
from eivwidgets.reports.report import FORMATS, report_bytes
from eivwidgets.reports.subject import Subject
from eivwidgets.session.state import ReportText
from eivwidgets.widgets.exporting import file_stem
from eivwidgets.widgets.panels.base import Panel
from eivwidgets.widgets.panels.fields import CSS, Fields, row_of, show_only
from eivwidgets.widgets.panels.handout_form import HandoutForm
from eivwidgets.widgets.panels.write_status import WriteStatus

_KINDS = {
    "HTML": ("report", "html"),
    "Notebook": ("report", "ipynb"),
    "PDF": ("report", "pdf"),
    "Figure, PDF": ("figure", "pdf"),
    "Figure, SVG": ("figure", "svg"),
    "Figure, PNG": ("figure", "png"),
}


class ReportPanel(Panel):
    css = CSS + Path(__file__).with_name("report.css").read_text(encoding="utf-8")

    def build(self) -> ipywidgets.Widget:
        fields = self._fields = Fields(self.guard)
        self._status = WriteStatus(fields)
        self._title = fields.text("Title", "Straight-line fit", self._commit)
        self._author = fields.text("Author", "", self._commit)
        self._discussion = fields.area(
            "Discussion", "Your own words, in Markdown with $mathematics$", self._commit
        )
        titles = section_titles()
        self._ticks = {name: fields.tick(title, self._commit) for name, title in titles.items()}
        self._comma = fields.tick("Decimal comma", self._commit)
        self._name = fields.text("File name", "", self._status.say)
        self._kind = fields.dropdown("Format", _KINDS, self._status.say)
        for field in (self._title, self._author, self._discussion, self._name):
            field.add_class("eiv-form-wide")
        buttons = [fields.button("Download", self._download), fields.button("Save", self._save)]
        form = ipywidgets.VBox(
            [
                *map(row_of, (self._title, self._author, self._discussion)),
                ipywidgets.Box([*self._ticks.values(), self._comma]).add_class("eiv-report-ticks"),
                row_of(self._name, self._kind),
                ipywidgets.Box(buttons).add_class("eiv-report-buttons"),
                self._status,
            ]
        ).add_class("eiv-report-stack")
        self._preview = ipywidgets.HTML()
        handouts = HandoutForm(self, fields)
        self._pages = {
            fields.button(label, partial(self._turn_to, label)): ipywidgets.Box(parts)
            for label, parts in (("Report", [form, self._preview]), ("Handouts", [handouts]))
        }
        for page in self._pages.values():
            page.add_class("eiv-report-columns")
        self._turn_to("Report")
        switch = ipywidgets.Box(list(self._pages)).add_class("eiv-report-buttons")
        body = ipywidgets.VBox([switch, *self._pages.values()])
        return body.add_class("eiv-form").add_class("eiv-report")

    def refresh(self) -> None:
        state = self.session.state
        with self._fields.quietly():
            self._title.value, self._author.value = state.report.title, state.report.author
            self._discussion.value = state.report.discussion
            for name, tick in self._ticks.items():
                tick.value = name not in state.report.omitted
            self._comma.value = state.style.decimal == ","
        self._name.placeholder = file_stem(self.session)
        try:
            page = report_bytes(self.session, "html", live=False).decode()
        except InputError as error:
            # The form stays, as the fault may be in one of its fields.
            self._preview.value = (
                f'<p role="alert">There is no report yet. {escape(str(error))}</p>'
            )
        else:
            page = page.replace("</head>", "<style>body { zoom: 0.85 }</style></head>", 1)
            self._preview.value = (
                f'<iframe title="Preview of the report" sandbox srcdoc="{escape(page)}"></iframe>'
            )

    def _turn_to(self, label: str) -> None:
        for button, page in self._pages.items():
            is_wanted = button.description == label
            show_only(page, is_wanted)
            (button.add_class if is_wanted else button.remove_class)("eiv-chosen")

    def _commit(self) -> None:
        omitted = tuple(name for name, tick in self._ticks.items() if not tick.value)
        text = ReportText(self._title.value, self._author.value, self._discussion.value, omitted)
        style = replace(self.session.state.style, decimal="," if self._comma.value else ".")
        self._status.say()
        self.session.amend(report=text, style=style)

    def _path(self) -> Path:
        part, ending = self._kind.value
        usual = file_stem(self.session) + "-figure" * (part == "figure")
        name = self._name.value.strip() or usual
        stem, _, typed = name.rpartition(".")
        is_format = stem and typed.lower() in (*FORMATS, "svg", "png")
        return home_expanded(f"{stem if is_format else name}.{ending}")

    def _content(self) -> bytes:
        part, ending = self._kind.value
        if part == "figure":
            return figure_bytes(figure(self.session), ending, dpi=300)
        return report_bytes(self.session, ending)

    def _download(self) -> None:
        self._status.say()
        self.download(self._path().name, self._content())

    def _save(self) -> None:
        path = self._path()

        def write() -> None:
            Subject(self.session).write(path, self._content())
            self._status.say(f"Saved as {path}.")

        self._status.say()
        if path.exists():
            self._status.ask(f"{path} exists already.", write)
        else:
            write()
