"""The four commands."""

import json
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from eivwidgets.cli.arguments import (
    FITTING,
    HANDOUT,
    LAYOUT,
    READING,
    RECIPES,
    REPORT,
    SERIES,
    given,
)
from eivwidgets.cli.console import say
from eivwidgets.cli.fit_output import as_json, as_text
from eivwidgets.cli.lab import start_lab
from eivwidgets.data import Data
from eivwidgets.errors import refusal
from eivwidgets.fitting.settings import checked_settings
from eivwidgets.io import ColumnChoiceNeeded, load, read, read_series, text_of
from eivwidgets.session import Session


def open_session(arguments: Namespace) -> Session:
    """The session that FILE and the options describe. Nothing is written to FILE."""
    settings = given(arguments, FITTING)
    if stored := [file for file in arguments.files if file.suffix.lower() == ".eiv"]:
        if len(arguments.files) > 1:
            raise refusal("command.session_among_files", file=stored[0].name)
        if misplaced := list(given(arguments, READING + SERIES + RECIPES)):
            raise refusal("command.not_for_session", option=misplaced[0], file=stored[0].name)
        session = Session.load(arguments.file)
    else:
        session = Session(_read(arguments))
    session.configure(**settings)
    # A session would keep a ratio for later, and here it would be ignored unnoticed.
    checked_settings(**{**session.state.settings.keywords(), **settings})
    if ends := getattr(arguments, "range", None):
        active = session.state.active
        for index in range(len(session.state.series)):
            session.activate(index)
            session.set_range(*ends)
        session.activate(active)
    return session


def _read(arguments: Namespace) -> Data | dict[str, Data]:
    keywords = given(arguments, READING + SERIES)
    is_several = len(arguments.files) > 1 or isinstance(arguments.y, list)
    if not (is_several or keywords.keys() & set(SERIES)):
        return _with_recipes(read(arguments.file, **keywords), arguments)
    keywords.pop("series", None)
    series = read_series(
        arguments.files if len(arguments.files) > 1 else arguments.file, **keywords
    )
    return {name: _with_recipes(data, arguments) for name, data in series.items()}


def _with_recipes(data: Data, arguments: Namespace) -> Data:
    typed = given(arguments, RECIPES)
    if typed.keys() & {"with_ux", "with_uy"}:
        data = data.with_uncertainty(arguments.with_ux, arguments.with_uy, digit=arguments.digit)
    elif "digit" in typed:
        raise refusal("command.digit_alone")
    if "merge_repeats" in typed:
        data = data.merge_repeats()
    if typed.keys() & {"transform_x", "transform_y"}:
        data = data.transform(arguments.transform_x, arguments.transform_y)
    return data


def lab(arguments: Namespace) -> None:
    # A fault is easier to see here than in a notebook. The explorer asks about doubtful columns.
    if arguments.file is None:
        if given(arguments, READING + SERIES):
            raise refusal("command.no_file")
        checked_settings(**given(arguments, FITTING))
    else:
        with suppress(ColumnChoiceNeeded):
            open_session(arguments)
    options = [f"--{name}={value}" for name, value in given(arguments, ("port", "ip")).items()]
    if arguments.no_browser:
        options.append("--no-browser")
    keywords = given(arguments, READING + SERIES + FITTING)
    start_lab(arguments.file, keywords, options + arguments.for_jupyter)


def fit(arguments: Namespace) -> None:
    session = open_session(arguments)
    if arguments.json:
        say(json.dumps(as_json(session), indent=2, allow_nan=False))
    else:
        say(as_text(session))


def report(arguments: Namespace) -> None:
    from eivwidgets.reports.report import report as write_report

    session = open_session(arguments)
    options = _layout(arguments) | given(arguments, REPORT)
    write_report(session, arguments.output, discussion=_text_in(arguments.discussion), **options)
    _done(session, f"Wrote {arguments.output}")


def handout(arguments: Namespace) -> None:
    from eivwidgets.reports.handouts.handout import handout as write_handouts

    session = open_session(arguments)
    options = _layout(arguments) | given(arguments, HANDOUT)
    if arguments.introduction is not None:
        options["introduction"] = _text_in(arguments.introduction)
    write_handouts(session, arguments.output, tasks=_text_in(arguments.tasks), **options)
    _done(session, f"Wrote the handouts into {arguments.output}")


def _layout(arguments: Namespace) -> dict[str, Any]:
    return given(arguments, LAYOUT) | {"decimal": "," if arguments.decimal_comma else None}


def _text_in(path: Path | None) -> str | None:
    return None if path is None else text_of(load(path)[1], path.name)


def _done(session: Session, what: str) -> None:
    say(f"{as_text(session)}\n\n{what}")


COMMANDS: dict[str, Callable[[Namespace], None]] = {
    "lab": lab,
    "fit": fit,
    "report": report,
    "handout": handout,
}
