"""The comparison of a result with an accepted value."""

import math
from collections.abc import Iterator
from typing import Any, Literal, NoReturn

from eivwidgets.errors import refusal
from eivwidgets.formatting import DEFAULT_STYLE, Style, format_number, format_pair
from eivwidgets.messages import Doubt, Mend, Message
from eivwidgets.probability import coverage_factor
from eivwidgets.uncertainty import lineage as sources
from eivwidgets.uncertainty.bare_estimate import BareEstimate, rescaled_estimate
from eivwidgets.uncertainty.stated import Stated, text_of
from eivwidgets.uncertainty.unit_change import in_unit
from eivwidgets.units.algebra import Unit, conversion, in_si, unit_of, unprefixed
from eivwidgets.units.spelling import parse_unit
from eivwidgets.units.symbols import LEVELS, short_symbol, stem_of

__all__ = ["Comparison", "compared", "coverage_factor", "like", "verdict_of"]

_CUSTOMARY = ("K", "°C", "rad", "°", "", "g/cm³", "km/h", "eV", "min")


class Comparison(float):
    """(result − accepted)/u, where u is that of the difference. It prints as a sentence.

    Attributes
    ----------
    difference, u, unit, dof
        The result less the accepted value, with its uncertainty.
    warnings
        Doubts about the unit of either.
    """

    difference: float
    u: float
    unit: str
    dof: float
    warnings: tuple[Message, ...]
    _accepted: Stated

    def __new__(
        cls,
        difference: float,
        u: float,
        unit: str,
        dof: float,
        warnings: tuple[Message, ...],
        accepted: Stated,
    ) -> "Comparison":
        beyond = math.copysign(math.inf, difference) if difference else 0.0
        self = super().__new__(cls, difference / u if u else beyond)
        held = {"difference": difference, "u": u, "unit": unit, "dof": dof, "warnings": warnings}
        for name, value in (held | {"_accepted": accepted}).items():
            object.__setattr__(self, name, value)
        return self

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A comparison cannot be changed.")

    def __reduce__(self) -> tuple[Any, ...]:
        held = self.difference, self.u, self.unit, self.dof, self.warnings, self._accepted
        return Comparison, held

    @property
    def p_value(self) -> float:
        """The chance of a difference at least this large if both values are right."""
        if self.dof == math.inf:
            return math.erfc(abs(self) / math.sqrt(2))
        from scipy.special import stdtr

        return 2 * float(stdtr(self.dof, -abs(self)))

    @property
    def agreement(self) -> Literal["agree", "doubtful", "disagree"]:
        """The verdict in a word. Its thresholds are those of 2 and 3 normal deviations."""
        p = self.p_value
        return "agree" if p > 0.0455 else "doubtful" if p > 0.0027 else "disagree"

    def __repr__(self) -> str:
        return " ".join(map(str, [verdict_of(self), *self.warnings]))


def compared(result: BareEstimate, accepted: BareEstimate) -> Comparison:
    other = like(accepted, result, Message("estimate.place.accepted"))
    if accepted.unit:
        return _comparison(result, other, accepted, tuple(in_unit(result, accepted.unit)[1]))
    is_plain = not result.unit or not (accepted.value or accepted.u or result._unit.on_scale)
    return _comparison(result, other, other, () if is_plain else (_doubt(result, accepted),))


def like(estimate: BareEstimate, model: BareEstimate, place: Message | str) -> BareEstimate:
    """The estimate in the model's unit. One that has no unit is taken to be in it already."""
    found = conversion(estimate._unit, model._unit) if estimate.unit else (1.0, 0.0)
    if found is None:
        key = "estimate.other_kind" if model.unit else "estimate.other_kind.number"
        raise refusal(key, place=place, unit=estimate.unit, wanted=model.unit)
    factor, offset = found
    return rescaled_estimate(estimate, model._unit, factor, offset)


def verdict_of(comparison: Comparison, style: Style = DEFAULT_STYLE) -> Message:
    """The comparison in a sentence, whose short line names the accepted value."""
    given = comparison._accepted
    accepted = format_pair(given.value, given.u, given.unit, style)
    if not comparison.difference:
        return Message("result.verdict.equal", accepted=accepted)
    side = "above" if comparison > 0 else "below"
    return Message(
        f"result.verdict.{side}.{comparison.agreement if comparison.u else 'exact'}",
        accepted=accepted,
        size=format_pair(abs(comparison.difference), comparison.u, comparison.unit, style),
        times=format_number(abs(comparison), 2, style),
    )


def _comparison(
    result: BareEstimate,
    other: BareEstimate,
    as_given: BareEstimate,
    warnings: tuple[Message, ...] = (),
) -> Comparison:
    terms = sources.combined([(1, result._lineage.terms), (-1, other._lineage.terms)])
    correlations = sources.merged({"result": result._lineage, "accepted": other._lineage})
    return Comparison(
        result.value - other.value,
        sources.uncertainty(terms, correlations),
        "dB" if result.unit in LEVELS else str(Unit(result._unit.powers)),
        sources.effective_dof(terms, correlations),
        warnings,
        Stated(as_given.value, as_given.u, as_given.unit),
    )


def _doubt(result: BareEstimate, accepted: BareEstimate) -> Doubt:
    """The other reading is the unit in which the bare number comes nearest to the result."""
    readings = []
    for unit in dict.fromkeys([result._unit, *_other_units(result._unit)]):
        found = conversion(unit, result._unit)
        if found and math.isfinite(accepted.value * found[0]):
            given = rescaled_estimate(accepted, unit)
            other = rescaled_estimate(given, result._unit, found[0], found[1])
            readings.append(_comparison(result, other, given if unit else other))
    taken = readings[0]
    nearest = min(readings, key=lambda each: abs(each.difference))
    if nearest is taken or abs(nearest.difference) > max(abs(result.value) / 2, 3 * nearest.u):
        nearest = next((each for each in readings if each.difference != taken.difference), taken)
        is_si = in_si(result._unit).powers == result._unit.powers and result.unit != "°C"
        nearest = taken if is_si else nearest
    mends = []
    for each in [taken] if nearest is taken else [taken, nearest]:
        value, u, unit_text = each._accepted[:3]
        text = text_of(value, u, unit_text, accepted.distribution, accepted.dof)
        values = {"accepted": format_pair(value, u, unit_text)}
        mends.append(Mend("result.give_unit", "derive", {"accepted": text}, values))
    return Doubt(
        "result.accepted_unit.only" if nearest is taken else "result.accepted_unit",
        mends=mends,
        given=accepted,
        unit=result.unit,
        value=format_number(abs(taken), 2),
        reading=mends[-1].values["accepted"],
        other=format_number(abs(nearest), 2),
    )


def _other_units(unit: Unit) -> Iterator[Unit]:
    for simpler in (in_si(unit), unprefixed(unit)):
        yield parse_unit(str(simpler).removeprefix("Δ")) if unit.on_scale else simpler
    yield from map(parse_unit, _CUSTOMARY)
    for changed, _ in unit.powers[:2]:
        for prefix in "kcmµnMG":
            if symbol := short_symbol(prefix + stem_of(changed)):
                yield unit_of((symbol if s == changed else s, power) for s, power in unit.powers)
