"""What the Result tab shows of one derived quantity."""

import math
from collections.abc import Sequence
from dataclasses import replace
from html import escape

from eivwidgets.errors import InputError
from eivwidgets.formatting import Style, format_interval, format_number, format_pair
from eivwidgets.messages import SCREEN, Doubt, Message
from eivwidgets.probability import coverage_factor
from eivwidgets.reports.writers.mathml import mathml
from eivwidgets.session.derived import Outcome
from eivwidgets.session.state import LIKE_THE_POINTS, Derived
from eivwidgets.uncertainty import Estimate
from eivwidgets.uncertainty.budget import cells
from eivwidgets.uncertainty.estimate import readings_of
from eivwidgets.uncertainty.montecarlo import beyond_limits
from eivwidgets.uncertainty.typeset import latex_name, typeset, values_put_in
from eivwidgets.uncertainty.verdict import verdict_of
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import word, worded
from eivwidgets.widgets.pane import Host
from eivwidgets.widgets.why.page import input_name, limiting_parameter

LEVEL = 0.95
TRIALS = 100_000
# Under Student's tails only the interval of a Monte Carlo run is comparable.
_OF_STUDENT = ("student_is_wider", "no_standard_deviation")


def summary(host: Host, measured: Outcome, supposed: Outcome | None, asked: Sequence[str]) -> Json:
    """The measured value comes first, whatever is being supposed."""
    derived, state = measured.derived, host.session.state
    style = state.style
    missing = [name for name in asked if name not in derived.inputs]
    reasons = dict.fromkeys(each.reason for each in (measured, supposed) if each and each.reason)
    notices = [host.notice(reason, "error", derived.name) for reason in reasons]
    if missing:
        notices = [worded(Message("screen.values_needed", names=missing), "advice")]
    comparison = measured.settled_comparison
    doubts = [each for each in measured.warnings if isinstance(each, Doubt)]
    notices += [host.notice(doubt, "doubt", derived.name) for doubt in doubts]
    return {
        "name": derived.name,
        "text": f"{derived.name} = {derived.formula}" if derived.formula else derived.name,
        "about": _about(derived, state.shown.name if measured.per_series else ""),
        "measured": _number(measured.estimate, style),
        "supposed": supposed and _number(supposed.estimate, style),
        "verdict": None if comparison is None else SCREEN.line(verdict_of(comparison, style)),
        "agreement": None if comparison is None else comparison.agreement,
        "notices": notices,
    }


def _about(derived: Derived, series: str) -> str:
    if reading := derived.read_off:
        given = "y" if reading.axis == "x" else "x"
        at = ", ".join(reading.at)
        if reading.u == LIKE_THE_POINTS:
            return word("screen.read_off.like_the_points", at=at)
        at += f" ± {reading.u}" if reading.u else ""
        return word("screen.read_off", axis=reading.axis, given=given, at=at)
    if crossing := derived.crossing:
        names = (crossing.first, crossing.second)
        return word("screen.crossing", axis=crossing.axis, names=names)
    return word("screen.of_series", name=series) if series else ""


def _number(estimate: Estimate | None, style: Style) -> Json | None:
    if estimate is None:
        return None
    text = format_pair(estimate.value, estimate.u, estimate.unit, style)
    return {"text": text, "value": repr(estimate.value), "u": repr(estimate.u)}


def details(host: Host, outcome: Outcome, style: Style) -> Json | None:
    """Of the value on the screen, which is the supposed one while there are what-ifs."""
    estimate, name = outcome.estimate, outcome.derived.name
    if estimate is None:
        return None
    # LaTeX is for copying the result, not for reading a table.
    style = replace(style, notation="pm") if style.notation == "latex" else style
    monte_carlo, warnings = _monte_carlo(estimate, style)
    comparison = outcome.settled_comparison
    compared = [] if comparison is None else [verdict_of(comparison, style)]
    checks = [*compared, _expanded(estimate, style), monte_carlo]
    told = {each.code for each in outcome.warnings}
    notices = [each for each in warnings if each.code not in told]
    if limits := beyond_limits(estimate, LEVEL, style):
        notices.append(limits)
    working = typeset(estimate, name)
    first, *others = working.variance_terms or ("0",)
    variance = (f"u({latex_name(name)})^{{2}} = {first}", *(f"{{}} + {term}" for term in others))
    has_formula = bool(outcome.derived.formula)
    put_in = f"{latex_name(name)} = {values_put_in(estimate, style).latex}" if has_formula else ""
    return {
        "putIn": put_in and _math(put_in),
        "readings": [SCREEN.say(reading) for reading in readings_of(estimate)],
        "notices": [host.notice(each, "warning", name) for each in notices],
        "budget": _budget(estimate, style, outcome.derived),
        "limiting": limiting_parameter(host.session, outcome),
        "checks": [SCREEN.text(each) for each in checks],
        "equations": [_math(each) for each in (working.formula, *working.derivatives.values())],
        "terms": [_math(each) for each in variance],
    }


def _monte_carlo(estimate: Estimate, style: Style) -> tuple[Message, list[Message]]:
    try:
        run = estimate.simulate(TRIALS)
    except InputError as error:
        return error.reason, []
    warnings = [each for each in run.warnings if each.code not in _OF_STUDENT]
    fails = any(each.code.startswith(("first_order", "undefined")) for each in warnings)
    interval = format_interval(*run.interval(LEVEL), run.unit, style)
    key = "screen.monte_carlo" if fails else "screen.monte_carlo.agrees"
    return Message(key, interval=interval), warnings


def _expanded(estimate: Estimate, style: Style) -> Message:
    k = format_number(coverage_factor(LEVEL, estimate.dof, estimate.distribution), 3, style)
    plain = replace(style, notation="pm")
    value = format_pair(estimate.value, estimate.expanded(LEVEL), estimate.unit, plain)
    if estimate.dof == math.inf:
        return Message("screen.expanded", value=value, k=k)
    return Message("screen.expanded.student", value=value, k=k, dof=estimate.dof)


def _budget(estimate: Estimate, style: Style, derived: Derived) -> list[Json]:
    widest = max([1.0, *(abs(row.share) for row in estimate.budget)])
    names = ("name", "value", "sensitivity", "contribution", "share")
    return [
        dict(zip(names, cells(row, style, estimate), strict=True))
        | {"name": input_name(derived, row.name), "bar": row.share / widest}
        for row in estimate.budget
        if row.share or not derived.read_off
    ]


def _math(latex: str) -> str:
    """Markup that the browser takes as it is."""
    return mathml(latex, display=True) or f"<code>{escape(latex)}</code>"
