"""The arguments of `report`, `figure` and `table`, checked and given their defaults."""

import os
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from eivwidgets.errors import refusal
from eivwidgets.formatting import Style
from eivwidgets.io import home_expanded
from eivwidgets.messages import Language, language_named
from eivwidgets.messages.language import languages
from eivwidgets.reports.document import Logo
from eivwidgets.reports.numbers import Numbers
from eivwidgets.reports.subject import Subject

MAX_TITLE = 1000
MAX_LOGO_BYTES = 5_000_000

PathName = str | os.PathLike[str]


def checked_path(path: Any, formats: Collection[str]) -> tuple[Path, str]:
    """The path, and the format that its ending names."""
    endings = [f".{format}" for format in formats]
    if not isinstance(path, str | os.PathLike):
        raise refusal("report.not_a_file_name", given=repr(path), endings=endings)
    format = Path(path).suffix.lower().removeprefix(".")
    if format not in formats:
        raise refusal("report.unknown_ending", path=str(path), endings=endings)
    return Path(path), format


def checked_choice(name: str, given: Any, choices: Collection[str]) -> str:
    if not isinstance(given, str) or given not in choices:
        raise refusal("report.unknown_choice", given={name: given}, choices=choices)
    return given


def checked_text(name: str, given: Any, own: str, longest: int | None = None) -> str:
    text = own if given is None else given
    if not isinstance(text, str):
        raise refusal("report.not_text", given={name: given})
    if longest and len(text) > longest:
        raise refusal("report.too_long", name=name, most=longest)
    return text


def language_of(subject: Subject, given: Any) -> Language:
    """That of a code or of a .po file, or else the session's."""
    name = (subject.state.report.language or "en") if given is None else given
    if isinstance(name, os.PathLike) or (isinstance(name, str) and name.endswith(".po")):
        name = str(home_expanded(name))
    try:
        if isinstance(name, str):
            return language_named(name.lower() if name.lower() in languages() else name)
    except LookupError:
        pass
    except (ValueError, OSError) as error:
        raise refusal("report.bad_catalogue", path=name, cause=str(error)) from None
    raise refusal("report.unknown_language", given={"language": name}, choices=languages())


def style_of(subject: Subject, decimal: Any, language: Language | None = None) -> Style:
    """The session's rounding. Unless `decimal` is given, a language with a comma brings it."""
    if decimal is None:
        has_comma = language is not None and language.decimal_mark == ","
        decimal = "," if has_comma else subject.state.style.decimal
    return Numbers(replace(subject.state.style, decimal=decimal)).style


def logo_of(path: PathName | None, folder: Path | None) -> Logo | None:
    """The picture in this file, or else the one called logo in the course's folder."""
    if path is None:
        names = (f"logo.{ending}" for ending in ("svg", "png", "jpg", "jpeg"))
        found = (folder / name for name in names) if folder else ()
        path = next((each for each in found if each.is_file()), None)
        if path is None:
            return None
    if not isinstance(path, str | os.PathLike) or not home_expanded(path).is_file():
        raise refusal("report.bad_logo", path=repr(str(path)))
    try:
        with home_expanded(path).open("rb") as stream:
            content = stream.read(MAX_LOGO_BYTES + 1)
    except OSError as error:
        raise refusal("report.bad_logo.unreadable", path=str(path), cause=error.strerror) from None
    if len(content) > MAX_LOGO_BYTES:
        raise refusal("report.bad_logo.large", path=str(path))
    if content.startswith(b"\x89PNG"):
        return Logo(content, "png")
    if content.startswith(b"\xff\xd8"):
        return Logo(content, "jpeg")
    if b"<svg" in content[:4096]:
        return Logo(content, "svg")
    raise refusal("report.bad_logo.kind", path=str(path))
