"""Axes that read "quantity / unit", with any offset and power of ten in the label."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, LogLocator, MaxNLocator, NullFormatter

from eivwidgets import units
from eivwidgets.arrays import FloatArray
from eivwidgets.formatting import TO_SUPERSCRIPT

MAX_LABEL = 60


def one_line(text: str, longest: int = MAX_LABEL) -> str:
    """A user's text, short enough to draw and with no character that XML forbids."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return line if len(line) <= longest else line[: longest - 1] + "…"


def padded(*arrays: FloatArray, margin: float = 0.05, log: bool = False) -> tuple[float, float]:
    """Limits that hold all these values, with some room around them."""
    values = np.concatenate([np.ravel(array) for array in arrays])
    values = values[np.isfinite(values)]
    if log:
        low, high = padded(np.log10(values[values > 0]), margin=margin)
        return 10**low, 10**high
    if not len(values):
        return 0.0, 1.0
    low, high = float(values.min()), float(values.max())
    room = margin * (high - low) or 0.1 * abs(low) or 1.0
    room = max(room, 1e-14 * abs(low))
    return low - room, high + room


@dataclass
class Ticks(Formatter):
    """Writes (value − offset)/10^power, with the same number of decimals on each tick."""

    offset: float = 0.0
    power: int = 0
    decimal: str = "."

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._marked(f"{(x - self.offset) / 10.0**self.power:g}")

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        shown = (np.asarray(values) - self.offset) / 10.0**self.power
        step = float(np.ptp(shown)) / max(len(shown) - 1, 1) if len(shown) else 0.0
        fits = (d for d in range(16) if np.all(np.abs(shown.round(d) - shown) <= 0.02 * step))
        decimals = next(fits, 3)
        return [self._marked(f"{value:z.{decimals}f}") for value in shown]

    def _marked(self, text: str) -> str:
        return text.replace("-", "−").replace(".", self.decimal)


class LogTicks(Ticks):
    def __call__(self, x: float, pos: int | None = None) -> str:
        if 1e-3 <= x < 1e5:
            return self._marked(f"{x:g}")
        digit, power = f"{x:.0e}".split("e")
        ten = "10" + str(int(power)).translate(TO_SUPERSCRIPT)
        return ten if digit == "1" else f"{digit} × {ten}"

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        return [self(value) for value in values]


def ticks_for(limits: tuple[float, float], decimal: str) -> Ticks:
    low, high = limits
    offset = 0.0
    if min(abs(low), abs(high)) > 2000 * (high - low):
        place = math.ceil(math.log10(high - low))
        offset = round(math.floor(high / 10.0**place) * 10.0**place, -place)
    size = math.floor(math.log10(max(abs(low - offset), abs(high - offset))))
    return Ticks(offset, 0 if -3 < size < 5 else 3 * (size // 3), decimal)


def label_of(name: str, unit: str, ticks: Ticks) -> str:
    name, unit = one_line(name), one_line(units.display(unit), 30)
    factor = "10" + str(ticks.power).translate(TO_SUPERSCRIPT) if ticks.power else ""
    if ticks.offset:
        size = repr(abs(ticks.offset)).removesuffix(".0").replace(".", ticks.decimal)
        name = f"({name} {'−' if ticks.offset > 0 else '+'} {f'{size} {unit}'.strip()})"
    return units.over_unit(name, f"{factor} {unit}".strip())


def dress(
    axis: Axis, limits: tuple[float, float], name: str, unit: str, decimal: str, log: bool = False
) -> int:
    """Give the axis its limits, ticks and label. Returns the length of its longest tick label."""
    ticks = ticks_for(limits, decimal)
    locator: Any = MaxNLocator(7, steps=[1, 2, 5, 10])
    axes: Any = axis.axes
    is_x = axis is axes.xaxis
    if log:
        (axes.set_xscale if is_x else axes.set_yscale)("log")
        axis.set_minor_formatter(NullFormatter())
        decades = math.log10(limits[1] / limits[0])
        if decades >= 1:
            ticks = LogTicks(decimal=decimal)
            locator = LogLocator(subs=(1, 2, 5) if decades < 2.5 else (1,), numticks=9)
    (axes.set_xlim if is_x else axes.set_ylim)(*limits)
    axis.set_major_locator(locator)
    axis.set_major_formatter(ticks)
    axis.set_label_text(label_of(name, unit, ticks), parse_math=False, usetex=False)
    return max(map(len, ticks.format_ticks(locator.tick_values(*limits))))
