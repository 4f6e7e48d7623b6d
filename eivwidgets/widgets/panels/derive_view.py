"""What the Derive tab shows, as HTML. Every text of a user's is escaped here."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from html import escape
from pathlib import Path

from eivwidgets.errors import InputError
from eivwidgets.formatting import Style, format_interval, format_number, format_pair
from eivwidgets.messages import Message
from eivwidgets.reports.writers.mathml import mathml
from eivwidgets.session.derived import Outcome
from eivwidgets.uncertainty import Estimate
from eivwidgets.uncertainty.budget import BudgetRow, cells
from eivwidgets.uncertainty.estimate import readings_of
from eivwidgets.uncertainty.typeset import latex_name, typeset
from eivwidgets.uncertainty.verdict import coverage_factor, verdict
from eivwidgets.units import in_words

CSS = Path(__file__).with_name("derive.css").read_text(encoding="utf-8")
LEVEL = 0.95
TRIALS = 100_000

INTRODUCTION = """
<div class="eiv-derive-empty">
<p>Type a formula of the slope and the intercept, and press Enter. You are asked for the value of
any other name in it.</p>
<dl>
<dt><code>slope * pi * d^2 / 4</code></dt><dd>a wire's resistivity</dd>
<dt><code>4 * pi^2 / slope</code></dt><dd>g, from T² against L</dd>
<dt><code>-intercept / slope</code></dt><dd>where the line meets the x axis</dd>
</dl></div>"""


def available(units: Mapping[str, str]) -> str:
    names = (
        f"<code>{escape(name)}</code>" + (f" in {escape(unit)}" if unit else "")
        for name, unit in units.items()
    )
    return _note(f"You can use {', '.join(names)}.")


def reading(text: str) -> str:
    """How an input's text was understood, or why it was not."""
    if not text:
        return ""
    try:
        read = Estimate(text)
    except InputError:
        return '<p class="eiv-form-note eiv-derive-wrong">This cannot be read.</p>'
    words = in_words(read.unit)
    extras = ["exact"] * (not read.u) + ["no unit"] * (not read.unit)
    extras += [words] * (words != read.unit)
    extras += [f"dof {read.dof:g}"] * (read.dof < math.inf)
    return _note(escape(" · ".join([f"Read as {read}", *extras])))


def correlations(stated: Iterable[tuple[str, str, float]]) -> str:
    listed = ", ".join(f"r({a}, {b}) = {r:g}".replace("= -", "= −") for a, b, r in stated)
    return _note(escape(listed)) if listed else ""


def request(missing: Sequence[str]) -> str:
    names = ", ".join(f"<code>{escape(name)}</code>" for name in missing)
    return (
        f'<div class="eiv-derive-empty"><p>Give a value for {names}, '
        "with its standard uncertainty and unit.</p><dl>"
        "<dt><code>0.40 +- 0.01 mm</code></dt><dd>or 0.40(1) mm</dd>"
        "<dt><code>5 V +- 2 %</code></dt><dd>a relative uncertainty</dd>"
        "<dt><code>mean(41, 40, 38) µm</code></dt><dd>repeated readings</dd>"
        "<dt><code>1.602e-19 C</code></dt><dd>an exact value</dd></dl></div>"
    )


def summary(measured: Outcome, supposed: Outcome | None, style: Style) -> str:
    """Plain text, with a second line for what-ifs."""
    if measured.estimate is None:
        return f"{measured.derived.name}: no value yet"
    text = f"{measured.derived.name} = {_text(measured.estimate, _readable(style))}"
    if supposed and supposed.estimate:
        text += f"\nwhat-if: {_text(supposed.estimate, _readable(style))}"
    return text


def result(measured: Outcome, supposed: Outcome | None, style: Style) -> str:
    """The measured value first. With what-ifs, theirs follows, and the details are theirs."""
    name, shown = measured.derived.name, supposed or measured
    parts = []
    if measured.estimate:
        parts.append(_headline(name, measured.estimate, "measured", supposed is not None, style))
    if supposed and supposed.estimate:
        parts.append(_headline(name, supposed.estimate, "what-if", True, style))
    parts += [_alert(error) for error in dict.fromkeys((measured.error, shown.error)) if error]
    if shown.estimate:
        accepted = "" if shown.error else shown.derived.accepted
        parts.append(
            _details(name, shown.estimate, accepted, supposed is not None, _readable(style))
        )
    return "".join(parts)


def _details(name: str, estimate: Estimate, accepted: str, is_what_if: bool, style: Style) -> str:
    monte_carlo, warnings = _monte_carlo(estimate, style)
    facts = {
        "Accepted": accepted and verdict(estimate.compare(accepted), style),
        "Expanded": _expanded(estimate, style),
        "Monte Carlo": monte_carlo,
        "Units": " ".join(readings_of(estimate)),
    }
    listed = "".join(
        f"<dt>{key}</dt><dd>{_unbroken(text)}</dd>" for key, text in facts.items() if text
    )
    which = ' <span class="eiv-derive-tag">with the what-ifs</span>' * is_what_if
    return (
        f'<div class="{"eiv-derive-supposed" * is_what_if}">'
        + "".join(_alert(notice.message) for notice in warnings)
        + f"<h4>Budget{which}</h4>{_budget(estimate, style)}"
        + f'<h4>Checks{which}</h4><dl class="eiv-derive-facts">{listed}</dl>'
        + f"<h4>Working</h4>{_working(name, estimate)}</div>"
    )


