"""The fit on the screen, with what it takes to write about it."""

from eivwidgets import units
from eivwidgets.fitting.diagnostics.residual_checks import has_no_scatter
from eivwidgets.fitting.line.problem import is_stated
from eivwidgets.reports.numbers import Numbers
from eivwidgets.session import Session
from eivwidgets.widgets.panels.why.charts import SHORT_NAMES, Axis, Range
from eivwidgets.widgets.panels.why.markup import Content, element, sentences

STATE_THEM = "Give u(x) or u(y), with the sliders or in the Data tab"


class Subject:
    """Point k of `fit` is point `rows[k]` of the plot. `say` writes numbers in the user's style."""

    def __init__(self, session: Session) -> None:
        self.fit, self.state = session.fit, session.state
        self.rows = session.analysis.current_rows
        self.say = Numbers(self.state.style)
        self.level = self.state.view.band_level
        data = self.fit.data
        self.method = SHORT_NAMES[self.fit.method]
        self.x_unit, self.y_unit = units.display(data.x_unit), units.display(data.y_unit)
        self.slope_unit = units.of_slope(data.y_unit, data.x_unit)
        # An uncertainty from no scatter is rounding error, and so is all that follows from it.
        self.is_perfect = self.fit.scaled and has_no_scatter(self.fit)
        self.is_certain = self.is_perfect or self.fit.u_slope == 0
        self.states_u = is_stated(data.ux) or is_stated(data.uy)

    @property
    def why_certain(self) -> str:
        """Why the slope has no uncertainty, and the mend."""
        if not self.is_perfect:
            return "The line runs along error bars that have no width. Give those points a u(y)."
        mend = STATE_THEM
        if self.fit.chi2 is not None:
            mend = "Choose an unscaled convention in the Methods tab"
        elif self.states_u:
            mend = "Choose York, which uses your stated uncertainties"
        return f"u(slope) is taken from the scatter, and these points have none. {mend}."

    @property
    def level_text(self) -> str:
        return f"{self.say.exact(round(100 * self.level, 6))} %"

    def slope_axis(self, shown: Range) -> Axis:
        return Axis("slope", self.slope_unit, shown)

    def count(self, count: int) -> str:
        """Beside a decimal comma, 2,000 would read as two."""
        separator = "," if self.say.style.decimal == "." else "\N{NARROW NO-BREAK SPACE}"
        return f"{count:,}".replace(",", separator)

    def share(self, share: float) -> str:
        """A percentage with a decimal only where it would otherwise say nothing."""
        if 0 < abs(share) < 0.01:
            return "< 0.001 %" if 0 < share < 1e-5 else f"{self.say.digits(100 * share, 1)} %"
        return self.say.percent(share)

    def times(self, factor: float) -> str:
        """A multiple, such as that of an uncertainty."""
        return self.say.decimals(factor, 2) if abs(factor) < 0.995 else self.say.digits(factor, 2)

    def size(self, value: float, digits: int = 2, unit: str = "") -> str:
        """An uncertainty by itself, with the same leading zeros as in the readouts."""
        return self.say.beside(value, value / 10 ** (digits - 2), unit)

    def opening(self, lead: str, *more: str) -> list[Content]:
        """The tab's point, and then which data it is about."""
        notes: list[Content] = []
        if self.state.what_if:
            notes.append(element("span", "whatif", "What-if"))
            notes.append(" These numbers include your what-ifs, and are not the measured result. ")
        if count := len(self.state.left_out):
            points = "point that is" if count == 1 else f"{self.count(count)} points that are"
            notes.append(f"The {points} left out {'takes' if count == 1 else 'take'} no part.")
        return [
            sentences("lead", lead, look="lead"),
            sentences("more", *more),
            element("p", "note", *notes, data_part="scope", hidden=not notes),
        ]


def per(name: str, unit: str) -> str:
    """A column's heading, such as "slope / (Ω/cm)"."""
    if not unit:
        return name
    enclosed = f"({unit})" if any(sign in unit for sign in " /·") else unit
    return f"{name} /\N{NO-BREAK SPACE}{enclosed}"
