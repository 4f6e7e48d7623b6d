"""Starting from an .eiv file, and noticing that the data have changed since it was saved."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from eivwidgets.errors import InputError
from eivwidgets.messages import Message
from eivwidgets.session import choices
from eivwidgets.session.autosave import flush_all
from eivwidgets.session.series import Given, activate, open_data, opened_digest, series_of
from eivwidgets.session.session import Session
from eivwidgets.session.sources import file_digest, read_again, with_version
from eivwidgets.session.state import FitKeywords, State


@dataclass(frozen=True)
class ChangedData:
    """A question for the user. `data` are the new data, or None if they cannot be read.

    They are a newer version of the file of one `series`, or else take the place of all.
    """

    reason: Message
    data: Given | None
    series: int | None = None

    @property
    def message(self) -> str:
        return self.reason.message


def resume(path: Path, data: Given | None = None, **keywords: Any) -> Session:
    """The session in the file if there is one, and else a new one on `data`.

    Running the same call again must bring back the settings that were chosen on the screen, so
    only a keyword that differs from the earlier call's takes effect.
    """
    flush_all(path)
    if not path.exists():
        return Session(data, **keywords)
    session = Session.load(path)
    earlier = session.state.origin.settings
    given = choices.changed_settings(FitKeywords(), **keywords)
    names = (name for name in keywords if hasattr(given, name))
    new = {n: getattr(given, n) for n in names if getattr(given, n) != getattr(earlier, n)}
    if "model" in new:
        # Another model drops the old one's keywords, which this call may give again.
        new = {**given.chosen(), **new}
    if new:
        session.apply(choices.configure, **new)
        session.amend(origin=replace(session.state.origin, settings=replace(earlier, **new)))
    return session


def changed_data(state: State, given: Given | None = None) -> ChangedData | None:
    """Whether the `given` data, or the tables' files, differ from the session's."""
    if given is not None and not _is_known(state, given):
        ours, theirs = state.table.source, series_of(given)[0].table.source
        if theirs is None:
            return ChangedData(Message("session_file.other_data.cell"), given)
        if ours and theirs.name == ours.name and theirs.sha256 != ours.sha256:
            return ChangedData(Message("session_file.data_changed", name=ours.name), given)
        return ChangedData(Message("session_file.other_data", name=theirs.name), given)
    return next(_changed_files(state), None)


def _changed_files(state: State) -> Iterator[ChangedData]:
    """One for each way in which a file was read, such as for each of its sheets."""
    seen = set()
    for index, each in enumerate(state.series):
        source = each.table.source
        if (
            source
            and source.sha256
            and (place := (source.path, repr(source.arguments))) not in seen
        ):
            seen.add(place)
            if changed := _changed_file(replace(state, active=index)):
                yield changed


def _is_known(state: State, data: Given) -> bool:
    series = series_of(data)
    opened = {each.opened for each in state.series}
    known = {state.origin.given, *state.origin.asked}
    return opened_digest(series) in known or all(each.opened in opened for each in series)


def _changed_file(state: State) -> ChangedData | None:
    """A file that has gone is no change: the session holds its own copy of the data."""
    source = state.table.source
    if source is None or file_digest(Path(source.path)) in (None, source.sha256):
        return None
    try:
        data = read_again(
            source, source.arguments, None, as_series=len(state.of_the_same_file()) > 1
        )
    except (InputError, TypeError) as error:
        why = error.reason if isinstance(error, InputError) else Message.verbatim(str(error))
        return ChangedData(Message("session_file.data_unreadable", name=source.name, why=why), None)
    if _is_known(state, data):
        return None
    return ChangedData(Message("session_file.data_changed", name=source.name), data, state.active)


def answer(session: Session, changed: ChangedData, *, use_new: bool) -> None:
    """Act on the user's choice, and do not ask about the same data again. Undo takes it back."""
    if changed.data is None:
        return
    state, origin = session.state, session.state.origin
    if changed.series is None:
        if use_new:
            session.apply(open_data, changed.data, keep_recipes=True)
        session.amend(origin=replace(origin, given=opened_digest(series_of(changed.data))))
        return
    versions = {state.series[changed.series].name: changed.data}
    for other in _changed_files(state) if len(state.series) > 1 else ():
        if other.reason == changed.reason and other.data is not None and other.series is not None:
            versions.setdefault(state.series[other.series].name, other.data)
    if use_new:
        session.apply(_with_versions, versions)
    asked = (opened_digest(series_of(data)) for data in versions.values())
    session.amend(origin=replace(origin, asked=(*origin.asked, *asked)))


def _with_versions(state: State, versions: Mapping[str, Given]) -> State:
    active = state.active
    for name, data in versions.items():
        state = with_version(activate(state, name), data)
    return activate(state, min(active, len(state.series) - 1))
