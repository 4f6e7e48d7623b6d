"""Dates and clock times, as numbers of seconds or days."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError
from eivwidgets.io.options import Options
from eivwidgets.io.questions import Answer, ChoiceNeeded, offer, quoted
from eivwidgets.io.stamps import MONTH_NAME, Place, Stamps, date_parts
from eivwidgets.io.vocabulary import DATE, plain, words_of

_DAY = 86_400
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class Times:
    """A column of times as numbers. `how` says from when they count; `doubt` is for a warning."""

    values: FloatArray
    unit: str
    how: str
    doubt: str = ""


def _day_number(text: str, order: str) -> float:
    numbers, own = date_parts(text) or ((0, 0, 0), None)
    if own and not (order == "ymd" and max(numbers) < 100 and not re.search(MONTH_NAME, text)):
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
    is_open = len(distinct) > 1 and not (date_parts(distinct[0]) or (0, None))[1]
    return np.array([number[text] for text in dates]), f", {_ORDERS[order]}" if is_open else ""


def _is_minutes_first(
    stamps: Stamps, texts: Sequence[str], heading: str, given: str | None, place: Place
) -> bool | None:
    """Whether 1:30 is 90 seconds. None: it is taken for a time of day, which may be wrong."""
    short = np.flatnonzero(~np.isnan(stamps.first) & np.isnan(stamps.third))
    if given or not len(short):
        return given == "m:s"
    if stamps.dates[0] or stamps.has_half[short].any():
        return False
    words = plain(heading)
    if re.search(r"\bm+(in)?\W+s", words) or not np.isnan(stamps.fraction[short]).all():
        return True
    if re.search(r"\bh+\W+m|clock|uhr|heure|hora|godzina|of day", words):
        return False
    firsts = stamps.first[short]
    if (
        firsts[0] == 0
        or firsts.max() > 23
        or len(short) < len(texts)
        or (firsts[0] < 6 and not stamps.is_padded[short].all())
    ):
        answers = [
            Answer("minutes and seconds", {"clock": "m:s"}),
            Answer("hours and minutes", {"clock": "h:m"}),
        ]
        last = int(short[-1])
        raise ChoiceNeeded(
            f"{place(last)}: {quoted(texts[last])} does not show its units. {offer(answers)}",
            answers,
        )
    return None


def _whole_seconds(stamps: Stamps, is_minutes_first: bool) -> FloatArray:
    leading = 60 * stamps.first + stamps.second
    seconds = 60 * leading + np.nan_to_num(stamps.third) - stamps.offset
    seconds = np.where(is_minutes_first & np.isnan(stamps.third), leading, seconds)
    return np.where(np.isnan(seconds), 0.0, seconds)


def times_from(texts: Sequence[str], heading: str, options: Options, place: Place) -> Times:
    """The time since the first of `texts`. `place` words a position in them for a message."""
    stamps = Stamps(texts, place)
    has_date = stamps.dates.astype(bool)
    if (has_date != has_date[0]).any():
        at = int((has_date != has_date[0]).argmax())
        raise InputError(
            f"{place(at)}: {quoted(texts[at])} is not of the form of {quoted(texts[0])} above it. "
            "Give a date in every row or in none."
        )
    minutes_first = _is_minutes_first(stamps, texts, heading, options.clock, place)
    whole = _whole_seconds(stamps, bool(minutes_first))
    # Kept apart until the origin is gone, as a float cannot hold both a date and a microsecond.
    fraction = np.nan_to_num(stamps.fraction)
    since = f"since {texts[0].strip()}"
    if not has_date[0]:
        return _clock_times(whole, fraction, since, minutes_first)
    days, order = _days(stamps.dates.tolist(), options.dates, place)
    if np.isnan(stamps.first).all():
        return Times(days - days[0], "d", f"days {since}{order}")
    seconds = (days - days[0]) * _DAY + (whole - whole[0]) + (fraction - fraction[0])
    steps = np.diff(seconds)
    back = steps[steps < 0]
    doubt = ""
    if 0 < 2 * len(back) <= len(steps) and back.min() >= -3600:
        doubt = (
            f"go back at {quoted(texts[int((steps < 0).argmax()) + 1])}. If the clock was set "
            "back, as at the end of summer time, give each time its zone, such as +01:00."
        )
    return Times(seconds, "s", f"seconds {since}{order}", doubt)


def compact_dates(numbers: FloatArray, heading: str) -> Times | None:
    """The days since the first of numbers such as 20240131, if the heading says they are dates."""
    if not set(words_of(heading)) & DATE:
        return None
    known = ~np.isnan(numbers)
    own = numbers[known]
    if not len(own) or not ((own >= 1e7) & (own < 1e8) & (own % 1 == 0)).all():
        return None
    distinct, places = np.unique(own.astype(int), return_inverse=True)
    texts = [f"{n // 10_000}-{n // 100 % 100:02}-{n % 100:02}" for n in distinct.tolist()]
    days = np.array([_day_number(text, "ymd") for text in texts])[places]
    if np.isnan(days).any():
        return None
    values = numbers.copy()
    values[known] = days - days[0]
    return Times(values, "d", f"days since {texts[places[0]]}")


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
