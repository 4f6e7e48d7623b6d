"""Where a result's uncertainty comes from."""

import math
from typing import Literal, NamedTuple

from eivwidgets.formatting import DEFAULT_STYLE, Style, format_number, format_pair
from eivwidgets.uncertainty import lineage as sources
from eivwidgets.uncertainty.bare_estimate import BareEstimate
from eivwidgets.units.algebra import Unit

HEADINGS = ("input", "value", "sensitivity", "contribution", "share")


class BudgetRow(NamedTuple):
    """`share` is the row's fraction of u², and `contribution` is |sensitivity|·u.

    The row of an error that all readings share has only those two numbers. That of the correlations
    has only a share, which may be negative.
    """

    name: str
    kind: Literal["input", "shared", "correlation"]
    share: float
    contribution: float | None = None
    sensitivity: float | None = None
    value: float | None = None
    u: float | None = None
    unit: str = ""
    distribution: str = "normal"
    dof: float = math.inf


class Budget(tuple[BudgetRow, ...]):
    """The rows, largest contribution first. Their shares add up to 1, unless u is zero."""

    def __repr__(self) -> str:
        lines = [HEADINGS, *(cells(row) for row in self)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def budget_of(result: BareEstimate) -> Budget:
    working, known = result._working, result._lineage.correlations
    inputs = working.inputs if working else {"value": result}

    def share(contribution: float) -> float:
        return (contribution / result.u) * (contribution / result.u) if result.u else 0.0

    rows = []
    for name, each in inputs.items():
        own = _own_terms(each)
        u = sources.uncertainty(own, known)
        sensitivity = working.sensitivities[name] if working else 1.0
        contribution = abs(sensitivity) * u if u else 0.0
        dof = sources.effective_dof(own, known)
        rows.append(
            BudgetRow(
                name,
                "input",
                share(contribution),
                contribution,
                sensitivity,
                value=each.value,
                u=u,
                unit=each.unit,
                distribution=each.distribution,
                dof=dof,
            )
        )
    for source, size in result._lineage.terms.items():
        if source.shared:
            rows.append(BudgetRow(source.shared, "shared", share(size), abs(size)))
    rows.sort(key=lambda row: -(row.contribution or 0.0))
    rest = 1 - math.fsum(row.share for row in rows) if result.u else 0.0
    if abs(rest) > 1e-9 or (not result.u and any(row.contribution for row in rows)):
        rows.append(BudgetRow("correlations", "correlation", rest))
    return Budget(rows)


def cells(
    row: BudgetRow, style: Style = DEFAULT_STYLE, result: BareEstimate | None = None
) -> tuple[str, ...]:
    """The row as text, under `HEADINGS`. Given the result, the numbers have their units."""
    value = sensitivity = contribution = ""
    unit = Unit(result._unit.powers) if result else Unit()
    if row.value is not None and row.u is not None:
        value = format_pair(row.value, row.u, row.unit, style)
    if row.sensitivity is not None:
        per = sensitivity_unit(row, result) if result else ""
        sensitivity = f"{format_number(row.sensitivity, 3, style)} {per}".strip()
    if row.contribution is not None:
        contribution = f"{format_number(row.contribution, 2, style)} {unit}".strip()
    return row.name, value, sensitivity, contribution, percentage(row.share, style)


def percentage(share: float, style: Style = DEFAULT_STYLE) -> str:
    if abs(share) >= 100:
        return format_number(100 * share, 2, style) + " %"
    text = f"{round(100 * share, 1) + 0.0:.1f} %"
    return text.replace("-", "−").replace(".", style.decimal)


def sensitivity_unit(row: BudgetRow, result: BareEstimate) -> str:
    """Ω·m/(Ω/cm) says what it is per, which m·cm would not."""
    unit, inputs = Unit(result._unit.powers), result._working.inputs if result._working else {}
    other = inputs[row.name]._unit if row.name in inputs else unit
    ratio = unit / other
    return (
        f"{unit}/({other})"
        if unit and min(len(other.powers), len(ratio.powers)) > 1
        else str(ratio)
    )


def _own_terms(estimate: BareEstimate) -> sources.Terms:
    return {source: size for source, size in estimate._lineage.terms.items() if not source.shared}
