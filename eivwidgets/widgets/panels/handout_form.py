"""The page of the Report tab on which a teacher makes handouts."""

import io
import math
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import ipywidgets

from eivwidgets.errors import InputError
from eivwidgets.io import Student, parse_cell
from eivwidgets.reports.handouts.handout import checked_folder, files_of, write_class
from eivwidgets.reports.handouts.plan import Plan, plan_of
from eivwidgets.reports.handouts.students import students_of
from eivwidgets.reports.subject import Subject, slope_unit_of
from eivwidgets.widgets.panels.fields import Fields, row_of, show_only
from eivwidgets.widgets.panels.write_status import WriteStatus
from eivwidgets.widgets.part import Part

_INTRODUCTION = (
    "<p>Each student on the roster gets a sheet with simulated data of their own, and you get a "
    "key to each. With no roster, there is one sheet for all, of the measured data.</p>"
)
_NUMBERS = {
    "slope_from": ("True slope from", "automatic"),
    "slope_to": ("to", "automatic"),
    "seed": ("Seed", "automatic"),
    "outlier": ("Outlier, in u", "none"),
    "offset": ("Offset in y", "none"),
}


class HandoutForm(ipywidgets.VBox):  # type: ignore[misc]
    def __init__(self, part: Part, fields: Fields) -> None:
        self._part = part
        self._status = WriteStatus(fields)
        self._uploaded: tuple[str, bytes] | None = None
        self._made: tuple[Path, Sequence[str]] = (Path(), ())
        changed = self._status.say
        self._roster = fields.text("Roster", "class.csv", changed).add_class("eiv-form-wide")
        upload = ipywidgets.FileUpload(description="Upload", icon="")
        upload.observe(part.guard(self._take_upload), "value")
        self._numbers = {key: fields.text(*texts, changed) for key, texts in _NUMBERS.items()}
        self._tasks = fields.area("Tasks", "In Markdown. Empty for the usual tasks.", changed)
        self._folder = fields.text("Folder", "handouts", changed).add_class("eiv-form-wide")
        formats = {"HTML": "html", "Notebook": "ipynb", "PDF": "pdf"}
        self._format = fields.dropdown("Sheets as", formats, changed)
        self._bar = ipywidgets.IntProgress(layout={"display": "none"})
        self._zip = fields.button("Download them", self._download)
        numbers = list(self._numbers.values())
        super().__init__(
            [
                ipywidgets.HTML(_INTRODUCTION),
                row_of(self._roster, upload),
                row_of(*numbers[:3]),
                row_of(*numbers[3:]),
                row_of(self._tasks.add_class("eiv-form-wide")),
                row_of(self._folder, self._format),
                ipywidgets.Box([fields.button("Make the handouts", self._make)]),
                self._bar,
                self._status,
            ]
        )
        self.add_class("eiv-report-stack")

    def _take_upload(self, change: Any) -> None:
        for file in change["new"]:
            self._uploaded = Path(file["name"]).name, bytes(file["content"])
            self._roster.value = self._uploaded[0]

    def _students(self, roster: str) -> Sequence[Student]:
        if self._uploaded is None or self._uploaded[0] != roster:
            return students_of(roster or None)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, roster).write_bytes(self._uploaded[1])
            return students_of(Path(folder, roster))

    def _number(self, key: str) -> float | None:
        text, label = self._numbers[key].value.strip(), _NUMBERS[key][0]
        entry = parse_cell(text)
        if text and (entry.problem or entry.unit or entry.u is not None or math.isnan(entry.value)):
            raise InputError(f'"{label}": {entry.problem or "give just a number, with no unit."}')
        return entry.value if text else None

    def _plan(self, subject: Subject, simulated: bool) -> Plan:
        low, high, seed, outlier, offset = map(self._number, _NUMBERS)
        if (low is None) != (high is None):
            unit = slope_unit_of(subject.data) or "the units of the data"
            raise InputError(f"The true slope needs both ends of its range, in {unit}, or neither.")
        return plan_of(
            subject,
            simulated=simulated,
            format=self._format.value,
            tasks=self._tasks.value,
            seed=int(seed) if seed is not None and seed.is_integer() else seed,
            slope_range=None if low is None else (low, high),
            outlier=outlier,
            offset=offset,
        )

    def _make(self) -> None:
        self._status.say()
        roster, subject = self._roster.value.strip(), Subject(self._part.session)
        students, plan = self._students(roster), self._plan(subject, bool(roster))
        files = files_of(plan, students)
        folder = checked_folder(self._folder.value.strip() or "handouts", subject, roster, files)

        def write() -> None:
            self._bar.value, self._bar.max = 0, len(students)
            show_only(self._bar, True)
            try:
                write_class(subject, plan, students, folder, self._advance)
            finally:
                show_only(self._bar, False)
            self._made = folder, files
            made = (
                f"{len(students)} sheets and keys" if len(students) > 1 else "a sheet and its key"
            )
            self._status.say(f"Wrote {made} into {folder}.", self._zip)

        if any((folder / name).exists() for name in files):
            self._status.ask(f"{folder} holds handouts already.", write)
        else:
            write()

    def _advance(self) -> None:
        self._bar.value += 1

    def _download(self) -> None:
        folder, files = self._made
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for name in files:
                archive.write(folder / name, name)
        self._part.download("handouts.zip", content.getvalue())
