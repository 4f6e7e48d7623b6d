"""An estimate in another unit, with a doubt where its formula may have converted it already."""

import math
from dataclasses import replace

import numpy as np

from eivwidgets.errors import InputError, refusal
from eivwidgets.formulas.meanings import Amount, both_shown, choices_among, questions_of
from eivwidgets.formulas.result_unit import (
    fork_of_factor,
    fork_of_reading,
    fork_of_shift,
    fork_of_turns,
)
from eivwidgets.formulas.temperatures import IN_KELVIN
from eivwidgets.formulas.tree import Reading, walk
from eivwidgets.messages import Doubt, Mend, Message
from eivwidgets.uncertainty.bare_estimate import (
    BareEstimate,
    Derivation,
    bare_estimate,
    rescaled_estimate,
    with_notes,
)
from eivwidgets.uncertainty.law import result_of
from eivwidgets.units.algebra import Unit, conversion, single, turning_factor
from eivwidgets.units.spelling import parse_unit
from eivwidgets.units.symbols import ABSOLUTE_ZERO


def in_unit(estimate: BareEstimate, unit: str) -> tuple[BareEstimate, list[Message]]:
    """The converted estimate, and those of its doubts that come from converting it."""
    source, target, working = estimate._unit, parse_unit(unit), estimate._working
    found = conversion(source, target)
    if found is None and not source and working and _is_numerical(working):
        return rescaled_estimate(estimate, target), []
    if found is None:
        raise _no_conversion(source, target, unit)
    factor, offset = found
    if source.symbol in ABSOLUTE_ZERO and not source.on_scale:
        target = Unit(target.powers)
    if working is None or working.is_converted:
        result = rescaled_estimate(estimate, target, factor, offset)
        doubts = _doubts_of_turns(estimate, result)
        return with_notes(result, doubts), doubts
    asked = _with_questions(estimate, working, target, is_shifted=bool(offset))
    questioned = bare_estimate(estimate._lineage, source, asked, estimate._notes)
    result = rescaled_estimate(questioned, target, factor, offset)
    assert result._working
    return result, list(result._working.warnings[len(working.warnings) :])


def _is_numerical(working: Derivation) -> bool:
    """Whether inputs enter as bare numbers, so that the result is in whatever unit is named."""
    spelled = (node.function for node in walk(working.formula.root) if isinstance(node, Reading))
    return (
        any(function not in ("quantity", "difference") for function in spelled)
        or any(reading.key == "meaning.taken.as_number" for reading in working.readings)
        or any(question.choice.key == IN_KELVIN for question in working.questions)
    )


def _with_questions(
    estimate: BareEstimate, working: Derivation, target: Unit, is_shifted: bool
) -> Derivation:
    source, root = estimate._unit, working.formula.root
    if source == target:
        return working
    units = {name: each._unit for name, each in working.inputs.items()}
    forks = [
        fork_of_factor(root, units, source, target)
        or fork_of_turns(root, units, working.resolved.unit, source, target)
    ]
    if is_shifted and source.symbol == "K":
        degrees = [name for name, each in working.inputs.items() if each.unit in ("K", "°C")]
        weights = {name: working.sensitivities[name] for name in degrees}
        forks.append(fork_of_shift(root, weights, estimate.value, target))
    elif is_shifted:
        forks.append(fork_of_reading(root, units))
    asked = {question.choice.key.split(".")[1] for question in working.questions}
    new = [fork for fork in forks if fork and fork.key.split(".")[1] not in asked]
    questions = questions_of(
        choices_among(working.formula.text, new), lambda text: result_of(text, working.inputs)
    )
    return replace(working, questions=(*working.questions, *questions))


def _doubts_of_turns(given: BareEstimate, result: BareEstimate) -> list[Message]:
    """For Hz and rad/s, where there is no formula to rewrite."""
    factor = turning_factor(given._unit, result._unit)
    if factor == 1 or not result.value:
        return []
    taken, other = (Amount(np.array(result.value * k), result._unit) for k in (1, factor))
    shown = both_shown(taken, other)
    plain = single("s") ** dict(result._unit.dimensions).get("[time]", 0)
    turns = single("rev") ** abs(round(math.log(factor, math.tau))) * plain
    mends = [
        Mend("meaning.convert_first", values={"result": text, "through": through})
        for text, through in zip(shown, (plain, turns), strict=True)
    ]
    values = {"part": given, "unit": result.unit, "value": shown[0], "other": shown[1]}
    return [Doubt("meaning.rate_of_turning.result", values, mends)]


def _no_conversion(source: Unit, target: Unit, typed: str) -> InputError:
    symbols = {symbol for symbol, _ in (*source.powers, *target.powers)}
    is_mistaken = "C" in symbols and symbols & {"K", *ABSOLUTE_ZERO}
    mends = [Mend("estimate.coulomb")] if is_mistaken else []
    if not target:
        return refusal("estimate.no_conversion.to_number", mends, unit=source)
    key = "estimate.unit_typed" if str(target) == typed else "estimate.unit_read"
    wanted = Message(key, typed=typed, read=target)
    if not source:
        return refusal("estimate.no_conversion.of_number", mends, wanted=wanted)
    return refusal("estimate.no_conversion", mends, unit=source, wanted=wanted)
