"""The two readings of a formula, compared.

In a quantity equation each name carries its unit. In a numerical-value equation it is a bare
number, and the constants do the converting. Wherever units alone cannot tell which was meant,
`resolve` leaves a fork. Here the formula is written out in both ways, each text is evaluated like
any other formula, and a doubt is raised if both make sense and their results differ.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from eivwidgets.arrays import FloatArray
from eivwidgets.errors import InputError
from eivwidgets.formatting import format_number
from eivwidgets.formulas.dimensions import UnitFormula
from eivwidgets.formulas.rewrite import rewritten, without_brackets
from eivwidgets.formulas.temperatures import IN_KELVIN, NOT_A_RISE
from eivwidgets.formulas.terms import Fork
from eivwidgets.formulas.tree import shortened
from eivwidgets.messages import Doubt, Mend, Message
from eivwidgets.units.algebra import Unit, conversion

# The names of the two readings of each doubt: the one that was taken, and the other.
_READINGS = {
    "temperature_scale.kelvin": ("in_kelvin", "in_unit"),
    "temperature_scale.reading": ("in_unit", "in_kelvin"),
    "temperature_scale.constant": ("in_celsius", "in_kelvin"),
    "temperature_or_difference": ("as_temperature", "as_difference"),
    "shifted_as_temperature": ("as_temperature", "as_difference"),
    "pure_number": ("as_pure_number", "in_unit"),
    "pure_number.shown": ("in_unit", "as_pure_number"),
    "angle_in_radians": ("in_radians", "in_degrees"),
    "rate_of_turning": ("as_turns", "as_angular_speed"),
    "rate_of_turning.result": ("without_two_pi", "with_two_pi"),
    "rate_of_turning.again": ("with_two_pi", "without_two_pi"),
    "converted_by_hand": ("as_factor", "as_conversion"),
    "converted_by_hand.result": ("as_factor", "as_conversion"),
}


class Amount(NamedTuple):
    """What one reading gives."""

    values: FloatArray
    unit: Unit

    def to(self, unit: Unit) -> "Amount":
        """In this unit, if it converts."""
        found = conversion(self.unit, unit)
        if found is None:
            return self
        return Amount(self.values * found[0] + found[1], unit)


class Choice(NamedTuple):
    """`texts` are the formula written out as it was taken, and in the other way."""

    key: str
    part: str
    texts: tuple[str, str]
    unit: str = ""

    def doubt(
        self,
        shown: tuple[Any, Any],
        mend: Callable[[str], tuple[str, Mapping[str, Any]]] | None = None,
    ) -> Doubt:
        """`shown` is what each text gives. `mend` gives the action and the arguments for a text."""
        mends = []
        names = _READINGS[self.key.partition(".")[2]]
        for name, text, result in zip(names, self.texts, shown, strict=True):
            action, arguments = mend(text) if mend else ("formula", {"formula": text})
            reading = Message(f"meaning.reading.{name}", unit=self.unit)
            values = {"reading": reading, "result": result, "formula": text}
            mends.append(Mend("meaning.choose", action, arguments, values))
        values = {"part": self.part, "unit": self.unit, "value": shown[0], "other": shown[1]}
        return Doubt(self.key, values, mends)


class Question(NamedTuple):
    """A choice whose readings both make sense, and differ."""

    choice: Choice
    taken: Amount
    other: Amount

    def doubt(self, unit: Unit) -> Doubt:
        """With both results in this unit, where they convert to it."""
        amounts = [self.taken.to(unit), self.other.to(unit)]
        # Converting rad/s back to rpm hides the very 2π that is in doubt.
        if not _differing(amounts[0], amounts[1]).any():
            amounts = [self.taken, self.other]
        return self.choice.doubt(both_shown(amounts[0], amounts[1]))


def choices_of(resolved: UnitFormula) -> list[Choice]:
    """Each way in which the formula could be read otherwise."""
    return choices_among(resolved.formula.text, resolved.forks)


def choices_among(text: str, forks: Iterable[Fork]) -> list[Choice]:
    groups: dict[str, list[Fork]] = {}
    for fork in forks:
        groups.setdefault(fork.key, []).append(fork)
    groups = {key: group for key, group in groups.items() if any(f.is_open for f in group)}
    if IN_KELVIN in groups:
        # The reading in °C is also the number that a rise would have.
        groups.pop(NOT_A_RISE, None)
    choices = []
    for key, group in groups.items():
        first = next(fork for fork in group if fork.is_open)
        start, end = without_brackets(text, first.typed.span)
        taken = rewritten(text, (wrap for fork in group for wrap in fork.taken))
        other = rewritten(text, (wrap for fork in group for wrap in fork.other))
        choices.append(Choice(key, shortened(text[start:end]), (taken, other), first.unit))
    return choices


def questions_of(choices: Iterable[Choice], result_of: Callable[[str], Amount]) -> list[Question]:
    """`result_of` evaluates a text, and raises InputError for one that makes no sense."""
    questions = []
    for choice in choices:
        try:
            taken, other = map(result_of, choice.texts)
        except InputError:
            continue
        rows = np.flatnonzero(_differing(taken, other.to(taken.unit)))
        if len(rows):
            # A row in which both readings have a value says most.
            both = np.ravel(np.isfinite(taken.values) & np.isfinite(other.values))
            row = rows[np.argmax(both[rows])]
            one, two = (Amount(np.ravel(each.values)[row], each.unit) for each in (taken, other))
            questions.append(Question(choice, one, two))
    return questions


def both_shown(one: Amount, other: Amount) -> tuple[str, str]:
    """Two results, with enough digits to tell them apart."""

    def shown(amount: Amount, digits: int) -> str:
        number, unit = format_number(float(amount.values), digits), str(amount.unit)
        return number + unit if unit in ("", "°") else f"{number} {unit}"

    digits = next((n for n in range(4, 8) if shown(one, n) != shown(other, n)), 8)
    return shown(one, digits), shown(other, digits)


def _differing(taken: Amount, other: Amount) -> Any:
    """Where the other reading has a value, and it is another."""
    with np.errstate(all="ignore"):
        is_same = np.isclose(taken.values, other.values, rtol=1e-6, atol=0)
    return np.isfinite(other.values) & ~is_same
