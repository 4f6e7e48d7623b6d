"""The measured points and their fits as a small SVG, for a notebook that is read with no kernel.

It is drawn after each change, and matplotlib would add a third to the kernel's memory for that.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from html import escape

import numpy as np

from eivwidgets import units
from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError
from eivwidgets.formatting import Style, format_exact
from eivwidgets.session import Analysis
from eivwidgets.widgets.notices import word
from eivwidgets.widgets.why.charts import span_of

_WIDTH, _HEIGHT = 560, 320
_LEFT, _RIGHT, _TOP, _BOTTOM = 84, 548, 28, 272
_COLOURS = ("#1f66b0", "#1b7f5c", "#9b3f8f", "#7a6a00", "#555555")
_MOST_POINTS = 600


class _Scale:
    def __init__(self, values: FloatArray, is_log: bool, start: int, end: int) -> None:
        self._is_log = is_log and bool((values > 0).any())
        self._low, self._high = span_of(self._even(values), 0.05)
        self._start, self._end = start, end

    def _even(self, values: FloatArray) -> FloatArray:
        return np.log10(np.where(values > 0, values, np.nan)) if self._is_log else values

    def __call__(self, values: FloatArray) -> FloatArray:
        share = (self._even(values) - self._low) / (self._high - self._low)
        places: FloatArray = self._start + share.clip(-9, 9) * (self._end - self._start)
        return places

    def across(self, count: int) -> FloatArray:
        even = np.linspace(self._low, self._high, count)
        return 10**even if self._is_log else even

    def ticks(self) -> list[float]:
        low, high = self.across(2).tolist()
        if self._is_log and high > 10 * low:
            powers = range(math.floor(self._low), math.ceil(self._high) + 1)
            digits = (1, 2, 5) if len(powers) < 5 else (1,)
            values = (float(f"{d}e{p}") for p in powers[:: len(powers) // 8 + 1] for d in digits)
            return [value for value in values if low <= value <= high]
        power = math.floor(math.log10((high - low) / 6))
        digit = next(d for d in (1, 2, 5, 10) if (high - low) / (d * 10.0**power) <= 6.01)
        first, last = (end / (digit * 10.0**power) for end in (low, high))
        counts = range(math.ceil(first), math.floor(last) + 1)
        return [float(f"{count * digit}e{power}") for count in counts]


def still_plot(series: Sequence[Analysis]) -> str:
    """Of series that all have a measured fit."""
    points = [each.measured_fit.data for each in series]
    state, first = series[0].state, points[0]
    with np.errstate(all="ignore"):
        xs = np.concatenate([ends for p in points for ends in _bar(p.x, p.ux)])
        ys = np.concatenate([ends for p in points for ends in _bar(p.y, p.uy)])
        across = _Scale(xs, state.view.log_x, _LEFT, _RIGHT)
        up = _Scale(ys, state.view.log_y, _BOTTOM, _TOP)
        every = math.ceil(sum(map(len, points)) / _MOST_POINTS)
        marks = "".join(
            f'<g stroke="{_colour(i)}">{"".join(_marks(each, across, up, every))}</g>'
            for i, each in enumerate(series)
        )
        ticks = "".join(_ticks(across, up, state.style))
    box = f'x="{_LEFT}" y="{_TOP}" width="{_RIGHT - _LEFT}" height="{_BOTTOM - _TOP}"'
    key = "".join(
        f'<tspan dx="12" fill="{_colour(i)}">{_text(each.name)}</tspan>'
        for i, each in enumerate(series if len(state.series) > 1 else ())
    )
    if every > 1:
        key += f'<tspan dx="12">{word("screen.one_point_in", n=every)}</tspan>'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" '
        'font-family="sans-serif" font-size="12">'
        f'<rect width="100%" height="100%" fill="white"/><clipPath id="c"><rect {box}/></clipPath>'
        f'<g clip-path="url(#c)" fill="none" stroke-linecap="round">{marks}</g>'
        f'<rect {box} fill="none" stroke="#555"/>{ticks}'
        f'<text x="8" y="17">{_label(first.y_name, first.y_unit)}{key}</text>'
        f'<text x="{_RIGHT}" y="310" text-anchor="end">{_label(first.x_name, first.x_unit)}</text>'
        "</svg>"
    )


def _colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def _text(text: str) -> str:
    return escape("".join(c if c.isprintable() else " " for c in text[:60]))


def _label(name: str, unit: str) -> str:
    return _text(units.over_unit(name, units.display(unit)))


def _bar(values: FloatArray, u: FloatArray | None) -> tuple[FloatArray, FloatArray]:
    return (values, values) if u is None else (values - u, values + u)


def _path(form: str, *columns: FloatArray) -> str:
    rows = np.column_stack(columns)
    return "".join(form.format(*row) for row in rows[np.isfinite(rows).all(axis=1)].round(1))


def _marks(series: Analysis, across: _Scale, up: _Scale, every: int) -> Iterator[str]:
    fit = series.measured_fit
    data, some = fit.data, slice(None, None, every)
    x, y = across(data.x[some]), up(data.y[some])
    left, right = (across(end[some]) for end in _bar(data.x, data.ux))
    low, high = (up(end[some]) for end in _bar(data.y, data.uy))
    bars = _path("M{} {}H{}", left, y, right) + _path("M{} {}V{}", x, low, high)
    yield f'<path d="{bars}"/><path stroke-width="5" d="{_path("M{} {}h0", x, y)}"/>'
    along = across.across(200).clip(data.x.min(), data.x.max())
    with suppress(InputError):
        curve = _path("{},{} ", across(along), up(np.asarray(fit.curve(along))))
        yield f'<polyline stroke-width="1.5" points="{curve}"/>'


def _ticks(across: _Scale, up: _Scale, style: Style) -> Iterator[str]:
    style = Style(decimal=style.decimal)
    for scale in (across, up):
        values = scale.ticks()
        if scale is across and any(len(format_exact(value)) > 10 for value in values):
            values = values[::2]
        for value, at in zip(values, scale(np.array(values)).round(1), strict=True):
            place = f'x="{at}" y="{_BOTTOM + 18}" text-anchor="middle"'
            mark = f"M{at} {_BOTTOM}v4"
            if scale is up:
                place, mark = f'x="{_LEFT - 7}" y="{at + 4}" text-anchor="end"', f"M{_LEFT} {at}h-4"
            text = format_exact(value, style)
            yield f'<path stroke="#555" d="{mark}"/><text {place}>{text}</text>'
