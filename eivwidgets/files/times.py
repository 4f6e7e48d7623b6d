"""Dates and clock times, as numbers of seconds or days."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError
from eivwidgets.files.options import Options
from eivwidgets.files.questions import Answer, ChoiceNeeded, offer, quoted
from eivwidgets.files.vocabulary import plain

_DAY = 86_400
_MONTHS = (
    *("jan ene gen", "feb fev", "mar mrz maer mrt", "apr avr abr", "may mai mei mag maj"),
    *("jun juin giu", "jul juil lug", "aug aou ago", "sep set", "oct okt ott out", "nov"),
    "dec dez dic",
)
_NAME = r"[^\W\d_]{3,10}\.?"
_YEAR = r"(?:[0-9]{4}|[0-9]{2})"
_DATE = (
    r"[0-9]{4}(?P<a>[-/.])[0-9]{1,2}(?P=a)[0-9]{1,2}"
    rf"|[0-9]{{1,2}}(?P<b>[-/]|\. ?)[0-9]{{1,2}}(?P=b){_YEAR}"
    rf"|[0-9]{{1,2}}\.?[- ]{_NAME}[- ]{_YEAR}|{_NAME} [0-9]{{1,2}},? [0-9]{{4}}"
)
_STAMP = re.compile(
    rf"(?:(?P<date>{_DATE})(?:$|[T_]|,? +))?"
    r"(?:(?P<first>[0-9]{1,4}):(?P<second>[0-5][0-9])(?::(?P<third>[0-5][0-9]|60))?"
    r"(?P<fraction>[.,][0-9]+)? ?(?:(?P<half>[AaPp])\.? ?[Mm]\.?|Uhr)?"
    r" ?(?:Z|UTC|GMT)?(?P<zone>[-+][0-9]{2}(?::?[0-9]{2})?)?)?"
)
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

Place = Callable[[int], str]


@dataclass(frozen=True)
class Times:
    """A column of times as numbers. `how` says from when they count; `doubt` is for a warning."""

    values: FloatArray
    unit: str
    how: str
    doubt: str = ""


def looks_like_time(text: str) -> bool:
    match = _STAMP.fullmatch(text) if text else None
    return match is not None and (not match["date"] or _parts(match["date"]) is not None)


@lru_cache(maxsize=4096)
def _parts(text: str) -> tuple[tuple[int, int, int], str | None] | None:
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


def _day_number(text: str, order: str) -> float:
    numbers, own = _parts(text) or ((0, 0, 0), None)
    if own and not (order == "ymd" and max(numbers) < 100 and not re.search(_NAME, text)):
        order = own
    year, month, day = (numbers[order.index(letter)] for letter in "ymd")
    year += 0 if year > 99 else 2000 if year < 69 else 1900
    try:
        return date(year, month, day).toordinal()
    except ValueError:
        return np.nan


def _days(dates: Sequence[str], given: str | None, place: Place) -> tuple[FloatArray, str]:
    distinct = list(dict.fromkeys(dates))
    readings = {
        order: np.array([_day_number(text, order) for text in distinct])
        for order in ([given] if given else ["dmy", "mdy"])
    }
    order = min(readings, key=lambda key: int(np.isnan(readings[key]).sum()))
    days = readings[order]
    if np.isnan(days).any():
        text = distinct[int(np.isnan(days).argmax())]
        raise InputError(
            f"{place(dates.index(text))}: {quoted(text)} is not a date, read as the others are. "
            "Correct it, or write the dates as 2024-01-31."
        )
    for other in readings.values():
        if not np.isnan(other).any() and not np.array_equal(other - other[0], days - days[0]):
            text = distinct[int((other != days).argmax())]
            answers = [Answer(_ORDERS[key], {"dates": key}) for key in readings]
            raise ChoiceNeeded(
                f"{place(dates.index(text))}: {quoted(text)} may have the day or the month "
                f"first. {offer(answers)}",
                answers,
            )
    number = dict(zip(distinct, days.tolist(), strict=True))
    is_open = len(distinct) > 1 and not (_parts(distinct[0]) or (0, None))[1]
    return np.array([number[text] for text in dates]), f", {_ORDERS[order]}" if is_open else ""


def _is_minutes_first(
    stamps: Sequence[re.Match[str]], heading: str, given: str | None, place: Place
) -> bool | None:
    """Whether 1:30 is 90 seconds. None: it is taken for a time of day, which may be wrong."""
    short = [i for i, stamp in enumerate(stamps) if stamp["first"] and not stamp["third"]]
    if given or not short:
        return given == "m:s"
    if any(stamps[i]["date"] or stamps[i]["half"] for i in short):
        return False
    words = plain(heading)
    if re.search(r"\bm+(in)?\W+s", words) or any(stamps[i]["fraction"] for i in short):
        return True
    if re.search(r"\bh+\W+m|clock|uhr|heure|hora|godzina|of day", words):
        return False
    firsts = [int(stamps[i]["first"]) for i in short]
    is_padded = all(len(stamps[i]["first"]) == 2 for i in short)
    if (
        firsts[0] == 0
        or max(firsts) > 23
        or len(short) < len(stamps)
        or (firsts[0] < 6 and not is_padded)
    ):
        answers = [
            Answer("minutes and seconds", {"clock": "m:s"}),
            Answer("hours and minutes", {"clock": "h:m"}),
        ]
        raise ChoiceNeeded(
            f"{place(short[-1])}: {quoted(stamps[short[-1]][0])} does not show its units. "
            + offer(answers),
            answers,
        )
    return None


def _whole_seconds(stamp: re.Match[str], is_minutes_first: bool) -> int:
    if not stamp["first"]:
        return 0
    first, second = int(stamp["first"]), int(stamp["second"])
    if is_minutes_first and not stamp["third"]:
        return 60 * first + second
    if stamp["half"] and first <= 12:
        first = first % 12 + 12 * (stamp["half"] in "Pp")
    seconds = 3600 * first + 60 * second + int(stamp["third"] or 0)
    if zone := stamp["zone"]:
        minutes = 60 * int(zone[1:3]) + (int(zone[-2:]) if len(zone) > 3 else 0)
        seconds -= 60 * minutes * (1 if zone[0] == "+" else -1)
    return seconds


def times_from(texts: Sequence[str], heading: str, options: Options, place: Place) -> Times:
    """The time since the first of `texts`. `place` words a position in them for a message."""
    stamps = []
    for at, text in enumerate(texts):
        stamp = _STAMP.fullmatch(" ".join(text.split()))
        if not stamp or (stamp["date"] and not _parts(stamp["date"])):
            raise InputError(f"{place(at)}: {quoted(text)} is not a date or a time. Correct it.")
        stamps.append(stamp)
        if bool(stamp["date"]) != bool(stamps[0]["date"]):
            raise InputError(
                f"{place(at)}: {quoted(text)} is not of the form of {quoted(texts[0])} above it. "
                "Give a date in every row or in none."
            )
    minutes_first = _is_minutes_first(stamps, heading, options.clock, place)
    whole = np.array([_whole_seconds(stamp, bool(minutes_first)) for stamp in stamps], dtype=float)
    # Kept apart until the origin is gone, as a float cannot hold both a date and a microsecond.
    fraction = np.array([float((s["fraction"] or "0").replace(",", ".")) for s in stamps])
    since = f"since {texts[0].strip()}"
    if not stamps[0]["date"]:
        return _clock_times(whole, fraction, since, minutes_first)
    days, order = _days([stamp["date"] for stamp in stamps], options.dates, place)
    if not any(stamp["first"] for stamp in stamps):
        return Times(days - days[0], "d", f"days {since}{order}")
    seconds = (days - days[0]) * _DAY + (whole - whole[0]) + (fraction - fraction[0])
    return Times(seconds, "s", f"seconds {since}{order}")


def _clock_times(
    whole: FloatArray, fraction: FloatArray, since: str, minutes_first: bool | None
) -> Times:
    doubts = []
    if minutes_first is None:
        doubts.append('are taken as hours and minutes. Add clock="m:s" for minutes and seconds.')
    steps = np.diff(whole)
    if not minutes_first and whole.max() < _DAY:
        forward = np.where(steps < -_DAY / 2, steps + _DAY, steps)
        backward = np.where(steps > _DAY / 2, steps - _DAY, steps)
        if (steps >= 0).all() or (steps <= 0).all():
            # One long step against the run of the others is midnight too.
            is_midnight = len(steps) > 0 and steps[0] < -_DAY / 2 and (forward >= 0).all()
            unwrapped = forward if is_midnight else steps
        elif (forward >= 0).all() or (backward <= 0).all():
            unwrapped = forward if (forward >= 0).all() else backward
        else:
            unwrapped = steps
            doubts.append(
                "are out of order, and are taken as times of one day on a 24-hour clock. "
                "If they are not, give each its date."
            )
        if not np.array_equal(unwrapped, steps):
            whole = whole[0] + np.concatenate([[0], np.cumsum(unwrapped)])
            since += ", past midnight"
    doubt = " They ".join(doubts)
    # A stopwatch has a zero of its own, which the intercept refers to.
    if "midnight" not in since and (minutes_first or whole[0] < 3600 or whole.max() >= _DAY):
        return Times(whole + fraction, "s", "seconds since 0:00", doubt)
    return Times((whole - whole[0]) + (fraction - fraction[0]), "s", f"seconds {since}", doubt)
