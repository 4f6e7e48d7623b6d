"""Dates and clock times, as numbers of seconds or days."""

import re
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eivwidgets.arrays import BoolArray, FloatArray
from eivwidgets.errors import refusal
from eivwidgets.io.cells.stamps import MONTH_NAME, Place, Stamps, date_parts
from eivwidgets.io.questions import ChoiceNeeded, choice
from eivwidgets.io.read_options import ReadOptions
from eivwidgets.io.vocabulary import DATE, plain, words_of
from eivwidgets.messages import Doubt, Message

_DAY = 86_400
_DOTTED = re.compile(r"\d\d?\.\d\d\.\d\d")


@dataclass(frozen=True)
class Times:
    """A column of times as numbers. `how` says from when they count."""

    values: FloatArray
    unit: str
    how: tuple[Message, ...]
    warnings: tuple[Message, ...] = ()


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


def _days(stamps: Stamps, given: str | None, place: Place) -> tuple[FloatArray, list[Message]]:
    """Each row's day, and the order of day and month if that had to be found."""
    distinct = stamps.dates

    def first_with(is_odd: BoolArray) -> dict[str, Any]:
        at = int(is_odd[stamps.date_of].argmax())
        return {"place": place(at), "text": distinct[stamps.date_of[at]]}

    readings = {
        order: np.array([_day_number(text, order) for text in distinct])
        for order in ([given] if given else ["dmy", "mdy"])
    }
    order = min(readings, key=lambda key: int(np.isnan(readings[key]).sum()))
    days = readings[order]
    if np.isnan(days).any():
        raise refusal("read_errors.no_date", **first_with(np.isnan(days)))
    for other in readings.values():
        if not np.isnan(other).any() and not np.array_equal(other - other[0], days - days[0]):
            mends = [choice(key, {"dates": key}) for key in readings]
            raise ChoiceNeeded(
                Message("read_errors.day_or_month", first_with(other != days), mends)
            )
    is_open = len(set(distinct)) > 1 and not (date_parts(distinct[0]) or (0, None))[1]
    return days[stamps.date_of], [Message(f"read.date_order.{order}")] if is_open else []


def _is_minutes_first(stamps: Stamps, heading: str, given: str | None, place: Place) -> bool | None:
    """Whether 1:30 is 90 seconds. None: it is taken for a time of day, which may be wrong."""
    short = np.flatnonzero(~np.isnan(stamps.first) & np.isnan(stamps.third))
    if given or not len(short):
        return given == "m:s"
    if stamps.dates or stamps.has_half[short].any():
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
        or len(short) < len(stamps.first)
        or (firsts[0] < 6 and not stamps.is_padded[short].all())
    ):
        mends = [choice("minutes", {"clock": "m:s"}), choice("hours", {"clock": "h:m"})]
        if firsts[0] > 0:
            mends.append(choice("durations", {"clock": "duration"}))
        last = int(short[-1])
        values = {"place": place(last), "text": stamps.text(last)}
        raise ChoiceNeeded(Message("read_errors.hours_or_minutes", values, mends))
    return None


def _whole_seconds(stamps: Stamps, is_minutes_first: bool) -> FloatArray:
    leading = 60 * stamps.first + stamps.second
    seconds = 60 * leading + np.nan_to_num(stamps.third) - stamps.offset
    seconds = np.where(is_minutes_first & np.isnan(stamps.third), leading, seconds)
    return np.where(np.isnan(seconds), 0.0, seconds)


def times_from(
    texts: NDArray[np.bytes_], heading: str, options: ReadOptions, place: Place
) -> Times:
    """The time since the first of `texts`. `place` words a position in them for a message."""
    stamps = Stamps(texts, place)
    is_dotted = np.isnan(stamps.first).all() and all(map(_DOTTED.fullmatch, stamps.dates))
    if not is_dotted or (options.dates and options.clock != "h.m.s"):
        return _times(stamps, heading, options, place)
    parts = np.array([text.split(".") for text in stamps.dates], float)[stamps.date_of]
    days = np.array([_day_number(text, "dmy") for text in stamps.dates])[stamps.date_of]
    is_date = not np.isnan(days).any() and options.clock != "h.m.s"
    # From row to row, dates change their days and times their seconds.
    is_like_dates = is_date and np.ptp(parts[:, 0]) > 0 and np.abs(np.diff(parts[:, 2])).max() <= 1
    if is_like_dates or not (parts < (24, 60, 60)).all() or np.ptp(days) == 0:
        return _times(stamps, heading, options, place)
    clock = _times(Stamps(np.char.replace(texts, b".", b":"), place), heading, options, place)
    if not is_date:
        return clock
    dates = _times(stamps, heading, options, place)
    mends = [choice("clock", {"clock": "h.m.s"}), choice("dates", {"dates": "dmy"})]
    ends = {"days": np.ptp(dates.values), "seconds": np.ptp(clock.values)}
    is_clock = _is_in_order(clock.values) and not _is_in_order(dates.values)
    key = "read.clock_times.dotted" if is_clock else "read.clock_times.dotted_dates"
    doubt = Doubt(key, ends, mends, place=place(0), text=stamps.text(0))
    return replace(clock if is_clock else dates, warnings=(doubt,))


