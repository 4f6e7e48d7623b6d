"""A fit as plain text."""

from eivwidgets.fitting.diagnostics.comparison import LABELS
from eivwidgets.fitting.fit import Fit
from eivwidgets.fitting.phrases import degrees_of_freedom
from eivwidgets.formatting import format_number, format_pair
from eivwidgets.units import display, quotient


def summary_of(fit: Fit) -> str:
    """The rounded result, what its ± means, and its warnings."""
    data = fit.data
    held = "" if fit.through is None else ", through ({:g}, {:g})".format(*fit.through)
    source = "the scatter" if fit.scaled else "the stated values"
    convention = (
        "" if fit.uncertainty == "propagation" else f", by the {fit.uncertainty} convention"
    )
    shared = ", and shared errors" if fit._line.shared else ""
    slope_unit = display(quotient(data.y_unit, data.x_unit))
    lines = [
        f"{LABELS[fit.method]} fit of {data.y_name} against {data.x_name}, "
        f"{len(data)} point{'s' * (len(data) != 1)}{held}",
        f"slope      {format_pair(fit.slope, fit.u_slope, slope_unit)}",
        f"intercept  {format_pair(fit.intercept, fit.u_intercept, display(data.y_unit))}",
    ]
    if fit.chi2 is not None and fit.p_value is not None:
        chi2, p = format_number(fit.chi2, 3), format_number(fit.p_value, 2)
        chance = "p < 0.001" if fit.p_value < 0.001 else f"p = {p}"
        lines.append(f"χ²         {chi2} for {degrees_of_freedom(fit.dof)} ({chance})")
    lines.append(f"± is one standard uncertainty, from {source}{convention}{shared}.")
    return "\n".join([*lines, *(f"Warning: {notice}" for notice in fit.warnings)])
