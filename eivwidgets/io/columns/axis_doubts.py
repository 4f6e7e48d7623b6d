"""Doubts about an x or a y that was taken only for its place in the table."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from eivwidgets.io.columns import behaviour
from eivwidgets.io.columns.claims import claims_of
from eivwidgets.io.columns.field import Field
from eivwidgets.io.columns.repeats_and_runs import repeats_among, runs_among, stem_of
from eivwidgets.io.columns.roles import Roles
from eivwidgets.io.columns.selectors import selector_of
from eivwidgets.io.questions import FileName, choice
from eivwidgets.io.read_options import ReadOptions
from eivwidgets.io.vocabulary import TIME, words_of
from eivwidgets.messages import Doubt, Mend, Message

_MOST_RIVALS = 12


def with_numbers(column: Field) -> Message:
    """A column with its first numbers, by which a reader can tell it."""
    first = column.values[:1000]
    return Message(
        "read.column.with_numbers", column=column.label, numbers=first[~np.isnan(first)][:3]
    )


@dataclass(frozen=True)
class RoleCase:
    """The roles that the columns of a file were given, to be doubted."""

    file: FileName
    fields: Sequence[Field]
    roles: Roles
    options: ReadOptions

    @property
    def x(self) -> Field:
        return self.roles.chosen["x"]

    @property
    def y(self) -> Field:
        return self.roles.chosen["y"]

    @cached_property
    def unused(self) -> list[Field]:
        taken = {*self.roles.chosen.values(), *self.roles.repeats}
        others = [f for f in self.roles.values if f not in taken and f.holds == "numbers"]
        least = behaviour.judged(self.x, self.y).shape[1] / 2
        full = (f for f in others if not f.problem and behaviour.judged(f).size > least)
        return list(islice(full, _MOST_RIVALS))

    def selecting(self, **columns: Field) -> dict[str, Any]:
        return {role: selector_of(column, self.fields) for role, column in columns.items()}

    def use(self, **columns: Field) -> Mend:
        """The mend that gives these columns these roles."""
        roles = [Message(f"read.role_is.{r}", column=with_numbers(c)) for r, c in columns.items()]
        brief = [Message(f"read.role_is.{r}", column=c.label) for r, c in columns.items()]
        return choice("roles", self.selecting(**columns), roles=roles, brief=brief)

    def doubt(self, reason: str, column: Field, mends: Sequence[Mend], **values: Any) -> Doubt:
        values |= {"file": self.file, "column": with_numbers(column), "label": column.label}
        return Doubt(f"read.column_reading.{reason}", values, mends)


def axis_doubt(case: RoleCase) -> Message | None:
    """The first reason to think that other columns are meant. A choice may end the later ones."""
    checks = (
        _years_passed_over,
        _x_is_no_quantity,
        _runs,
        _repeats,
        _y_is_no_result,
        _lacks_values,
    )
    return next(filter(None, (check(case) for check in checks)), None)


def _next_y(case: RoleCase, x: Field) -> Field | None:
    """The first unused column that is not open to the same doubts."""
    for column in case.unused:
        is_dull = behaviour.is_setting(column) or behaviour.is_counter(column)
        if not (is_dull or _is_again(column, x) or behaviour.behaves_like_u(column, x)):
            return column
    return None


def _is_again(column: Field, x: Field) -> bool:
    is_other_run = stem_of(column) == stem_of(x) and behaviour.agree(column, x)
    return is_other_run or behaviour.follows_from(column, x)


def _years_passed_over(case: RoleCase) -> Message | None:
    """Rows are numbered from 0 or 1. An unheaded column that starts far from there is a value."""
    if case.options.x is not None or case.options.y is not None:
        return None
    for column in case.roles.row_numbers:
        if not column.heading.text and np.nanmin(column.values) > max(10, len(column.values)):
            keep = choice("keep", case.selecting(x=case.x, y=case.y))
            return case.doubt("row_numbers", column, [case.use(x=column, y=case.x), keep])
    return None


def _x_is_no_quantity(case: RoleCase) -> Message | None:
    x, y = case.x, case.y
    if case.options.x is not None or x.u is not None or x in case.roles.u_of:
        return None
    is_named_axis = bool(set(words_of(x.name)) & (TIME | {"x"}))
    if behaviour.is_counter(x) and not is_named_axis:
        reason = "counter"
    elif behaviour.is_setting(x) and np.nanmin(x.values) == np.nanmax(x.values):
        reason = "constant_x"
    else:
        return None
    other_x: Field | None
    if case.options.y is None:
        other_x, other_y = y, _next_y(case, y)
    else:
        other_x, other_y = next((f for f in case.unused if f.index < y.index), None), y
    if other_x is None or other_y is None:
        return None
    keep = choice("keep", case.selecting(x=x))
    return case.doubt(reason, x, [case.use(x=other_x, y=other_y), keep])


def _runs(case: RoleCase) -> Message | None:
    runs = runs_among(case.roles.values) if case.options.y is None else {}
    own = next((run for run in runs.values() if case.x in run), None)
    if own is None or case.options.repeats:
        return None
    place = 1 if own[0] is case.x else 0
    ys = [selector_of(run[place], case.fields) for run in runs.values()]
    split = Mend("read.choose.runs", "read_series", {"y": ys}, {"n": len(runs)})
    keep = choice("keep", case.selecting(y=case.y))
    if case.y not in own:
        mends = [case.use(x=case.x, y=own[place]), split, keep]
        return case.doubt("other_run", case.y, mends, x=with_numbers(case.x))
    if case.x.heading.run:
        return Message("read.other_runs", mends=[split, keep], file=case.file, runs=list(runs))
    return None


def _repeats(case: RoleCase) -> Message | None:
    if case.options.repeats is not None or case.options.y is not None:
        return None
    firsts = repeats_among(case.roles.values, must_agree=True)
    for axis in (case.x, case.y):
        others = [column for column, first in firsts.items() if first is axis]
        if others and len(case.roles.values) - len(firsts) > 1:
            keep = choice("keep", {"repeats": False, **case.selecting(y=case.y)})
            mends = [choice("repeats", {"repeats": True}), keep]
            if axis is case.x and (other := _next_y(case, axis)):
                mends.insert(1, case.use(y=other))
            if axis is case.y and all(column.name for column in others):
                ys = [selector_of(column, case.fields) for column in (axis, *others)]
                mends.insert(1, Mend("read.choose.runs", "read_series", {"y": ys}, {"n": len(ys)}))
            return case.doubt("repeats", axis, mends, others=[with_numbers(c) for c in others[:10]])
    return None


def _y_is_no_result(case: RoleCase) -> Message | None:
    x, y = case.x, case.y
    if case.options.y is not None or not case.unused:
        return None
    is_bare = y.u is None and y not in case.roles.u_of
    is_like_u = (
        is_bare and x.u is None and x not in case.roles.u_of and behaviour.behaves_like_u(y, x)
    )
    if _is_again(y, x):
        reason = "x_again"
    elif is_like_u and x.holds == "numbers":
        reason = "like_u_of_x"
    elif behaviour.is_setting(y):
        reason = "constant_y"
    elif behaviour.is_counter(y):
        reason = "counter_y"
    else:
        return None
    other = _next_y(case, x) or next((f for f in case.unused if not behaviour.is_setting(f)), None)
    if other is None:
        return None
    mends = [case.use(y=other), choice("keep", case.selecting(y=y))]
    if reason == "like_u_of_x":
        columns = {"y": other, "ux": y}
        after = next((f for f in case.unused if f.index == other.index + 1), None)
        if after and behaviour.behaves_like_u(after, other):
            columns["uy"] = after
        mends.insert(0, case.use(**columns))
    return case.doubt(reason, y, mends, x=with_numbers(x))


def _lacks_values(case: RoleCase) -> Message | None:
    """An axis that is no measured quantity, where the file has no better column to offer."""
    x, y = case.x, case.y
    for axis, column in (("x", x), ("y", y)):
        if getattr(case.options, axis) is not None or column.u is not None:
            continue
        if column in case.roles.u_of or column in case.roles.repeats.values():
            continue
        keep = [choice("keep", case.selecting(**{axis: column}))]
        is_marked = any(
            claim.may_stand_alone and 0 < len(claim.target) <= 2 and claim.target != column.unit
            for claim in claims_of(column.heading)
        )
        is_small = column is y and behaviour.behaves_like_u(y, x)
        if column is y and behaviour.is_setting(y) and np.nanmin(y.values) == np.nanmax(y.values):
            return case.doubt("constant_y", y, keep)
        if (is_marked or is_small) and behaviour.is_like_lone_u(column):
            return case.doubt("axis_like_u", column, keep, axis=axis)
        if column is y and behaviour.is_converted(y, x):
            return case.doubt("x_again", y, keep, x=with_numbers(x))
    return None
