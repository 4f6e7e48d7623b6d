"""The forms in which dates and times are written, and a column of them taken apart."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eivwidgets.arrays import FloatArray, IntArray
from eivwidgets.errors import refusal
from eivwidgets.io.cells.shapes import distinct_of, shapes_of
from eivwidgets.io.sources.grid import quick
from eivwidgets.io.vocabulary import plain
from eivwidgets.messages import Message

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
    r"(?:(?P<first>[0-9]{1,4})(?P<colon>(?(date)[:.]|:))(?P<second>[0-5][0-9])"
    r"(?:(?P=colon)(?P<third>[0-5][0-9]|60))?"
    r"(?:[.,](?P<fraction>[0-9]+))? ?(?:(?P<half>[AaPp])\.? ?[Mm]\.?|Uhr)?"
    r" ?(?:Z|UTC|GMT)?(?:(?P<sign>[-+])(?P<zone>[0-9]{2})(?::?(?P<zone_minutes>[0-9]{2}))?)?)?"
)
_FRACTION_DIGITS = 15

Place = Callable[[int], Message]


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
    `offset` is the zone in seconds. `date_of` gives each row's position in `dates`, or -1. `place`
    words a position in `texts` for a message.
    """

    def __init__(self, texts: NDArray[np.bytes_], place: Place) -> None:
        count, self._texts = len(texts), texts
        self.dates: list[str] = []
        self.date_of = np.full(count, -1)
        self.first, self.second, self.third, self.fraction = np.full((4, count), np.nan)
        self.offset = np.zeros(count)
        self.has_half, self.is_padded = np.zeros((2, count), bool)
        is_bad = np.zeros(count, bool)
        shapes, which = shapes_of(texts)
        order = np.arange(count) if len(shapes) == 1 else np.argsort(which, kind="stable")
        groups = np.split(order, np.cumsum(np.bincount(which))[:-1])
        for shape, rows in zip(shapes, groups, strict=True):
            own, tidy = texts[quick(rows)], " ".join(shape.split())
            if match := _match(tidy):
                self._take(match, quick(rows), own if tidy == shape else _tidied(own))
            else:
                is_bad[rows] = True
        is_bad |= (self.second > 59) | (self.third > 60)
        if is_bad.any():
            at = int(is_bad.argmax())
            raise refusal("read_errors.no_time", place=place(at), text=self.text(at))

    def text(self, at: int) -> str:
        return bytes(self._texts[at]).decode().strip()

    def _take(
        self, shape: re.Match[str], rows: IntArray | slice, texts: NDArray[np.bytes_]
    ) -> None:
        """Texts of one shape have each part at the same bytes."""
        letters = texts.view(np.uint8).reshape(len(texts), -1)

        def bytes_of(part: str) -> NDArray[np.uint8]:
            start, stop = (len(shape.string[:at].encode()) for at in shape.span(part))
            return letters[:, start:stop]

        def number(part: str, absent: float = np.nan) -> FloatArray:
            if not shape[part]:
                return np.full(1, absent)
            digits = bytes_of(part).T[:_FRACTION_DIGITS]
            total: NDArray[Any] = np.zeros(len(texts), np.uint16 if len(digits) < 5 else np.uint64)
            for digit in digits:
                total = total * np.uint8(10) + (digit - np.uint8(ord("0")))
            return total.astype(float)

        if shape["date"]:
            dates = np.ascontiguousarray(bytes_of("date"))
            distinct, which = distinct_of(dates.view(f"S{dates.shape[1]}")[:, 0])
            self.date_of[rows] = len(self.dates) + which
            self.dates += [date.decode() for date in distinct]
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


def _tidied(texts: NDArray[np.bytes_]) -> NDArray[np.bytes_]:
    return np.array([" ".join(text.decode().split()).encode() for text in texts.tolist()])
