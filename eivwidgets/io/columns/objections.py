"""Signs that a column is not the standard uncertainty that its heading suggests, or the reverse."""

import re
from collections.abc import Sequence
from itertools import permutations

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.io.columns.claims import claims_of
from eivwidgets.io.columns.field import Field
from eivwidgets.io.columns.likeness import squeezed
from eivwidgets.io.columns.pair import ROWS_COMPARED, Pair
from eivwidgets.io.vocabulary import NOT_A_SIZE, plain, words_of
from eivwidgets.messages import Message

_NEIGHBOURS = 6
_OPERATIONS = {
    "square": re.compile(r"²|(?:\^|\*\*)\{?2(?!\d)|(?i:squared?|sq)(?![a-z])"),
    "cube": re.compile(r"³|(?:\^|\*\*)\{?3(?!\d)|(?i:cubed)"),
    "root": re.compile(r"√|sqrt"),
    "inverse": re.compile(r"(?<![\w/])10*\s*/\s*(?=[^\W\d]|\()|⁻¹|\^\{?[-−]1(?!\d)"),
    # As in "10T", the time of ten swings.
    "multiple": re.compile(r"(?<![\w.^])[1-9]\d?[05] ?[*×·]? ?(?=[Tt]\b)|\b[1-9]0(?=[Tt]\b)"),
    "function": re.compile(
        r"(?:(?<![A-Za-z])|^[dus])(?:ln|log(?:10)?|lg|exp|sin|cos|tan)(?=[ (_]|\w\b)(?!g\b|k\b)"
    ),
}
_POWER_OF_TEN = re.compile(
    r"10 ?(?:\^|\*\*)[({]?[-−+]?\d+|10[⁻⁰¹²³⁴-⁹]+|\b1[eE][-−+]?\d+|[x×*·] ?10+\b(?![\^*⁻])"
)
_MARKED = re.compile(r"(?<![^\W\d])(?:(?-i:u)\(|(?:error|uncertainty)\b)|^1/(?:σ|sigma)", re.I)
_VARIANCE_OR_WEIGHT = re.compile(r"(?:var|variance|w|wt|weight)(.+)|(.+?)(?:var|variance|weight)")


def objection(pair: Pair) -> Message | None:
    """Why the headings do not allow u to be used as it stands, if they do not."""
    u, value = pair.u, pair.value
    scale = _POWER_OF_TEN.findall(f"{u.heading.text} {u.unit}")
    if scale and pair.factor is None and not all(s in value.heading.text for s in scale):
        return Message("read_errors.unusable.power_of_ten", column=u.label)
    if _spelling(pair.claim.target) != _spelling(value.name):
        own, theirs = _operations(u, value.unit), _operations(value, value.unit)
        if own - theirs:
            return Message("read_errors.unusable.of_function", column=u.label, value=value.label)
        if theirs - own and _spelling(pair.claim.target) == _spelling(_operand(value.name)):
            return Message(
                "read_errors.unusable.of_operand",
                column=u.label,
                value=value.label,
                target=pair.claim.target,
            )
    if (pair.factor or 1) >= 1e6 and not pair.is_relative and not pair.is_small(10):
        key = "mega" if pair.unit.startswith("M") else "vast"
        return Message(
            f"read_errors.unusable.{key}", column=u.label, value=value.label, unit=pair.unit
        )
    return None


def _operations(column: Field, unit: str) -> set[str]:
    name = _POWER_OF_TEN.sub("", column.name.removesuffix(unit))
    return {operation for operation, mark in _OPERATIONS.items() if mark.search(name)}


def _operand(name: str) -> str:
    for mark in _OPERATIONS.values():
        name = mark.sub("", name)
    return name


def _spelling(name: str) -> str:
    return plain(re.sub(r"[\^*]", "", squeezed(name)))


def _equals_size(u: FloatArray, other: FloatArray) -> bool:
    """Whether u varies, and is ±other in every row, to a fiftieth of that variation."""
    known = np.isfinite(u) & np.isfinite(other)
    u, other = np.abs(u[known]), np.abs(other[known])
    return len(np.unique(u)) > 2 and bool(np.abs(u - other).max() <= np.ptp(u) / 50)


def is_change(pair: Pair) -> bool:
    """Whether a ΔL is L − L₀, or the step from each L to the next, and so no uncertainty."""
    if pair.claim.symbol not in ("Δ", "d", "D", "?") or pair.is_relative:
        return False
    u = pair.u.values[:ROWS_COMPARED] * (pair.factor or 1)
    values = pair.value.values[:ROWS_COMPARED]
    known = np.flatnonzero(np.isfinite(u + values))
    if not len(known):
        return False
    origins = values[known[0]] + np.array([-1, 1]) * u[known[0]]
    steps = np.diff(values)
    return (
        any(_equals_size(u, values - origin) for origin in origins)
        or _equals_size(u[1:], steps)
        or _equals_size(u[:-1], steps)
    )


def deviation_of(pair: Pair, columns: Sequence[Field]) -> tuple[Field, Field] | None:
    """The two columns whose distance an "error" is, as in a meter's calibration."""
    if pair.claim.target:
        return None
    u = pair.u.values[:ROWS_COMPARED]
    near = [f for f in columns if f.index < pair.u.index][-_NEIGHBOURS:]
    for one, other in permutations(near, 2):
        a, b = one.values[:ROWS_COMPARED], other.values[:ROWS_COMPARED]
        scales = (1 / b, 100 / b) if pair.is_relative else (1 / (pair.factor or 1),)
        if any(_equals_size(u, (a - b) * scale) for scale in scales):
            return one, other
    return None


def may_hold_u(column: Field, axis: Field, role: str) -> str:
    """What a column that is paired with nothing may hold for an axis, by its heading."""
    text, name = column.heading.text, _spelling(axis.name)
    if column.holds != "numbers" or set(words_of(text)) & NOT_A_SIZE:
        return ""
    match = _VARIANCE_OR_WEIGHT.fullmatch(_spelling(text))
    if match and (match[1] or match[2]) in (name, role):
        return "weights" if "var" not in plain(text) else "variances"
    targets = {_spelling(claim.target) for claim in claims_of(column.heading) if claim.symbol}
    operand = _spelling(_operand(axis.name))
    is_of_operand = operand != name and operand in targets
    return "uncertainties" if is_of_operand or (role == "y" and _MARKED.search(text)) else ""
