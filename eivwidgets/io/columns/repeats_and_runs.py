"""Columns that are one quantity again: its repeated readings, or runs side by side."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from eivwidgets.io.columns.behaviour import agree
from eivwidgets.io.columns.field import Field

_NUMBER = re.compile(r"[\s_.#-]*\d+\.?$|^\d+\.?\s+(?=\w)")


def stem_of(column: Field) -> str:
    """A name without the run or the number that tells it from its like: t for t1 and t₂."""
    name = (
        column.name.replace(column.heading.run, "").strip(": ")
        if column.heading.run
        else column.name
    )
    return _NUMBER.sub("", name.translate(str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")))


def repeats_among(values: Sequence[Field], *, must_agree: bool) -> dict[Field, Field]:
    """For each column that repeats the one on its left, the first of those readings."""
    firsts: dict[Field, Field] = {}
    for before, column in pairwise(values):
        first = firsts.get(before, before)
        is_named_alike = stem_of(column) == stem_of(first) and bool(first.name)
        may_be = column.holds == first.holds == "numbers" and (is_named_alike or not column.name)
        if may_be and ((is_named_alike and not must_agree) or agree(first, column)):
            firsts[column] = first
    return firsts


def runs_among(values: Sequence[Field]) -> dict[str, list[Field]]:
    """The columns of each run, if there are several runs with the same two or more quantities."""
    for tags in (_by_heading, _by_row_above, _by_ending, _by_turn):
        runs: dict[str, list[tuple[str, Field]]] = {}
        for column, (stem, tag) in zip(values, tags(values), strict=True):
            runs.setdefault(tag, []).append((stem, column))
        runs.pop("", None)
        stems = {tuple(stem for stem, _ in run)[:2] for run in runs.values()}
        if len(runs) > 1 and len(stems) == 1 and len(set(stems.pop())) == 2:
            return {tag: [column for _, column in run] for tag, run in runs.items()}
    return {}


def _by_heading(values: Sequence[Field]) -> list[tuple[str, str]]:
    return [(stem_of(column), column.heading.run) for column in values]


def _by_row_above(values: Sequence[Field]) -> list[tuple[str, str]]:
    tags, above = [], ""
    for column in values:
        above = column.heading.alias or above
        tags.append((stem_of(column), above))
    return tags


def _by_ending(values: Sequence[Field]) -> list[tuple[str, str]]:
    """As in t1, x1, t2, x2 and in I_cold, U_cold, I_warm, U_warm."""
    found = (re.fullmatch(r"(.+?)(?:[ _]([^ _]+)|(\d+))", column.name) for column in values)
    return [(match[1], match[2] or match[3]) if match else ("", "") for match in found]


def _by_turn(values: Sequence[Field]) -> list[tuple[str, str]]:
    """As in t, x, t, x."""
    seen: Counter[str] = Counter()
    tags = []
    for column in values:
        seen[column.name] += 1
        tags.append((column.name, str(seen[column.name])))
    return tags