def _monte_carlo(estimate: Estimate, style: Style) -> tuple[str, Sequence[Message]]:
    """The run in words, and the warnings. Under Student's tails only the interval is comparable."""
    try:
        run = estimate.simulate(TRIALS)
    except InputError as error:
        return str(error), estimate.warnings
    student = ("student_is_wider", "no_standard_deviation")
    warnings = [notice for notice in run.warnings if notice.code not in student]
    text = f"95 % from {format_interval(*run.interval(LEVEL), run.unit, style)}."
    if len(warnings) == len(run.warnings):
        text = f"{format_pair(run.value, run.u, run.unit, style)}; {text}"
    if not any(notice.code.startswith(("first_order", "undefined")) for notice in warnings):
        text = f"First order holds: {text}"
    return text, warnings


def _unbroken(text: str) -> str:
    """Escaped, with no line break inside a number."""
    return re.sub(r" (?=[%±×=])|(?<=[±×=]) ", "&nbsp;", escape(text))


def _headline(name: str, estimate: Estimate, kind: str, is_tagged: bool, style: Style) -> str:
    tag = f' <span class="eiv-derive-tag">{kind}</span>' * is_tagged
    return (
        f'<p class="eiv-derive-value" data-derived="{kind}" data-value="{estimate.value!r}" '
        f'data-u="{estimate.u!r}">{escape(name)} = <b>{escape(_text(estimate, style))}</b>{tag}</p>'
    )


def _expanded(estimate: Estimate, style: Style) -> str:
    k = format_number(coverage_factor(LEVEL, estimate.dof, estimate.distribution), 3, style)
    text = format_pair(estimate.value, estimate.expanded(LEVEL), estimate.unit, _plus_minus(style))
    if estimate.dof == math.inf:
        return f"{text} at 95 %, with k = {k}."
    whole = estimate.dof % 1 == 0
    dof = f"{estimate.dof:.0f}" if whole else format_number(estimate.dof, 3, style)
    return f"{text} at 95 %, with k = {k} (effective degrees of freedom: {dof})."


def _budget(estimate: Estimate, style: Style) -> str:
    widest = max([1.0, *(abs(row.share) for row in estimate.budget)])
    rows = "".join(_budget_row(row, estimate, widest, style) for row in estimate.budget)
    return (
        '<table class="eiv-derive-budget"><thead><tr><th>Input</th><th>Value</th>'
        "<th>Sensitivity</th><th>Contribution</th><th>Share of u²</th></tr></thead>"
        f"<tbody>{rows}</tbody></table>"
    )


def _budget_row(row: BudgetRow, estimate: Estimate, widest: float, style: Style) -> str:
    name, value, sensitivity, contribution, share = map(escape, cells(row, style, estimate))
    negative = "eiv-derive-negative" * (row.share < 0)
    bar = f'<i class="{negative}" style="width: {100 * abs(row.share) / widest:.1f}%"></i>'
    return (
        f'<tr><th scope="row">{name}</th><td>{value}</td>'
        f'<td data-label="sensitivity">{sensitivity}</td>'
        f'<td data-label="contribution">{contribution}</td>'
        f'<td><div class="eiv-derive-share"><span>{bar}</span>{share}</div></td></tr>'
    )


def _working(name: str, estimate: Estimate) -> str:
    """The terms of u² are set one by one, so that they wrap on a narrow screen."""
    working = typeset(estimate, name)
    first, *others = working.variance_terms or ("0",)
    variance = (f"u({latex_name(name)})^{{2}} = {first}", *(f"{{}} + {term}" for term in others))
    equations = "".join(map(_math, (working.formula, *working.derivatives.values())))
    return (
        f'<div class="eiv-derive-working" tabindex="0"><div>{equations}</div>'
        f'<div class="eiv-derive-terms">{"".join(map(_math, variance))}</div></div>'
    )


def _math(latex: str) -> str:
    return mathml(latex, display=True) or f"<code>{escape(latex)}</code>"


def _text(estimate: Estimate, style: Style) -> str:
    return format_pair(estimate.value, estimate.u, estimate.unit, style)


def _readable(style: Style) -> Style:
    """LaTeX is for copying the result, not for reading a table."""
    return _plus_minus(style) if style.notation == "latex" else style


def _plus_minus(style: Style) -> Style:
    return replace(style, notation="pm")


def _note(html: str) -> str:
    return f'<p class="eiv-form-note">{html}</p>'


def _alert(message: str) -> str:
    return f'<div class="eiv-alert" role="alert">{escape(message)}</div>'
