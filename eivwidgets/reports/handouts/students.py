"""The students of a class, with ids that are safe as file names on any computer."""

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from eivwidgets.errors import refusal
from eivwidgets.io import Student, read_roster

MAX_STUDENTS = 10_000
_MAX_ID_BYTES = 200
EVERYONE = Student("handout")

_UNSAFE = re.compile(r'[/\\:*?"<>|]|^[.\s]|[.\s]$|^(?i:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)')


def students_of(roster: Any) -> Sequence[Student]:
    """From a file, from ids, or from ids with names. With no roster, one handout serves all."""
    if roster is None:
        return (EVERYONE,)
    students = read_roster(roster) if isinstance(roster, str | os.PathLike) else _listed(roster)
    if not 0 < len(students) <= MAX_STUDENTS:
        raise refusal("handout.class_size", n=len(students), most=MAX_STUDENTS)
    seen = set()
    for student in students:
        if not _is_file_name(student.id):
            raise refusal("handout.bad_id", id=student.id)
        if _folded(student.id) in seen:
            raise refusal("handout.same_id", id=student.id)
        seen.add(_folded(student.id))
    return students


def ids_for(names: Iterable[str]) -> dict[str, str]:
    """Each name under an id that is made from it. The second Ada Lee is "Ada Lee (2)"."""
    found: dict[str, str] = {}
    counts: dict[str, int] = {}
    for name in filter(None, (" ".join(each.split()) for each in names)):
        stem = "".join(c if c.isprintable() else "_" for c in name[: _MAX_ID_BYTES // 5])
        stem = identifier = _UNSAFE.sub("_", stem.rstrip(". ") or "_")
        while _folded(identifier) in counts:
            counts[_folded(stem)] += 1
            identifier = f"{stem} ({counts[_folded(stem)]})"
        counts[_folded(identifier)] = 1
        found[identifier] = name
    return found


def _listed(roster: Any) -> Sequence[Student]:
    is_list = isinstance(roster, Iterable) and not hasattr(roster, "columns")
    ids = list(roster) if is_list else [None]
    if not all(isinstance(each, str | Integral) for each in ids):
        raise refusal("handout.not_a_roster")
    if isinstance(roster, Mapping):
        return [Student(str(each), str(roster[each])) for each in ids]
    texts = [str(each) for each in ids]
    keys = Counter(map(_folded, texts))
    repeated = [text for text in texts if keys[_folded(text)] > 1]
    # An id that is there twice is a slip, but two people may well have one full name.
    if repeated and all(" " in text.strip() for text in repeated):
        return [Student(*pair) for pair in ids_for(texts).items()]
    return [Student(text) for text in texts]


def _folded(text: str) -> str:
    """The same for ids that would be one file on some computer."""
    return unicodedata.normalize("NFC", text).casefold()


def _is_file_name(text: str) -> bool:
    is_safe = text.isprintable() and not _UNSAFE.search(text)
    return is_safe and 0 < len(text.encode()) <= _MAX_ID_BYTES
