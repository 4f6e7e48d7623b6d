"""The Handouts tab, on which a teacher makes a sheet and a key for each student."""

import io
import math
import tempfile
import zipfile
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from eivwidgets.errors import InputError, refusal
from eivwidgets.io import Student, parse_cell
from eivwidgets.messages import Message
from eivwidgets.messages.language import languages
from eivwidgets.progress import Follower
from eivwidgets.reports.handouts.handout import checked_folder, files_of, write_class
from eivwidgets.reports.handouts.packet import packet_of
from eivwidgets.reports.handouts.plan import Plan, plan_of
from eivwidgets.reports.handouts.students import ids_for, students_of
from eivwidgets.reports.subject import Subject
from eivwidgets.session import State
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import choice, offer, word, worded
from eivwidgets.widgets.pane import Host, Pane
from eivwidgets.widgets.tabs.report_tab import language_name

# The session keeps the keywords of `handout` that differ from these.
_USUAL: dict[str, Any] = {
    **dict.fromkeys(("seed", "outlier", "offset", "slope_range", "hold")),
    "roster": "",
    "format": "html",
    "combined": False,
    "readings": True,
}
_ENDS = ("slope_from", "slope_to")
_NUMBERS = ("seed", "outlier", "offset", *_ENDS)


class HandoutsTab(Pane):
    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self._made: tuple[Path, Sequence[str]] = (Path(), ())
        self._status: Json | None = None
        self._previewed = ""
        # Not in the session, so that a file from someone else cannot choose where to write.
        self._folder = ""
        self._pages: tuple[State, Json] | None = None

    @property
    def _options(self) -> dict[str, Any]:
        state = self.session.state
        options = {name: state.handout.options.get(name, usual) for name, usual in _USUAL.items()}
        # Until the teacher chooses, a quantity that has an accepted value is held at it.
        chosen = options["hold"]
        options["hold"] = [
            each.name
            for each in state.derived
            if (each.accepted if chosen is None else each.name in chosen)
        ]
        return options

    def content(self) -> Json:
        state, options = self.session.state, self._options
        numbers = options | dict(zip(_ENDS, options["slope_range"] or (None, None), strict=True))
        roster, codes = options["roster"], dict.fromkeys([*languages(), state.report.language])
        return {
            "form": {
                "names": "\n".join(state.handout.names),
                "title": state.report.title,
                "language": state.report.language,
                "introduction": state.handout.introduction,
                "tasks": state.handout.tasks,
                "roster": roster if isinstance(roster, str) else "",
                "folder": self._folder,
                "format": options["format"],
                **{name: "" if numbers[name] is None else str(numbers[name]) for name in _NUMBERS},
            },
            "uploaded": 0 if isinstance(roster, str) else len(roster),
            "ticks": {name: options[name] for name in ("readings", "combined")},
            "held": [
                {"name": d.name, "accepted": d.accepted, "wanted": d.name in options["hold"]}
                for d in state.derived
            ],
            "hasSlope": state.settings.model is None,
            "languages": [choice(code, language_name(code)) for code in codes],
            "status": self._status,
            "previewed": self._previewed,
            "preview": self._preview() if self._previewed else None,
        }

    def _amend(self, **changes: Any) -> None:
        self._status = None
        self.session.amend(handout=replace(self.session.state.handout, **changes))

    def on_option(self, name: str, value: Any) -> None:
        options = {**self.session.state.handout.options, name: value}
        self._amend(options={n: v for n, v in options.items() if v != _USUAL.get(n)})

    def on_field(self, name: str, text: str) -> None:
        if name in ("title", "language"):
            self.host.perform("report.text", field=name, text=text)
        elif name in ("introduction", "tasks"):
            self._amend(**{name: text})
        elif name == "names":
            self._amend(names=tuple(ids_for(text.splitlines()).values()))
            self.on_option("roster", "")
        elif name in _ENDS:
            ends = list(self._options["slope_range"] or (None, None))
            ends[_ENDS.index(name)] = _number(text)
            self.on_option("slope_range", None if ends == [None, None] else ends)
        elif name == "folder":
            self._folder, self._status = text.strip(), None
        elif name == "roster":
            self._use_roster(text.strip())
        else:
            self.on_option(name, _number(text) if name in _NUMBERS else text.strip())

    def on_hold(self, name: str, wanted: bool) -> None:
        others = [each for each in self._options["hold"] if each != name]
        self.on_option("hold", [*others, name] if wanted else others)

    def on_roster(self, name: str, piece: bytes = b"") -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, Path(name).name)
            path.write_bytes(piece)
            self._use_roster({student.id: student.name for student in students_of(path)})

    def _use_roster(self, roster: str | dict[str, str]) -> None:
        """The students come from a roster or from the names, whichever was given last."""
        self.on_option("roster", roster)
        if roster:
            self._amend(names=())

    def on_preview(self, page: str) -> None:
        """`page` is "sheet", "key", or "" for none."""
        self._previewed = page

    def on_cancel(self) -> None:
        self._status = None

    def on_make(self, overwrite: bool = False) -> None:
        self._status = None
        subject, options = Subject(copy(self.session)), self._options
        students, plan = self._prepared(subject)
        files = files_of(plan, students)
        folder = checked_folder(self._folder or "handouts", subject, options["roster"], files)
        if not overwrite and any((folder / name).exists() for name in files):
            again = offer(word("screen.replace"), "handouts.make", overwrite=True)
            offers = [again, offer(word("screen.cancel"), "handouts.cancel")]
            self._status = worded(
                Message("screen.holds_handouts", path=str(folder)), "doubt", offers
            )
            return

        def work(progress: Follower) -> None:
            written = count(1)
            write_class(plan, students, folder, lambda: progress(next(written) / len(students)))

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

    def _preview(self) -> Json:
        """The first student's sheet or key, as the run will make it."""
        state = self.session.state
        if self._pages is None or self._pages[0] is not state:
            try:
                students, plan = self._prepared(
                    Subject(self.session), format="html", combined=False
                )
                _, sheet, key = packet_of(plan, students[0]).files
            except InputError as error:
                # The form stays, as the fault may be in one of its fields.
                return {"failure": self.host.notice(error.reason, "error")}
            self._pages = state, {"sheet": sheet.decode(), "key": key.decode()}
        return {"page": self._pages[1][self._previewed]}

    def _prepared(self, subject: Subject, **instead: Any) -> tuple[Sequence[Student], Plan]:
        options = self._options | instead
        roster = options.pop("roster") or ids_for(subject.state.handout.names) or None
        if roster is None:
            options["hold"] = None
        if subject.state.settings.model is not None:
            options["slope_range"] = None
        if None in (options["slope_range"] or ()):
            raise refusal("screen.half_a_range")
        return students_of(roster), plan_of(subject, simulated=roster is not None, **options)


def _number(text: str) -> float | None:
    if not text.strip():
        return None
    entry = parse_cell(text)
    if entry.unit or entry.u is not None or not math.isfinite(entry.value):
        why = entry.problem or Message("screen.bare_number")
        raise refusal("screen.handout_number", text=text, why=why)
    return (
        int(entry.value) if entry.value.is_integer() and abs(entry.value) < 2**53 else entry.value
    )


TAB = HandoutsTab