def _is_in_order(values: FloatArray) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _times(stamps: Stamps, heading: str, options: ReadOptions, place: Place) -> Times:
    has_date, first = stamps.date_of >= 0, stamps.text(0)
    if (has_date != has_date[0]).any():
        at = int((has_date != has_date[0]).argmax())
        raise refusal("read_errors.mixed_times", place=place(at), text=stamps.text(at), first=first)
    minutes_first = _is_minutes_first(stamps, heading, options.clock, place)
    whole = _whole_seconds(stamps, bool(minutes_first))
    # Kept apart until the origin is gone, as a float cannot hold both a date and a microsecond.
    fraction = np.nan_to_num(stamps.fraction)
    if not has_date[0]:
        if options.clock == "duration":
            return Times(whole + fraction, "s", (Message("read.since.duration"),))
        times = _clock_times(whole, fraction, first, minutes_first, place(0))
        # Few start work in the small hours, but 2:00, 4:00, 8:00 is a usual series of durations.
        is_early = times.values[0] == 0 < whole[0] < 6 * 3600 and whole[0] <= times.values[-1]
        if is_early and not (options.clock or times.warnings):
            mends = [choice("durations", {"clock": "duration"}), choice("clock", {"clock": "h:m"})]
            values = {"place": place(0), "text": first, "seconds": whole[0]}
            return replace(times, warnings=(Doubt("read.clock_times.durations", values, mends),))
        return times
    days, order = _days(stamps, options.dates, place)
    if np.isnan(stamps.first).all():
        return Times(days - days[0], "d", (Message("read.since.days", origin=first), *order))
    seconds = (days - days[0]) * _DAY + (whole - whole[0]) + (fraction - fraction[0])
    steps = np.diff(seconds)
    back = steps[steps < 0]
    how = (Message("read.since.seconds", origin=first), *order)
    if 0 < 2 * len(back) <= len(steps) and back.min() >= -3600:
        at = int((steps < 0).argmax()) + 1
        warning = Message("read.clock_times.set_back", place=place(at), text=stamps.text(at))
        return Times(seconds, "s", how, (warning,))
    return Times(seconds, "s", how)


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
    return Times(values, "d", (Message("read.since.days", origin=texts[places[0]]),))


def _clock_times(
    whole: FloatArray, fraction: FloatArray, first: str, minutes_first: bool | None, place: Message
) -> Times:
    warnings: list[Message] = []
    if minutes_first is None:
        mends = [choice("minutes", {"clock": "m:s"}), choice("keep", {"clock": "h:m"})]
        span = {"seconds": np.ptp(whole), "other": np.ptp(whole) / 60}
        warnings.append(Doubt("read.clock_times", span, mends, place=place, text=first))
    is_past_midnight = False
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
            warnings.append(Message("read.clock_times.out_of_order", place=place))
        if not np.array_equal(unwrapped, steps):
            whole = whole[0] + np.concatenate([[0], np.cumsum(unwrapped)])
            is_past_midnight = True
    # A stopwatch has a zero of its own, which the intercept refers to.
    if not is_past_midnight and (minutes_first or whole[0] < 3600 or whole.max() >= _DAY):
        how = Message("read.since.seconds", origin="0:00")
        return Times(whole + fraction, "s", (how,), tuple(warnings))
    how = Message("read.since.midnight" if is_past_midnight else "read.since.seconds", origin=first)
    return Times((whole - whole[0]) + (fraction - fraction[0]), "s", (how,), tuple(warnings))
