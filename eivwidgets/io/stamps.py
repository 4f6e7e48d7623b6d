"""The forms in which dates and times are written, and a column of them taken apart."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError
from eivwidgets.io.questions import quoted
from eivwidgets.io.shapes import shapes_of
from eivwidgets.io.vocabulary import plain

_MONTHS = (
    *("jan ene gen stycz янв", "feb fev lut фев", "mar mrz maer mrt мар", "apr avr abr kwie апр"),
    *("may mai mei mag maj мая маи", "jun juin giu czerw июн", "jul juil lug lipc июл"),
    *("aug aou ago sierp авг", "sep set wrz сен", "oct okt ott out paz окт", "nov listop ноя"),
    "dec dez dic grud дек",
)
MONTH_NAME = r"[^\W\d_]{3,12}\.?"
_YEAR = r"(?:[0-9]{4}|[0-9]{2})"
_DATE = (
    r"[0-9]{4}(?P<a>[-/.])[0-9]{1,2}(?P=a)[0-9]{1,2}"
    rf"|[0-9]{{1,2}}(?P<b>[-/]|\. ?)[0-9]{{1,2}}(?P=b){_YEAR}"
    rf"|[0-9]{{1,2}}\.?[- ]{MONTH_NAME}[- ]{_YEAR}|{MONTH_NAME} [0-9]{{1,2}},? [0-9]{{4}}"
)
_WEEKDAY = r"(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)(?:[a-z]*day)?,? "
_STAMP = re.compile(
    rf"(?:(?:{_WEEKDAY})?(?P<date>{_DATE})(?:$|[T_]|,? +))?"
    r"(?:(?P<first>[0-9]{1,4}):(?P<second>[0-5][0-9])(?::(?P<third>[0-5][0-9]|60))?"
    r"(?:[.,](?P<fraction>[0-9]+))? ?(?:(?P<half>[AaPp])\.? ?[Mm]\.?|Uhr)?"
    r" ?(?:Z|UTC|GMT)?(?:(?P<sign>[-+])(?P<zone>[0-9]{2})(?::?(?P<zone_minutes>[0-9]{2}))?)?)?"
)
_FRACTION_DIGITS = 15

Place = Callable[[int], str]


def looks_like_time(text: str) -> bool:
    return _match(text) is not None


def _match(text: str) -> re.Match[str] | None:
    match = _STAMP.fullmatch(text) if text else None
    return match if match and (not match["date"] or date_parts(match["date"])) else None


@lru_cache(maxsize=4096)
def date_parts(text: str) -> tuple[tuple[int, int, int], str | None] | None:
    """A date's three numbers, and their order if its form tells that."""
    parts = re.findall(r"[^\W_]+", plain(text))
    order = "ymd" if len(parts[0]) == 4 else "dmy" if "." in text else None
    for at, word in enumerate(parts):
        if not word.isascii() or not word.isdigit():
            found = [n for n, m in enumerate(_MONTHS, 1) if word.startswith(tuple(m.split()))]
            if not found:
                return None
            parts[at], order = str(found[0]), "dmy" if at else "mdy"
    return (int(parts[0]), int(parts[1]), int(parts[2])), order


class Stamps:
    """The parts of each text, with NaN for a number that it lacks.

    `first`, `second` and `third` are the numbers between the colons, with AM and PM applied, and
    `offset` is the zone in seconds. `place` words a position in `texts` for a message.
    """

    def __init__(self, texts: Sequence[str], place: Place) -> None:
        count = len(texts)
        self.dates = np.full(count, "", dtype=object)
        self.first, self.second, self.third, self.fraction = np.full((4, count), np.nan)
        self.offset = np.zeros(count)
        self.has_half, self.is_padded = np.zeros((2, count), bool)
        is_bad = np.zeros(count, bool)
        shapes, which = shapes_of(texts)
        groups = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
        for shape, rows in zip(shapes, groups, strict=True):
            own = texts if len(shapes) == 1 else [texts[row] for row in rows.tolist()]
            tidy = " ".join(shape.split())
            if match := _match(tidy):
                self._take(match, rows, own if tidy == shape else [_tidy(text) for text in own])
            else:
                is_bad[rows] = True
        is_bad |= (self.second > 59) | (self.third > 60)
        if is_bad.any():
            at = int(is_bad.argmax())
            raise InputError(
                f"{place(at)}: {quoted(texts[at])} is not a date or a time. Correct it."
            )

    def _take(self, shape: re.Match[str], rows: np.ndarray, texts: Sequence[str]) -> None:
        """Texts of one shape have each part at the same characters."""
        letters = np.frombuffer("".join(texts).encode("utf-32-le"), "<u4").reshape(len(rows), -1)

        def number(part: str, absent: float = np.nan) -> FloatArray:
            start, stop = shape.span(part)
            total = np.full(len(rows), absent if start < 0 else 0.0)
            for at in range(start, min(stop, start + _FRACTION_DIGITS)):
                total = 10 * total + (letters[:, at] - ord("0"))
            return total

        if shape["date"]:
            dates = np.ascontiguousarray(letters[:, slice(*shape.span("date"))])
            dates = dates.view(f"<U{dates.shape[1]}")[:, 0]
            # One string for each run of equal dates, and not one for each row.
            is_new = np.concatenate([[True], dates[1:] != dates[:-1]])
            self.dates[rows] = dates[is_new].astype(object)[np.cumsum(is_new) - 1]
        first = number("first")
        if shape["half"]:
            first = np.where(first <= 12, first % 12 + 12 * (shape["half"] in "Pp"), first)
        self.first[rows] = first
        self.second[rows], self.third[rows] = number("second"), number("third")
        places = min(len(shape["fraction"] or ""), _FRACTION_DIGITS)
        self.fraction[rows] = number("fraction") / 10.0**places
        if shape["sign"]:
            offset = 3600 * number("zone") + 60 * number("zone_minutes", 0)
            self.offset[rows] = offset if shape["sign"] == "+" else -offset
        self.has_half[rows] = bool(shape["half"])
        self.is_padded[rows] = len(shape["first"] or "") == 2


def _tidy(text: str) -> str:
    return " ".join(text.split())
