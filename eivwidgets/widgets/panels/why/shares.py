"""The Influence tab's tables: a bar for each point, and the slope without it."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from eivwidgets.arrays import IntArray
from eivwidgets.fitting import Fit
from eivwidgets.fitting.diagnostics.influence import halving_gains, influence_of, slopes_without
from eivwidgets.widgets.panels.why.charts import keys, strip
from eivwidgets.widgets.panels.why.markup import Content, column, element, number, pick, table
from eivwidgets.widgets.panels.why.subject import Subject, per

ALL_ROWS_UP_TO = 30
LARGEST_SHOWN = 10
GROUPS = 10
_MOVERS_SHOWN = 3
_SELECTED_SHOWN = 10


class Shares:
    """A fit's influence, worked out once. `total`, `x` and `y` leave room for the shared errors."""

    def __init__(self, fit: Fit) -> None:
        self.fit = fit
        influence = influence_of(fit)
        self.shared = influence.shared
        parts = influence.share, influence.share_x, influence.share_y
        self.total, self.x, self.y = (part * (1 - self.shared) for part in parts)
        self.correlated = influence.correlated
        self.is_split = not self.correlated and bool(self.x.any() and self.y.any())
        self.halving = halving_gains(fit)
        self.without = slopes_without(fit)
        self.by_share: IntArray = np.argsort(-self.total, kind="stable")
        change = np.abs(self.without.slopes - fit.slope)
        self.by_change: IntArray = np.argsort(-np.nan_to_num(change, nan=-1), kind="stable")

    @cached_property
    def groups(self) -> list[IntArray]:
        """The points in equal numbers, in order of x."""
        return np.array_split(np.argsort(self.fit.data.x, kind="stable"), GROUPS)


def point_table(subject: Subject, shares: Shares, selection: Sequence[int]) -> Content:
    fit, say = subject.fit, subject.say
    selected = np.isin(subject.rows, selection)
    listed = _listed(shares, np.flatnonzero(selected))
    longest = max(float(shares.total[listed].max()), shares.shared)
    changes = np.abs(shares.without.slopes[listed] - fit.slope)
    reach = 1.15 * float(np.nanmax([fit.u_slope, *changes]))

    def row(k: int) -> Content:
        point, slope = int(subject.rows[k]), float(shares.without.slopes[k])
        name = f"Point {point + 1}"
        text = "≈ " * (not shares.without.refitted[k]) + say.beside(slope, fit.u_slope)
        without = number(text, "without", slope) if math.isfinite(slope) else "no line"
        return element(
            *("tr", "current" * bool(selected[k])),
            element("th", "", pick(str(point + 1), name, bool(selected[k])), scope="row"),
            element("td", "number wide quiet", _x_text(subject, fit.data.x[k])),
            element("td", "", _bar(subject, shares, np.array([k]), longest)),
            element("td", "number", without),
            element("td", "wide", strip((-reach, reach), 0, fit.u_slope, slope - fit.slope, None)),
            data_action="point",
            data_value=str(point),
            data_bar=str(point),
            data_says="selected",
        )

    columns = [
        column("", "Point"),
        column("number wide", per(fit.data.x_name, subject.x_unit)),
        _share_column(shares),
        column("number", per("Slope without it", subject.slope_unit)),
        column("strips wide", "Beside slope ± u"),
    ]
    rows = [row(k) for k in listed]
    if shares.shared:
        rows.append(_shared_row(subject, shares.shared, longest))
    return table("Influence of the points", "", columns, rows)


def group_table(subject: Subject, shares: Shares, selection: Sequence[int]) -> Content:
    x, selected = subject.fit.data.x, np.isin(subject.rows, selection)
    longest = max(float(shares.total[group].sum()) for group in shares.groups)

    def row(index: int, group: IntArray) -> Content:
        span = f"{_x_text(subject, x[group[0]])} to {_x_text(subject, x[group[-1]])}"
        whole = bool(selected[group].all())
        return element(
            *("tr", "current" * whole),
            element("th", "", pick(span, f"Points from {span}", whole), scope="row"),
            element("td", "number quiet", f"{subject.count(len(group))}"),
            element("td", "", _bar(subject, shares, group, longest)),
            data_action="group",
            data_value=str(index),
            data_says="selected",
        )

    heading = per(subject.fit.data.x_name, subject.x_unit)
    columns = [column("", heading), column("number", "Points"), _share_column(shares)]
    rows = (row(index, group) for index, group in enumerate(shares.groups))
    return table("Influence along x", "groups", columns, rows)


def _listed(shares: Shares, selected: IntArray) -> list[int]:
    if len(shares.total) <= ALL_ROWS_UP_TO:
        return list(range(len(shares.total)))
    movers = shares.by_change[:_MOVERS_SHOWN]
    wanted = np.concatenate([shares.by_share[:LARGEST_SHOWN], movers, selected[:_SELECTED_SHOWN]])
    return list(dict.fromkeys(wanted.tolist()))


def _x_text(subject: Subject, x: float) -> str:
    return subject.say.beside(x, float(np.ptp(subject.fit.data.x)) / 20)


def _share_column(shares: Shares) -> Content:
    key = keys(("x", "from u(x)"), ("y", "from u(y)")) if shares.is_split else None
    return column("bars", "Share of u(slope)²", key)


def _piece(look: str, share: float, longest: float, label: str | None = None) -> Content:
    return element(
        *("i", look),
        style=f"width:{100 * max(share, 0) / (longest or 1):.2f}%",
        role=label and "img",
        aria_label=label,
        title=label,
        data_share=repr(share),
    )


def _bar(subject: Subject, shares: Shares, points: IntArray, longest: float) -> Content:
    total, x, y = (float(part[points].sum()) for part in (shares.total, shares.x, shares.y))
    pieces = [_piece("total", total, longest)]
    if shares.is_split:
        pieces = [
            _piece(axis, share, longest, f"{subject.share(share)} from u({axis})")
            for axis, share in (("x", x), ("y", y))
        ]
    return element("div", "bar", *pieces, number(subject.share(total), "share", total))


def _shared_row(subject: Subject, share: float, longest: float) -> Content:
    bar = _piece("shared", share, longest), number(subject.share(share), "shared", share)
    return element(
        *("tr", ""),
        element("th", "", "Shared", scope="row"),
        element("td", "wide"),
        element("td", "", element("div", "bar", *bar)),
        element("td"),
        element("td", "wide"),
    )
