"""The four commands."""

import json
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from eivwidgets.cli.arguments import FITTING, HANDOUT, LAYOUT, READING, RECIPES, given
from eivwidgets.cli.console import say
from eivwidgets.cli.lab import start_lab
from eivwidgets.cli.results import as_json, as_text
from eivwidgets.data import Data
from eivwidgets.errors import InputError
from eivwidgets.fitting.settings import checked_settings
from eivwidgets.io import ColumnChoiceNeeded, load, read
from eivwidgets.io.decoding import decode
from eivwidgets.session import Session
from eivwidgets.session.state import FitKeywords


def open_session(arguments: Namespace) -> Session:
    """The session that FILE and the options describe. Nothing is written to FILE."""
    settings = given(arguments, FITTING)
    if arguments.file.suffix.lower() == ".eiv":
        if misplaced := list(given(arguments, READING + RECIPES)):
            raise InputError(
                f"--{misplaced[0].replace('_', '-')} is for a data file, and {arguments.file.name} "
                "is a session, which holds its own columns. Leave it out."
            )
        session = Session.load(arguments.file)
    else:
        session = Session(_read_data(arguments))
    session.configure(**settings)
    # A session would keep a ratio for later, and here it would be ignored unnoticed.
    checked_settings(**{**session.state.settings.keywords(), **settings})
    return session


def _read_data(arguments: Namespace) -> Data:
    data = read(arguments.file, **given(arguments, READING))
    typed = given(arguments, RECIPES)
    if typed.keys() & {"with_ux", "with_uy"}:
        data = data.with_uncertainty(arguments.with_ux, arguments.with_uy, digit=arguments.digit)
    elif "digit" in typed:
        raise InputError("--digit belongs to a rule. Add --with-ux or --with-uy, or leave it out.")
    if typed.keys() & {"transform_x", "transform_y"}:
        data = data.transform(arguments.transform_x, arguments.transform_y)
    return data


def lab(arguments: Namespace) -> None:
    # A fault is easier to see here than in a notebook. The explorer asks about doubtful columns.
    if arguments.file is None:
        if given(arguments, READING):
            raise InputError("The options for reading need a file. Add FILE, or leave them out.")
        checked_settings(**{**vars(FitKeywords()), **given(arguments, FITTING)})
    else:
        with suppress(ColumnChoiceNeeded):
            open_session(arguments)
    options = [f"--{name}={value}" for name, value in given(arguments, ("port", "ip")).items()]
    options += ["--no-browser"] * arguments.no_browser + arguments.for_jupyter
    start_lab(arguments.file, given(arguments, READING + FITTING), options)


def fit(arguments: Namespace) -> None:
    session = open_session(arguments)
    if arguments.json:
        say(json.dumps(as_json(session), indent=2, allow_nan=False))
    else:
        say(as_text(session))


def report(arguments: Namespace) -> None:
    from eivwidgets.reports.report import report as write_report

    session = open_session(arguments)
    options = _layout(arguments) | given(arguments, ["sections"])
    write_report(session, arguments.output, discussion=_text_in(arguments.discussion), **options)
    _done(session, f"Wrote {arguments.output}")


def handout(arguments: Namespace) -> None:
    from eivwidgets.reports.handouts.handout import handout as write_handouts

    session = open_session(arguments)
    options = _layout(arguments) | given(arguments, HANDOUT)
    write_handouts(session, arguments.output, tasks=_text_in(arguments.tasks), **options)
    _done(session, f"Wrote the handouts into {arguments.output}")


def _layout(arguments: Namespace) -> dict[str, Any]:
    return given(arguments, LAYOUT) | {"decimal": "," if arguments.decimal_comma else None}


def _text_in(path: Path | None) -> str | None:
    return None if path is None else decode(load(path)[1], path.name)[0]


def _done(session: Session, what: str) -> None:
    say(f"{as_text(session)}\n\n{what}")


COMMANDS: dict[str, Callable[[Namespace], None]] = {
    "lab": lab,
    "fit": fit,
    "report": report,
    "handout": handout,
}
