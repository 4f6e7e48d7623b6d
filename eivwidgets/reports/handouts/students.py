"""The students of a class, with ids that are safe as file names on any computer."""

import os
import re
import unicodedata
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

from eivwidgets.errors import InputError
from eivwidgets.io import Student, read_roster

MAX_STUDENTS = 10_000
_MAX_ID_BYTES = 200
EVERYONE = Student("handout")

_UNSAFE = re.compile(r'[/\\:*?"<>|]|^[.\s]|[.\s]$|^(?i:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)')


def students_of(roster: Any) -> Sequence[Student]:
    """From a file or from ids. With no roster there is one handout for everyone."""
    if roster is None:
        return (EVERYONE,)
    students = read_roster(roster) if isinstance(roster, str | os.PathLike) else _listed(roster)
    if not 0 < len(students) <= MAX_STUDENTS:
        raise InputError(
            f"The roster has {len(students):,} students. Give from 1 to {MAX_STUDENTS:,} at a time."
        )
    seen = set()
    for student in students:
        _check_id(student.id)
        key = unicodedata.normalize("NFC", student.id).casefold()
        if key in seen:
            raise InputError(
                f'The id "{student.id}" is in the roster twice. Give each student an id that '
                "differs by more than case."
            )
        seen.add(key)
    return students


def _listed(roster: Any) -> Sequence[Student]:
    is_list = isinstance(roster, Iterable) and not hasattr(roster, "columns")
    ids = list(roster) if is_list else [None]
    if not all(isinstance(each, str | Integral) for each in ids):
        raise InputError("The roster must be the path of a file, or a list of ids.")
    return [Student(str(each)) for each in ids]


def _check_id(text: str) -> None:
    if (
        not text.isprintable()
        or _UNSAFE.search(text)
        or not 0 < len(text.encode()) <= _MAX_ID_BYTES
    ):
        raise InputError(
            f'The id "{text[:_MAX_ID_BYTES]}" cannot be the name of a file. Change it in the '
            "roster: letters, digits, - and _ are always safe."
        )
