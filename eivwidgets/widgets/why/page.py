"""A page of the Why tab, and the fit that it is about."""

from eivwidgets import units
from eivwidgets.fitting import Fit
from eivwidgets.fitting.methods import METHODS, is_stated
from eivwidgets.messages import SCREEN
from eivwidgets.messages.catalogue import entry
from eivwidgets.reports.numbers import Numbers
from eivwidgets.session import Session
from eivwidgets.session.derived import Outcome
from eivwidgets.session.payload import slider_column
from eivwidgets.session.state import Derived
from eivwidgets.widgets.link import Json
from eivwidgets.widgets.notices import word
from eivwidgets.widgets.pane import Pane


def short_name(method: str) -> str:
    key = f"why.short.{method}"
    return word(key) if entry(key) else SCREEN.text(METHODS[method].label)


def input_name(quantity: Derived, name: str) -> str:
    """A row of a budget. Those of a value that is read off have no name that the user gave."""
    key = f"screen.read_off.{name}"
    return word(key) if quantity.read_off and entry(key) else name


def limiting_parameter(session: Session, quantity: Outcome) -> str:
    """The parameter of the active series that adds most to a quantity's u, if one adds much."""
    if quantity.estimate is None or session.analysis.failure:
        return ""
    names = [parameter.name for parameter in session.fit.plain_parameters]
    rows = (row for row in quantity.estimate.budget if row.name in names and row.share > 0.1)
    return next((row.name for row in rows), "")


class Topic:
    """The fit on the screen and one of its parameters. Its point k is `rows[k]` of the plot."""

    def __init__(self, session: Session, parameter: str = "") -> None:
        self.fit, self.state = session.fit, session.state
        self.rows = session.analysis.current_rows
        self.say = Numbers(self.state.style)
        self.level = self.state.view.band_level
        self.line = self.fit if isinstance(self.fit, Fit) else None
        self.method = short_name(self.fit.method)
        every = self.fit.plain_parameters
        free = [each for each in every if not each.fixed and each.u > 0] or every[:1]
        self.free = [each.name for each in free]
        chosen = next((each for each in free if each.name == parameter), free[0])
        self.name, self.value, self.u, self.unit = chosen.name, chosen.value, chosen.u, chosen.unit
        data = self.fit.data
        self.x_unit, self.y_unit = units.display(data.x_unit), units.display(data.y_unit)
        # With T² on an axis it is still T that is measured, and halving either u halves the other.
        table = self.state.table
        self.x_measured = table.columns[slider_column(table, "x")].name
        self.y_measured = table.columns[slider_column(table, "y")].name
        self.states_u = is_stated(data.ux) or is_stated(data.uy)
        # An uncertainty from no scatter is rounding error, and so is all that follows from it.
        self.is_perfect = self.fit.scaled and self.fit.has_no_scatter
        self.is_certain = self.is_perfect or self.u == 0

    def says(self, key: str, /, **values: object) -> str:
        """An entry of why.toml, in which {name} is the parameter and {method} the method."""
        return word(f"why.{key}", **{"name": self.name, "method": self.method, **values})

    def certain(self) -> Json:
        """All that a page has to say where the parameter has no uncertainty."""
        why = "along_the_bars"
        if self.is_perfect:
            why = "unscale" if self.fit.chi2 is not None else "state_u"
        return {"lead": self.says("certain"), "more": [self.says(f"certain.{why}")]}

    def scope(self) -> list[str]:
        """Which data the page is about."""
        notes = [self.says("what_if")] if self.state.what_if else []
        if len(self.state.series) > 1:
            notes.append(self.says("series", series=self.state.shown.name))
        if self.state.left_out:
            notes.append(self.says("left_out", n=len(self.state.left_out)))
        return notes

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

    @property
    def level_text(self) -> str:
        return f"{self.say.exact(round(100 * self.level, 6))} %"


class Page(Pane):
    """Its content has a `lead` sentence and `more`, and may put `guides` on the plot."""

    def applies(self) -> bool:
        return True

    def takes_parameter(self, topic: Topic) -> bool:
        """Whether it can speak of any parameter. For a line, some speak of the slope alone."""
        return True

    def about(self, topic: Topic) -> Json:
        raise NotImplementedError


def per(name: str, unit: str) -> str:
    """A column's heading, such as "slope / (Ω/cm)"."""
    return units.over_unit(name, unit).replace(" / ", " /\N{NO-BREAK SPACE}")
