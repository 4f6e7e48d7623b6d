"""The steps that bring an .eiv file from each released format to the next."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from eivwidgets.errors import refusal
from eivwidgets.session.example_data import example_in
from eivwidgets.session.state import State
from eivwidgets.session.storage.field_kinds import expect
from eivwidgets.session.storage.shown_units import with_shown_units_written_out

Document = dict[str, Any]


@dataclass(frozen=True)
class Migration:
    """`document` rewrites the JSON, and leaves what it does not know for the schema to refuse.

    `meaning` then rewrites whatever in the state would otherwise give other numbers than it did.
    """

    document: Callable[[Document], Document]
    meaning: Callable[[State], State]


_OF_A_SCENE = ("table", "left_out", "what_if")
_OF_A_SERIES = (*_OF_A_SCENE, "bad_cells", "log")
_OF_FORMAT_1 = (*_OF_A_SERIES, "settings", "pins", "derived", "view", "style", "report", "origin")


def _document_2(old: Document) -> Document:
    """The one table becomes a series, and each sentence a message that is shown as it is."""
    if missing := [key for key in _OF_FORMAT_1 if key not in old]:
        raise refusal("session_file.missing_key", place=missing[0])
    if unknown := old.keys() - {*_OF_FORMAT_1}:
        raise refusal("session_file.unknown_key", place=min(unknown))
    new = _scene_2(old, _OF_A_SERIES)
    (series,) = new["series"]
    series["log"] = [_verbatim(text) for text in expect(series["log"], "log", list)]
    for bad in _objects(series["bad_cells"], "bad_cells"):
        bad["reason"] = _verbatim(bad.get("reason"))
    series["opened"] = expect(new["origin"], "origin", dict).pop("opened", "")
    _settings_2(new["origin"])
    for pin in _objects(new["pins"], "pins"):
        pin["scene"] = _scene_2(expect(pin.get("scene"), "pins.scene", dict), _OF_A_SCENE)
    # What the Report tab wrote was the full report.
    expect(new["report"], "report", dict)["length"] = "full"
    return {**new, "compared": [], "handout": {}}


def _scene_2(old: Document, keys: tuple[str, ...]) -> Document:
    series = {key: old.pop(key) for key in keys if key in old}
    if series.get("table") == "as in the session":
        series["table"] = 0
    elif "table" in series:
        _table_2(expect(series["table"], "table", dict))
    _settings_2(old)
    return {**old, "series": [series], "active": 0}


def _settings_2(holder: Document) -> None:
    """The convention was stored even if nobody had chosen it. For a line it is the default."""
    settings = expect(holder.get("settings", {}), "settings", dict)
    if settings.get("uncertainty") == "propagation":
        settings["uncertainty"] = None


def _table_2(table: Document) -> None:
    for column in _objects(table.get("columns"), "table.columns"):
        note = column.get("u_note", "")
        column["u_note"] = _verbatim(note) if note != "" else None
    warnings = []
    for old in _objects(table.get("warnings", []), "table.warnings"):
        text, code = old.pop("message", None), expect(old.pop("code", None), "table.warnings", str)
        warnings.append({**_verbatim(text, code), **old})
    table["warnings"] = warnings
    if (source := table.get("source")) is not None:
        lines = expect(
            expect(source, "table.source", dict).get("description", []), "description", list
        )
        source["description"] = [_verbatim(line) for line in lines]


def _objects(items: Any, place: str) -> list[Document]:
    return [expect(item, place, dict) for item in expect(items, place, list)]


def _verbatim(text: Any, code: str = "text") -> Document:
    return {"key": f"verbatim.{code}", "values": {"text": text}}


def _meaning_2(state: State) -> State:
    if example := example_in(state.table):
        state = state.with_series(example=example, example_rows=tuple(range(len(state.table))))
    return replace(state, derived=with_shown_units_written_out(state))


MIGRATIONS = {1: Migration(_document_2, _meaning_2)}
