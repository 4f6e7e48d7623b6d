"""The Handouts tab, on which a teacher makes a sheet and a key for each student."""

import io
import math
import tempfile
import zipfile
from collections.abc import Sequence
from copy import copy
from itertools import count
from pathlib import Path

from eivwidgets.errors import refusal
from eivwidgets.io import Student, parse_cell
from eivwidgets.messages import Message
from eivwidgets.reports.handouts.handout import checked_folder, files_of, write_class
from eivwidgets.reports.handouts.plan import Plan, plan_of
from eivwidgets.reports.handouts.students import students_of
from eivwidgets.reports.subject import Subject
from eivwidgets.widgets.jobs import Progress
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import offer, word, worded
from eivwidgets.widgets.pane import Host, Pane

_NUMBERS = ("slope_from", "slope_to", "seed", "outlier", "offset")


class HandoutsTab(Pane):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._form = {
            **dict.fromkeys((*_NUMBERS, "roster", "tasks", "folder"), ""),
            "format": "html",
        }
        self._uploaded: tuple[str, bytes] | None = None
        self._made: tuple[Path, Sequence[str]] = (Path(), ())
        self._status: Json | None = None

    def content(self) -> Json:
        return {"form": dict(self._form), "status": self._status}

    def on_field(self, name: str, text: str) -> None:
        self._form[name], self._status = text, None

    def on_roster(self, name: str, piece: bytes = b"") -> None:
        self._uploaded = Path(name).name, piece
        self.on_field("roster", self._uploaded[0])

    def on_cancel(self) -> None:
        self._status = None

    def on_make(self, overwrite: bool = False) -> None:
        self._status = None
        roster, subject = self._form["roster"].strip(), Subject(copy(self.session))
        students, plan = self._students(roster), self._plan(subject, simulated=bool(roster))
        files = files_of(plan, students)
        folder = checked_folder(self._form["folder"].strip() or "handouts", subject, roster, files)
        if not overwrite and any((folder / name).exists() for name in files):
            again = offer(word("screen.replace"), "handouts.make", overwrite=True)
            offers = [again, offer(word("screen.cancel"), "handouts.cancel")]
            self._status = worded(
                Message("screen.holds_handouts", path=str(folder)), "doubt", offers
            )
            return

        def work(progress: Progress) -> None:
            written = count(1)
            write_class(
                subject, plan, students, folder, lambda: progress(next(written) / len(students))
            )

        def done(_: None) -> None:
            self._made = folder, files
            said = Message("screen.handouts_made", n=len(students), path=str(folder))
            self._status = worded(said, "note", [offer(word("screen.zip"), "handouts.download")])

        self.host.start(word("screen.making_handouts"), work, done)

    def on_download(self) -> None:
        folder, files = self._made
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for name in files:
                archive.write(folder / name, name)
        self.host.reply([content.getvalue()], download="handouts.zip")

    def _students(self, roster: str) -> Sequence[Student]:
        if self._uploaded is None or self._uploaded[0] != roster:
            return students_of(roster or None)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, roster).write_bytes(self._uploaded[1])
            return students_of(Path(folder, roster))

    def _number(self, name: str) -> float | None:
        text = self._form[name].strip()
        entry = parse_cell(text)
        if text and (entry.unit or entry.u is not None or math.isnan(entry.value)):
            why = entry.problem or Message("screen.bare_number")
            raise refusal("screen.handout_number", text=text, why=why)
        return entry.value if text else None

    def _plan(self, subject: Subject, *, simulated: bool) -> Plan:
        low, high, seed, outlier, offset = map(self._number, _NUMBERS)
        if (low is None) != (high is None):
            raise refusal("screen.half_a_range")
        return plan_of(
            subject,
            simulated=simulated,
            format=self._form["format"],
            tasks=self._form["tasks"],
            seed=int(seed) if seed is not None and seed.is_integer() else seed,
            slope_range=None if low is None else (low, high),
            outlier=outlier,
            offset=offset,
        )


TAB = HandoutsTab
