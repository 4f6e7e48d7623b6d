"""Long files, whose rows are read in bulk, give what reading each cell gives."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from eivwidgets import InputError
from support.tables import codes, read_text

CHUNK = 2000
COUNT = CHUNK + 300
SECONDS = np.arange(COUNT) * 37.25
MOMENTS = [datetime(2024, 2, 28, 9, 58) + timedelta(seconds=s) for s in SECONDS.tolist()]
VALUES = np.random.default_rng(4).normal(size=(COUNT, 2)).round(4)


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    for module in ("sources.grid", "cells.scan"):
        monkeypatch.setattr(f"eivwidgets.io.{module}.CHUNK", CHUNK)


def logged(header, pattern, changes=None):
    """`changes` replaces lines, by their numbers in the file."""
    points = enumerate(zip(MOMENTS, VALUES.tolist(), strict=True))
    lines = [header, *(pattern.format(n=n, t=t, x=x, y=y) for n, (t, (x, y)) in points)]
    for number, line in (changes or {}).items():
        lines[number - 1] = line
    return "\r\n".join(lines) + "\r\n"


@pytest.mark.parametrize(
    ("header", "time"),
    [
        ("time", "{t:%Y-%m-%dT%H:%M:%S.%f}Z"),
        ("time", '"{t:%a, %d %b %Y %H:%M:%S.%f}"'),
        ("time", "{t.month}/{t.day}/{t.year}  {t:%I:%M:%S.%f %p}"),
        ("time", "{t.hour}:{t:%M:%S.%f}"),
        ("time", "{t}"),
        ("date,time", "{t:%d.%m.%Y},{t:%H:%M:%S.%f}"),
    ],
)
def test_times_count_from_the_first_row(header, time):
    data = read_text(logged(f"{header},y", time + ",{y}"))
    np.testing.assert_array_equal(data.x, SECONDS)
    np.testing.assert_array_equal(data.y, VALUES[:, 1])


def test_a_change_of_zone_is_no_jump_in_time():
    times = ["2024-03-31T01:59:00+01:00", "2024-03-31T03:01:00+0200", "2024-03-30T21:33:00-03:30"]
    assert read_text("t,y\n" + "".join(f"{t},1\n" for t in times)).x.tolist() == [0, 120, 240]


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ('"x","y"', '"{x}","{y}"'),
        ("x,y,state", "{x},{y},ok"),
        ("x,y,", "{x},{y},"),
        ("sample,x,y", "S{n},{x},{y}"),
        ("note,x,y", '"a, {n}",{x},"{y}"'),
        ("note,x,y", '"a "", {n}",{x},{y}'),
        ("note,x,y,size", '12" wire,{x},{y},3" coil'),
    ],
)
def test_quotes_and_labels_change_no_number(header, pattern):
    data = read_text(logged(header, pattern))
    np.testing.assert_array_equal(np.column_stack([data.x, data.y]), VALUES)


def test_quoted_decimal_commas():
    data = read_text(logged("x,y", '"{x}","{y}"').replace(".", ","))
    np.testing.assert_array_equal(np.column_stack([data.x, data.y]), VALUES)


@pytest.mark.parametrize(
    ("line", "cell"),
    [
        ('"2024-03-01 10:61:00","1.5"', "10:61:00"),
        ('"2024-02-30 10:00:00","1.5"', "2024-02-30"),
        ('"2024-03-01 10:00:00","1.5O"', "1.5O"),
        ('"2024-03-01 10:00:00","OVER"', "OVER"),
    ],
)
def test_a_bad_cell_far_down_is_named(line, cell):
    with pytest.raises(InputError, match=f"line 1500.*{cell}"):
        read_text(logged("t,y", '"{t:%Y-%m-%d %H:%M:%S}","{y}"', {1500: line}))


def test_blanks_and_comments_far_down_keep_the_rows_in_step():
    changes = {100: '"","1"', 1500: "# paused", CHUNK + 200: '"2024-03-01 10:00:00",""'}
    data = read_text(logged("t,y", '"{t}","{y}"', changes))
    gone = [number - 2 for number in changes]
    np.testing.assert_array_equal(data.x, np.delete(SECONDS, gone))
    np.testing.assert_array_equal(data.y, np.delete(VALUES[:, 1], gone))
    assert codes(data) == ["blank_rows"]


def test_dates_without_separators_count_days_under_a_heading_that_says_so():
    cells = "\n20240131,1.5\n20240201,2.5\n,3.5\n20240301,4.5\n"
    dated = read_text(f"Date,h{cells}")
    assert (dated.x.tolist(), dated.x_unit) == ([0, 1, 30], "d")
    assert read_text(f"f,h{cells}").x.tolist() == [20240131, 20240201, 20240301]


@pytest.mark.parametrize(
    ("times", "warned"),
    [
        (["02:30", "02:50", "02:10", "02:30"], True),
        (["02:30+02:00", "02:50+02:00", "02:10+01:00", "02:30+01:00"], False),
        (["02:50", "02:40", "02:30", "02:20"], False),
    ],
)
def test_a_clock_that_is_set_back_is_warned_of(times, warned):
    data = read_text("time,T\n" + "".join(f"2024-10-27 {t},20.{i}\n" for i, t in enumerate(times)))
    assert codes(data) == ["clock_times"] * warned
